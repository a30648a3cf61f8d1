/* The (S, E, C, D) machine, as its files share it.
 *
 *     input.c     INIT: items become actions        half.c   Figure 16
 *     step.h      the elementary step               full.c   Figure 17
 *     observe.c   the result, as it arises          trace.c  --trace
 *     save.c      the whole state, as a stream */
#ifndef MACHINE_STREAM_MACHINE_H
#define MACHINE_STREAM_MACHINE_H

#include "base/symbols.h"
#include "machine/stream/control.h"
#include "streams/tape.h"

#include <lamstar/machine.h>

typedef struct {
    uint64_t steps; /* actions performed, null ones included */
    uint64_t compositions;
    uint64_t zeros;
    uint64_t ones; /* compositions that the optimisation of one applied to */
    uint64_t input_nodes;
    uint64_t results;
    uint64_t peak_pending;
} Counters;

typedef struct Trace Trace;

typedef struct lamstar_machine {
    Sink input;
    Context *context;
    /* S and E outlast a step only in full combustion: a node, and its actions still to be done. */
    EdgeRef stack;
    SideRef environment;
    Control control;
    Dump dump;
    Monoid monoid;
    Counters counters;
    bool full;
    bool optimise_one;
    bool as_set; /* an action that has been scheduled before is dropped */
    bool input_begun;
    bool input_ended;
    bool output_ended;
    bool broken;
    uint64_t waiting; /* full combustion: actions filed under nodes that are not yet ready */
    uint64_t nulls;   /* full combustion: null actions still to be done */
    Map open_nodes;   /* from the input's names */
    Sink *output;     /* may be NULL */
    ARRAY(SideRef) newly_observed;
    Symbols scheduled; /* if `as_set` */
    Text key;
    Trace *trace; /* may be NULL */
} Machine;

/* Where a run must pause: at a count of steps, or of work. */
typedef struct {
    uint64_t steps;
    uint64_t work;
} Pause;

/* A measure of time that, unlike steps, also grows with the size of contexts and words. */
HOT_INLINE uint64_t machine_work(const Machine *machine) {
    return machine->counters.steps + machine->counters.compositions +
           machine->monoid.letters_read / 8;
}

HOT_INLINE bool machine_may_step(Machine *machine, Pause pause) {
    uint64_t pending = control_length(&machine->control) + machine->waiting;
    if (machine->counters.peak_pending < pending)
        machine->counters.peak_pending = pending;
    return machine->counters.steps < pause.steps && machine_work(machine) < pause.work;
}

/* Runs for about a millisecond, or `steps` steps, or until idle, whichever is least. */
bool machine_run_slice(Machine *machine, uint64_t steps);

/* Puts what rebuilds the machine, given all that it has put out so far: see save.c. */
bool machine_save(Machine *machine, const Tape *results, Sink *sink);

bool input_put(Sink *sink, const Item *item);
/* Records an action of a set, and tells whether it is new. */
bool input_is_new(Machine *machine, Action action, bool *is_new);

bool half_run(Machine *machine, Pause pause);
bool full_run(Machine *machine, Pause pause);
/* Performs what is left of the stack. */
bool full_finish_node(Machine *machine);
/* Hands the waiting actions to half combustion, for the rest of the run. */
bool full_turn_to_half(Machine *machine);
/* Takes one feed from a side, and does what its closing calls for. */
bool half_unfeed(Machine *machine, SideRef side);
bool full_unfeed(Machine *machine, SideRef side);

bool observe_terminal(Machine *machine, SideRef side, const char *label);
/* Emits an action whose target is observed, and whatever that makes part of the result. */
bool observe_action(Machine *machine, Action action);

bool trace_open(Machine *machine);
void trace_close(Machine *machine);
bool trace_flush(Machine *machine);
/* Names a node after the input's name for it, or else by the order in which it was made. */
bool trace_name_node(Machine *machine, SideRef node, const uint64_t *input_name);
void trace_count_input(Machine *machine);
void trace_init(Machine *machine);
void trace_node(Machine *machine, const char *rule, SideRef node);
void trace_action(Machine *machine, const char *rule, Action action);

#endif
