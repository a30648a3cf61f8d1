/* Values, and the operators on them. All languages and engines name operators by this one
 * enumeration. The engines of terms take the meaning of each, and the words of its faults, from
 * here. The net machine does its own arithmetic, because its integers have 63 bits.
 *
 * An operator looks at its strict operands from left to right. The first that is a fault, or that
 * it does not accept, decides the result. */
#ifndef CORE_OPERATOR_H
#define CORE_OPERATOR_H

#include "core/site.h"

#include <lamstar/primitive.h>

/* The numbers of both enumerations are part of the wire format. */
typedef enum {
    VALUE_INTEGER,
    VALUE_BOOLEAN,
    VALUE_NIL,
    VALUE_CONS,
    VALUE_FUNCTION,
    VALUE_FAULT
} ValueKind;

typedef enum {
    OPERATOR_ADD,
    OPERATOR_SUBTRACT,
    OPERATOR_MULTIPLY,
    OPERATOR_DIVIDE,
    OPERATOR_MODULO,
    OPERATOR_LESS,
    OPERATOR_GREATER,
    OPERATOR_AT_MOST,
    OPERATOR_AT_LEAST,
    OPERATOR_EQUAL,
    OPERATOR_UNEQUAL,
    OPERATOR_NEGATE,
    OPERATOR_NOT,
    OPERATOR_ISNIL,
    OPERATOR_MISMATCH, /* always a fault: no pattern is for the constructor with that number */
    OPERATOR_PRIMITIVE,
    /* These choose or build rather than compute. The first three are strict in one operand. */
    OPERATOR_HEAD,
    OPERATOR_TAIL,
    OPERATOR_IF,
    OPERATOR_KIND, /* computes the ValueKind of anything, even of a fault */
    OPERATOR_CONS,
    OPERATOR_INPUT, /* computes the item of the input with that number, or nil: see input.h */
    /* Only the rules of nets have these, and the net machine computes them itself. */
    OPERATOR_AND,
    OPERATOR_OR,
    OPERATOR_RANDOM
} Operator;

typedef struct {
    ValueKind kind;
    int64_t number; /* an integer, or 0 or 1 for a boolean */
} Value;

enum { FAULT_CAPACITY = 256 };

/* Why there is no value. It is reported only if the result needs that value. */
typedef struct {
    char message[FAULT_CAPACITY];
} Fault;

typedef struct Primitive {
    struct Primitive *next;
    lamstar_primitive_fn *function;
    void *user;
    unsigned arity;
    char name[];
} Primitive;

enum { LONGEST_PRIMITIVE_NAME = 63 };

/* NULL if the context has none of that name, in any case. */
const Primitive *primitive_named(const Context *context, const char *name);
/* The same, but it fails unless there is one of that arity. */
const Primitive *primitive_needed(Context *context, const char *name, unsigned arity);
bool primitive_apply(const Primitive *primitive, const Value *operands, Value *result,
                     Fault *fault);

/* Whether it is strict in all its operands, and gives none of their parts. */
static inline bool operator_computes(Operator op) {
    return op < OPERATOR_HEAD || op == OPERATOR_KIND || op == OPERATOR_INPUT;
}

/* Whether an operand of that kind is a fault, which is then the result. */
static inline bool operator_passes_on(Operator op, ValueKind kind) {
    return kind == VALUE_FAULT && op != OPERATOR_KIND;
}

static inline bool operator_compares(Operator op) {
    return op >= OPERATOR_LESS && op <= OPERATOR_UNEQUAL;
}

/* For a comparison, three bits: whether it holds when the first operand is less than the second,
 * equal to it, and greater. */
static inline unsigned orders_holding(Operator op) {
    return 0x526341U >> 4 * ((op - OPERATOR_LESS) & 7) & 7;
}

const char *operator_name(Operator op);
/* 0 for a primitive, which has its own. */
unsigned operator_arity(Operator op);
bool operator_accepts(Operator op, ValueKind kind, Fault *fault);
/* For OPERATOR_KIND and the operators before OPERATOR_PRIMITIVE, on operands that they accept. */
bool operator_apply(Operator op, const Value *operands, Value *result, Fault *fault);

/* The same for a binary operator on two integers, inline. It declines where there is a fault, and
 * in a few other cases. */
HOT_INLINE bool operator_apply_quickly(Operator op, int64_t x, int64_t y, Value *result) {
    *result = (Value){.kind = VALUE_INTEGER};
    if (op >= OPERATOR_LESS) {
        *result = (Value){VALUE_BOOLEAN, orders_holding(op) >> ((x >= y) + (x > y)) & 1};
        return op <= OPERATOR_UNEQUAL;
    }
    if (op == OPERATOR_ADD || op == OPERATOR_SUBTRACT)
        return !(op == OPERATOR_ADD ? __builtin_add_overflow(x, y, &result->number)
                                    : __builtin_sub_overflow(x, y, &result->number));
    if (op == OPERATOR_MULTIPLY)
        return !__builtin_mul_overflow(x, y, &result->number);
    if (y > 0)
        result->number = op == OPERATOR_DIVIDE ? x / y : x % y;
    return y > 0;
}

/* These return false. */
bool fault_say(Fault *fault, const char *format, ...) PRINTF_LIKE(2, 3);
bool fault_applied(Fault *fault, ValueKind kind);
bool fault_expecting(Fault *fault, const char *expected, ValueKind found);
bool fault_head_of_nil(Fault *fault);
bool fault_mismatch(Fault *fault);

const char *value_kind_name(ValueKind kind);

#endif
