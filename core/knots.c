#include "core/knots.h"

/* What is known of a λ. */
typedef struct {
    TermRef value;     /* that it is applied to */
    TermRef rec;       /* that binds its variable now */
    bool has_lone_use; /* of its variable, outside any `x x` */
    bool is_doubled;   /* it is `x x` that stands for the rec */
} Binder;

typedef struct {
    TermNode *nodes;
    Binder *binders;
} Knots;

static bool is_variable(const Knots *self, TermRef at, TermRef binder) {
    return self->nodes[at].kind == TERM_BOUND && self->nodes[at].binder == binder;
}

static bool is_lambda(const Knots *self, TermRef at) {
    return self->nodes[at].kind == TERM_LAMBDA;
}

/* The binder of x, if the node is `x x`; or else 0. */
static TermRef doubled(const Knots *self, TermRef at) {
    TermNode node = self->nodes[at];
    TermNode function = self->nodes[node.kind == TERM_APPLY ? node.function : 0];
    return function.kind == TERM_BOUND && is_variable(self, node.argument, function.binder)
               ? function.binder
               : 0;
}

/* λx.x x */
static bool is_delta(const Knots *self, TermRef at) {
    return is_lambda(self, at) && doubled(self, self->nodes[at].body) == at;
}

/* F, if the node is λx.F (x x); or else 0. */
static TermRef unfolded_by(const Knots *self, TermRef at) {
    TermNode body = self->nodes[is_lambda(self, at) ? self->nodes[at].body : 0];
    return body.kind == TERM_APPLY && doubled(self, body.argument) == at ? body.function : 0;
}

/* λf.(λx.f (x x)) (λx.f (x x)), or the same with λx.x x first. */
static bool is_y(const Knots *self, TermRef at) {
    TermNode body = self->nodes[is_lambda(self, at) ? self->nodes[at].body : 0];
    return body.kind == TERM_APPLY && is_variable(self, unfolded_by(self, body.argument), at) &&
           (is_delta(self, body.function) ||
            is_variable(self, unfolded_by(self, body.function), at));
}

static TermRef past_name(const Knots *self, TermRef at) {
    return self->nodes[at].kind == TERM_BOUND ? self->binders[self->nodes[at].binder].value : at;
}

/* (λa.λb.M) A B becomes (λa.(λb.M) B) A. The inner application takes the place of the outer. */
static void nest_lets(Knots *self, TermRef at) {
    for (TermNode *outer = &self->nodes[at]; outer->kind == TERM_APPLY; outer = &self->nodes[at]) {
        at = outer->function;
        TermNode let = self->nodes[at];
        if (let.kind != TERM_APPLY || !is_lambda(self, let.function))
            return;
        self->nodes[at] = (TermNode){TERM_APPLY, .function = self->nodes[let.function].body,
                                     .argument = outer->argument};
        self->nodes[let.function].body = at;
        *outer = let;
    }
}

static void note_use(Knots *self, TermRef part) {
    if (self->nodes[part].kind == TERM_BOUND)
        self->binders[self->nodes[part].binder].has_lone_use = true;
}

static void note(Knots *self, TermRef at) {
    TermNode node = self->nodes[at];
    if (node.kind == TERM_LAMBDA || (node.kind == TERM_APPLY && !doubled(self, at)))
        note_use(self, node.body);
    if (node.kind == TERM_APPLY && !doubled(self, at))
        note_use(self, node.argument);
    if (node.kind == TERM_APPLY && is_lambda(self, node.function))
        self->binders[node.function].value = node.argument;
}

/* It ties (λx.x x) (λy.M) where y occurs only as `y y`, and Y (λf.M). M must be a λ, since a cycle
 * of anything else would keep all that it has computed. */
static void tie(Knots *self, TermRef at) {
    TermNode node = self->nodes[at];
    if (node.kind != TERM_APPLY || !is_lambda(self, node.argument))
        return;
    TermRef function = past_name(self, node.function);
    bool is_doubling = is_delta(self, function) && !self->binders[node.argument].has_lone_use;
    TermRef named = is_doubling ? unfolded_by(self, node.argument) : node.argument;
    TermRef body = self->nodes[is_lambda(self, named) ? named : node.argument].body;
    if (!(is_doubling || is_y(self, function)) || !is_lambda(self, body))
        return;
    self->nodes[at] = (TermNode){TERM_REC, .body = body};
    self->binders[node.argument].rec = at;
    self->binders[node.argument].is_doubled = is_doubling;
    self->binders[is_lambda(self, named) ? named : node.argument].rec = at;
}

bool term_tie_knots(Term *term) {
    size_t count = term->nodes.count;
    Knots self = {term->nodes.at, memory_new(term->context, count * sizeof(Binder))};
    if (!self.binders)
        return false;
    for (TermRef at = 1; at < count; at++)
        nest_lets(&self, at);
    for (TermRef at = 1; at < count; at++)
        note(&self, at);
    for (TermRef at = 1; at < count; at++)
        tie(&self, at);
    for (TermRef at = 1; at < count; at++)
        if (self.binders[doubled(&self, at)].is_doubled)
            self.nodes[at] = self.nodes[self.nodes[at].function];
    for (TermRef at = 1; at < count; at++)
        if (self.nodes[at].kind == TERM_BOUND && self.binders[self.nodes[at].binder].rec)
            self.nodes[at].binder = self.binders[self.nodes[at].binder].rec;
    memory_free(term->context, self.binders);
    return true;
}
