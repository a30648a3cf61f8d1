/* An operator has found the operand that it was waiting for. */
#include "machine/stream/data/agents.h"

static bool send_value(Unit *unit, const Agent *op, Value value) {
    return agent_send(unit, agent_port(op, AT_OUT),
                      agent_new(unit, LETTERS(value_letter(value), op->letters[AT_SITE])));
}

static bool send_fault(Unit *unit, const Agent *op, const Fault *fault) {
    return agent_send_fault(unit, agent_port(op, AT_OUT), op->letters[AT_SITE], fault);
}

/* The result is whatever comes to another side. */
static bool forward(Unit *unit, const Agent *op, Letter port) {
    return agent_link(unit, agent_port(op, AT_OUT), (SideRef)port.level, WEIGHT_ONE);
}

static bool select_field(Unit *unit, const Agent *op, Span list) {
    bool is_head = op->letters[0].lift == OPERATOR_HEAD;
    Fault fault;
    if (letter_kind(list.letters[0]) == AGENT_CONS)
        return forward(unit, op, list.letters[is_head ? AT_HEAD : AT_TAIL]);
    if (!is_head)
        return send_value(unit, op, (Value){.kind = VALUE_NIL});
    fault_head_of_nil(&fault);
    return send_fault(unit, op, &fault);
}

static bool call_primitive(Unit *unit, const Agent *op, const Value *operands, size_t count) {
    char name[LONGEST_PRIMITIVE_NAME + 1];
    Value result;
    Fault fault;
    agent_text(agent_span(op), name, sizeof name);
    const Primitive *primitive = primitive_named(unit->context, name);
    if (!primitive || primitive->arity != count)
        return FAIL(unit->context, LAMSTAR_FAILED,
                    "this process has no primitive '%s' of %zu argument%s; see "
                    "lamstar_define_primitive",
                    name, count, count == 1 ? "" : "s");
    return primitive_apply(primitive, operands, &result, &fault) ? send_value(unit, op, result)
                                                                 : send_fault(unit, op, &fault);
}

static bool await_operand(Unit *unit, const Agent *op, size_t awaited, Value value, size_t next) {
    Agent *waiting = agent_new(unit, agent_span(op));
    if (waiting) {
        waiting->letters[awaited] = value_letter(value);
        waiting->letters[next] = agent_letter(FIELD_AWAITED, 0, 0);
    }
    return agent_send(unit, agent_port(op, next), waiting) &&
           spark_withdraw(unit, agent_port(op, next));
}

static bool compute(Unit *unit, const Agent *op, Value value) {
    Operator code = (Operator)op->letters[0].lift;
    Value operands[LAMSTAR_MAX_ARITY];
    size_t count = 0;
    size_t awaited = 0;
    Value result;
    Fault fault;
    for (size_t i = AT_OPERANDS; i < op->length && letter_kind(op->letters[i]) != FIELD_TEXT; i++) {
        if (is_port(op->letters[i]))
            return await_operand(unit, op, awaited, value, i);
        bool is_awaited = letter_kind(op->letters[i]) == FIELD_AWAITED;
        awaited = is_awaited ? i : awaited;
        operands[count] = is_awaited ? value : letter_value(op->letters[i]);
        if (!operator_accepts(code, operands[count++].kind, &fault))
            return send_fault(unit, op, &fault);
    }
    if (code == OPERATOR_PRIMITIVE)
        return call_primitive(unit, op, operands, count);
    return operator_apply(code, operands, &result, &fault) ? send_value(unit, op, result)
                                                           : send_fault(unit, op, &fault);
}

bool operator_take(Unit *unit, const Agent *consumer, Span value) {
    Operator code = (Operator)consumer->letters[0].lift;
    Value found = letter_value(value.letters[0]);
    Fault fault;
    unit->counters.operations++;
    if (operator_passes_on(code, found.kind))
        return agent_send(unit, agent_port(consumer, AT_OUT), agent_new(unit, value));
    if (!operator_accepts(code, found.kind, &fault))
        return send_fault(unit, consumer, &fault);
    if (code == OPERATOR_IF)
        return forward(unit, consumer, consumer->letters[AT_OPERANDS + (found.number ? 1 : 2)]);
    if (code == OPERATOR_HEAD || code == OPERATOR_TAIL)
        return select_field(unit, consumer, value);
    return compute(unit, consumer, found);
}
