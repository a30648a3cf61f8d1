/* This folder finds the parts of a term that can be reduced with no bookkeeping, and proves that
 * they can. docs/levels.md has the rule, and the argument that it is sound.
 *
 * Types are inferred by unification, with cycles, and each gets a *level* of elementary affine
 * logic. A cycle of types on which the level must rise is a *conflict*. A type that no conflict
 * leads to is *certified*, and a fan that copies a function of that type needs only its level for a
 * label. All that has a variable of an uncertified λ in it is uncertified too. */
#ifndef CORE_LEVELS_LEVELS_H
#define CORE_LEVELS_LEVELS_H

#include "core/term.h"

typedef struct {
    uint32_t level; /* of a subterm's type, from 1; 0 if that is not certified */
    /* These are about the variable of a λ. */
    uint32_t variable_level;
    bool is_shared;
} NodeLevel;

typedef struct {
    /* What the levels are of. It is the caller's term, or `copy`, which has the same normal form.
     */
    const Term *term;
    Term copy;
    NodeLevel *nodes;                /* by node; NULL if nothing has been inferred */
    uint32_t highest;                /* level of a shared variable, which is never 1; or else 1 */
    uint32_t certified, uncertified; /* λs */
    uint32_t labelled;               /* shared variables whose values are certified functions */
    TermRef conflict;                /* the binder of a variable that causes one, or 0 */
} Certificate;

/* What the reader of a result does with it. Whatever that can put into the term is not certified.
 */
typedef enum {
    OUTSIDE_READS,   /* it takes data apart, and leaves functions alone */
    OUTSIDE_APPLIES, /* it applies each λ to a fresh variable */
    OUTSIDE_ASKS     /* it follows paths, and knows no levels; so the result is not certified */
} Outside;

/* `mode` is that of --levels. Under "on" a conflict is a failure, and under "auto" a large term
 * gets no levels. The certificate must not move, and the caller destroys it even if this fails. */
bool certificate_init(Certificate *self, Context *context, const Term *term, int mode,
                      Outside outside);
void certificate_destroy(Certificate *self, Context *context);

/* For one who has no use for the levels themselves: fails if "on" refuses the term. */
bool levels_allow(Context *context, const Term *term, int mode);

void certificate_add_stats(const Certificate *self, Stats *stats);

static inline NodeLevel certificate_at(const Certificate *self, TermRef node) {
    return self->nodes ? self->nodes[node] : (NodeLevel){0};
}

/* infer.c: fills in all but the two terms. */
bool certificate_infer(Certificate *self, Context *context, Outside outside);

/* copies.c: gives each use of a function that a let names a let of its own, and so a type of its
 * own, as far as that takes no more than `most_nodes` in all. */
bool term_copy_functions(Term *term, size_t most_nodes);

#endif
