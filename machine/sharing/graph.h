/* The sharing engine reduces a term optimally, as a sharing graph (Asperti, Giovannetti and
 * Naletto, §4.3). It fires only the redexes that the result needs, and never copies one.
 * docs/sharing.md has the rules.
 *
 * Reduction always walks from a consumer towards a value, so a wire is stored only at its upper
 * end, as a `Wire`. Each wire has one owner, but for those that lead to a SHARE.
 *
 * Fans, brackets and croissants are one kind of node, the *mux*: a fan whose branches each have a
 * *lift*, as a generator of Λ* has. A bracket has one branch of lift 2 and a croissant one of lift
 * 0. A branch that has been erased is simply absent. An IN mux has its branches above, towards its
 * users, and an OUT mux has them below.
 *
 * Safe fans that meet are merged too. A SHARE stands for any tree of them with no lifts, and has a
 * count in place of branches. So a value is copied once for each user who asks, and not for others.
 * So are the croissants that βs leave one above another, which have no partners to annihilate with.
 *
 * Only λs have boxes, and a mux has an *index* where the paper has a level: the depth of the wire
 * at its principal port, less that level. So other nodes need no level. A mux is *safe* (§5.2) just
 * when its index is 0, since passing a λ is what raises it.
 *
 * A λ with a certified type (core/levels/levels.h) has no box. The fans that copy it have its level
 * for a *label* in place of an index, and nothing changes that. No variable of a box is ever free
 * in such a λ, so to any mux with an index it is a closed value. */
#ifndef MACHINE_SHARING_GRAPH_H
#define MACHINE_SHARING_GRAPH_H

#include "machine/readout.h"
#include "machine/sharing/code.h"

#include "base/pool.h"

#include <setjmp.h>

/* A node's address or a small value, and a tag in the low three bits. */
typedef uint64_t Wire;

enum {
    TAG_NODE,        /* the output of a node */
    TAG_VARIABLE,    /* the variable of a λ */
    TAG_BRANCH,      /* branch 0 of an IN mux, and one more for branch 1 */
    TAG_INTEGER = 4, /* of 61 bits */
    TAG_SMALL,       /* a boolean, nil or a fault: a ValueKind, and above that its number */
    TAG_ATOM,
    ERASED, /* the whole wire: a value that nothing will ask for */
    TAG_MASK = 7
};

typedef enum {
    /* Values that a mux passes by going on to each of their ports. */
    NODE_LARGE,   /* an integer, as two halves */
    NODE_CONS,    /* head, tail */
    NODE_NEUTRAL, /* an atom or another of these, and one more argument */
    NODE_CLOSURE, /* a λ that has not been built: free variables, then the arguments so far */
    /* The other values. */
    NODE_LAMBDA, /* its body; once that is gone, the value of its variable */
    NODE_OUT,    /* the lifts, and two branches */
    /* Not yet values. */
    NODE_THUNK,      /* a region that has not been built: free variables, then arguments */
    NODE_APPLY,      /* function, argument */
    NODE_OPERATOR,   /* the operands; `state` says which one is being asked for */
    NODE_SELECT,     /* an `if` with no branch built: the variables of both, then the condition */
    NODE_CROISSANTS, /* of index 1, on its one port */
    NODE_FUTURE,     /* a part that another thread has; see team.h */
    NODE_SHARE,      /* its source, which is a value once that has been asked for */
    NODE_IN /* the lifts, and its source; once that has been split, the other branch's share */
} NodeKind;

/* The states of a λ. */
enum { LAMBDA_FRESH, LAMBDA_UNUSED, LAMBDA_BOUND };
/* The states of a mux: a bit for each branch that is there, and two for an IN.
 * A SHARE can be busy too. */
enum { BOTH_BRANCHES = 3, MUX_SPLIT = 4, MUX_BUSY = 8 };
enum { AT_LIFTS, AT_SOURCE, AT_BRANCHES = AT_SOURCE };
/* These are lifts. The door of a closed value takes in every mux that has an index. */
enum { CROISSANT = 0, BRACKET = 2, CLOSED = INT32_MAX };
#define LABEL (UINT32_C(1) << 31) /* marks a code or an index as a level */
enum { MOST_PORTS = (1 << 24) - 1 };

