/* The main loop (Asperti, Giovannetti and Naletto, §4.4.1), and the proper interactions.
 *
 * It walks down through principal ports until it finds a value, and fires the pair that it has
 * found. That is the leftmost outermost redex, so no work is done that the result does not need. */
#include "machine/sharing/graph.h"

HOT_INLINE void push(SharingGraph *graph, Wire wire) {
    graph_require(graph, ARRAY_PUSH(graph->evaluator.context, graph->path, wire));
}

/* Notes that the next frame changes what is_closed_here says, which has just been asked. */
HOT_INLINE void raise_wall(SharingGraph *graph) {
    graph_require(graph, ARRAY_PUSH(graph->evaluator.context, graph->walls, graph->path.count));
}

/* The consumer gives a fault, and all its other ports are garbage. */
static Wire abandon(SharingGraph *graph, Node *consumer, Wire value, Wire fault) {
    consumer->ports[principal_of(consumer)] = value;
    erase(graph, wire_to(consumer, TAG_NODE));
    return fault;
}

/* A λ that was never shared needs no box. It takes as many arguments as are waiting. */
HOT_INLINE Wire apply_closure(SharingGraph *graph, Node *closure, Node *apply) {
    RegionRef region = closure->code;
    size_t ports = graph->code.recipes.at[region].ports;
    size_t count = closure->size;
    for (size_t i = 0; i < count; i++)
        graph->slots[i] = closure->ports[i];
    node_free(graph, closure);
    for (;; apply = node_at(ARRAY_POP(graph->path))) {
        graph->slots[count++] = apply->ports[1];
        graph->tally.betas++;
        node_free(graph, apply);
        if (count == ports)
            return build_region(graph, region);
        if (!graph->path.count || !is_node(ARRAY_LAST(graph->path), NODE_APPLY))
            break;
    }
    closure = node_new(graph, NODE_CLOSURE, count, region);
    for (size_t i = 0; i < count; i++)
        closure->ports[i] = graph->slots[i];
    return wire_to(closure, TAG_NODE);
}

HOT_INLINE Wire beta(SharingGraph *graph, Node *lambda, Node *apply) {
    Wire argument = apply->ports[1];
    graph->tally.betas++;
    node_free(graph, apply);
    return mux_open_box(graph, lambda, argument);
}

HOT_INLINE Wire apply_value(SharingGraph *graph, Node *apply, Wire function) {
    if (is_node(function, NODE_CLOSURE))
        return apply_closure(graph, node_at(function), apply);
    if (is_node(function, NODE_LAMBDA))
        return beta(graph, node_at(function), apply);
    Value value = wire_value(function);
    if (value.kind == VALUE_FUNCTION) {
        apply->kind = NODE_NEUTRAL;
        apply->ports[0] = function;
        return wire_to(apply, TAG_NODE);
    }
    return abandon(graph, apply, function,
                   value.kind == VALUE_FAULT ? function
                                             : value_fault_applied(graph, apply->code, value.kind));
}

/* Returns 0 for an operand that the operator accepts. */
static Wire fault_for(SharingGraph *graph, const Detail *detail, Wire operand) {
    Fault fault;
    ValueKind kind = wire_value(operand).kind;
    if (operator_passes_on(detail->op, kind))
        return operand;
    return operator_accepts(detail->op, kind, &fault) ? 0
                                                      : value_fault(graph, &detail->site, &fault);
}

HOT_INLINE Wire select_branch(SharingGraph *graph, Node *select, Wire condition) {
    graph->tally.operations++;
    if (LIKELY(condition == boolean_wire(true) || condition == boolean_wire(false)))
        return build_branch(graph, select, condition == boolean_wire(true));
    const Detail *detail =
        &graph->evaluator.term->details.at[graph->code.selects.at[select->code].detail];
    return abandon(graph, select, condition, fault_for(graph, detail, condition));
}

/* Frees a node, and erases all its ports but one. */
HOT_INLINE Wire keep_port(SharingGraph *graph, Node *node, size_t kept) {
    Wire result = node->ports[kept];
    for (size_t i = 0; i < node->size; i++)
        if (i != kept)
            erase(graph, node->ports[i]);
    node_free(graph, node);
    return result;
}

