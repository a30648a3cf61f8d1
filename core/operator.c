#include "core/operator.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    INTEGERS = 1 << VALUE_INTEGER,
    BOOLEANS = 1 << VALUE_BOOLEAN,
    SCALARS = INTEGERS | BOOLEANS,
    LISTS = 1 << VALUE_NIL | 1 << VALUE_CONS,
    ANYTHING = (2 << VALUE_FAULT) - 1
};

static const struct {
    const char *name;
    unsigned arity;
    unsigned accepts;
} operators[] = {[OPERATOR_ADD] = {"add", 2, INTEGERS},
                 [OPERATOR_SUBTRACT] = {"subtract", 2, INTEGERS},
                 [OPERATOR_MULTIPLY] = {"multiply", 2, INTEGERS},
                 [OPERATOR_DIVIDE] = {"div", 2, INTEGERS},
                 [OPERATOR_MODULO] = {"mod", 2, INTEGERS},
                 [OPERATOR_LESS] = {"less", 2, INTEGERS},
                 [OPERATOR_GREATER] = {"greater", 2, INTEGERS},
                 [OPERATOR_AT_MOST] = {"atmost", 2, INTEGERS},
                 [OPERATOR_AT_LEAST] = {"atleast", 2, INTEGERS},
                 [OPERATOR_EQUAL] = {"equal", 2, SCALARS},
                 [OPERATOR_UNEQUAL] = {"unequal", 2, SCALARS},
                 [OPERATOR_NEGATE] = {"negate", 1, INTEGERS},
                 [OPERATOR_NOT] = {"not", 1, BOOLEANS},
                 [OPERATOR_ISNIL] = {"isnil", 1, LISTS},
                 [OPERATOR_MISMATCH] = {"mismatch", 1, INTEGERS},
                 [OPERATOR_PRIMITIVE] = {"primitive", 0, SCALARS},
                 [OPERATOR_HEAD] = {"head", 1, LISTS},
                 [OPERATOR_TAIL] = {"tail", 1, LISTS},
                 [OPERATOR_IF] = {"if", 3, BOOLEANS},
                 [OPERATOR_KIND] = {"kind", 1, ANYTHING},
                 [OPERATOR_CONS] = {"cons", 2, ANYTHING},
                 [OPERATOR_INPUT] = {"input", 1, INTEGERS},
                 [OPERATOR_AND] = {"and", 2, INTEGERS},
                 [OPERATOR_OR] = {"or", 2, INTEGERS},
                 [OPERATOR_RANDOM] = {"rand", 1, INTEGERS}};

const char *operator_name(Operator op) {
    return operators[op].name;
}

unsigned operator_arity(Operator op) {
    return operators[op].arity;
}

const char *value_kind_name(ValueKind kind) {
    static const char *const names[] = {"an integer", "a boolean",  "a list",
                                        "a list",     "a function", "a fault"};
    return names[kind];
}

bool fault_say(Fault *fault, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->message, sizeof fault->message, format, arguments);
    va_end(arguments);
    return false;
}

bool fault_applied(Fault *fault, ValueKind kind) {
    return fault_say(fault, "%s is applied as if it were a function", value_kind_name(kind));
}

bool fault_head_of_nil(Fault *fault) {
    return fault_say(fault, "the empty list has no head");
}

bool fault_mismatch(Fault *fault) {
    return fault_say(fault, "no pattern of this case matches");
}

bool fault_expecting(Fault *fault, const char *expected, ValueKind found) {
    return fault_say(fault, "expected %s, found %s", expected, value_kind_name(found));
}

bool operator_accepts(Operator op, ValueKind kind, Fault *fault) {
    unsigned accepts = operators[op].accepts;
    return (accepts >> kind & 1) ||
           fault_expecting(fault,
                           accepts == SCALARS ? "an integer or a boolean"
                                              : value_kind_name((ValueKind)__builtin_ctz(accepts)),
                           kind);
}

static bool fits(bool overflowed, Fault *fault) {
    return !overflowed || fault_say(fault, "overflow: the result does not fit in 64 bits");
}

/* C truncates towards zero too, but has no answer for the least integer and -1. */
static bool divide(Operator op, int64_t x, int64_t y, int64_t *result, Fault *fault) {
    if (y == 0)
        return fault_say(fault, "division by zero");
    if (y == -1)
        return fits(__builtin_sub_overflow(0, op == OPERATOR_DIVIDE ? x : 0, result), fault);
    *result = op == OPERATOR_DIVIDE ? x / y : x % y;
    return true;
}

static bool holds(Operator op, const Value *operands) {
    if (op == OPERATOR_NOT || op == OPERATOR_ISNIL)
        return op == OPERATOR_NOT ? !operands[0].number : operands[0].kind == VALUE_NIL;
    Value result;
    operator_apply_quickly(op, operands[0].number, operands[1].number, &result);
    return result.number;
}

bool operator_apply(Operator op, const Value *operands, Value *result, Fault *fault) {
    int64_t x = operands[0].number;
    *result = (Value){.kind = VALUE_INTEGER};
    switch (op) {
    case OPERATOR_ADD:
        return fits(__builtin_add_overflow(x, operands[1].number, &result->number), fault);
    case OPERATOR_SUBTRACT:
        return fits(__builtin_sub_overflow(x, operands[1].number, &result->number), fault);
    case OPERATOR_MULTIPLY:
        return fits(__builtin_mul_overflow(x, operands[1].number, &result->number), fault);
    case OPERATOR_NEGATE:
        return fits(__builtin_sub_overflow(0, x, &result->number), fault);
    case OPERATOR_KIND:
        result->number = operands[0].kind;
        return true;
    case OPERATOR_MISMATCH:
        return fault_mismatch(fault);
    case OPERATOR_DIVIDE:
    case OPERATOR_MODULO:
        return divide(op, x, operands[1].number, &result->number, fault);
    default:
        *result = (Value){VALUE_BOOLEAN, holds(op, operands)};
        return operators[op].accepts != SCALARS || operands[0].kind == operands[1].kind ||
               fault_expecting(fault, value_kind_name(operands[0].kind), operands[1].kind);
    }
}
