/* Each possible redex waits for some variable: an application for that of its head, and an operator
 * for the deepest of its operands. Call the number of λs around that variable's binder, with the
 * binder itself, the redex's *depth*. It is 0 for one that may fire as it stands. A λ is inert if
 * no redex under it has a lesser depth than its own variable. */
#include "core/inert.h"

typedef struct {
    uint32_t waits_for; /* the depth that the subterm's value waits for */
    uint32_t least;     /* depth of any redex in it */
} Work;

typedef struct {
    TermRef node;
    uint32_t depth;
    bool is_done; /* with its parts */
    bool is_let; /* a λ with an argument: its variable may stand for anything, as a free one may */
} Visit;

typedef struct {
    Context *context;
    const Term *term;
    uint32_t *depths; /* of each λ's variable */
    bool *inert;
    ARRAY(Visit) visits;
    ARRAY(Work) results;
} Analysis;

static uint32_t lesser(uint32_t one, uint32_t other) {
    return one < other ? one : other;
}

static bool visit(Analysis *self, TermRef node, uint32_t depth, bool is_done) {
    return ARRAY_PUSH(self->context, self->visits, (Visit){node, depth, is_done, false});
}

static bool begin(Analysis *self, Visit at) {
    TermNode node = self->term->nodes.at[at.node];
    Operation operation = {.count = 2, .operands = {node.function, node.argument}};
    if (node.kind == TERM_LAMBDA)
        self->depths[at.node] = at.is_let ? 0 : ++at.depth;
    if (node.kind == TERM_LAMBDA || node.kind == TERM_REC)
        return visit(self, at.node, at.depth, true) && visit(self, node.body, at.depth, false);
    if (node.kind != TERM_APPLY)
        return ARRAY_PUSH(
            self->context, self->results,
            (Work){node.kind == TERM_BOUND ? self->depths[node.binder] : 0, UINT32_MAX});
    term_operation(self->term, at.node, &operation);
    bool going = visit(self, at.node, at.depth, true);
    for (size_t i = 0; going && i < operation.count; i++)
        going = ARRAY_PUSH(self->context, self->visits,
                           (Visit){operation.operands[i], at.depth, false,
                                   operation.operands[i] == node.function});
    return going;
}

/* The parts' results lie in order, the first one last. */
static Work finish_application(Analysis *self, TermRef at) {
    Operation operation = {.count = 2};
    bool is_operation = term_operation(self->term, at, &operation);
    size_t strict = is_operation && operator_computes(operation.detail->op) ? operation.count : 1;
    Work work = {0, UINT32_MAX};
    for (size_t i = 0; i < operation.count; i++) {
        Work part = ARRAY_POP(self->results);
        work.least = lesser(work.least, part.least);
        if (i < strict && part.waits_for > work.waits_for)
            work.waits_for = part.waits_for;
    }
    if (is_operation && operation.detail->op == OPERATOR_CONS)
        return (Work){0, work.least};
    return (Work){work.waits_for, lesser(work.least, work.waits_for)};
}

static void finish(Analysis *self, Visit at) {
    TermKind kind = self->term->nodes.at[at.node].kind;
    Work work = kind == TERM_APPLY ? finish_application(self, at.node)
                                   : (Work){0, ARRAY_POP(self->results).least};
    self->inert[at.node] = kind == TERM_LAMBDA && work.least >= at.depth;
    self->results.at[self->results.count++] = work;
}

bool *find_inert_lambdas(Context *context, const Term *term) {
    Analysis self = {.context = context, .term = term};
    bool going = (self.depths = memory_new(context, term->nodes.count * sizeof *self.depths)) &&
                 (self.inert = memory_new(context, term->nodes.count * sizeof *self.inert)) &&
                 visit(&self, term->root, 0, false);
    for (unsigned rounds = 0; going && self.visits.count;) {
        Visit at = ARRAY_POP(self.visits);
        if (at.is_done)
            finish(&self, at);
        else
            going = context_tick(context, &rounds) && begin(&self, at);
    }
    MEMORY_FREE_ALL(context, self.depths, self.visits.at, self.results.at,
                    going ? NULL : self.inert);
    return going ? self.inert : NULL;
}
