/* For a language in which every name must be defined before it is used. */
#ifndef FRONTENDS_SYNTAX_SCOPE_H
#define FRONTENDS_SYNTAX_SCOPE_H

#include "frontends/syntax/syntax.h"

/* It starts zeroed. */
typedef struct {
    ARRAY(uint32_t) binders; /* how many are in force, for each symbol */
} Scope;

void scope_destroy(Context *context, Scope *scope);
bool scope_add(Scope *scope, const Syntax *syntax, Symbol name);
void scope_remove(Scope *scope, Symbol name);

/* Fails at the first name in an expression that is not defined. It leaves the scope as it was. */
bool scope_check(Scope *scope, const Syntax *syntax, SyntaxRef root);

bool fail_undefined(const Syntax *syntax, SyntaxNode name);

#endif
