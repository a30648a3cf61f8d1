/* A program whose structures have become switches on one constructor at a time (Cirstea and others,
 * §4.4). The core term and the net are both made from it, so they find the same failures.
 *
 * A variable is the node of its binder, which has its name. */
#ifndef FRONTENDS_FUN_FLAT_H
#define FRONTENDS_FUN_FLAT_H

#include "frontends/fun/fun.h"

/* The comments give each kind's `number`, and then its children. */
typedef enum {
    FLAT_VARIABLE = FUN_KINDS, /* the variable */
    FLAT_FUNCTION,             /* its variable; a body */
    FLAT_FIX,                  /* likewise */
    FLAT_LET,                  /* its variable; a value and a body */
    FLAT_APPLY,                /* none; a function and an argument */
    FLAT_CONSTRUCT,            /* the constructor; its fields */
    FLAT_OPERATION,            /* the operator; its operands */
    FLAT_INTEGER,              /* itself */
    FLAT_SWITCH,               /* the variable that it looks at; arms */
    FLAT_CHECK, /* the same with one arm, after an earlier switch has chosen a branch */
    FLAT_ARM,   /* the constructor; a FLAT_FIELD for each field, and a body */
    FLAT_FIELD, /* a variable itself */
    FLAT_BRANCH /* the body of a branch, which several arms can lead to */
} FlatKind;

/* For `enter`. */
static inline void visit_flat(const Tree *tree, TreeVisit *visit) {
    if (tree_at(tree, visit->node)->kind == FLAT_BRANCH)
        visit_only(tree, visit, (TreeRef)tree_at(tree, visit->node)->number);
}

#endif
