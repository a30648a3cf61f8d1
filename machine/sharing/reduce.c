/* The main loop (Asperti, Giovannetti and Naletto, §4.4.1), and the proper interactions.
 *
 * It walks down through principal ports until it finds a value, and fires the pair that it has
 * found. That is the leftmost outermost redex, so no work is done that the result does not need. */
#include "machine/sharing/graph.h"

HOT_INLINE void push(Net *net, Wire wire) {
    net_require(net, ARRAY_PUSH(net->evaluator.context, net->path, wire));
}

/* The consumer gives a fault, and all its other ports are garbage. */
static Wire abandon(Net *net, Node *consumer, Wire value, Wire fault) {
    consumer->ports[principal_of(consumer)] = value;
    erase(net, wire_to(consumer, TAG_NODE));
    return fault;
}

/* A λ that was never shared needs no box. It takes as many arguments as are waiting. */
HOT_INLINE Wire apply_closure(Net *net, Node *closure, Node *apply) {
    RegionRef region = closure->code;
    size_t ports = net->code.recipes.at[region].ports;
    size_t count = closure->size;
    for (size_t i = 0; i < count; i++)
        net->slots[i] = closure->ports[i];
    node_free(net, closure);
    for (;; apply = node_at(ARRAY_POP(net->path))) {
        net->slots[count++] = apply->ports[1];
        net->tally.betas++;
        node_free(net, apply);
        if (count == ports)
            return build_region(net, region);
        if (!net->path.count || !is_node(ARRAY_LAST(net->path), NODE_APPLY))
            break;
    }
    closure = node_new(net, NODE_CLOSURE, count, region);
    for (size_t i = 0; i < count; i++)
        closure->ports[i] = net->slots[i];
    return wire_to(closure, TAG_NODE);
}

HOT_INLINE Wire beta(Net *net, Node *lambda, Node *apply) {
    Wire argument = apply->ports[1];
    net->tally.betas++;
    node_free(net, apply);
    return mux_open_box(net, lambda, argument);
}

HOT_INLINE Wire apply_value(Net *net, Node *apply, Wire function) {
    if (is_node(function, NODE_CLOSURE))
        return apply_closure(net, node_at(function), apply);
    if (is_node(function, NODE_LAMBDA))
        return beta(net, node_at(function), apply);
    Value value = wire_value(function);
    if (value.kind == VALUE_FUNCTION) {
        apply->kind = NODE_NEUTRAL;
        apply->ports[0] = function;
        return wire_to(apply, TAG_NODE);
    }
    if (value.kind != VALUE_FAULT)
        net_require(
            net, evaluator_fail_to_apply(&net->evaluator, apply->code, value.kind, &value.number));
    return abandon(net, apply, function, small_wire((Value){VALUE_FAULT, value.number}));
}

/* Returns 0 for an operand that the operator accepts. */
static Wire fault_for(Net *net, const Detail *detail, Wire operand) {
    Fault fault;
    ValueKind kind = wire_value(operand).kind;
    if (kind == VALUE_FAULT)
        return operand;
    return operator_accepts(detail->op, kind, &fault) ? 0 : value_fault(net, &detail->site, &fault);
}

HOT_INLINE Wire select_branch(Net *net, Node *select, Wire condition) {
    net->tally.operations++;
    if (LIKELY(condition == boolean_wire(true) || condition == boolean_wire(false)))
        return build_branch(net, select, condition == boolean_wire(true));
    const Detail *detail =
        &net->evaluator.term->details.at[net->code.selects.at[select->code].detail];
    return abandon(net, select, condition, fault_for(net, detail, condition));
}

/* Frees a node, and erases all its ports but one. */
HOT_INLINE Wire keep_port(Net *net, Node *node, size_t kept) {
    Wire result = node->ports[kept];
    for (size_t i = 0; i < node->size; i++)
        if (i != kept)
            erase(net, node->ports[i]);
    node_free(net, node);
    return result;
}

static Wire fire(Net *net, Node *node, const Detail *detail) {
    Wire first = node->ports[0];
    Fault fault;
    net->tally.operations++;
    if (detail->op == OPERATOR_IF)
        return keep_port(net, node, first == boolean_wire(true) ? 1 : 2);
    if (detail->op < OPERATOR_HEAD) {
        node->ports[0] = value_compute(net, detail, node->ports);
        erase(net, first);
    } else if (!is_small(first)) {
        node->ports[0] = keep_port(net, node_at(first), detail->op == OPERATOR_TAIL);
    } else if (detail->op == OPERATOR_HEAD) {
        fault_head_of_nil(&fault);
        node->ports[0] = value_fault(net, &detail->site, &fault);
    }
    return keep_port(net, node, 0);
}

