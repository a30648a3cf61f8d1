/* Which names are bound at each point of an expression. */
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

static inline uint32_t scope_count(const Scope *scope, Symbol name) {
    return name < scope->binders.count ? scope->binders.at[name] : 0;
}

/* A node is met before its parts. A binder is also met where its name comes into force, and where
 * it has left it. */
typedef struct {
    enum { VISIT_NODE, VISIT_BIND, VISIT_UNBIND } kind;
    SyntaxRef node;
} Visit;

typedef bool ScopeVisitor(void *user, Visit visit);

/* Goes from left to right until the visitor fails, and leaves the scope as it was. */
bool scope_walk(Scope *scope, const Syntax *syntax, SyntaxRef root, ScopeVisitor *visitor,
                void *user);

/* Fails at the first name in an expression that is not defined. */
bool scope_check(Scope *scope, const Syntax *syntax, SyntaxRef root);

bool fail_undefined(const Syntax *syntax, SyntaxNode name);

#endif