typedef struct {
    uint32_t kind : 4;
    uint32_t state : 4;
    uint32_t size : 24; /* its ports */
    /* A mux's index, a count of users or croissants, the lift of the safe mux in front of a λ or
     * its label, a region, a select, an operator's detail, or an application in the term. */
    uint32_t code;
    Wire ports[];
} Node;

/* All that a mux does to what it passes. */
typedef struct {
    uint64_t index;
    uint64_t lifts[2];
    unsigned branches;
} Mux;

typedef struct {
    uint64_t betas;
    uint64_t operations;    /* operators and `if`s that have fired */
    uint64_t duplications;  /* a fan has copied a node that is no mux */
    uint64_t crossings;     /* a mux with one branch has passed such a node */
    uint64_t commutations;  /* of two muxes */
    uint64_t annihilations; /* likewise */
    uint64_t absorptions;   /* a safe mux has taken in another */
    uint64_t instances;     /* of regions */
    uint64_t erasures;
    uint64_t handovers;        /* of parts, to another thread */
    int64_t nodes, peak_nodes; /* a thread can free more than it has made */
} Tally;

typedef ARRAY(Wire) Path;
typedef ARRAY(size_t) Walls;
typedef struct Team Team;

typedef struct {
    Evaluator evaluator;
    Certificate certificate;
    SharingCode code;
    Pool pool;
    Tally tally;
    Wire focus; /* what is being evaluated, while `is_under_way` */
    bool is_under_way;
    bool is_entering;    /* the next β only reads a λ back; a trace resets this */
    Path path;           /* from the root down to the focus: nodes and branches */
    Walls walls;         /* the places on the path where it turns from closed to open, or back */
    ARRAY(Wire) erasers; /* the wires that they stand on */
    Wire *slots;         /* for building a region: its variables, and then a stack */
    uint64_t collect_above;
    Team *team; /* NULL on one thread */
    struct {
        bool has_started; /* the team's threads */
        uint64_t steps_since_offer;
        int rest, rest_left; /* quanta between two searches for a part to give */
    } giving;
    jmp_buf failure; /* for want of memory or of bits; the pool takes all the nodes with it */
} SharingGraph;

static inline unsigned tag_of(Wire wire) {
    return wire & TAG_MASK;
}

static inline Node *node_at(Wire wire) {
    return (Node *)(uintptr_t)(wire & ~(Wire)TAG_MASK); // NOLINT(performance-no-int-to-ptr)
}

static inline Wire wire_to(const Node *node, unsigned tag) {
    return (uintptr_t)node | tag;
}

/* Such a value is closed, and so it is all that any mux makes of it. */
static inline bool is_small(Wire wire) {
    return tag_of(wire) >= TAG_INTEGER;
}

static inline bool is_branch(Wire wire) {
    return (tag_of(wire) | 1) == TAG_BRANCH + 1;
}

static inline bool is_node(Wire wire, NodeKind kind) {
    return tag_of(wire) == TAG_NODE && node_at(wire)->kind == kind;
}

HOT_INLINE bool is_value(Wire wire) {
    return is_small(wire) || (tag_of(wire) == TAG_NODE && node_at(wire)->kind < NODE_THUNK);
}

static inline Wire small_wire(Value value) {
    return (Wire)value.number << 6 | value.kind << 3 | TAG_SMALL;
}

static inline Wire atom_wire(Atom atom) {
    return atom << 3 | TAG_ATOM;
}

static inline uint64_t lift_of(const Node *mux, unsigned branch) {
    return (uint32_t)(mux->ports[AT_LIFTS] >> 32 * branch);
}

static inline Mux mux_of(const Node *node) {
    return (Mux){node->code, {lift_of(node, 0), lift_of(node, 1)}, node->state & BOTH_BRANCHES};
}

