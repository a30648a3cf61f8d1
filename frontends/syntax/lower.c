/* `let x = M in N` becomes (λx.N) M, and in the λ language M becomes a fixed point if x occurs in
 * it. A definition that nothing uses is dropped, since the stream machine would reduce it all the
 * same. So a let's body is lowered before its value. */
#include "frontends/syntax/scope.h"

#include <string.h>

typedef struct Binding {
    TermRef binder; /* 0 for an unbound name */
    bool used;
} Binding;

typedef struct {
    SyntaxRef node;
    enum { BEFORE_BODY, AFTER_BODY, AFTER_OPERAND } stage;
    Binding shadowed;
    TermRef left; /* the finished function, or a let's λx.N */
} Frame;

typedef struct {
    const Syntax *syntax;
    Term *term;
    Binding *scope; /* by symbol */
    ARRAY(Frame) frames;
    TermRef result;       /* of the frame that ended last */
    SyntaxNode free_name; /* one that has been met */
} Lowering;

/* A term numbers only the files that it needs. */
static bool lower_site(Lowering *self, Site *site) {
    return site_move(self->term->context, &self->syntax->files, &self->term->files, site);
}

static TermRef lower_leaf(Lowering *self, TermKind kind, Detail detail) {
    return lower_site(self, &detail.site) ? term_leaf(self->term, kind, detail) : 0;
}

/* A primitive is a function like any other: λx.λy. its operator on x and y. */
static TermRef lower_primitive(Lowering *self, SyntaxNode node) {
    Term *term = self->term;
    const char *name = symbols_spelling(&self->syntax->symbols, node.name);
    Detail detail = {.site = self->syntax->details.at[node.detail].site,
                     .op = OPERATOR_PRIMITIVE,
                     .primitive = primitive_named(term->context, name)};
    if (!detail.primitive)
        return FAIL_AT(term->context, syntax_position(self->syntax, detail.site),
                       "there is no primitive '%.80s'; a program that embeds lamstar can add one "
                       "with lamstar_define_primitive",
                       name);
    TermRef body = lower_leaf(self, TERM_OPERATOR, detail);
    TermRef lambdas[LAMSTAR_MAX_ARITY] = {0};
    if (!body || !term_reserve(term, 3 * (uint64_t)detail.primitive->arity))
        return 0;
    for (unsigned i = 0; i < detail.primitive->arity; i++) {
        lambdas[i] = term_lambda(term);
        body = term_apply(term, body, term_bound(term, lambdas[i]));
    }
    for (unsigned i = detail.primitive->arity; i--; body = lambdas[i])
        term->nodes.at[lambdas[i]].body = body;
    return body;
}

/* The names that a frontend has made up have no position, and are not worth showing. */
static bool note_use(Lowering *self, SyntaxNode name, TermRef binder, Use use) {
    Term *term = self->term;
    if (term->context->settings.engine.levels != LEVELS_ON)
        return true;
    const char *spelling = symbols_spelling(&self->syntax->symbols, name.name);
    use.site = self->syntax->details.at[name.detail].site;
    if (!use.site.line)
        return true;
    if (!lower_site(self, &use.site) ||
        !symbols_intern(term->context, &term->used_names, spelling, strlen(spelling), &use.name))
        return false;
    use.name++;
    return term_set_use(term, binder, use);
}

/* The combinator's own variables are spoken of by the name that recurs. */
static TermRef lower_recursion(Term *term, TermRef function) {
    TermRef fixed = term_fix(term, function);
    Use use = term_use(term, function);
    if (!fixed || !use.name)
        return fixed;
    use.kind = USE_OF_RECURSION;
    return term_set_use(term, term->nodes.at[fixed].function, use) &&
                   term_set_use(term, term->nodes.at[fixed].argument, use)
               ? fixed
               : 0;
}

static TermRef lower_name(Lowering *self, SyntaxNode node) {
    Binding *binding = &self->scope[node.name];
    if (binding->binder) {
        binding->used = true;
        return note_use(self, node, binding->binder, (Use){0})
                   ? term_bound(self->term, binding->binder)
                   : 0;
    }
    const char *spelling = symbols_spelling(&self->syntax->symbols, node.name);
    if (self->syntax->has_data && primitive_named(self->term->context, spelling))
        return lower_primitive(self, node);
    if (spelling[strspn(spelling, "0123456789")]) {
        self->free_name = node;
        return term_free(self->term, spelling);
    }
    uint64_t value = 0;
    TermRef numeral = term_numeral(
        self->term, scan_number(&(const char *){spelling}, &value) ? value : UINT64_MAX);
    return numeral && term_name(self->term, (Naming){numeral, .kind = NAMES_NUMERAL}, spelling) &&
                   note_use(self, node, numeral, (Use){.kind = USE_OF_NUMERAL})
               ? numeral
               : 0;
}

static bool finish(Lowering *self, TermRef result) {
    self->frames.count--;
    self->result = result;
    return result;
}

