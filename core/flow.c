/* Type inference that cannot fail. Values that can reach the same place form one class, a list is
 * in the class of its elements, and a class with a function in it has one class of arguments and
 * one of results. A polymorphic function joins the classes of all its uses, which is safe. */
#include "core/flow.h"

typedef uint32_t ClassRef;

typedef struct {
    ClassRef parent;           /* 0 in the one that stands for its class */
    ClassRef argument, result; /* 0 if it has no function */
} Class;

typedef struct {
    const Term *term;
    Class *classes;
    ARRAY(ClassRef) equations; /* in pairs */
} Flow;

static ClassRef value_of(TermRef node) {
    return 2 * node;
}

static ClassRef variable_of(TermRef binder) {
    return 2 * binder + 1;
}

static ClassRef find(const Flow *self, ClassRef member) {
    Class *classes = self->classes;
    for (; classes[member].parent; member = classes[member].parent)
        if (classes[classes[member].parent].parent)
            classes[member].parent = classes[classes[member].parent].parent;
    return member;
}

static bool equate(Flow *self, ClassRef one, ClassRef other) {
    return ARRAY_PUSH(self->term->context, self->equations, one) &&
           ARRAY_PUSH(self->term->context, self->equations, other);
}

static bool add_function(Flow *self, ClassRef member, ClassRef argument, ClassRef result) {
    Class *class = &self->classes[find(self, member)];
    if (class->argument)
        return equate(self, class->argument, argument) && equate(self, class->result, result);
    *class = (Class){.argument = argument, .result = result};
    return true;
}

static bool solve(Flow *self) {
    while (self->equations.count) {
        ClassRef kept = find(self, ARRAY_POP(self->equations));
        ClassRef joined = find(self, ARRAY_POP(self->equations));
        Class old = self->classes[joined];
        if (kept == joined)
            continue;
        self->classes[joined].parent = kept;
        if (old.argument && !add_function(self, kept, old.argument, old.result))
            return false;
    }
    return true;
}

/* The operators that compute give integers and booleans, which need no equation. */
static bool constrain_operation(Flow *self, TermRef node, const Operation *operation) {
    Operator op = operation->detail->op;
    if (operator_computes(op))
        return true;
    for (size_t i = op == OPERATOR_IF; i < operation->count; i++)
        if (!equate(self, value_of(operation->operands[i]), value_of(node)))
            return false;
    return true;
}

static bool constrain(Flow *self, TermRef at) {
    TermNode node = self->term->nodes.at[at];
    Operation operation;
    switch (node.kind) {
    case TERM_BOUND:
        return equate(self, value_of(at), variable_of(node.binder));
    case TERM_LAMBDA:
        return add_function(self, value_of(at), variable_of(at), value_of(node.body));
    case TERM_REC:
        return equate(self, value_of(at), variable_of(at)) &&
               equate(self, value_of(at), value_of(node.body));
    case TERM_APPLY:
        if (term_operation(self->term, at, &operation))
            return constrain_operation(self, at, &operation);
        return add_function(self, value_of(node.function), value_of(node.argument), value_of(at));
    default:
        return true;
    }
}

static bool has_function(const Flow *self, ClassRef member) {
    return self->classes[find(self, member)].argument;
}

static bool constrain_all(Flow *self, bool exposed) {
    ClassRef root = value_of(self->term->root);
    unsigned rounds = 0;
    for (TermRef at = 1; at < self->term->nodes.count; at++)
        if (!context_tick(self->term->context, &rounds) || !constrain(self, at) || !solve(self))
            return false;
    return !exposed || !has_function(self, root) ||
           (add_function(self, root, root, root) && solve(self));
}

uint8_t *flow_analyse(const Term *term, bool exposed) {
    Context *context = term->context;
    size_t count = term->nodes.count;
    Flow self = {.term = term};
    uint8_t *flags = NULL;
    if (count > UINT32_MAX / 2)
        error_set(context, LAMSTAR_LIMIT, "a program has more than 2^31 nodes");
    else if ((self.classes = memory_new(context, 2 * count * sizeof *self.classes)) &&
             constrain_all(&self, exposed))
        flags = memory_new(context, count);
    for (TermRef at = 1; flags && at < count; at++)
        flags[at] = (uint8_t)(has_function(&self, value_of(at)) * VALUE_MAY_BE_FUNCTION +
                              has_function(&self, variable_of(at)) * VARIABLE_MAY_BE_FUNCTION);
    MEMORY_FREE_ALL(context, self.classes, self.equations.at);
    return flags;
}
