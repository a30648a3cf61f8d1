/* One unit: an (S, E, C, D) machine. The sequential machine is a single one.
 *
 *     step.h      the elementary step           half.c    Figure 16
 *     observe.c   the result, as it arises      full.c    Figure 17
 *     names.c     lasting names for nodes       trace.c   --trace
 *     needed.h    half combustion on demand     collect.c   what it leaves behind
 *     set.c       the actions of an automaton, as a set
 *     data/       values, operators and rules
 *     parallel/   what a unit says to the others, and what drives them */
#ifndef MACHINE_STREAM_UNIT_H
#define MACHINE_STREAM_UNIT_H

#include "base/symbols.h"
#include "machine/stream/control.h"
#include "streams/item.h"

/* What all the units of one job agree on. It travels between processes as it is. */
typedef struct {
    uint64_t seed;
    uint32_t units;
    uint8_t placement;
    uint8_t shuffled;
    uint8_t full;
    uint8_t optimise_one;
    uint8_t as_set;   /* an action that has been scheduled before is dropped */
    uint8_t emits;    /* the result is wanted */
    uint8_t named;    /* nodes have lasting names, for a trace or a record */
    uint8_t records;  /* each action that is performed is kept, as the dump */
    uint8_t agents;   /* the job may have agents and rules */
    uint8_t is_drawn; /* what it lists goes to the trace, from which a picture is made */
    uint8_t unused[2];
} Setup;

typedef struct {
    uint64_t steps; /* actions performed, null ones included */
    uint64_t compositions;
    uint64_t zeros;
    uint64_t ones; /* compositions that the optimisation of one applied to */
    uint64_t results;
    uint64_t messages;
    uint64_t generations; /* how often the whole queue has turned over */
    uint64_t peak_pending;
    uint64_t interactions; /* of an agent, with an edge or another agent */
    uint64_t operations;   /* operands that operators have taken */
    uint64_t instances;    /* of rules */
    uint64_t copies;       /* of agents, each for one context */
    uint64_t agent_nodes;
    uint64_t needed_nodes;
} Counters;

/* A cascade can run through much of the dump, in an order that the cache cannot foresee. So it goes
 * layer by layer, and in several passes over each, whose reads do not wait for one another. */
typedef ARRAY(uint32_t) Layer;

/* The layer being filled becomes the current one, and the old one's memory is filled next. */
static inline Layer layer_advance(Layer layers[2]) {
    Layer current = layers[1];
    layers[1] = layers[0];
    layers[1].count = 0;
    layers[0] = current;
    return current;
}

/* An action of a rule, whose sides are numbered within that rule. */
typedef struct {
    Weight weight;
    SideRef source, target;
    uint32_t rule;
    bool is_agent;
} RuleAction;

typedef struct {
    size_t first, count; /* of its actions */
    uint32_t nodes;
} Rule;

typedef struct {
    ARRAY(Rule) all;
    ARRAY(RuleAction) actions;
    Layer sides; /* room for those of one instance */
    bool have_lists;
} Rules;

/* Operands that another unit could work on, oldest first (data/spark.c). Each feeds its side. */
typedef struct {
    SideRef side;
    uint64_t step; /* at which it was made */
} Offer;

typedef struct {
    Offer at[32];
    size_t count;
    uint64_t resting_until; /* a step */
    uint32_t taker;
    bool is_wanted;  /* by the taker */
    SideRef sparked; /* for the taker, or 0 */
} Offers;

typedef struct Trace Trace;
typedef struct Post Post;

typedef struct {
    Context *context;
    /* S and E outlast a step only in full combustion: a node, and its actions still to be done. */
    EdgeRef stack;
    SideRef environment;
    Control control;
    Dump dump;
    Monoid monoid;
    Counters counters;
    Setup setup;
    uint32_t number;        /* from 0. The first unit reads the input and has the sinks. */
    size_t generation_left; /* of the actions that were pending when this generation began */
    uint64_t waiting;       /* actions filed under nodes that are not yet ready, or not needed */
    uint64_t collect_at;    /* under `needed`: about how many must wait for a collection */
    uint64_t nulls;         /* full combustion: null actions still to be done */
    uint64_t to_place;      /* how many new nodes the policy may still put elsewhere */
    Post *post;             /* NULL in the sequential machine */
    Sink *output;           /* may be NULL */
    Sink *records;          /* may be NULL */
    Trace *trace;           /* borrowed; may be NULL */
    /* The present and the next layer of a cascade: of sides being observed, or of dead edges. */
    Layer observed[2], dying[2];
    Layer demanded; /* the sides whose nodes are about to be needed */
    Layer released; /* the sides that lose a feed when this step ends */
    Rules rules;
    Offers offers;
    Map homes;        /* for a needed node, 1 + its home, if that is another unit */
    uint64_t emitted; /* edges that this unit has put out */
    Map names;
    uint64_t nodes_named; /* in a record, a hash of what is making nodes now */
    Symbols scheduled;    /* if `as_set` */
    size_t swept;         /* how many the last sweep left */
    Text key;
} Unit;

static inline bool is_under_needed(const Unit *unit) {
    return unit->dump.needs.at;
}

/* Where a run must pause: at a count of steps, or of work. */
typedef struct {
    uint64_t steps;
    uint64_t work;
} Pause;

/* A measure of time that, unlike steps, also grows with the size of contexts and words. */
HOT_INLINE uint64_t unit_work(const Unit *unit) {
    return unit->counters.steps + unit->counters.compositions + unit->monoid.letters_read / 8;
}