/* Whether a mux may go on to the inputs of work that has not been done. A fan would copy that work,
 * and a label would come to types below its level. */
static inline bool may_pass_work(Mux mux) {
    return mux.branches != BOTH_BRANCHES && !(mux.index & LABEL);
}

/* Whether a wire is the branch of a safe mux that stands for the door of the box with this index.
 * Whatever lies beyond never looks into what such a mux has put together. So a mux that reaches the
 * door can be made a part of it, whether or not it was safe itself (§5.2, rule 3). */
HOT_INLINE bool is_door(Wire wire, uint64_t index) {
    const Node *node = node_at(wire);
    return is_branch(wire) && node->code == 0 && !(node->state & (MUX_SPLIT | MUX_BUSY)) &&
           index < lift_of(node, wire & 1);
}

HOT_INLINE bool is_closed_door(Wire wire) {
    return is_branch(wire) && !node_at(wire)->code && lift_of(node_at(wire), wire & 1) == CLOSED;
}

/* Whether no variable of a shared λ is free in the focus. It is so unless an unsafe mux waits for a
 * partner from there, with no closed door between them. A wall that has gone is dropped here. */
HOT_INLINE bool is_closed_here(SharingGraph *graph) {
    for (; graph->walls.count; graph->walls.count--) {
        size_t place = ARRAY_LAST(graph->walls);
        Wire frame = place < graph->path.count ? graph->path.at[place] : 0;
        if (frame && (is_branch(frame) || is_node(frame, NODE_CROISSANTS)))
            return is_closed_door(frame);
    }
    return true;
}

HOT_INLINE size_t principal_of(const Node *consumer) {
    return consumer->kind == NODE_SELECT ? consumer->size - 1U : consumer->state;
}

static inline bool shares_work(const SharingGraph *graph, const Node *closure) {
    const Recipe *recipe = &graph->code.recipes.at[closure->code];
    return !(recipe->inert >> (closure->size - recipe->free) & 1);
}

static inline size_t node_bytes(size_t size) {
    return sizeof(Node) + size * sizeof(Wire);
}

static inline void graph_require(SharingGraph *graph, bool succeeded) {
    if (UNLIKELY(!succeeded))
        longjmp(graph->failure, 1);
}

HOT_INLINE Node *node_new(SharingGraph *graph, NodeKind kind, size_t size, uint32_t code) {
    Node *node = pool_take(&graph->pool, node_bytes(size));
    graph_require(graph, node);
    *node = (Node){.kind = kind & 15, .size = size & MOST_PORTS, .code = code};
    if (++graph->tally.nodes > graph->tally.peak_nodes)
        graph->tally.peak_nodes = graph->tally.nodes;
    return node;
}

HOT_INLINE void node_free(SharingGraph *graph, Node *node) {
    graph->tally.nodes--;
    pool_give(&graph->pool, node, node_bytes(node->size));
}

static inline Wire integer_wire(int64_t number) {
    return (Wire)number << 3 | TAG_INTEGER;
}

static inline int64_t wire_integer(Wire wire) {
    return (int64_t)wire >> 3;
}

static inline Wire boolean_wire(bool truth) {
    return small_wire((Value){VALUE_BOOLEAN, truth});
}

/* Works only on small integers, and where there is no fault and no large result. */
HOT_INLINE bool value_compute_quickly(Operator op, Wire left, Wire right, Wire *result) {
    Value value;
    if (tag_of(left) != TAG_INTEGER || tag_of(right) != TAG_INTEGER ||
        !operator_apply_quickly(op, wire_integer(left), wire_integer(right), &value))
        return false;
    *result = value.kind == VALUE_INTEGER ? integer_wire(value.number) : small_wire(value);
    return value.kind != VALUE_INTEGER || wire_integer(*result) == value.number;
}

/* value.c */
Wire value_wire_slowly(SharingGraph *graph, Value value);

