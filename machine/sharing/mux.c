/* The control rules (Asperti, Giovannetti and Naletto, Figure 4).
 *
 * Of two muxes face to face, the one with the greater index belongs to an outer box. It passes the
 * other, and its index changes by that one's lift less 1. With equal indices they annihilate. */
#include "machine/sharing/attach.h"

/* A closed value is the same in every context, so it needs no mux to say which one it is for. */
HOT_INLINE Wire out_new(SharingGraph *graph, Mux mux, Wire first, Wire second) {
    first = has_branch(mux, 0) ? first : ERASED;
    second = has_branch(mux, 1) ? second : ERASED;
    if (is_small(first) && is_small(second) &&
        (first == second || first == ERASED || second == ERASED))
        return first == ERASED ? second : first;
    Node *out = node_new(graph, NODE_OUT, 3, 0);
    set_mux(out, mux);
    out->ports[AT_BRANCHES] = first;
    out->ports[AT_BRANCHES + 1] = second;
    return wire_to(out, TAG_NODE);
}

/* Takes an OUT mux apart. A branch whose λ has been erased since is no longer there. */
HOT_INLINE Mux open_out(SharingGraph *graph, Node *out, Wire branches[2]) {
    Mux mux = mux_of(out);
    for (unsigned i = 0; i < 2; i++) {
        branches[i] = settle(graph, out->ports[AT_BRANCHES + i]);
        if (branches[i] == ERASED)
            mux.branches &= ~(1U << i);
    }
    node_free(graph, out);
    return mux;
}

/* The mux goes on to each port of a node but `kept`, and leaves a copy for each of its branches. */
HOT_INLINE void pass_node(SharingGraph *graph, Mux mux, Node *node, size_t kept, Wire copies[2]) {
    Node *second = node;
    if (mux.branches == BOTH_BRANCHES) {
        second = node_new(graph, node->kind, node->size, node->code);
        second->state = node->state;
        graph->tally.duplications++;
    } else {
        graph->tally.crossings++;
    }
    for (size_t i = 0; i < node->size; i++) {
        Wire shares[2] = {node->ports[i], node->ports[i]};
        if (i != kept && !is_small(shares[0]))
            mux_attach(graph, mux, shares[0], shares);
        node->ports[i] = shares[0];
        second->ports[i] = shares[mux.branches >> 1];
    }
    copies[0] = wire_to(node, TAG_NODE);
    copies[1] = wire_to(second, TAG_NODE);
}

/* The rule that makes an OUT mux, and so an unsafe pair. */
static void split_lambda(SharingGraph *graph, Mux mux, Node *lambda, Wire copies[2]) {
    Wire bodies[2];
    Wire variables[2] = {ERASED, ERASED};
    attach(graph, mux, lambda->ports[0], bodies);
    for (unsigned i = 0; i < 2; i++) {
        if (!has_branch(mux, i))
            continue;
        Node *copy = node_new(graph, NODE_LAMBDA, 1, lambda->code);
        copy->state = lambda->state;
        copy->ports[0] = bodies[i];
        copies[i] = wire_to(copy, TAG_NODE);
        variables[i] = wire_to(copy, TAG_VARIABLE);
    }
    bind_variable(graph, lambda,
                  lambda->state == LAMBDA_UNUSED ? ERASED
                                                 : out_new(graph, mux, variables[0], variables[1]));
}

/* A λ has a door in front of it, which stays safe by not passing it. */
static void pass_lambda(SharingGraph *graph, Mux mux, Node *lambda, Wire copies[2]) {
    uint64_t door = lambda->code;
    bool is_fan = mux.branches == BOTH_BRANCHES;
    if (door & LABEL && !(mux.index & LABEL)) {
        copies[0] = copies[1] = wire_to(lambda, TAG_NODE);
        ++*(is_fan ? &graph->tally.duplications : &graph->tally.absorptions);
        if (is_fan)
            split_lambda(graph, (Mux){door, {1, 1}, BOTH_BRANCHES}, lambda, copies);
        return;
    }
    if (mux.index >= door || mux.index & LABEL) {
        ++*(is_fan ? &graph->tally.duplications : &graph->tally.crossings);
        mux.index = shifted(graph, mux.index, 2 - door);
        split_lambda(graph, mux, lambda, copies);
        return;
    }
    ++*(is_fan ? &graph->tally.duplications : &graph->tally.absorptions);
    copies[0] = copies[1] = wire_to(lambda, TAG_NODE);
    if (is_fan)
        split_lambda(graph, (Mux){1, {1, 1}, BOTH_BRANCHES}, lambda, copies);
    for (unsigned i = 0; i < 2; i++)
        if (has_branch(mux, i))
            node_at(copies[i])->code = (uint32_t)joined(graph, door, mux.lifts[i]);
}

