/* Terms of the ρ-calculus (Cirstea and others, §2), with linear algebraic patterns. */
#ifndef CORE_RHO_H
#define CORE_RHO_H

#include "core/tree.h"

/* The comments give each kind's children. */
typedef enum {
    RHO_VARIABLE = 1, /* `number` is that of its binder */
    RHO_BINDER,       /* a variable of a pattern; `number` is its own */
    RHO_CONSTANT,
    RHO_ABSTRACTION, /* a pattern and a body */
    RHO_MATCH,       /* a pattern, a term and a body */
    RHO_APPLY,       /* a function and an argument */
    RHO_BULLET,      /* the same, where the head is known to be a constant */
    RHO_STRUCTURE,   /* one or more terms */
    RHO_FAIL,
    /* Only the fun language has these. */
    RHO_FIX,      /* Y */
    RHO_GROUP,    /* a structure of binders, one of their values, and a body */
    RHO_INTEGER,  /* its name is its digits */
    RHO_OPERATOR, /* its operands; its name is that of an Operator */
    RHO_KINDS
} RhoKind;

static inline bool rho_binds(uint32_t kind) {
    return kind == RHO_ABSTRACTION || kind == RHO_MATCH || kind == RHO_GROUP;
}

typedef struct {
    Symbol name;
    uint32_t arity;
    uint32_t first, count; /* the constructors of its type */
    TreeRef declaration;
} Constructor;

typedef struct RhoTerm {
    Tree tree;
    TreeRef root;
    /* Of a program in the fun language: */
    TreeRef flat; /* see fun/flat.h */
    bool has_integers;
    uint32_t truths[2]; /* the constructors False and True, if it compares any */
    ARRAY(Constructor) constructors;
    Map constructor_numbers; /* by name, plus 1 */
} RhoTerm;

void rho_term_destroy(RhoTerm *term);

/* Writes a term so that it parses again, or with `shows_bullets` as the explicit calculus has it.
 */
bool rho_print(const Tree *tree, TreeRef root, bool shows_bullets, Output *out);

#endif