/* For work that is neither a step nor a composition, in units of about as much. */
static inline void unit_add_work(Unit *unit, uint64_t work) {
    unit->monoid.letters_read += 8 * work;
}

HOT_INLINE bool unit_may_step(Unit *unit, Pause pause) {
    uint64_t pending = control_length(&unit->control) + unit->waiting;
    if (unit->counters.peak_pending < pending)
        unit->counters.peak_pending = pending;
    return unit->counters.steps < pause.steps && unit_work(unit) < pause.work;
}

static inline bool unit_has_work(const Unit *unit) {
    return control_length(&unit->control) || unit->environment || unit->nulls;
}

static inline bool unit_can_step(const Unit *unit, uint64_t step_limit) {
    return unit->counters.steps < step_limit && unit_has_work(unit);
}

/* All that is told of a unit to whatever drives it. It travels between processes as it is. */
typedef struct {
    Counters counters;
    uint64_t work;
    uint64_t load; /* the length of its queue */
    uint64_t waiting;
    uint64_t live_edges;
    uint64_t peak_nodes, peak_edges;
    uint64_t batches_sent, batches_received;
    uint64_t has_work;
} Report;

typedef enum {
    COMMAND_NONE,
    COMMAND_FINISH_NODE,  /* full combustion performs what is left of its stack */
    COMMAND_LIST,         /* records the dump and the pending actions, to be saved or drawn */
    COMMAND_TURN_TO_HALF, /* full combustion hands its actions to half combustion, for good */
    COMMAND_BEGIN_NEEDED, /* see needed.h */
    COMMAND_SORT_NEEDED,
    COMMAND_END_NEEDED
} Command;

/* The caller destroys the unit even if this fails. */
bool unit_init(Unit *unit, Context *context, Setup setup, uint32_t number);
void unit_destroy(Unit *unit);
bool unit_run(Unit *unit, Pause pause);
bool unit_obey(Unit *unit, Command command);
Report unit_report(const Unit *unit);

/* Checks the letters of an action from outside, which spell a word or an agent. */
static inline bool unit_import_weight(Unit *unit, Span letters, Weight *weight) {
    if (unit->monoid.custom || !is_agent(letters))
        return weight_import(&unit->monoid, letters, weight);
    return agent_check(unit->context, letters) && weight_pack(&unit->monoid, letters, weight);
}

/* Takes one feed from a side of any unit, and does what its closing calls for. */
bool unit_unfeed(Unit *unit, SideRef side);
bool unit_unfeed_all(Unit *unit, const SideRef *sides, size_t count);
/* Sends an edge or a pending action to the first unit's records. */
bool unit_record(Unit *unit, lamstar_kind kind, lamstar_side target, lamstar_side source,
                 Weight weight);
typedef lamstar_side SideNamer(const Unit *unit, SideRef side);
/* The same, with names for its sides and for the ports of an agent. */
bool unit_record_action(Unit *unit, lamstar_kind kind, Action action, SideNamer *name);

bool half_run(Unit *unit, Pause pause);
bool half_unfeed(Unit *unit, const SideRef *sides, size_t count);
/* Under `needed`, for an edge whose source another unit has cut off. */
bool half_erase(Unit *unit, SideRef target, SideRef source);
/* Takes a feed from each of the released sides. */
bool half_release(Unit *unit);
bool full_run(Unit *unit, Pause pause);
bool full_unfeed(Unit *unit, SideRef side);
bool full_finish_node(Unit *unit);
bool full_turn_to_half(Unit *unit);

/* Records an action of a set, and tells whether it is new. */
bool set_add(Unit *unit, Action action, bool *is_new);
/* Between two steps of half combustion, forgets those that cannot come again, if the set has grown.
 */
bool set_sweep(Unit *unit);

/* How the output and saved states name a side: by its place, which a later node may take. */
lamstar_side side_by_place(const Unit *unit, SideRef side);
/* Makes a side of any unit observed. */
bool observe_side(Unit *unit, SideRef side);
/* The same in two halves, so that many sides share one cascade. No edge may die between them. */
bool observe_later(Unit *unit, SideRef side);
bool observe_catch_up(Unit *unit);
/* Emits an action whose target is observed, and whatever that makes part of the result. */
bool observe_action(Unit *unit, Action action);
/* Only emits it. An agent comes with no ports, and with its target as its source. */
bool observe_result(Unit *unit, Action action);
bool emit_action(Unit *unit, Action action);

/* In a trace, a node that a unit made has a name above FIRST_SAVED_NAME, from a range of its own.
 */
#define UNIT_NAMES (UINT64_C(1) << 48)

bool name_set(Unit *unit, SideRef side, uint64_t name);
lamstar_side side_by_name(const Unit *unit, SideRef side);
/* For the node that the edges a and b give when they meet at `place`. */
uint64_t name_new(Unit *unit, SideRef place, Edge a, Edge b);
/* For the nodes that an agent makes: by itself, or on meeting an edge at `place`. */
void name_begin(Unit *unit, SideRef place, const PooledWord *agent, const Edge *edge);
uint64_t name_next(Unit *unit);

Trace *trace_new(Context *context, const EngineSettings *settings);
bool trace_flush(Trace *trace);
void trace_count_input(Trace *trace);
void trace_init(Unit *unit);
void trace_node(Unit *unit, const char *rule, SideRef node);
void trace_action(Unit *unit, const char *rule, Action action);
/* The two residuals that lead from a new node, which has a name but may have no place yet. */
void trace_pair(Unit *unit, uint64_t name, Action plus, Action minus);

#endif