/* The application's croissant takes 1 from the lift of the door. With no door, the argument enters
 * by a new one, where the croissant will end. A closed λ may be given any door, and so gets the one
 * that just cancels the croissant. */
Wire mux_open_box(SharingGraph *graph, Node *lambda, Wire argument) {
    Wire body = lambda->ports[0];
    bool is_closed = !(lambda->code & LABEL) && is_closed_here(graph);
    uint64_t lift = is_closed || lambda->code >= CLOSED ? 1 : lambda->code - 1;
    if (lambda->state != LAMBDA_UNUSED && is_closed)
        argument = mux_put(graph, 0, CLOSED, argument);
    else if (lambda->state != LAMBDA_UNUSED && lift == CROISSANT)
        argument = mux_put(graph, 0, BRACKET, argument);
    else if (lambda->state != LAMBDA_UNUSED && lift > 1)
        argument = out_new(graph, (Mux){1, {lift, 1}, 1}, argument, ERASED);
    bind_variable(graph, lambda, argument);
    if (lift == CROISSANT)
        return mux_put_croissants(graph, 1, body);
    return lift == 1 ? body : mux_put(graph, 1, lift, body);
}

static void annihilate(SharingGraph *graph, Mux in, const Wire branches[2], Wire shares[2]) {
    graph->tally.annihilations++;
    for (unsigned i = 0; i < 2; i++) {
        shares[i] = branches[i];
        if (!has_branch(in, i))
            erase(graph, branches[i]);
    }
}

static void commute(SharingGraph *graph, Mux in, Mux out, const Wire branches[2], Wire shares[2]) {
    Wire crossed[2][2] = {{ERASED, ERASED}, {ERASED, ERASED}};
    graph->tally.commutations++;
    for (unsigned i = 0; i < 2; i++) {
        Mux copy = in;
        copy.index = shifted(graph, in.index, in.index > out.index ? out.lifts[i] - 1 : 0);
        if (has_branch(out, i))
            attach(graph, copy, branches[i], crossed[i]);
    }
    for (unsigned i = 0; i < 2; i++) {
        Mux copy = out;
        copy.index = shifted(graph, out.index, out.index > in.index ? in.lifts[i] - 1 : 0);
        if (has_branch(in, i))
            shares[i] = out_new(graph, copy, crossed[0][i], crossed[1][i]);
    }
}

/* Two whole fans with labels need none of the arithmetic, and meet no door that would take them. */
HOT_INLINE bool meet_label(SharingGraph *graph, Mux in, Node *out, Wire shares[2]) {
    Wire *branches = out->ports + AT_BRANCHES;
    if (!(in.index & out->code & LABEL) || (in.branches & out->state) != BOTH_BRANCHES)
        return false;
    for (unsigned i = 0; i < 2; i++)
        shares[i] = branches[i] = settle(graph, branches[i]);
    if (in.index == out->code) {
        graph->tally.annihilations++;
        node_free(graph, out);
        return true;
    }
    if (is_small(shares[0]) || is_small(shares[1]))
        return false;
    graph->tally.commutations++;
    Node *second = node_new(graph, NODE_OUT, 3, out->code);
    second->state = BOTH_BRANCHES;
    second->ports[AT_LIFTS] = out->ports[AT_LIFTS];
    for (unsigned i = 0; i < 2; i++) {
        branches[i] = wire_to(in_new(graph, in, branches[i]), TAG_BRANCH);
        second->ports[AT_BRANCHES + i] = branches[i] + 1;
    }
    shares[0] = wire_to(out, TAG_NODE);
    shares[1] = wire_to(second, TAG_NODE);
    return true;
}

static void meet_out(SharingGraph *graph, Mux in, Node *node, Wire shares[2]) {
    Wire branches[2];
    Mux out = open_out(graph, node, branches);
    if (in.index == out.index)
        annihilate(graph, in, branches, shares);
    else
        commute(graph, in, out, branches, shares);
}

