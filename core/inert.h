/* Which functions lose no sharing when they are copied whole. */
#ifndef CORE_INERT_H
#define CORE_INERT_H

#include "core/term.h"

/* For each λ of a term, whether all the work under it waits for its variable or a deeper one. Its
 * copies then share no redex, now or later. The caller frees the array. */
bool *find_inert_lambdas(Context *context, const Term *term);

/* Whether the value of a let is set up anew for each use. A λ is only if that loses no sharing, and
 * a recursive function always is. */
static inline bool is_built_afresh(const Term *term, const bool *inert, TermRef value) {
    TermNode node = term->nodes.at[value];
    return node.kind == TERM_REC ? term->nodes.at[node.body].kind == TERM_LAMBDA : inert[value];
}

#endif
