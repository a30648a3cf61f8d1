/* The stream machine of Lai, Pedicini and Piazza. It takes the actions of one job, composes those
 * that meet at a node, and puts out the edges that lead to a terminal. Whatever the combustion, the
 * schedule and the number of units, a run that falls idle builds the same graph. The strategy
 * `needed` builds a part of it.
 *
 * This header has a machine's input and output. unit.h has the machine proper. */
#ifndef MACHINE_STREAM_MACHINE_H
#define MACHINE_STREAM_MACHINE_H

#include "machine/stream/readback/reader.h"
#include "machine/stream/readback/scouts.h"
#include "machine/stream/unit.h"
#include "streams/tape.h"

#include <lamstar/machine.h>

/* Runs the units of one job. The first member of each driver's own state. */
typedef struct Driver Driver;
struct Driver {
    Report *reports; /* the latest of each unit */
    bool quiet;      /* no unit has work, and no message is under way */
    uint64_t rounds; /* of the synchronous machine */
    /* Runs for about a millisecond, or for about `steps` steps in all. */
    bool (*run)(Driver *driver, uint64_t steps);
    /* Stops all units, has each obey, and returns once all messages have arrived. */
    bool (*command)(Driver *driver, Command command);
    void (*destroy)(Driver *driver);
};

typedef struct OwnReader OwnReader;

/* See strategy.c and asking.c. */
typedef struct {
    OwnReader *own_reader; /* may be NULL */
    Scouts *scouts;        /* may be NULL */
    uint64_t allowance;    /* how large `auto` lets the graph grow before it turns */
    uint64_t steps_seen;
    uint64_t reading; /* in steps that take as long, less the steps that have come with it */
    SideRef asked;    /* as the output names it */
    uint64_t results_when_asked;
    bool is_open;       /* as the job's label says */
    bool is_fresh_term; /* neither open nor resumed */
    bool has_dead_end;
    bool may_turn; /* to `needed` */
    bool may_ask;  /* the reader may have a new question */
} Strategy;

typedef struct lamstar_machine {
    Sink input;
    Context *context;
    const Settings *settings;
    Unit first;
    Driver *driver; /* NULL in the sequential machine */
    Sink *output;   /* may be NULL */
    lamstar_monoid_fn *monoid;
    void *monoid_user;
    Sink records;   /* passes the dump on to the context's sink, as this machine's job */
    Map open_nodes; /* from the input's names */
    uint64_t input_nodes;
    /* The machine's owner may lend it a reader that has had all its output so far. Under `needed`
     * the machine advances that reader too. */
    Reader *reader;
    Strategy strategy;
    bool deals_input; /* its nodes go to all units */
    bool has_read_agent;
    bool input_begun;
    bool input_ended;
    bool output_ended;
    bool broken;
} Machine;

/* A machine that borrows settings of its own, or NULL on failure. The output may be NULL. */
Machine *machine_new(Context *context, const Settings *settings, Sink *output);

/* Makes the units, once the job has said what it is. */
bool machine_begin(Machine *machine, const Item *begin);

/* The sum of the units' reports. */
Report machine_total(const Machine *machine);
/* The actions that are queued, or filed under their nodes. */
uint64_t machine_count_pending(const Machine *machine);

/* Runs for about a millisecond, or `steps` steps, or until idle, whichever is least.
 * Several units may take a few steps more. */
bool machine_run_slice(Machine *machine, uint64_t steps);

bool machine_command(Machine *machine, Command command);

/* Puts what rebuilds the machine, given all that it has put out so far: see save.c. */
bool machine_save(Machine *machine, const Tape *results, Sink *sink);

static inline bool machine_is_needed(const Machine *machine) {
    return is_under_needed(&machine->first);
}

/* Whether it would turn to `needed` if it had a reader. */
bool machine_wants_reader(const Machine *machine);
bool strategy_begin(Machine *machine, const Item *begin);
/* The input has a node that is no terminal, and of which it uses one side alone. */
void strategy_note_dead_end(Machine *machine);
/* Between two slices, turns the machine to the strategy that is due. */
bool strategy_choose(Machine *machine);

/* For a machine that has been lent no reader. */
bool asking_open_reader(Machine *machine, const char *label);
bool asking_begin(Machine *machine);
/* Reads on, and makes the node needed at which the reader then waits. */
bool asking_advance(Machine *machine, bool *is_reading);
void asking_destroy(Machine *machine);

bool input_put(Sink *sink, const Item *item);

#endif
