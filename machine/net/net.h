/* This folder has the lightweight machine for interaction nets (Hassan, Mackie and Sato, §4), and
 * the three engines that run inet programs, fun programs and λ-terms on it. Unless a net uses Amb
 * or rand, every schedule gives the same result in the same number of interactions.
 *
 * Each *worker* has a stack of active pairs and lists of free cells. Workers share only the cells
 * of names, and what they hand over under the lock. They run for a *slice* at a time, and between
 * slices the net stands still for its engine to read. */
#ifndef MACHINE_NET_NET_H
#define MACHINE_NET_NET_H

#include "base/thread.h"
#include "machine/native/translation.h"
#include "machine/net/code.h"
#include "machine/net/pace.h"

#include <setjmp.h>
#include <stdlib.h>

typedef struct Net Net;

typedef enum {
    DEPTH_FIRST, /* which is the fastest, if the net has a normal form */
    FAIR,        /* every pair has its turn */
    ROUNDS       /* all active pairs at once, and then all that they have made */
} NetOrder;

enum { CACHE_LINE = 128, RANDOM_WORDS = 31 };

typedef struct {
    Net *net;
    Port *registers;
    Instruction *instructions; /* a copy of its own, which it writes in */
    const Row *rows;
    /* Its pairs lie from `bottom` to `top`. A run of the loop takes none below `floor`. */
    Pair *pairs, *bottom, *floor, *top, *end;
    Port *free_cells[CLASSES];
    int64_t steps; /* that the loop may still take */
    uint64_t interactions, steals;
    bool is_shared; /* other workers are running */
    Pair left_over; /* by native code */
    Port *register_block;
    pthread_t thread;
    jmp_buf failure;
    char apart[CACHE_LINE];
} Worker;

struct Net {
    Context *context;
    NetCode code;
    NetOrder order;
    Worker *workers; /* the first is the caller's thread */
    size_t worker_count, threads;
    size_t constants, registers, instructions; /* that the workers have */
    Translation native;
    int native_wanted;       /* as --native has it */
    lamstar_write_fn *trace; /* may be NULL; with it there is one worker, and no native code */
    void *trace_user;
    Pace pace;
    uint64_t steps_alone, rounds;
    size_t left_in_round;
    /* The lock guards the context and all that follows. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    ARRAY(Port *) chunks;
    size_t cell_bytes;
    ARRAY(Port *) spare_cells[CLASSES]; /* lists that one worker has left for others */
    ARRAY(Pair) spare_pairs;
    Map without_rule;              /* the pairs of agents, to how often each has met */
    uint32_t random[RANDOM_WORDS]; /* the latest of a sequence, as a ring */
    uint64_t random_count;         /* of that sequence */
    uint64_t slices;               /* that have begun */
    size_t busy;                   /* workers that are in the slice and have pairs */
    size_t present;                /* other threads that have not left the slice */
    bool has_failed, is_closing;
    char apart[CACHE_LINE];
    /* Read without the lock. */
    _Atomic int64_t budget; /* of the slice */
    char apart_again[CACHE_LINE];
    atomic_size_t hungry;         /* workers that wait for pairs */
    _Atomic uint64_t wants_cells; /* a bit for each class */
    atomic_bool has_news;         /* for a worker that waits: pairs, or the end of the slice */
};

/* Borrows the program, and compiles none of it yet. */
Net *net_new(Context *context, const Settings *settings, const NetProgram *program, NetOrder order,
             size_t workers);
/* Adds its counters to the statistics. */
void net_destroy(Net *net);
/* Compiles all the program's rules. */
bool net_add_rules(Net *net);

/* Between slices, the engine is the first worker. These give 0 or false on failure. */
Port net_name(Net *net);
Port net_agent(Net *net, AgentId id, const Port *ports);
bool net_link(Net *net, Port one, Port other);
/* An agent whose ports can be read as they are, and whose cell can then be released. */
Port net_open(Net *net, Port agent);
void net_release(Net *net, Port port);
/* Builds a net of the program. Those of its names that it uses once are in the interface. */
bool net_build(Net *net, TreeRef statement, const Interface *interface);

/* Runs one slice, and takes the interactions from `*steps`. */
bool net_run(Net *net, uint64_t *steps);
size_t net_count_pairs(const Net *net);

static inline bool net_is_idle(const Net *net) {
    return !net_count_pairs(net);
}

/* Fails if any pair has had no rule, and names them. */
bool net_check_pairs(Net *net);

/* What the files of the machine give each other. On failure they jump to the worker's `failure`. */

/* Interacts until it has no steps, or no pairs above the floor. `start` is code to run first, or
 * NULL. */
