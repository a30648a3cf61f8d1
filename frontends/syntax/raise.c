/* From a core term back to syntax, so that a builder can put it under binders and definitions. */
#include "frontends/syntax/syntax.h"

typedef struct {
    TermRef node;
    bool has_parts; /* they are the last results */
} Step;

typedef struct {
    Syntax *syntax;
    const Term *term;
    ARRAY(Step) steps;
    ARRAY(SyntaxRef) results;
} Raising;

static bool move_site(Raising *self, Site *site) {
    return site_move(self->syntax->context, &self->term->files, &self->syntax->files, site);
}

static SyntaxRef raise_leaf(Raising *self, TermNode leaf) {
    Syntax *syntax = self->syntax;
    if (leaf.kind == TERM_BOUND)
        return syntax_add_hidden(syntax, SYNTAX_NAME, leaf.binder, 0);
    if (leaf.kind == TERM_FREE) {
        const char *name = symbols_spelling(&self->term->free_names, leaf.name);
        SyntaxNode node = {.kind = SYNTAX_NAME};
        return symbols_intern(syntax->context, &syntax->symbols, name, strlen(name), &node.name)
                   ? syntax_add(syntax, node)
                   : 0;
    }
    Detail detail = self->term->details.at[leaf.detail];
    if (detail.primitive &&
        !(detail.primitive =
              primitive_needed(syntax->context, detail.primitive->name, detail.primitive->arity)))
        return 0;
    return move_site(self, &detail.site)
               ? syntax_leaf(syntax, leaf.kind == TERM_CONSTANT ? SYNTAX_CONSTANT : SYNTAX_OPERATOR,
                             0, detail)
               : 0;
}

static SyntaxRef raise_parent(Raising *self, TermRef at) {
    TermNode node = self->term->nodes.at[at];
    SyntaxRef last = ARRAY_POP(self->results);
    if (node.kind != TERM_APPLY)
        return syntax_add_hidden(self->syntax, node.kind == TERM_REC ? SYNTAX_REC : SYNTAX_LAMBDA,
                                 at, last);
    SyntaxRef function = ARRAY_POP(self->results);
    TermNode head = self->term->nodes.at[node.function];
    if (head.kind == TERM_LAMBDA && head.origin == LAMBDA_DEFINITION) {
        self->syntax->nodes.at[function].kind = SYNTAX_DEFINITION;
        self->syntax->nodes.at[function].operand = last;
        return function;
    }
    Site site = *term_site(self->term, at);
    return move_site(self, &site) ? syntax_apply(self->syntax, site, function, last) : 0;
}

static bool perform(Raising *self, Step step) {
    Context *context = self->syntax->context;
    TermNode node = self->term->nodes.at[step.node];
    bool is_parent = node.kind == TERM_LAMBDA || node.kind == TERM_APPLY || node.kind == TERM_REC;
    if (is_parent && !step.has_parts)
        return ARRAY_PUSH(context, self->steps, (Step){step.node, true}) &&
               (node.kind != TERM_APPLY ||
                ARRAY_PUSH(context, self->steps, (Step){node.argument, false})) &&
               ARRAY_PUSH(context, self->steps, (Step){node.body, false});
    SyntaxRef raised = is_parent ? raise_parent(self, step.node) : raise_leaf(self, node);
    return raised && ARRAY_PUSH(context, self->results, raised);
}

SyntaxRef syntax_raise(Syntax *syntax, const Term *term) {
    Raising self = {.syntax = syntax, .term = term};
    bool going =
        term_check_whole(term, syntax->context) && perform(&self, (Step){term->root, false});
    for (unsigned rounds = 0; going && self.steps.count;)
        going = context_tick(syntax->context, &rounds) && perform(&self, ARRAY_POP(self.steps));
    SyntaxRef root = going && self.results.count ? self.results.at[0] : 0;
    MEMORY_FREE_ALL(syntax->context, self.steps.at, self.results.at);
    return root;
}