/* The variables of a recursive function are inputs of work too, although its name is none. */
HOT_INLINE bool must_enter(const SharingGraph *graph, Mux mux, const Node *closure) {
    return !may_pass_work(mux) &&
           (shares_work(graph, closure) ||
            (mux.index & LABEL && graph->code.recipes.at[closure->code].feeds_recursion));
}

HOT_INLINE void pass_value(SharingGraph *graph, Mux mux, Wire value, Wire shares[2]) {
    Node *node = node_at(value);
    shares[0] = shares[1] = value;
    if (is_small(value))
        graph->tally.crossings++;
    else if (node->kind == NODE_OUT && meet_label(graph, mux, node, shares))
        return;
    else if (node->kind == NODE_OUT)
        meet_out(graph, mux, node, shares);
    else if (node->kind == NODE_LAMBDA)
        pass_lambda(graph, mux, node, shares);
    else if (node->kind == NODE_CLOSURE && must_enter(graph, mux, node))
        pass_lambda(graph, mux, build_lambda(graph, node, !mux.index && is_closed_here(graph)),
                    shares);
    else
        pass_node(graph, mux, node, SIZE_MAX, shares);
}

/* They pass a λ one by one, since each then has a partner. */
Wire mux_pass_croissants(SharingGraph *graph, Node *run, Wire value) {
    Node *node = node_at(value);
    uint32_t count = run->code;
    bool is_out = is_node(value, NODE_OUT);
    node_free(graph, run);
    if (is_node(value, NODE_LAMBDA) || (is_out && node->code <= count)) {
        Wire shares[2];
        pass_value(graph, (Mux){1, {CROISSANT, 1}, 1}, value, shares);
        return mux_put_croissants(graph, count - 1, shares[0]);
    }
    ++*(is_out ? &graph->tally.commutations : &graph->tally.crossings);
    if (is_out && !(node->code & LABEL))
        node->code -= count;
    for (size_t i = is_out ? AT_BRANCHES : 0; !is_small(value) && i < node->size; i++)
        node->ports[i] = mux_put_croissants(graph, count, node->ports[i]);
    return value;
}

/* If the user of a shared λ is about to apply it, its door and its croissant go into the branch of
 * the fan. Returns the lift that they leave, and takes the door off the path; or else UINT64_MAX.
 */
static uint64_t take_opening(SharingGraph *graph, const Node *lambda) {
    size_t count = graph->path.count;
    Wire door = count && is_branch(ARRAY_LAST(graph->path)) ? graph->path.at[--count] : 0;
    if (lambda->code & LABEL || !count || !is_node(graph->path.at[count - 1], NODE_APPLY) ||
        (door && (node_at(door)->code || mux_of(node_at(door)).branches == BOTH_BRANCHES)))
        return UINT64_MAX;
    uint64_t lift = is_closed_here(graph)
                        ? CLOSED
                        : joined(graph, lambda->code, door ? lift_of(node_at(door), door & 1) : 1);
    if (door)
        node_free(graph, node_at(door));
    graph->path.count = count;
    return lift == CLOSED ? 1 : lift - 1;
}

Wire mux_meet_shared(SharingGraph *graph, Node *share, Wire value) {
    Wire shares[2];
    if (share->code == 1) {
        node_free(graph, share);
        return value;
    }
    if (is_node(value, NODE_CLOSURE) && shares_work(graph, node_at(value)))
        value = wire_to(build_lambda(graph, node_at(value), is_closed_here(graph)), TAG_NODE);
    uint64_t lift = is_node(value, NODE_LAMBDA) ? take_opening(graph, node_at(value)) : UINT64_MAX;
    if (lift == UINT64_MAX) {
        pass_value(graph, (Mux){0, {1, 1}, BOTH_BRANCHES}, value, shares);
    } else {
        graph->tally.duplications++;
        split_lambda(graph, (Mux){1, {lift, 1}, BOTH_BRANCHES}, node_at(value), shares);
        node_at(shares[0])->code = BRACKET; /* which the croissant cancels */
    }
    share->code--;
    share->state = 0;
    share->ports[0] = shares[1];
    return shares[0];
}

