/* `let f = F in M` becomes `let f = F in let f' = F in M`, where f' takes over one use. Only a
 * function is copied whose copies have no work to share, so the term has the same families. */
#include "core/inert.h"
#include "core/levels/levels.h"

typedef struct {
    Hole hole;
    uint32_t next; /* 1 + the use before it of the same variable, or 0 */
} Place;

typedef struct {
    uint32_t last_use; /* as `next` */
    TermRef copy;      /* of a binder, in the function that is being copied */
} Binder;

typedef struct {
    TermRef node;
    Hole hole;
} Visit;

typedef struct {
    Context *context;
    Term *term;
    ARRAY(Binder) binders; /* by node */
    ARRAY(Place) uses;
    ARRAY(Visit) visits;
    ARRAY(TermRef) lets; /* their applications, each after those around it */
    ARRAY(TermRef) copied_binders;
} Copier;

static bool note_use(Copier *self, TermRef binder, Hole hole) {
    if (!ARRAY_PUSH(self->context, self->uses, (Place){hole, self->binders.at[binder].last_use}))
        return false;
    self->binders.at[binder].last_use = (uint32_t)self->uses.count;
    return true;
}

/* The parts of `node` are to go into those of `parent`. */
static bool visit_parts(Copier *self, TermNode node, TermRef parent) {
    if (node.kind != TERM_APPLY && node.kind != TERM_LAMBDA && node.kind != TERM_REC)
        return true;
    return (node.kind != TERM_APPLY ||
            ARRAY_PUSH(self->context, self->visits,
                       (Visit){node.argument, argument_hole_in(parent)})) &&
           ARRAY_PUSH(self->context, self->visits, (Visit){node.body, hole_in(parent)});
}

static bool find_uses(Copier *self, const bool *inert) {
    const TermNode *nodes = self->term->nodes.at;
    bool going = ARRAY_PUSH(self->context, self->visits, (Visit){.node = self->term->root});
    while (going && self->visits.count) {
        Visit at = ARRAY_POP(self->visits);
        TermNode node = nodes[at.node];
        bool is_let = node.kind == TERM_APPLY && nodes[node.function].kind == TERM_LAMBDA &&
                      is_built_afresh(self->term, inert, node.argument);
        going = (!is_let || ARRAY_PUSH(self->context, self->lets, at.node)) &&
                (node.kind != TERM_BOUND || note_use(self, node.binder, at.hole)) &&
                visit_parts(self, node, at.node);
    }
    return going;
}

static TermRef add_node(Copier *self, TermNode node) {
    if (!term_reserve(self->term, 1) || !ARRAY_PUSH(self->context, self->binders, (Binder){0}))
        return 0;
    self->term->nodes.at[self->term->nodes.count] = node;
    return (TermRef)self->term->nodes.count++;
}

/* The lets inside a function have had their turn, so only the uses of other variables are noted. */
static bool copy_node(Copier *self, Visit at) {
    Term *term = self->term;
    TermNode node = term->nodes.at[at.node];
    if (node.kind == TERM_BOUND && self->binders.at[node.binder].copy)
        node.binder = self->binders.at[node.binder].copy;
    else if (node.kind == TERM_BOUND && !note_use(self, node.binder, at.hole))
        return false;
    TermRef copy = add_node(self, node);
    if (!copy)
        return false;
    term_fill(term, at.hole, copy);
    if (node.kind == TERM_LAMBDA || node.kind == TERM_REC) {
        self->binders.at[at.node].copy = copy;
        if (!ARRAY_PUSH(self->context, self->copied_binders, at.node) ||
            (term_use(term, at.node).name && !term_set_use(term, copy, term_use(term, at.node))))
            return false;
    }
    return (!term_site(term, at.node)->line ||
            term_set_site(term, copy, *term_site(term, at.node))) &&
           visit_parts(self, node, copy);
}

/* The new let goes just inside the old one, whose body has two uses and so is none itself. */
static bool copy_for(Copier *self, TermNode let, Hole use) {
    Term *term = self->term;
    TermRef lambda =
        add_node(self, (TermNode){TERM_LAMBDA, .body = term->nodes.at[let.function].body,
                                  .origin = LAMBDA_COPY});
    TermRef variable = lambda ? add_node(self, (TermNode){TERM_BOUND, .binder = lambda}) : 0;
    TermRef inner = variable ? add_node(self, (TermNode){TERM_APPLY, .function = lambda}) : 0;
    bool going = inner && ARRAY_PUSH(self->context, self->visits,
                                     (Visit){let.argument, argument_hole_in(inner)});
    if (!going)
        return false;
    term_fill(term, hole_in(let.function), inner);
    term_fill(term, use, variable);
    while (going && self->visits.count)
        going = copy_node(self, ARRAY_POP(self->visits));
    while (self->copied_binders.count)
        self->binders.at[ARRAY_POP(self->copied_binders)].copy = 0;
    return going;
}

static bool copy_all(Copier *self, size_t most_nodes) {
    Term *term = self->term;
    while (self->lets.count) {
        TermNode let = term->nodes.at[ARRAY_POP(self->lets)];
        for (uint32_t use = self->binders.at[let.function].last_use;
             use && self->uses.at[use - 1].next && term->nodes.count < most_nodes;
             use = self->uses.at[use - 1].next)
            if (!context_poll(self->context) || !copy_for(self, let, self->uses.at[use - 1].hole))
                return false;
    }
    return true;
}

bool term_copy_functions(Term *term, size_t most_nodes) {
    Copier self = {.context = term->context, .term = term};
    bool *inert = find_inert_lambdas(self.context, term);
    bool going = inert;
    while (going && self.binders.count < term->nodes.count)
        going = ARRAY_PUSH(self.context, self.binders, (Binder){0});
    going = going && find_uses(&self, inert) && copy_all(&self, most_nodes);
    MEMORY_FREE_ALL(self.context, inert, self.binders.at, self.uses.at, self.visits.at,
                    self.lets.at, self.copied_binders.at);
    return going;
}
