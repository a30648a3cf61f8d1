/* The types of a term's parts, as classes that unification has merged.
 *
 * A type is named by a number. That of a node is the node's own, and each node has a second one,
 * its *twin*. For a λ that is the type of its variable. Any type may have two parts, as a function
 * or as a list: to confuse the two only merges more. */
#ifndef CORE_LEVELS_TYPING_H
#define CORE_LEVELS_TYPING_H

#include "core/term.h"

typedef uint32_t TypeRef;

typedef struct {
    TypeRef one, other;
} TypePair;

typedef struct {
    TypeRef merged_into; /* 0 for the one that stands for its class */
    TypePair parts;      /* both 0 if it has none */
} TypeClass;

typedef struct {
    Context *context;
    const Term *term;
    TypeClass *classes;
    ARRAY(TypePair) unsolved;
} Typing;

/* The caller destroys the typing even if this fails. */
bool typing_init(Typing *self, Context *context, const Term *term);
void typing_destroy(Typing *self);

/* Adds the equations of one node. An operator is typed with all its operands, as an `operation`,
 * which is NULL for any other node. */
bool typing_add(Typing *self, TermRef at, const Operation *operation);

static inline TypeRef twin_of(TermRef node) {
    return 2 * node + 1;
}

static inline TypeRef type_of(const Typing *self, TermRef at) {
    const TermNode *nodes = self->term->nodes.at;
    if (nodes[at].kind != TERM_BOUND)
        return 2 * at;
    return 2 * nodes[at].binder + (nodes[nodes[at].binder].kind == TERM_LAMBDA);
}

static inline TypeRef typing_find(const Typing *self, TypeRef type) {
    for (TypeClass *classes = self->classes; classes[type].merged_into;) {
        TypeRef further = classes[classes[type].merged_into].merged_into;
        type = classes[type].merged_into = further ? further : classes[type].merged_into;
    }
    return type;
}

#endif
