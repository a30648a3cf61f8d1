/* A term of a text, as a tree of its own: with all the types, and under just the definitions that
 * it can reach. So its cost does not grow with the others. */
#ifndef FRONTENDS_FUN_NEEDS_H
#define FRONTENDS_FUN_NEEDS_H

#include "frontends/fun/fun.h"

typedef struct {
    TreeRef definition;
    Symbol name;
    uint32_t shadowed; /* 1 + an older one of the same name, or 0 */
} Defined;

/* It starts zeroed but for the tree. */
typedef struct {
    const Tree *tree;
    ARRAY(TreeRef) types;
    ARRAY(Defined) names;
    Map newest; /* from a name to 1 + its place there */
} Needs;

void needs_destroy(Needs *needs);
/* Notes a type or a definition, and skips a term. The nodes of statements rise in their order. */
bool needs_add(Needs *needs, TreeRef statement);
/* Keeps only so many of the types and of the names. */
void needs_truncate(Needs *needs, size_t types, size_t names);
/* Fills an empty tree. With no term, it takes every definition. `*types` is the first of them all.
 */
bool needs_gather(const Needs *needs, TreeRef statement, RhoTerm *term, TreeRef *types);

#endif
