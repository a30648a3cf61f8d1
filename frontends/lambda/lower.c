/* `let x = M in N` becomes (λx.N) M, with a fixed point for M if x occurs in it. A definition that
 * nothing uses is dropped, since the stream machine would reduce it all the same. So a let's body
 * is lowered before its value. */
#include "frontends/lambda/syntax.h"

#include <string.h>

typedef struct {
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
    TermRef result; /* of the frame that ended last */
} Lowering;

static TermRef lower_name(Lowering *self, Symbol name) {
    Binding *binding = &self->scope[name];
    if (binding->binder) {
        binding->used = true;
        return term_bound(self->term, binding->binder);
    }
    const char *spelling = symbols_spelling(&self->syntax->symbols, name);
    if (spelling[strspn(spelling, "0123456789")])
        return term_free(self->term, spelling);
    uint64_t value = 0;
    return term_numeral(self->term, scan_number(&spelling, &value) ? value : UINT64_MAX);
}

static bool finish(Lowering *self, TermRef result) {
    self->frames.count--;
    self->result = result;
    return result;
}

static bool enter(Lowering *self, SyntaxRef node) {
    return ARRAY_PUSH(self->term->context, self->frames, (Frame){.node = node});
}

static bool open_scope(Lowering *self, Frame *frame, Symbol name) {
    frame->shadowed = self->scope[name];
    self->scope[name] = (Binding){.binder = term_lambda(self->term)};
    return self->scope[name].binder;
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
    frame->left = binding.binder;
    return open_scope(self, frame, node.name) && enter(self, node.operand);
}

static bool after_operand(Lowering *self, const Frame *frame, SyntaxNode node) {
    TermRef operand = self->result;
    if (node.kind == SYNTAX_LET) {
        Binding itself = close_scope(self, frame, node.name);
        if (itself.used)
            operand = term_fix(self->term, itself.binder);
    }
    return operand && finish(self, term_apply(self->term, frame->left, operand));
}

static bool resume(Lowering *self, Frame *frame) {
    SyntaxNode node = self->syntax->nodes.at[frame->node];
    if (node.kind == SYNTAX_NAME)
        return finish(self, lower_name(self, node.name));
    if (frame->stage == AFTER_BODY)
        return after_body(self, frame, node);
    if (frame->stage == AFTER_OPERAND)
        return after_operand(self, frame, node);
    frame->stage = AFTER_BODY;
    return (node.kind == SYNTAX_APPLY || open_scope(self, frame, node.name)) &&
           enter(self, node.body);
}

bool lambda_lower(const Syntax *syntax, SyntaxRef root, Term *term) {
    Lowering self = {.syntax = syntax, .term = term};
    self.scope = memory_new(term->context, syntax->symbols.entries.count * sizeof *self.scope);
    bool going = self.scope && enter(&self, root);
    for (unsigned rounds = 0; going && self.frames.count;)
        going = context_tick(term->context, &rounds) && resume(&self, &ARRAY_LAST(self.frames));
    term->root = self.result;
    memory_free(term->context, self.scope);
    memory_free(term->context, self.frames.at);
    return going;
}
