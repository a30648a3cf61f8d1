/* Which inferences a term is worth, and what the user is told of them. */
#include "core/levels/levels.h"

/* Under "auto" a larger term gets no certificate, and under "on" no larger one can have one. */
enum { MOST_NODES_UNASKED = 1 << 15, MOST_NODES = 1 << 29 };
/* How far the copies of its functions may enlarge a term. */
enum { GROWTH = 4, SPARE_NODES = 1 << 9, GROWTH_WHEN_ASKED = 64 };

static bool infer_with_copies(Certificate *self, Context *context, int mode, Outside outside) {
    size_t count = self->term->nodes.count;
    size_t most = (count + SPARE_NODES) * (mode == LEVELS_ON ? GROWTH_WHEN_ASKED : GROWTH);
    size_t cap = mode == LEVELS_ON ? MOST_NODES : MOST_NODES_UNASKED;
    if (!term_init_copy(&self->copy, context, self->term) ||
        !term_copy_functions(&self->copy, most < cap ? most : cap))
        return false;
    if (self->copy.nodes.count == count)
        return true;
    memory_free(context, self->nodes);
    *self = (Certificate){.term = &self->copy, .copy = self->copy};
    return certificate_infer(self, context, outside);
}

static bool fail_for_conflict(const Certificate *self, Context *context) {
    static const char *const reasons[] = {
        [USE_OF_VARIABLE] = "is used more than once, and may copy its own λ",
        [USE_OF_RECURSION] = "is recursive by a fixed-point combinator",
        [USE_OF_NUMERAL] = "may be applied to a copy of itself"};
    const Term *term = self->term;
    Use use = term_use(term, self->conflict);
    return FAIL_AT(
        context, site_position(&term->files, use.site),
        "there is no certificate of levels: %s%.80s%s %s; --levels auto runs it all the same",
        use.name ? "'" : "",
        use.name ? symbols_spelling(&term->used_names, use.name - 1) : "a variable",
        use.name ? "'" : "", reasons[use.kind]);
}

bool certificate_init(Certificate *self, Context *context, const Term *term, int mode,
                      Outside outside) {
    *self = (Certificate){.term = term, .copy = {.context = context}};
    if (mode == LEVELS_OFF || (mode == LEVELS_AUTO && term->nodes.count > MOST_NODES_UNASKED))
        return true;
    if (term->nodes.count > MOST_NODES)
        return FAIL(context, LAMSTAR_LIMIT, "--levels on takes no term of more than 2^29 nodes");
    return certificate_infer(self, context, outside) &&
           (!self->conflict || infer_with_copies(self, context, mode, outside)) &&
           (!self->conflict || mode != LEVELS_ON || fail_for_conflict(self, context));
}

void certificate_destroy(Certificate *self, Context *context) {
    if (self->term)
        term_destroy(&self->copy);
    memory_free(context, self->nodes);
}

bool levels_allow(Context *context, const Term *term, int mode) {
    Certificate certificate;
    bool is_allowed = certificate_init(&certificate, context, term,
                                       mode == LEVELS_ON ? mode : LEVELS_OFF, OUTSIDE_READS);
    certificate_destroy(&certificate, context);
    return is_allowed;
}

void certificate_add_stats(const Certificate *self, Stats *stats) {
    if (!self->nodes)
        return;
    stats_add(stats, "certified_lambdas", self->certified);
    stats_add(stats, "uncertified_lambdas", self->uncertified);
    stats_raise(stats, "levels", self->highest);
}