/* The operator stays as it is until its item has come. */
static Wire read_input(SharingGraph *graph, Node *node) {
    Evaluator *evaluator = &graph->evaluator;
    Value item;
    graph_require(graph,
                  input_item(&evaluator->input, (uint64_t)wire_integer(node->ports[0]), &item));
    if (evaluator->input.is_waiting)
        return wire_to(node, TAG_NODE);
    node_free(graph, node);
    return value_wire(graph, item);
}

static Wire fire(SharingGraph *graph, Node *node, const Detail *detail) {
    Wire first = node->ports[0];
    Fault fault;
    if (detail->op == OPERATOR_INPUT)
        return read_input(graph, node);
    graph->tally.operations++;
    if (detail->op == OPERATOR_IF)
        return keep_port(graph, node, first == boolean_wire(true) ? 1 : 2);
    if (operator_computes(detail->op)) {
        node->ports[0] = value_compute(graph, detail, node->ports);
        erase(graph, first);
    } else if (!is_small(first)) {
        node->ports[0] = keep_port(graph, node_at(first), detail->op == OPERATOR_TAIL);
    } else if (detail->op == OPERATOR_HEAD) {
        fault_head_of_nil(&fault);
        node->ports[0] = value_fault(graph, &detail->site, &fault);
    }
    return keep_port(graph, node, 0);
}

HOT_INLINE Wire take_operand(SharingGraph *graph, Node *node, Wire operand) {
    const Detail *detail = &graph->evaluator.term->details.at[node->code];
    Wire result = 0;
    node->ports[node->state] = operand;
    if (node->size == 2 &&
        value_compute_quickly(detail->op, node->ports[0], node->ports[1], &result)) {
        graph->tally.operations++;
        node_free(graph, node);
        return result;
    }
    Wire fault = tag_of(operand) == TAG_INTEGER && detail->op <= OPERATOR_NEGATE
                     ? 0
                     : fault_for(graph, detail, operand);
    if (fault)
        return abandon(graph, node, operand, fault);
    if (!operator_computes(detail->op) || node->state + 1U == node->size)
        return fire(graph, node, detail);
    node->state++;
    return wire_to(node, TAG_NODE);
}

HOT_INLINE Wire interact(SharingGraph *graph, Wire above, Wire value) {
    Node *node = node_at(above);
    if (is_branch(above))
        return mux_meet_value(graph, above, value);
    if (node->kind == NODE_CROISSANTS)
        return mux_pass_croissants(graph, node, value);
    if (node->kind == NODE_SHARE)
        return mux_meet_shared(graph, node, value);
    if (is_node(value, NODE_OUT))
        return mux_meet_consumer(graph, node_at(value), node, principal_of(node));
    if (node->kind == NODE_APPLY)
        return apply_value(graph, node, value);
    return node->kind == NODE_SELECT ? select_branch(graph, node, value)
                                     : take_operand(graph, node, value);
}

/* The walk has come round to a fan that it is in the middle of. */
static Wire meet_itself(SharingGraph *graph, Wire wire) {
    if (is_branch(wire))
        node_at(wire)->state = node_at(wire)->state & ~(1U << (wire & 1)) & 15U;
    else
        node_at(wire)->code--;
    return value_fault(graph, NULL, &(Fault){""});
}

HOT_INLINE Wire enter_share(SharingGraph *graph, Node *share) {
    Wire below = share->ports[0];
    if (UNLIKELY(share->state & MUX_BUSY))
        return meet_itself(graph, wire_to(share, TAG_NODE));
    if (share->code == 1) {
        node_free(graph, share);
    } else if (is_small(below)) {
        share->code--;
    } else {
        share->state = MUX_BUSY;
        push(graph, wire_to(share, TAG_NODE));
    }
    return below;
}

