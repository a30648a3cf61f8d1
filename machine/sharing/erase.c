/* Garbage collection by erasers (Asperti, Giovannetti and Naletto, §6). An eraser that cannot go on
 * becomes a part of the node where it stops: a λ whose variable is unused, or a mux that lacks a
 * branch. */
#include "machine/sharing/graph.h"

/* A large graph that dies just before the result is whole need not hold that up. */
enum { ERASURES_IN_A_STEP = 1024 };

void erase_later(Net *net, Wire wire) {
    if (net->collect_above != UNLIMITED)
        net_require(net, ARRAY_PUSH(net->evaluator.context, net->erasers, wire));
}

void bind_variable(Net *net, Node *lambda, Wire value) {
    if (lambda->state == LAMBDA_UNUSED) {
        erase(net, value);
        node_free(net, lambda);
        return;
    }
    lambda->state = LAMBDA_BOUND;
    lambda->ports[0] = value;
}

static void erase_variable(Net *net, Node *lambda) {
    if (lambda->state != LAMBDA_BOUND) {
        lambda->state = LAMBDA_UNUSED;
        return;
    }
    erase(net, lambda->ports[0]);
    node_free(net, lambda);
}

static void erase_branch(Net *net, Node *mux, unsigned branch) {
    mux->state = mux->state & ~(1U << branch) & 15U;
    if (mux->state & BOTH_BRANCHES)
        return;
    erase(net, mux->ports[AT_SOURCE]);
    node_free(net, mux);
}

static void erase_node(Net *net, Node *node) {
    if (node->kind == NODE_SHARE && --node->code)
        return;
    for (size_t i = node->kind == NODE_OUT ? AT_BRANCHES : 0; i < node->size; i++)
        erase(net, node->ports[i]);
    if (node->kind == NODE_LAMBDA)
        bind_variable(net, node, ERASED);
    else
        node_free(net, node);
}

void erase_some(Net *net) {
    for (unsigned count = 0; net->erasers.count && count < ERASURES_IN_A_STEP; count++) {
        Wire wire = ARRAY_POP(net->erasers);
        net->tally.erasures++;
        if (tag_of(wire) == TAG_NODE)
            erase_node(net, node_at(wire));
        else if (tag_of(wire) == TAG_VARIABLE)
            erase_variable(net, node_at(wire));
        else
            erase_branch(net, node_at(wire), wire & 1);
    }
}
