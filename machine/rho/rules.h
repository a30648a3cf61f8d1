/* This folder reduces ρ-terms in the explicit ρ-calculus (Cirstea and others, §2.2). engine.c
 * chooses the leftmost outermost redex, and each rule here rewrites one redex in place, as one
 * step. */
#ifndef MACHINE_RHO_RULES_H
#define MACHINE_RHO_RULES_H

#include "core/rho.h"

typedef struct {
    Tree tree;
    int64_t binders; /* no binder has a higher number */
    uint64_t work;   /* nodes that have been copied or searched */
} Rewriter;

bool rule_rho(Rewriter *self, TreeRef redex);
bool rule_delta(Rewriter *self, TreeRef redex);
/* Both a_c and a_a. */
bool rule_bullet(Rewriter *self, TreeRef redex);
bool rule_sigma_a(Rewriter *self, TreeRef redex);
bool rule_sigma_c(Rewriter *self, TreeRef redex);
bool rule_sigma_v(Rewriter *self, TreeRef redex);
/* The five rules for a clash, and the two that spread it. */
bool rule_fail(Rewriter *self, TreeRef redex);
bool rule_stk(Rewriter *self, TreeRef redex);
bool rule_singleton(Rewriter *self, TreeRef redex);

#endif
