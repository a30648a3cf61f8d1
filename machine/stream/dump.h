/* The dump D: a polarised dynamic graph, with each edge filed under its target side.
 *
 * A side is *fed* by whatever can still bring it an edge:
 *   - each action or live edge that has it as source, since residuals go back to their sources;
 *   - each action in the control stream that has it as target;
 *   - the input, until it says that the node is complete.
 * A side with no feeds is *closed*. An edge is *dead* once the side opposite its target is closed,
 * because it can meet nothing more. A node with both sides closed has zero out-valence
 * (Lai et al., §2.5), and is reclaimed with its last edges. */
#ifndef MACHINE_STREAM_DUMP_H
#define MACHINE_STREAM_DUMP_H

#include "algebra/weight.h"

#include <lamstar/stream.h>

/* Twice a node's index, plus a polarity. The + side stands for the node. 0 is no side. */
typedef uint32_t SideRef;
/* Marks a side that another unit owns: see parallel/post.h. */
#define REMOTE (UINT32_C(1) << 31)
/* 0 is no edge. */
typedef uint32_t EdgeRef;

/* This many edges and as many pending actions cannot overflow a count of feeds. */
#define MAX_EDGES ((size_t)1 << 29)

enum { OBSERVED = 1, FEED = 2 };

typedef struct {
    uint32_t state; /* FEED for each feed, plus OBSERVED */
    EdgeRef edges;  /* in a free node, the next free node */
} Side;

typedef struct {
    Weight weight;
    SideRef source;
    EdgeRef next;
} Edge;

/* The cells of many lists. Cell 0 is not used. */
typedef struct {
    Edge *at;
    size_t count, capacity;
    size_t live;
    EdgeRef free;
} Edges;

/* What the strategy `needed` keeps for a side: see needed.h. */
typedef struct {
    EdgeRef waiting; /* among the dump's `waiting` */
    SideRef way;
} Need;

typedef struct {
    Context *context;
    ARRAY(Side) sides;
    ARRAY(Need) needs; /* one for each side that there is room for; none under combustion */
    Edges edges;       /* it never moves while an action meets its context */
    Edges waiting;
    size_t most_sides;
    SideRef free_nodes;
} Dump;

bool dump_init(Dump *dump, Context *context);
void dump_destroy(Dump *dump);
bool dump_grow_sides(Dump *dump);
bool edges_grow(Context *context, Edges *edges);
bool dump_keep_needs(Dump *dump);
/* No action may wait there any more. */
void dump_clear_need(Dump *dump, SideRef side);
void dump_drop_needs(Dump *dump);

static inline SideRef opposite(SideRef side) {
    return side ^ 1U;
}

static inline bool is_remote(SideRef side) {
    return side & REMOTE;
}

static inline SideRef node_of(SideRef side) {
    return side & ~1U;
}

static inline lamstar_polarity polarity_of(SideRef side) {
    return side & 1U ? LAMSTAR_MINUS : LAMSTAR_PLUS;
}

HOT_INLINE bool dump_is_closed(const Dump *dump, SideRef side) {
    return dump->sides.at[side].state < FEED;
}

/* For any side under half combustion, even that of a free node. */
static inline EdgeRef dump_edges_into(const Dump *dump, SideRef side) {
    return dump_is_closed(dump, opposite(side)) ? 0 : dump->sides.at[side].edges;
}

HOT_INLINE bool dump_is_observed(const Dump *dump, SideRef side) {
    return dump->sides.at[side].state & OBSERVED;
}

HOT_INLINE void dump_feed(Dump *dump, SideRef side) {
    dump->sides.at[side].state += FEED;
}

/* Returns whether that closed the side. */
HOT_INLINE bool dump_unfeed(Dump *dump, SideRef side) {
    return (dump->sides.at[side].state -= FEED) < FEED;
}

/* A node with one feed on each side, or 0 on failure. */
HOT_INLINE SideRef dump_new_node(Dump *dump) {
    SideRef node = dump->free_nodes;
    if (node) {
        dump->free_nodes = dump->sides.at[node].edges;
    } else {
        if (UNLIKELY(dump->sides.count + 2 > dump->sides.capacity) && !dump_grow_sides(dump))
            return 0;
        node = (SideRef)dump->sides.count;
        dump->sides.count += 2;
    }
    dump->sides.at[node] = dump->sides.at[node + 1] = (Side){.state = FEED};
    return node;
}

HOT_INLINE void dump_free_node(Dump *dump, SideRef node) {
    if (dump->needs.at) {
        dump_clear_need(dump, node);
        dump_clear_need(dump, opposite(node));
    }
    dump->sides.at[node].edges = dump->free_nodes;
    dump->free_nodes = node;
}

HOT_INLINE bool edges_push(Context *context, Edges *edges, EdgeRef *list, SideRef source,
                           Weight weight) {
    EdgeRef edge = edges->free;
    if (edge) {
        edges->free = edges->at[edge].next;
    } else {
        if (UNLIKELY(edges->count == edges->capacity) && !edges_grow(context, edges))
            return false;
        edge = (EdgeRef)edges->count++;
    }
    edges->at[edge] = (Edge){weight, source, *list};
    *list = edge;
    edges->live++;
    return true;
}

/* The edge takes over the weight, and the feed that its action gave its source. */
HOT_INLINE bool dump_add_edge(Dump *dump, SideRef target, SideRef source, Weight weight) {
    return edges_push(dump->context, &dump->edges, &dump->sides.at[target].edges, source, weight);
}

HOT_INLINE void dump_prefetch_side(const Dump *dump, SideRef side) {
    __builtin_prefetch(&dump->sides.at[is_remote(side) ? 0 : side]);
}

HOT_INLINE void dump_prefetch_edge(const Dump *dump, EdgeRef edge) {
    __builtin_prefetch(&dump->edges.at[edge]);
}

/* Empties a side, and returns the list that it held. */
HOT_INLINE EdgeRef dump_detach(Dump *dump, SideRef side) {
    EdgeRef list = dump->sides.at[side].edges;
    dump->sides.at[side].edges = 0;
    return list;
}

/* Takes the first edge off a list. The caller takes over its weight and its feed. */
HOT_INLINE Edge edges_take(Edges *edges, EdgeRef *list) {
    EdgeRef first = *list;
    Edge edge = edges->at[first];
    *list = edge.next;
    edges->at[first].next = edges->free;
    edges->free = first;
    edges->live--;
    return edge;
}

#endif