void worker_run(Worker *worker, Instruction *start);
Port *worker_refill(Worker *worker, unsigned class);
void worker_share_cells(Worker *worker);
/* For one more pair. */
void worker_make_room(Worker *worker);
/* The lock is held, and the context has the reason. */
_Noreturn void worker_fail(Worker *worker);
bool net_start_threads(Net *net);
void net_stop_threads(Net *net);
bool net_prepare_workers(Net *net);

/* It starts at the address of a rule, and stops with a pair in `left_over`, or with 0 on its left
 * if there is none. The result is the rule whose attributes that pair lacks, or 0. */
typedef TreeRef NativeRules(Worker *worker, Port left, Port right, const uint8_t *address);
void net_translate(Net *net);

/* The rules and the cases that the loop leaves to rules.c. */
void rule_erase(Worker *worker, Port agent);
void rule_open_amb(Worker *worker, Pair pair);
Pair rule_choose(Worker *worker, Pair pair);
Pair rule_resume(Worker *worker, Pair pair);
void rule_missing(Worker *worker, Pair pair);
/* Whether the rule's attributes are all integers now. If not, the pair waits for one. */
bool await_attributes(Worker *worker, TreeRef rule, Pair pair);
Port compute_slowly(Worker *worker, TreeRef operation, Port left, Port right);

HOT_INLINE Port *take_cell(Worker *worker, unsigned class) {
    Port *cell = worker->free_cells[class];
    if (UNLIKELY(!cell))
        cell = worker_refill(worker, class);
    worker->free_cells[class] = (Port *)(uintptr_t)*cell; // NOLINT(performance-no-int-to-ptr)
    return cell;
}

HOT_INLINE void give_cell(Worker *worker, Port *cell, unsigned class) {
    *cell = (uintptr_t)worker->free_cells[class];
    worker->free_cells[class] = cell;
}

/* Such a port is erased or copied with its agent. A port can be an integer or a name for it, as the
 * schedule has it, so to do that apart is not counted as an interaction. */
HOT_INLINE bool is_plain_integer(const Worker *worker, Port port) {
    return is_integer(port) && !worker->net->code.has_rules_for_integers;
}

HOT_INLINE Port new_name(Worker *worker) {
    Port *cell = take_cell(worker, NAME_CLASS);
    *cell = 0;
    return port_of(cell, 0);
}

HOT_INLINE void give_name(Worker *worker, Port name) {
    give_cell(worker, cell_of(name & ~((Port)sizeof(Port) << TAG_BITS)), NAME_CLASS);
}

HOT_INLINE Port new_agent(Worker *worker, uint16_t tag, Port first, Port second) {
    Port *cell = take_cell(worker, 1);
    cell[0] = first;
    cell[1] = second;
    return port_of(cell, tag);
}

/* For an agent with a cell of two words: the same agent with no empty hole, and its two words. */
HOT_INLINE Port open_small(Worker *worker, Port agent, Pair *ports) {
    Port *cell = cell_of(agent);
    *ports = (Pair){__atomic_load_n(cell, __ATOMIC_ACQUIRE),
                    __atomic_load_n(cell + 1, __ATOMIC_ACQUIRE)};
    if (LIKELY(ports->left && ports->right))
        return agent;
    *ports = ports->left ? (Pair){ports->left, port_of(cell + 1, 0)}
                         : (Pair){port_of(cell, 0), ports->right};
    return new_agent(worker, agent & TAG_MASK, ports->left, ports->right);
}

HOT_INLINE Port open_agent(Worker *worker, Port agent) {
    Pair ports;
    return worker->rows[id_of(agent)].arity - 1 < 2 ? open_small(worker, agent, &ports) : agent;
}

/* Puts a term in a name. If the other occurrence came first, this is communication: the name goes,
 * and what it held is returned. Otherwise it returns 0. */
HOT_INLINE Port bind(Worker *worker, Port name, Port term) {
    Port held = value_of(name);
    if (!held && !worker->is_shared) {
        *cell_of(name) = term;
        return 0;
    }
    if (!held)
        held = __atomic_exchange_n(cell_of(name), term, __ATOMIC_ACQ_REL);
    if (held)
        give_name(worker, name);
    return held;
}

/* Takes the names out of an equation, and tells whether an active pair is left. */
HOT_INLINE bool settle(Worker *worker, Pair *pair) {
    while (is_name(pair->left))
        if (!(pair->left = bind(worker, pair->left, pair->right)))
            return false;
    while (is_name(pair->right))
        if (!(pair->right = bind(worker, pair->right, pair->left)))
            return false;
    return true;
}

HOT_INLINE void push_pair(Worker *worker, Pair pair) {
    if (UNLIKELY(worker->top == worker->end))
        worker_make_room(worker);
    *worker->top++ = pair;
}

HOT_INLINE void link_ports(Worker *worker, Port one, Port other) {
    Pair pair = {one, other};
    if (settle(worker, &pair))
        push_pair(worker, pair);
}

#endif
