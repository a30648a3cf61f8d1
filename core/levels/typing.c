#include "core/levels/typing.h"

bool typing_init(Typing *self, Context *context, const Term *term) {
    *self = (Typing){context, term,
                     .classes = memory_new(context, 2 * term->nodes.count * sizeof(TypeClass))};
    return self->classes;
}

void typing_destroy(Typing *self) {
    MEMORY_FREE_ALL(self->context, self->classes, self->unsolved.at);
}

static bool unify_later(Typing *self, TypeRef one, TypeRef other) {
    return ARRAY_PUSH(self->context, self->unsolved, (TypePair){one, other});
}

static bool give_parts(Typing *self, TypeRef type, TypePair parts) {
    TypePair *own = &self->classes[typing_find(self, type)].parts;
    if (own->one)
        return !parts.one || (unify_later(self, parts.one, own->one) &&
                              unify_later(self, parts.other, own->other));
    *own = parts;
    return true;
}

/* Classes are merged before their parts are, so a cycle ends the work. */
static bool solve(Typing *self) {
    while (self->unsolved.count) {
        TypePair pair = ARRAY_POP(self->unsolved);
        TypeRef one = typing_find(self, pair.one);
        TypeRef other = typing_find(self, pair.other);
        if (one == other)
            continue;
        self->classes[one].merged_into = other;
        if (!give_parts(self, other, self->classes[one].parts))
            return false;
    }
    return true;
}

static bool add_operation(Typing *self, TermRef at, const Operation *operation) {
    TypeRef own = type_of(self, at);
    TypeRef first = type_of(self, operation->operands[0]);
    switch (operation->detail->op) {
    case OPERATOR_IF:
        return unify_later(self, own, type_of(self, operation->operands[1])) &&
               unify_later(self, own, type_of(self, operation->operands[2]));
    case OPERATOR_CONS:
        return give_parts(self, own, (TypePair){first, type_of(self, operation->operands[1])});
    case OPERATOR_HEAD:
        return give_parts(self, first, (TypePair){own, twin_of(at)});
    case OPERATOR_TAIL:
        return give_parts(self, first, (TypePair){twin_of(at), own});
    default:
        return true;
    }
}

static bool add_node(Typing *self, TermRef at) {
    TermNode node = self->term->nodes.at[at];
    TypeRef own = type_of(self, at);
    if (node.kind == TERM_APPLY)
        return give_parts(self, type_of(self, node.function),
                          (TypePair){type_of(self, node.argument), own});
    if (node.kind == TERM_LAMBDA)
        return give_parts(self, own, (TypePair){twin_of(at), type_of(self, node.body)});
    return node.kind != TERM_REC || unify_later(self, own, type_of(self, node.body));
}

bool typing_add(Typing *self, TermRef at, const Operation *operation) {
    return (operation ? add_operation(self, at, operation) : add_node(self, at)) && solve(self);
}
