/* The passes-only machine, which evaluates by name and never changes the graph (Muroya and Ghica,
 * §5). The token carries what the rewrites would have recorded:
 *
 *     ⊗, ⅋   falling, push the side it came by; rising, pop the side to go on by
 *     D      falling, push an empty signature
 *     C      falling, wrap the edge it came by around the top signature
 *     ?      falling, wrap the signature of the box that it leaves around the top one
 *     !      rising, make the top signature that of the box
 *
 * The other direction undoes each. A signature that is wrapped is just a pair. */
#include "machine/token/graph.h"

bool pair_push(Graph *graph, PairRef *stack, uint32_t first) {
    PairRef pair = graph->free_pairs;
    if (pair)
        graph->free_pairs = graph->pairs.at[pair].rest;
    else if (weak_has_room(&graph->weak, graph->pairs.count) &&
             ARRAY_RESERVE(graph->weak.context, graph->pairs, 1))
        pair = (PairRef)graph->pairs.count++;
    else
        return false;
    graph->pairs.at[pair] = (Pair){first, *stack};
    *stack = pair;
    return true;
}

/* An empty stack gives 0, which is the signature that a run starts with. */
static uint32_t pop(Graph *graph, PairRef *stack) {
    PairRef pair = *stack;
    Pair top = graph->pairs.at[pair];
    if (pair && !graph->keeps_pairs) {
        graph->pairs.at[pair].rest = graph->free_pairs;
        graph->free_pairs = pair;
    }
    *stack = top.rest;
    return top.first;
}

static bool wrap(Graph *graph, Token *token, uint32_t wrapper) {
    PairRef signature = pop(graph, &token->signatures);
    return pair_push(graph, &signature, wrapper) && pair_push(graph, &token->signatures, signature);
}

static bool unwrap(Graph *graph, Token *token, uint32_t *wrapper) {
    PairRef signature = pop(graph, &token->signatures);
    *wrapper = pop(graph, &signature);
    return pair_push(graph, &token->signatures, signature);
}

static bool rise(Graph *graph, Token *token) {
    End edge = token->edge;
    const Link *link = link_at(graph, edge);
    uint32_t box = 0;
    token->edge = link->above[LEFT];
    switch (link->kind) {
    case LINK_AXIOM:
        token->edge = edge ^ 1;
        token->is_rising = false;
        return true;
    case LINK_BANG:
        return pair_push(graph, &token->boxes, pop(graph, &token->signatures));
    case LINK_WHY_NOT:
        return unwrap(graph, token, &box) && pair_push(graph, &token->boxes, box);
    case LINK_DERELICTION:
        pop(graph, &token->signatures);
        return true;
    case LINK_CONTRACTION:
        return unwrap(graph, token, &token->edge);
    default:
        token->edge = link->above[pop(graph, &token->sides)];
        return true;
    }
}

static bool fall(Graph *graph, Token *token) {
    End edge = token->edge;
    End end = end_below(graph, edge);
    token->edge = end & ~1U;
    switch (link_at(graph, end)->kind) {
    case LINK_CUT:
        token->edge = end_above(graph, end ^ 1);
        token->is_rising = true;
        return true;
    case LINK_BANG:
        return pair_push(graph, &token->signatures, pop(graph, &token->boxes));
    case LINK_WHY_NOT:
        return wrap(graph, token, pop(graph, &token->boxes));
    case LINK_DERELICTION:
        return pair_push(graph, &token->signatures, 0);
    case LINK_CONTRACTION:
        return wrap(graph, token, edge);
    default:
        return pair_push(graph, &token->sides, end & 1);
    }
}

Label token_pass(Graph *graph, Token *token) {
    LinkKind kind =
        link_at(graph, token->is_rising ? token->edge : end_below(graph, token->edge))->kind;
    if (token->is_rising ? kind == LINK_BANG && !token->sides : kind == LINK_FREE)
        return FINAL;
    return weak_name(&graph->weak, "pass ", link_name(kind),
                     (token->is_rising ? rise(graph, token) : fall(graph, token)) ? LABEL_O
                                                                                  : BROKEN);
}
