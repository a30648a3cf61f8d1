/* Data on wires. */
#include "machine/sharing/team.h"

Wire value_wire_slowly(SharingGraph *graph, Value value) {
    if (value.kind != VALUE_INTEGER)
        return small_wire(value);
    Node *large = node_new(graph, NODE_LARGE, 2, 0);
    large->ports[0] = integer_wire((int64_t)((uint64_t)value.number >> 32));
    large->ports[1] = integer_wire(value.number & UINT32_MAX);
    return wire_to(large, TAG_NODE);
}

Value wire_value(Wire wire) {
    const Node *node = node_at(wire);
    if (tag_of(wire) == TAG_INTEGER)
        return (Value){VALUE_INTEGER, wire_integer(wire)};
    if (tag_of(wire) == TAG_SMALL)
        return (Value){(ValueKind)(wire >> 3 & 7), (int64_t)(wire >> 6)};
    if (tag_of(wire) == TAG_NODE && node->kind == NODE_LARGE)
        return (Value){VALUE_INTEGER, (int64_t)((uint64_t)wire_integer(node->ports[0]) << 32 |
                                                (uint64_t)wire_integer(node->ports[1]))};
    return (Value){
        tag_of(wire) == TAG_NODE && node->kind == NODE_CONS ? VALUE_CONS : VALUE_FUNCTION, 0};
}

Wire value_fault(SharingGraph *graph, const Site *site, const Fault *fault) {
    Value value = {.kind = VALUE_FAULT};
    team_unlock_failures(graph,
                         evaluator_fail(team_lock_failures(graph), site, fault, &value.number));
    return small_wire(value);
}

Wire value_fault_applied(SharingGraph *graph, TermRef application, ValueKind kind) {
    Fault fault;
    fault_applied(&fault, kind);
    return value_fault(graph, term_site(graph->evaluator.term, application), &fault);
}

Wire value_compute(SharingGraph *graph, const Detail *detail, const Wire *operands) {
    Value values[LAMSTAR_MAX_ARITY] = {0};
    Value result;
    Fault fault;
    for (size_t i = 0; i < detail_arity(detail); i++)
        values[i] = wire_value(operands[i]);
    return detail_apply(detail, values, &result, &fault)
               ? value_wire(graph, result)
               : value_fault(graph, &detail->site, &fault);
}