HOT_INLINE Wire value_wire(SharingGraph *graph, Value value) {
    Wire wire = integer_wire(value.number);
    return value.kind == VALUE_INTEGER && wire_integer(wire) == value.number
               ? wire
               : value_wire_slowly(graph, value);
}

/* For a wire that has been evaluated, and is no OUT mux. A neutral value reads as a function. */
Value wire_value(Wire wire);
/* Either the result, or a fault. */
Wire value_compute(SharingGraph *graph, const Detail *detail, const Wire *operands);
Wire value_fault(SharingGraph *graph, const Site *site, const Fault *fault);
Wire value_fault_applied(SharingGraph *graph, TermRef application, ValueKind kind);

/* attach.c */
/* Puts a safe fan on a wire. */
void mux_share(SharingGraph *graph, Wire source, Wire shares[2]);
/* Puts an IN mux with one branch on a wire. */
Wire mux_put(SharingGraph *graph, uint64_t index, uint64_t lift, Wire source);
Wire mux_put_croissants(SharingGraph *graph, uint64_t count, Wire source);
/* Merges the IN mux at the end of the path into a safe one that is its source, if it can. */
bool mux_absorb(SharingGraph *graph, Wire *source);
/* An unsafe IN mux with one branch, or a run of croissants, passes the application that is its
 * source. If it waited there, it would not meet the doors below, and fans would copy it. */
void mux_sink(SharingGraph *graph, Node *node, Node *apply);

/* mux.c */
/* A run of croissants has found a value. */
Wire mux_pass_croissants(SharingGraph *graph, Node *run, Wire value);
/* A SHARE has its value. Returns the copy for the user who asked. */
Wire mux_meet_shared(SharingGraph *graph, Node *share, Wire value);
/* β on a λ that has a box. Returns its body. */
Wire mux_open_box(SharingGraph *graph, Node *lambda, Wire argument);
/* For the OUT mux of a variable, whose branches have had their values since it was made. */
Wire mux_simplify_out(SharingGraph *graph, Node *out);
/* The IN mux that `branch` leads to has found a value. Returns that branch's share. */
Wire mux_meet_value(SharingGraph *graph, Wire branch, Wire value);
/* An OUT mux has come to the port `principal` of a consumer. */
Wire mux_meet_consumer(SharingGraph *graph, Node *out, Node *consumer, size_t principal);

/* build.c */
/* Builds a region on the wires at the start of `slots`. */
Wire build_region(SharingGraph *graph, RegionRef region);
/* The branch of a select for a condition. It frees the select. */
Wire build_branch(SharingGraph *graph, Node *select, bool condition);
/* Turns a select into an `if` on two thunks, and a closure into a λ, so that copies share them. */
Node *build_conditional(SharingGraph *graph, Node *select);
Node *build_lambda(SharingGraph *graph, Node *closure, bool is_closed);

/* erase.c */
void erase_later(SharingGraph *graph, Wire wire);
/* Runs the erasers for a while. */
void erase_some(SharingGraph *graph);
/* Gives the variable of a λ, which has lost its body, a value. */
void bind_variable(SharingGraph *graph, Node *lambda, Wire value);

HOT_INLINE void erase(SharingGraph *graph, Wire wire) {
    if (!is_small(wire))
        erase_later(graph, wire);
}

/* engine.c */
void tally_add(Tally *total, const Tally *part);
/* Frees all that each thread has of its own. */
void graph_destroy(SharingGraph *graph);

/* sketch.c */
bool sharing_sketch(Evaluator *evaluator, Picture *picture, const uint32_t *parents);

/* trace.c */
bool graph_reduce_traced(SharingGraph *graph, uint64_t *steps);

/* reduce.c */
/* Returns whether the focus has become a value, within the steps. It stops early at an item of the
 * input that has not come, or at a FUTURE, and says so in the evaluator's input. */
bool graph_reduce(SharingGraph *graph, uint64_t *steps);
/* Gives the walk up, and makes the root of the path the focus. */
void graph_unwind(SharingGraph *graph);

#endif
