/* Garbage collection by erasers (Asperti, Giovannetti and Naletto, §6). An eraser that cannot go on
 * becomes a part of the node where it stops: a λ whose variable is unused, or a mux that lacks a
 * branch. */
#include "machine/sharing/team.h"

/* A large graph that dies just before the result is whole need not hold that up. */
enum { ERASURES_IN_A_STEP = 1024 };

void erase_later(SharingGraph *graph, Wire wire) {
    if (graph->collect_above != UNLIMITED)
        graph_require(graph, ARRAY_PUSH(graph->evaluator.context, graph->erasers, wire));
}

void bind_variable(SharingGraph *graph, Node *lambda, Wire value) {
    if (lambda->state == LAMBDA_UNUSED) {
        erase(graph, value);
        node_free(graph, lambda);
        return;
    }
    lambda->state = LAMBDA_BOUND;
    lambda->ports[0] = value;
}

static void erase_variable(SharingGraph *graph, Node *lambda) {
    if (lambda->state != LAMBDA_BOUND) {
        lambda->state = LAMBDA_UNUSED;
        return;
    }
    erase(graph, lambda->ports[0]);
    node_free(graph, lambda);
}

static void erase_branch(SharingGraph *graph, Node *mux, unsigned branch) {
    mux->state = mux->state & ~(1U << branch) & 15U;
    if (mux->state & BOTH_BRANCHES)
        return;
    erase(graph, mux->ports[AT_SOURCE]);
    node_free(graph, mux);
}

static void erase_node(SharingGraph *graph, Node *node) {
    if (node->kind == NODE_SHARE && --node->code)
        return;
    for (size_t i = node->kind == NODE_OUT ? AT_BRANCHES : 0; i < node->size; i++)
        erase(graph, node->ports[i]);
    if (node->kind == NODE_LAMBDA)
        bind_variable(graph, node, ERASED);
    else
        node_free(graph, node);
}

void erase_some(SharingGraph *graph) {
    for (unsigned count = 0; graph->erasers.count && count < ERASURES_IN_A_STEP; count++) {
        Wire wire = ARRAY_POP(graph->erasers);
        graph->tally.erasures++;
        if (is_node(wire, NODE_FUTURE))
            team_cancel(graph, node_at(wire));
        else if (tag_of(wire) == TAG_NODE)
            erase_node(graph, node_at(wire));
        else if (tag_of(wire) == TAG_VARIABLE)
            erase_variable(graph, node_at(wire));
        else
            erase_branch(graph, node_at(wire), wire & 1);
    }
}