Wire mux_meet_value(SharingGraph *graph, Wire branch, Wire value) {
    Node *in = node_at(branch);
    Mux mux = mux_of(in);
    Wire shares[2];
    unsigned asker = branch & 1;
    pass_value(graph, mux, value, shares);
    if (mux.branches == BOTH_BRANCHES) {
        in->state = (MUX_SPLIT | 1U << (1 - asker)) & 15;
        in->ports[AT_SOURCE] = shares[1 - asker];
    } else {
        node_free(graph, in);
    }
    return shares[asker];
}

/* On small integers a sum costs less than its copy. The operator itself serves the other branch. */
HOT_INLINE bool compute_a_branch(SharingGraph *graph, Node *node, size_t principal,
                                 Wire branches[2]) {
    if (node->kind != NODE_OPERATOR || node->size != 2)
        return false;
    Operator op = graph->evaluator.term->details.at[node->code].op;
    Wire results[2];
    bool is_done[2];
    for (unsigned i = 0; i < 2; i++) {
        node->ports[principal] = branches[i];
        is_done[i] = value_compute_quickly(op, node->ports[0], node->ports[1], &results[i]);
    }
    if (!is_done[0] && !is_done[1])
        return false;
    graph->tally.operations += is_done[0] + is_done[1];
    graph->tally.duplications++;
    node->ports[principal] = branches[is_done[0]];
    for (unsigned i = 0; i < 2; i++)
        branches[i] = is_done[i] ? results[i] : wire_to(node, TAG_NODE);
    if (is_done[0] && is_done[1])
        node_free(graph, node);
    return true;
}

/* An `if` likewise chooses at once for a branch that is a boolean, and the fan goes only to the
 * operands that some branch can take. */
HOT_INLINE bool choose_a_branch(SharingGraph *graph, Mux mux, Node *node, Wire branches[2]) {
    size_t chosen[2]; /* a port, or 0 */
    Wire shares[3][2] = {{branches[0], branches[1]}};
    for (unsigned i = 0; i < 2; i++)
        chosen[i] = branches[i] == boolean_wire(true)
                        ? 1
                        : 2 * (size_t)(branches[i] == boolean_wire(false));
    if ((!chosen[0] && !chosen[1]) || node->kind != NODE_OPERATOR ||
        graph->evaluator.term->details.at[node->code].op != OPERATOR_IF)
        return false;
    graph->tally.operations += chosen[0] && chosen[1] ? 2U : 1U;
    graph->tally.duplications++;
    for (size_t port = 1; port < 3; port++) {
        mux.branches = (chosen[0] != 3 - port) | (unsigned)(chosen[1] != 3 - port) << 1;
        if (mux.branches)
            attach(graph, mux, node->ports[port], shares[port]);
        else
            erase(graph, node->ports[port]);
    }
    for (unsigned i = 0; i < 2; i++) {
        branches[i] = chosen[i] ? shares[chosen[i]][i] : wire_to(node, TAG_NODE);
        for (size_t port = 0; !chosen[i] && port < 3; port++)
            node->ports[port] = shares[port][i];
    }
    if (chosen[0] && chosen[1])
        node_free(graph, node);
    return true;
}

Wire mux_meet_consumer(SharingGraph *graph, Node *out, Node *consumer, size_t principal) {
    Wire branches[2];
    Wire copies[2];
    Mux mux = open_out(graph, out, branches);
    if (mux.branches == BOTH_BRANCHES && (compute_a_branch(graph, consumer, principal, branches) ||
                                          choose_a_branch(graph, mux, consumer, branches)))
        return out_new(graph, mux, branches[0], branches[1]);
    if (consumer->kind == NODE_SELECT && !may_pass_work(mux)) {
        consumer = build_conditional(graph, consumer);
        principal = 0;
    }
    /* The mux will hide an operand that is a large integer, which must then be asked for again. */
    for (size_t i = 0; consumer->kind == NODE_OPERATOR && i < principal; i++)
        if (!is_small(consumer->ports[i]))
            consumer->state = 0;
    consumer->ports[principal] = ERASED;
    pass_node(graph, mux, consumer, principal, copies);
    for (unsigned i = 0; i < 2; i++)
        if (has_branch(mux, i))
            node_at(copies[i])->ports[principal] = branches[i];
    return out_new(graph, mux, copies[0], copies[1]);
}

Wire mux_simplify_out(SharingGraph *graph, Node *out) {
    Wire branches[2];
    Mux mux = open_out(graph, out, branches);
    return out_new(graph, mux, branches[0], branches[1]);
}
