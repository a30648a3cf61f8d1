#include "frontends/syntax/scope.h"

#include "base/suggest.h"

void scope_destroy(Context *context, Scope *scope) {
    memory_free(context, scope->binders.at);
}

static bool make_room(Scope *scope, const Syntax *syntax) {
    while (scope->binders.count < syntax->symbols.entries.count)
        if (!ARRAY_PUSH(syntax->context, scope->binders, 0))
            return false;
    return true;
}

bool scope_add(Scope *scope, const Syntax *syntax, Symbol name) {
    return make_room(scope, syntax) && ++scope->binders.at[name];
}

void scope_remove(Scope *scope, Symbol name) {
    scope->binders.at[name]--;
}

/* Any name that has a binder anywhere may have been meant. */
bool fail_undefined(const Syntax *syntax, SyntaxNode name) {
    Suggestion suggestion = {.typed = symbols_spelling(&syntax->symbols, name.name)};
    for (SyntaxRef at = 1; at < syntax->nodes.count; at++) {
        SyntaxNode node = syntax->nodes.at[at];
        if (node.kind == SYNTAX_LAMBDA || (node.kind >= SYNTAX_LET && node.kind <= SYNTAX_REC))
            suggestion_try(&suggestion, symbols_spelling(&syntax->symbols, node.name));
    }
    return FAIL_AT(syntax->context, syntax_position(syntax, syntax->details.at[name.detail].site),
                   "'%.80s' is not defined", suggestion.typed) ||
           error_suggest(syntax->context, &suggestion);
}

/* Writes what there is to do for a node, the first step last. */
static size_t steps_for(SyntaxNode node, SyntaxRef at, Visit *steps) {
    size_t count = 0;
    if (node.kind == SYNTAX_APPLY) {
        steps[count++] = (Visit){VISIT_NODE, node.operand};
        steps[count++] = (Visit){VISIT_NODE, node.body};
    } else if (node.body || node.kind == SYNTAX_LET) {
        steps[count++] = (Visit){VISIT_UNBIND, at};
        if (node.body)
            steps[count++] = (Visit){VISIT_NODE, node.body};
        if (node.kind == SYNTAX_LET)
            steps[count++] = (Visit){VISIT_NODE, node.operand};
        steps[count++] = (Visit){VISIT_BIND, at};
        if (node.operand && node.kind != SYNTAX_LET)
            steps[count++] = (Visit){VISIT_NODE, node.operand};
    }
    return count;
}

/* After a failure it only binds and unbinds. */
bool scope_walk(Scope *scope, const Syntax *syntax, SyntaxRef root, ScopeVisitor *visitor,
                void *user) {
    enum { MOST_STEPS = 4 };
    Context *context = syntax->context;
    ARRAY(Visit) steps = {0};
    bool going = make_room(scope, syntax) && ARRAY_PUSH(context, steps, (Visit){VISIT_NODE, root});
    for (unsigned rounds = 0; steps.count;) {
        Visit step = ARRAY_POP(steps);
        SyntaxNode node = syntax->nodes.at[step.node];
        if (step.kind != VISIT_NODE)
            scope->binders.at[node.name] += step.kind == VISIT_BIND ? 1 : UINT32_MAX;
        going = going && context_tick(context, &rounds) && visitor(user, step) &&
                ARRAY_RESERVE(context, steps, MOST_STEPS);
        if (going && step.kind == VISIT_NODE)
            steps.count += steps_for(node, step.node, steps.at + steps.count);
    }
    memory_free(context, steps.at);
    return going;
}

typedef struct {
    const Scope *scope;
    const Syntax *syntax;
} Checking;

static bool check_name(void *user, Visit visit) {
    const Checking *self = user;
    const Syntax *syntax = self->syntax;
    SyntaxNode node = syntax->nodes.at[visit.node];
    return node.kind != SYNTAX_NAME || scope_count(self->scope, node.name) ||
           primitive_named(syntax->context, symbols_spelling(&syntax->symbols, node.name)) ||
           fail_undefined(syntax, node);
}

bool scope_check(Scope *scope, const Syntax *syntax, SyntaxRef root) {
    return scope_walk(scope, syntax, root, check_name, &(Checking){scope, syntax});
}
