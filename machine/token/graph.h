/* This folder has the two machines of Muroya and Ghica, which find weak head normal forms of pure
 * terms and label each transition as their paper does. This header has the Dynamic GoI Machine
 * (§2), whose graphs are always well boxed. docs/token.md has the translation and the transitions.
 *
 *     translate.c   a term's graph             rewrite.c   rewrites first: by need, or by value
 *     passes.c      passes only: by name       read_back.c, sketch.c
 *
 * A box is a run of nodes that ends in its ?-nodes and then its !-node, so it is copied as a block.
 * Nodes that a rewrite removes stay where they are, unreachable. */
#ifndef MACHINE_TOKEN_GRAPH_H
#define MACHINE_TOKEN_GRAPH_H

#include "machine/token/weak.h"

typedef enum {
    LINK_ROOT, /* node 0, under the one open edge */
    LINK_FREE, /* under the occurrences of a free variable */
    LINK_AXIOM,
    LINK_CUT,
    LINK_TENSOR, /* on the left an argument, on the right the result */
    LINK_PAR,    /* on the left a variable, on the right the body */
    LINK_BANG,
    LINK_WHY_NOT,
    LINK_DERELICTION,
    LINK_CONTRACTION
} LinkKind;

/* As the paper writes it. */
static inline const char *link_name(LinkKind kind) {
    static const char *const names[] = {"root", "", "Ax", "Cut", "⊗", "⅋", "!", "?", "D", "C"};
    return names[kind];
}

/* Twice a node, and one more for its right edge. An edge is named by its upper end. */
typedef uint32_t End;

enum { LEFT, RIGHT };

typedef struct {
    LinkKind kind;
    End above[2]; /* a contraction does not list its edges */
    End below[2]; /* only an axiom has two */
    /* A contraction's edges, a box's nodes, a free variable's symbol, or whether a tensor's
     * argument has been evaluated. */
    uint32_t count;
} Link;

/* Stacks and signatures are pairs, and 0 is empty. */
typedef uint32_t PairRef;

typedef struct {
    uint32_t first;
    PairRef rest;
} Pair;

typedef struct {
    End edge;
    bool is_rising;
    /* Only without rewrites: the multiplicative stack, the signatures, and those of the boxes that
     * it is in. With rewrites the first would have nothing but `r`s. */
    PairRef sides, signatures, boxes;
} Token;

typedef struct {
    Weak weak;
    ARRAY(Link) links;
    Token token;
    ARRAY(End) history; /* the nodes that the token has passed; an axiom with the edge it left by */
    ARRAY(Pair) pairs;
    PairRef free_pairs;
    bool keeps_pairs; /* so that tokens can be copied, for reading back */
} Graph;

static inline Link *link_at(const Graph *graph, End end) {
    return &graph->links.at[end / 2];
}

static inline End end_below(const Graph *graph, End edge) {
    return link_at(graph, edge)->below[edge & 1];
}

static inline End end_above(const Graph *graph, End end) {
    return link_at(graph, end)->above[end & 1];
}

static inline void join(Graph *graph, End upper, End lower) {
    link_at(graph, upper)->below[upper & 1] = lower;
    link_at(graph, lower)->above[lower & 1] = upper;
}

bool graph_translate(Graph *graph);

Label rewrite_step(Weak *weak);

/* One pass. It is FINAL at a λ that has no argument, and at a free variable. */
Label token_pass(Graph *graph, Token *token);
bool pair_push(Graph *graph, PairRef *stack, uint32_t first);

bool graph_read_back(Weak *weak);
bool graph_sketch(void *graph, Picture *picture);

#endif