HOT_INLINE Wire take_operand(Net *net, Node *node, Wire operand) {
    const Detail *detail = &net->evaluator.term->details.at[node->code];
    Wire result = 0;
    node->ports[node->state] = operand;
    if (node->size == 2 &&
        value_compute_quickly(detail->op, node->ports[0], node->ports[1], &result)) {
        net->tally.operations++;
        node_free(net, node);
        return result;
    }
    Wire fault = tag_of(operand) == TAG_INTEGER && detail->op <= OPERATOR_NEGATE
                     ? 0
                     : fault_for(net, detail, operand);
    if (fault)
        return abandon(net, node, operand, fault);
    if (detail->op >= OPERATOR_HEAD || node->state + 1U == node->size)
        return fire(net, node, detail);
    node->state++;
    return wire_to(node, TAG_NODE);
}

HOT_INLINE Wire interact(Net *net, Wire above, Wire value) {
    Node *node = node_at(above);
    if (is_branch(above))
        return mux_meet_value(net, above, value);
    if (node->kind == NODE_CROISSANTS)
        return mux_pass_croissants(net, node, value);
    if (node->kind == NODE_SHARE)
        return mux_meet_shared(net, node, value);
    if (is_node(value, NODE_OUT))
        return mux_meet_consumer(net, node_at(value), node, principal_of(node));
    if (node->kind == NODE_APPLY)
        return apply_value(net, node, value);
    return node->kind == NODE_SELECT ? select_branch(net, node, value)
                                     : take_operand(net, node, value);
}

/* The walk has come round to a fan that it is in the middle of. */
static Wire meet_itself(Net *net, Wire wire) {
    if (is_branch(wire))
        node_at(wire)->state = node_at(wire)->state & ~(1U << (wire & 1)) & 15U;
    else
        node_at(wire)->code--;
    return value_fault(net, NULL, &(Fault){""});
}

HOT_INLINE Wire enter_share(Net *net, Node *share) {
    Wire below = share->ports[0];
    if (UNLIKELY(share->state & MUX_BUSY))
        return meet_itself(net, wire_to(share, TAG_NODE));
    if (share->code == 1) {
        node_free(net, share);
    } else if (is_small(below)) {
        share->code--;
    } else {
        share->state = MUX_BUSY;
        push(net, wire_to(share, TAG_NODE));
    }
    return below;
}

HOT_INLINE Wire enter_branch(Net *net, Wire branch) {
    Node *mux = node_at(branch);
    Wire below = mux->ports[AT_SOURCE];
    if (UNLIKELY(mux->state & MUX_BUSY))
        return meet_itself(net, branch);
    if (mux->state & MUX_SPLIT) {
        node_free(net, mux);
        return below;
    }
    if (mux->code == 0 && net->path.count && is_branch(ARRAY_LAST(net->path)) &&
        mux_absorb(net, &branch))
        return branch;
    mux->state |= MUX_BUSY;
    push(net, branch);
    return below;
}

HOT_INLINE Wire open_thunk(Net *net, Node *thunk) {
    RegionRef region = thunk->code;
    for (size_t i = 0; i < thunk->size; i++)
        net->slots[i] = thunk->ports[i];
    node_free(net, thunk);
    return build_region(net, region);
}

HOT_INLINE bool joins_croissants(const Net *net, Wire wire) {
    return (is_node(wire, NODE_CROISSANTS) || is_door(wire, 1)) && net->path.count &&
           is_node(ARRAY_LAST(net->path), NODE_CROISSANTS);
}

/* In a weak reduction the variable that the walk comes to always has its value. */
HOT_INLINE Wire descend(Net *net, Wire wire) {
    Node *node = node_at(wire);
    if (joins_croissants(net, wire)) {
        Node *run = node_at(ARRAY_POP(net->path));
        uint32_t count = run->code;
        node_free(net, run);
        return mux_put_croissants(net, count, wire);
    }
    if (is_branch(wire))
        return enter_branch(net, wire);
    if (tag_of(wire) == TAG_VARIABLE) {
        wire = node->ports[0];
        node_free(net, node);
        return is_node(wire, NODE_OUT) ? mux_simplify_out(net, node_at(wire)) : wire;
    }
    if (node->kind == NODE_THUNK)
        return open_thunk(net, node);
    if (node->kind == NODE_SHARE)
        return enter_share(net, node);
    push(net, wire);
    return node->ports[principal_of(node)];
}

HOT_INLINE bool is_value(Wire wire) {
    return is_small(wire) || (tag_of(wire) == TAG_NODE && node_at(wire)->kind < NODE_THUNK);
}

bool net_reduce(Net *net, uint64_t *steps) {
    Wire focus = net->focus;
    uint64_t left = *steps;
    for (; left; left--) {
        if (!is_value(focus))
            focus = descend(net, focus);
        else if (net->path.count)
            focus = interact(net, ARRAY_POP(net->path), focus);
        else
            break;
        if (net->erasers.count && net->tally.nodes > net->collect_above)
            erase_some(net);
    }
    net->focus = focus;
    *steps = left;
    return !net->path.count && is_value(focus);
}