static bool enter(Lowering *self, SyntaxRef node) {
    return ARRAY_PUSH(self->term->context, self->frames, (Frame){.node = node});
}

static bool open_scope(Lowering *self, Frame *frame, SyntaxNode node) {
    Naming naming = {term_lambda(self->term), .kind = frame->stage == AFTER_OPERAND ? NAMES_ITSELF
                                                      : node.operand                ? NAMES_LET
                                                                     : NAMES_VARIABLE};
    naming.is_hidden = node.operand && map_get(&self->syntax->hidden, frame->node);
    frame->shadowed = self->scope[node.name];
    self->scope[node.name] = (Binding){.binder = naming.binder};
    return naming.binder &&
           term_name(self->term, naming, symbols_spelling(&self->syntax->symbols, node.name));
}

/* The λ gets the latest result as its body. */
static Binding close_scope(Lowering *self, const Frame *frame, Symbol name) {
    Binding binding = self->scope[name];
    self->scope[name] = frame->shadowed;
    self->term->nodes.at[binding.binder].body = self->result;
    return binding;
}

static bool after_body(Lowering *self, Frame *frame, SyntaxNode node) {
    frame->stage = AFTER_OPERAND;
    frame->left = self->result;
    if (node.kind == SYNTAX_APPLY)
        return enter(self, node.operand);
    Binding binding = close_scope(self, frame, node.name);
    if (node.kind == SYNTAX_LAMBDA)
        return finish(self, binding.binder);
    if (!binding.used)
        return finish(self, self->result);
    TermNode *binder = &self->term->nodes.at[binding.binder];
    if (node.kind == SYNTAX_REC) {
        binder->kind = TERM_REC;
        self->term->has_data = true;
        return finish(self, binding.binder);
    }
    binder->origin = node.kind == SYNTAX_DEFINITION ? LAMBDA_DEFINITION : LAMBDA_WRITTEN;
    frame->left = binding.binder;
    return (node.kind != SYNTAX_LET || open_scope(self, frame, node)) && enter(self, node.operand);
}

static bool after_operand(Lowering *self, const Frame *frame, SyntaxNode node) {
    TermRef operand = self->result;
    if (node.kind == SYNTAX_LET) {
        Binding itself = close_scope(self, frame, node.name);
        if (itself.used)
            operand = lower_recursion(self->term, itself.binder);
    }
    if (!operand || !finish(self, term_apply(self->term, frame->left, operand)))
        return false;
    if (node.kind != SYNTAX_APPLY || !node.site)
        return true;
    Site site = self->syntax->details.at[node.site - 1].site;
    return lower_site(self, &site) && term_set_site(self->term, self->result, site);
}

static bool resume(Lowering *self, Frame *frame) {
    SyntaxNode node = self->syntax->nodes.at[frame->node];
    if (node.kind == SYNTAX_NAME)
        return finish(self, lower_name(self, node));
    if (node.kind == SYNTAX_PRIMITIVE)
        return finish(self, lower_primitive(self, node));
    if (node.kind == SYNTAX_CONSTANT || node.kind == SYNTAX_OPERATOR)
        return finish(self,
                      lower_leaf(self, node.kind == SYNTAX_CONSTANT ? TERM_CONSTANT : TERM_OPERATOR,
                                 self->syntax->details.at[node.detail]));
    if (frame->stage == AFTER_BODY)
        return after_body(self, frame, node);
    if (frame->stage == AFTER_OPERAND)
        return after_operand(self, frame, node);
    frame->stage = AFTER_BODY;
    return (node.kind == SYNTAX_APPLY || open_scope(self, frame, node)) && enter(self, node.body);
}

static bool fail_for_free_name(const Syntax *syntax, SyntaxNode name) {
    return syntax->has_data ? fail_undefined(syntax, name)
                            : FAIL(syntax->context, LAMSTAR_BAD_INPUT,
                                   "a term with data cannot have the free variable '%.80s'",
                                   symbols_spelling(&syntax->symbols, name.name));
}

/* The table of bindings lasts, so that a term does not pay for the names of all the others. */
bool syntax_lower(Syntax *syntax, SyntaxRef root, Term *term) {
    while (syntax->bindings.count < syntax->symbols.entries.count)
        if (!ARRAY_PUSH(syntax->context, syntax->bindings, (Binding){0}))
            return false;
    Lowering self = {.syntax = syntax, .term = term, .scope = syntax->bindings.at};
    bool going = enter(&self, root);
    for (unsigned rounds = 0; going && self.frames.count;)
        going = context_tick(term->context, &rounds) && resume(&self, &ARRAY_LAST(self.frames));
    term->root = self.result;
    syntax->bindings.count = going ? syntax->bindings.count : 0;
    memory_free(term->context, self.frames.at);
    return going && (!term->has_data || !term->free_names.entries.count ||
                     fail_for_free_name(syntax, self.free_name));
}