HOT_INLINE Wire enter_branch(SharingGraph *graph, Wire branch) {
    Node *mux = node_at(branch);
    Wire below = mux->ports[AT_SOURCE];
    if (UNLIKELY(mux->state & MUX_BUSY))
        return meet_itself(graph, branch);
    if (mux->state & MUX_SPLIT) {
        node_free(graph, mux);
        return below;
    }
    if (mux->code == 0 && graph->path.count && is_branch(ARRAY_LAST(graph->path)) &&
        mux_absorb(graph, &branch))
        return branch;
    bool is_closed = is_closed_here(graph);
    if (is_closed && !mux->code && mux->state != BOTH_BRANCHES) {
        node_free(graph, mux);
        return below;
    }
    if (is_closed ? mux->code : is_closed_door(branch))
        raise_wall(graph);
    mux->state |= MUX_BUSY;
    push(graph, branch);
    return below;
}

HOT_INLINE Wire open_thunk(SharingGraph *graph, Node *thunk) {
    RegionRef region = thunk->code;
    for (size_t i = 0; i < thunk->size; i++)
        graph->slots[i] = thunk->ports[i];
    node_free(graph, thunk);
    return build_region(graph, region);
}

HOT_INLINE bool joins_croissants(const SharingGraph *graph, Wire wire) {
    return (is_node(wire, NODE_CROISSANTS) || is_door(wire, 1)) && graph->path.count &&
           is_node(ARRAY_LAST(graph->path), NODE_CROISSANTS);
}

/* A door waits, since one that has sunk would be many, and could no longer take muxes in. */
HOT_INLINE bool can_sink(Wire frame) {
    return is_branch(frame) ? node_at(frame)->code && may_pass_work(mux_of(node_at(frame)))
                            : is_node(frame, NODE_CROISSANTS);
}

/* In a weak reduction the variable that the walk comes to always has its value. */
HOT_INLINE Wire descend(SharingGraph *graph, Wire wire) {
    Node *node = node_at(wire);
    if (joins_croissants(graph, wire)) {
        Node *run = node_at(ARRAY_POP(graph->path));
        uint32_t count = run->code;
        node_free(graph, run);
        return mux_put_croissants(graph, count, wire);
    }
    if (is_branch(wire))
        return enter_branch(graph, wire);
    if (tag_of(wire) == TAG_VARIABLE) {
        wire = node->ports[0];
        node_free(graph, node);
        return is_node(wire, NODE_OUT) ? mux_simplify_out(graph, node_at(wire)) : wire;
    }
    if (node->kind == NODE_THUNK)
        return open_thunk(graph, node);
    if (node->kind == NODE_SHARE)
        return enter_share(graph, node);
    while (node->kind == NODE_APPLY && graph->path.count && can_sink(ARRAY_LAST(graph->path)))
        mux_sink(graph, node_at(ARRAY_POP(graph->path)), node);
    if (UNLIKELY(node->kind == NODE_FUTURE)) {
        graph->evaluator.input.is_waiting = true;
        return wire;
    }
    if (node->kind == NODE_CROISSANTS && is_closed_here(graph))
        raise_wall(graph);
    push(graph, wire);
    return node->ports[principal_of(node)];
}

bool graph_reduce(SharingGraph *graph, uint64_t *steps) {
    Wire focus = graph->focus;
    uint64_t left = *steps;
    for (; left && !graph->evaluator.input.is_waiting; left--) {
        if (!is_value(focus))
            focus = descend(graph, focus);
        else if (graph->path.count)
            focus = interact(graph, ARRAY_POP(graph->path), focus);
        else
            break;
        if (graph->erasers.count && (uint64_t)graph->tally.nodes > graph->collect_above)
            erase_some(graph);
    }
    graph->focus = focus;
    *steps = left;
    return !graph->path.count && is_value(focus);
}

void graph_unwind(SharingGraph *graph) {
    for (; graph->path.count; graph->focus = ARRAY_POP(graph->path)) {
        Node *node = node_at(ARRAY_LAST(graph->path));
        if (node->kind == NODE_IN || node->kind == NODE_SHARE)
            node->state &= BOTH_BRANCHES;
        node->ports[node->kind == NODE_IN ? AT_SOURCE : principal_of(node)] = graph->focus;
    }
}
