/* The operators that an embedding program adds. */
#include "core/operator.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct lamstar_call {
    const Primitive *primitive;
    const Value *operands;
    Value result; /* a VALUE_FUNCTION until there is one */
    Fault *fault;
};

/* The threads of a machine read the list of the context that started them. */
const Primitive *primitive_named(const Context *context, const char *name) {
    const Primitive *primitive = context->account->primitives;
    while (primitive && strcasecmp(primitive->name, name) != 0)
        primitive = primitive->next;
    return primitive;
}

const Primitive *primitive_needed(Context *context, const char *name, unsigned arity) {
    const Primitive *primitive = primitive_named(context, name);
    if (primitive && primitive->arity == arity)
        return primitive;
    error_set(context, LAMSTAR_BAD_INPUT,
              "the term needs a primitive '%s' of arity %u, which this context lacks", name, arity);
    return NULL;
}

static bool is_name(const char *name) {
    size_t size = 0;
    while ((isascii(name[size]) && isalnum(name[size])) || name[size] == '_')
        size++;
    return size && size <= LONGEST_PRIMITIVE_NAME && !name[size] && !isdigit(*name);
}

static void free_primitives(Context *context) {
    for (Primitive *next = NULL; context->primitives; context->primitives = next) {
        next = context->primitives->next;
        free(context->primitives);
    }
}

static bool define(Context *context, const char *name, const Primitive *fields) {
    if (!is_name(name))
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "'%.80s' is not a name of up to 63 letters, digits or _", name);
    if (fields->arity < 1 || fields->arity > LAMSTAR_MAX_ARITY)
        return FAIL(context, LAMSTAR_BAD_INPUT, "a primitive takes 1 to %d arguments, not %u",
                    LAMSTAR_MAX_ARITY, fields->arity);
    if (primitive_named(context, name))
        return FAIL(context, LAMSTAR_BAD_INPUT, "the primitive '%s' is defined already", name);
    Primitive *primitive = malloc(sizeof *primitive + strlen(name) + 1); /* a part of the context */
    if (!primitive)
        return FAIL(context, LAMSTAR_LIMIT, "the system has no more memory");
    *primitive = *fields;
    memcpy(primitive->name, name, strlen(name) + 1);
    context->primitives = primitive;
    context->free_primitives = free_primitives;
    return true;
}

lamstar_status lamstar_define_primitive(lamstar_context *context, const char *name, unsigned arity,
                                        lamstar_primitive_fn *function, void *user) {
    return status_of(
        context, define(context, name, &(Primitive){context->primitives, function, user, arity}));
}

void lamstar_return_failure(lamstar_call *call, const char *message) {
    if (call->result.kind != VALUE_FAULT)
        fault_say(call->fault, "%s: %s", call->primitive->name, message);
    call->result.kind = VALUE_FAULT;
}

static int64_t argument(lamstar_call *call, unsigned index, ValueKind kind) {
    Fault why;
    if (index >= call->primitive->arity)
        fault_say(&why, "it asked for an argument that it does not take");
    else if (call->operands[index].kind != kind)
        fault_expecting(&why, value_kind_name(kind), call->operands[index].kind);
    else
        return call->operands[index].number;
    lamstar_return_failure(call, why.message);
    return 0;
}

int64_t lamstar_call_integer(lamstar_call *call, unsigned index) {
    return argument(call, index, VALUE_INTEGER);
}

bool lamstar_call_boolean(lamstar_call *call, unsigned index) {
    return argument(call, index, VALUE_BOOLEAN);
}

bool lamstar_call_is_boolean(const lamstar_call *call, unsigned index) {
    return index < call->primitive->arity && call->operands[index].kind == VALUE_BOOLEAN;
}

static void give(lamstar_call *call, Value value) {
    if (call->result.kind != VALUE_FAULT)
        call->result = value;
}

void lamstar_return_integer(lamstar_call *call, int64_t value) {
    give(call, (Value){VALUE_INTEGER, value});
}

void lamstar_return_boolean(lamstar_call *call, bool value) {
    give(call, (Value){VALUE_BOOLEAN, value});
}

bool primitive_apply(const Primitive *primitive, const Value *operands, Value *result,
                     Fault *fault) {
    lamstar_call call = {primitive, operands, {.kind = VALUE_FUNCTION}, fault};
    primitive->function(primitive->user, &call);
    if (call.result.kind == VALUE_FUNCTION)
        lamstar_return_failure(&call, "it returned nothing");
    *result = call.result;
    return result->kind != VALUE_FAULT;
}
