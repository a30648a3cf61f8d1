#include "streams/agent.h"

#include <string.h>

/* Each of these takes its part off the front of the letters, or returns false. */

static bool take(Span *rest, AgentKind kind) {
    if (!rest->length || letter_kind(rest->letters[0]) != kind ||
        (kind == AGENT_BOOLEAN && rest->letters[0].level > 1))
        return false;
    *rest = span_after(*rest, 1);
    return true;
}

static size_t take_all(Span *rest, AgentKind kind) {
    size_t count = 0;
    while (take(rest, kind))
        count++;
    return count;
}

static bool take_scalar(Span *rest) {
    return take(rest, AGENT_INTEGER) || take(rest, AGENT_BOOLEAN);
}

static bool take_cons(Span *rest) {
    return take(rest, AGENT_CONS) && take(rest, FIELD_SITE) && take_all(rest, FIELD_PORT) == 2;
}

static bool take_fault(Span *rest) {
    return take(rest, AGENT_FAULT) && take(rest, FIELD_SITE) && take_all(rest, FIELD_TEXT);
}

static bool take_operands(Span *rest, Operator op) {
    size_t count = 1;
    if (op == OPERATOR_IF)
        return take(rest, FIELD_AWAITED) && take_all(rest, FIELD_PORT) == 2;
    while (take_scalar(rest))
        count++;
    if (!take(rest, FIELD_AWAITED))
        return false;
    while (take_scalar(rest) || take(rest, FIELD_PORT))
        count++;
    return op == OPERATOR_PRIMITIVE ? count <= LAMSTAR_MAX_ARITY && take_all(rest, FIELD_TEXT)
                                    : count == operator_arity(op);
}

static bool take_consumer(Span *rest) {
    if (take(rest, AGENT_PRINT) || take(rest, AGENT_RESUME))
        return take_all(rest, FIELD_PORT) == 3;
    uint32_t op = rest->length ? rest->letters[0].lift : 0;
    return op < OPERATOR_CONS && take(rest, AGENT_OPERATOR) && take(rest, FIELD_SITE) &&
           take(rest, FIELD_PORT) && take_operands(rest, (Operator)op);
}

static bool take_sleeper(Span *rest) {
    if (!take(rest, FIELD_PORT) || !rest->length ||
        !(letter_kind(rest->letters[0]) == AGENT_CONS ? take_cons(rest) : take_consumer(rest)))
        return false;
    while (rest->length && letter_is_exponential(rest->letters[0]) &&
           !letter_is_of_agent(rest->letters[0]) && rest->letters[0].level <= MAX_LEVEL)
        *rest = span_after(*rest, 1);
    return true;
}

static bool take_agent(Span *rest) {
    Letter first = rest->letters[0];
    switch (letter_kind(first)) {
    case AGENT_INTEGER:
    case AGENT_BOOLEAN:
    case AGENT_NIL:
        return take(rest, letter_kind(first)) && take(rest, FIELD_SITE);
    case AGENT_CONS:
        return take_cons(rest);
    case AGENT_FAULT:
        return take_fault(rest);
    case AGENT_THUNK:
    case AGENT_CALL:
        return first.level <= MAX_LEVEL && take(rest, letter_kind(first)) &&
               take_all(rest, FIELD_PORT);
    case AGENT_SLEEP:
        return take(rest, AGENT_SLEEP) && take_sleeper(rest);
    case AGENT_WANT:
        return take(rest, AGENT_WANT) && take(rest, FIELD_PORT);
    case AGENT_GO:
        return take(rest, AGENT_GO);
    case AGENT_TOKEN:
        return take(rest, AGENT_TOKEN) &&
               (take_scalar(rest) || take(rest, AGENT_NIL) || take(rest, AGENT_CONS) ||
                take(rest, AGENT_FUNCTION) || take_fault(rest));
    case AGENT_SOURCE:
        return take(rest, AGENT_SOURCE) && take_all(rest, FIELD_TEXT);
    default:
        return take_consumer(rest);
    }
}

bool agent_is_well_formed(Span agent) {
    return agent.length && take_agent(&agent) && !agent.length;
}

bool agent_check(Context *context, Span agent) {
    return agent_is_well_formed(agent) ||
           FAIL(context, LAMSTAR_BAD_INPUT, "an agent has the wrong fields for its kind");
}

bool word_append_text(Word *word, const char *text) {
    do {
        uint64_t bytes = 0;
        for (size_t i = 0; i < TEXT_BYTES && *text; i++)
            bytes |= (uint64_t)(unsigned char)*text++ << 8 * i;
        if (!word_append(word, agent_letter(FIELD_TEXT, 0, bytes)))
            return false;
    } while (*text);
    return true;
}

void agent_text(Span agent, char *text, size_t capacity) {
    size_t size = 0;
    for (size_t i = 0; i < agent.length; i++)
        if (letter_kind(agent.letters[i]) == FIELD_TEXT)
            for (uint64_t bytes = agent.letters[i].level; bytes && size + 1 < capacity; bytes >>= 8)
                text[size++] = (char)(bytes & 0xff);
    text[size] = '\0';
}
