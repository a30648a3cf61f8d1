/* Builds parts of the graph as they are needed.
 *
 * A region is built at the depth of the wire that asks for it, where all its variables are too. So
 * it needs fans but no brackets. Those come only when a λ must be shared, and so gets a box. */
#include "machine/sharing/graph.h"

HOT_INLINE Wire share(SharingGraph *graph, Wire *slot) {
    Wire shares[2];
    if (is_small(*slot))
        return *slot;
    mux_share(graph, *slot, shares);
    *slot = shares[1];
    return shares[0];
}

HOT_INLINE Wire node_on(SharingGraph *graph, NodeKind kind, const BuildStep *step,
                        const Wire *ports) {
    Node *node = node_new(graph, kind, step->count, step->operand);
    for (size_t i = 0; i < step->count; i++)
        node->ports[i] = ports[i];
    return wire_to(node, TAG_NODE);
}

/* On small integers a sum costs less than its node, whether or not it is needed. */
static Wire build_operator(SharingGraph *graph, const BuildStep *step, const Wire *operands) {
    const Detail *detail = &graph->evaluator.term->details.at[step->operand];
    Wire result = 0;
    if (step->count == 2 && value_compute_quickly(detail->op, operands[0], operands[1], &result)) {
        graph->tally.operations++;
        return result;
    }
    return node_on(graph, NODE_OPERATOR, step, operands);
}

static Wire *tie_cycle(SharingGraph *graph, Wire *top) {
    Wire result = share(graph, &top[-1]);
    bind_variable(graph, node_at(top[-2]), top[-1]);
    top[-2] = result;
    return top - 1;
}

Wire build_region(SharingGraph *graph, RegionRef region) {
    static const NodeKind kinds[] = {[BUILD_CONS] = NODE_CONS,
                                     [BUILD_CLOSURE] = NODE_CLOSURE,
                                     [BUILD_THUNK] = NODE_THUNK,
                                     [BUILD_APPLY] = NODE_APPLY,
                                     [BUILD_SELECT] = NODE_SELECT};
    const Recipe *recipe = &graph->code.recipes.at[region];
    Wire *slots = graph->slots;
    Wire *top = slots + recipe->slots;
    graph->tally.instances++;
    graph->tally.betas += recipe->betas;
    for (const BuildStep *step = graph->code.steps.at + recipe->start;; step++) {
        switch (step->kind) {
        case BUILD_SHARE:
            *top++ = share(graph, &slots[step->operand]);
            break;
        case BUILD_TAKE:
            *top++ = slots[step->operand];
            break;
        case BUILD_DROP:
            erase(graph, slots[step->operand]);
            break;
        case BUILD_LET:
            slots[step->operand] = *--top;
            break;
        case BUILD_CONSTANT:
            *top++ = value_wire(graph, graph->evaluator.term->details.at[step->operand].value);
            break;
        case BUILD_ATOM:
            *top++ = atom_wire(atom_of_free_variable(step->operand));
            break;
        case BUILD_CYCLE:
            *top++ = slots[step->operand] =
                wire_to(node_new(graph, NODE_LAMBDA, 1, 0), TAG_VARIABLE);
            break;
        case BUILD_TIE:
            top = tie_cycle(graph, top);
            break;
        case BUILD_OPERATOR:
            top -= step->count - 1;
            top[-1] = build_operator(graph, step, top - 1);
            break;
        case BUILD_END:
            return top[-1];
        default:
            top -= step->count;
            *top = node_on(graph, kinds[step->kind], step, top);
            top++;
        }
    }
}

Wire build_branch(SharingGraph *graph, Node *select, bool condition) {
    const Select *plan = &graph->code.selects.at[select->code];
    for (size_t i = 0; i + 1 < select->size; i++) {
        uint32_t slot = graph->code.routes.at[plan->first + i].slots[condition];
        if (slot == NO_SLOT)
            erase(graph, select->ports[i]);
        else
            graph->slots[slot] = select->ports[i];
    }
    node_free(graph, select);
    return build_region(graph, plan->branches[condition]);
}

Node *build_conditional(SharingGraph *graph, Node *select) {
    const Select *plan = &graph->code.selects.at[select->code];
    Node *conditional = node_new(graph, NODE_OPERATOR, 3, plan->detail);
    Node *thunks[2];
    for (unsigned branch = 0; branch < 2; branch++) {
        RegionRef region = plan->branches[branch];
        thunks[branch] = node_new(graph, NODE_THUNK, graph->code.recipes.at[region].ports, region);
        conditional->ports[2 - branch] = wire_to(thunks[branch], TAG_NODE);
    }
    for (size_t i = 0; i + 1 < select->size; i++) {
        const uint32_t *slots = graph->code.routes.at[plan->first + i].slots;
        if (slots[0] != NO_SLOT)
            thunks[0]->ports[slots[0]] =
                slots[1] == NO_SLOT ? select->ports[i] : share(graph, &select->ports[i]);
        if (slots[1] != NO_SLOT)
            thunks[1]->ports[slots[1]] = select->ports[i];
    }
    node_free(graph, select);
    return conditional;
}

Node *build_lambda(SharingGraph *graph, Node *closure, bool is_closed) {
    size_t size = closure->size;
    const Recipe *recipe = &graph->code.recipes.at[closure->code];
    bool is_last = size + 1 == recipe->ports;
    uint32_t level = graph->code.levels.at[recipe->first_level + size - recipe->free];
    uint64_t door = is_closed ? CLOSED : BRACKET;
    Node *lambda = node_new(graph, NODE_LAMBDA, 1, level ? LABEL | level : is_closed ? CLOSED : 1);
    Node *body = node_new(graph, is_last ? NODE_THUNK : NODE_CLOSURE, size + 1, closure->code);
    for (size_t i = 0; i < size; i++)
        body->ports[i] = level ? closure->ports[i] : mux_put(graph, 0, door, closure->ports[i]);
    body->ports[size] = wire_to(lambda, TAG_VARIABLE);
    lambda->ports[0] = wire_to(body, TAG_NODE);
    node_free(graph, closure);
    return lambda;
}
