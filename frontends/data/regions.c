#include "frontends/data/regions.h"

typedef struct {
    enum { NEEDED, MAYBE_NEEDED, FUNCTION, LEAVE } kind;
    TermRef node;
    TermRef name; /* the binder of a FUNCTION's name */
} Visit;

typedef struct {
    RegionRef region;
    size_t first_use;
} Open;

typedef struct {
    RegionRef home;  /* where the binder is */
    uint32_t listed; /* the last list that it has joined */
} Binder;

typedef struct {
    Regions *regions;
    Context *context;
    const TermNode *nodes;
    Binder *binders;
    uint32_t lists;
    ARRAY(Visit) visits;
    ARRAY(Open) open;
    ARRAY(TermRef) uses;  /* in the regions that are open */
    ARRAY(TermRef) named; /* the free names of each region that is closed, functions included */
} Finder;

static bool visit_later(Finder *self, Visit visit) {
    return ARRAY_PUSH(self->context, self->visits, visit);
}

static bool enter(Finder *self, Region region, RegionRef *ref) {
    *ref = (RegionRef)self->regions->all.count;
    return ARRAY_PUSH(self->context, self->regions->all, region) &&
           ARRAY_PUSH(self->context, self->open, (Open){*ref, self->uses.count}) &&
           visit_later(self, (Visit){.kind = LEAVE}) &&
           visit_later(self, (Visit){.kind = NEEDED, .node = region.root});
}

static bool is_new_in_list(Finder *self, TermRef binder) {
    bool is_new = self->binders[binder].listed != self->lists;
    self->binders[binder].listed = self->lists;
    return is_new;
}

/* The region's free names stay behind, once each, as uses in the region around it. */
static bool leave(Finder *self) {
    Open open = ARRAY_POP(self->open);
    Region *region = &self->regions->all.at[open.region];
    region->first = self->named.count;
    self->lists++;
    for (size_t i = open.first_use; i < self->uses.count; i++) {
        TermRef binder = self->uses.at[i];
        if (self->binders[binder].home == open.region || !is_new_in_list(self, binder))
            continue;
        self->uses.at[open.first_use + region->count++] = binder;
        if (!ARRAY_PUSH(self->context, self->named, binder))
            return false;
    }
    self->uses.count = open.first_use + region->count;
    return true;
}

static bool enter_function(Finder *self, TermRef value, TermRef name) {
    NodeRole *roles = self->regions->roles;
    bool is_rec = self->nodes[value].kind == TERM_REC;
    Region region = {.root = is_rec ? self->nodes[value].body : value, .is_function = true};
    for (TermRef at = region.root; self->nodes[at].kind == TERM_LAMBDA; at = self->nodes[at].body)
        region.arity++;
    if (!enter(self, region, &roles[name].function))
        return false;
    if (is_rec)
        self->binders[value].home = roles[value].function = roles[name].function;
    return true;
}

/* Any other `let` is shared, with all the work under its λs that their variables do not affect. */
static bool names_function(const Finder *self, TermNode let) {
    TermNode binder = self->nodes[let.function];
    TermNode value = self->nodes[let.argument];
    return binder.kind == TERM_LAMBDA &&
           (value.kind == TERM_REC ? self->nodes[value.body].kind == TERM_LAMBDA
                                   : value.kind == TERM_LAMBDA && binder.is_definition);
}

/* An operand is certain to be needed only if those before it cannot fail. */
static bool visit_operands(Finder *self, const Operation *operation) {
    Operator op = operation->detail->op;
    bool is_needed = op != OPERATOR_CONS;
    for (size_t i = 0; i < operation->count; i++) {
        TermRef operand = operation->operands[i];
        if (!visit_later(self, (Visit){is_needed ? NEEDED : MAYBE_NEEDED, operand, 0}))
            return false;
        is_needed &= term_is_immediate(self->regions->term, op, operand);
    }
    return true;
}

static bool is_cyclic_data(const Finder *self, TermRef at) {
    return self->nodes[at].kind == TERM_REC && !(self->regions->flow[at] & VALUE_MAY_BE_FUNCTION);
}

static bool visit_needed(Finder *self, TermRef at) {
    TermNode node = self->nodes[at];
    Operation operation;
    if (node.kind == TERM_BOUND)
        return ARRAY_PUSH(self->context, self->uses, node.binder);
    if (node.kind == TERM_LAMBDA || is_cyclic_data(self, at)) {
        self->binders[at].home = ARRAY_LAST(self->open).region;
        return visit_later(self,
                           (Visit){node.kind == TERM_REC ? MAYBE_NEEDED : NEEDED, node.body, 0});
    }
    if (node.kind != TERM_APPLY)
        return node.kind != TERM_REC || enter_function(self, at, at);
    if (term_operation(self->regions->term, at, &operation))
        return visit_operands(self, &operation);
    return visit_later(self, (Visit){NEEDED, node.function, 0}) &&
           visit_later(self, (Visit){names_function(self, node) ? FUNCTION : MAYBE_NEEDED,
                                     node.argument, node.function});
}

/* Setting these up computes nothing, and costs no more than a thunk would. */
static bool is_inert(const Finder *self, TermRef at) {
    TermNode node = self->nodes[at];
    Operation operation;
    return node.kind == TERM_CONSTANT || is_cyclic_data(self, at) ||
           (node.kind == TERM_BOUND && !self->regions->roles[node.binder].function) ||
           (term_operation(self->regions->term, at, &operation) &&
            operation.detail->op == OPERATOR_CONS);
}

static bool perform(Finder *self, Visit visit) {
    if (visit.kind == LEAVE)
        return leave(self);
    if (visit.kind == FUNCTION)
        return enter_function(self, visit.node, visit.name);
    if (visit.kind == NEEDED || is_inert(self, visit.node))
        return visit_needed(self, visit.node);
    return enter(self, (Region){.root = visit.node}, &self->regions->roles[visit.node].thunk);
}

static bool add_variable(Finder *self, TermRef binder) {
    return !is_new_in_list(self, binder) ||
           ARRAY_PUSH(self->context, self->regions->variables, binder);
}

/* To call a function, a region needs that function's free variables. */
static bool replace_functions(Finder *self, Region *region) {
    Regions *regions = self->regions;
    size_t first = regions->variables.count;
    self->lists++;
    for (size_t i = 0; i < region->count; i++) {
        TermRef name = self->named.at[region->first + i];
        const Region *function = &regions->all.at[regions->roles[name].function];
        if (!function->is_function && !add_variable(self, name))
            return false;
        for (size_t j = 0; function->is_function && j < function->count; j++)
            if (!add_variable(self, regions->variables.at[function->first + j]))
                return false;
    }
    region->first = first;
    region->count = regions->variables.count - first;
    return true;
}

static bool find(Finder *self) {
    RegionRef whole = 0;
    unsigned rounds = 0;
    if (!enter(self, (Region){.root = self->regions->term->root}, &whole))
        return false;
    while (self->visits.count)
        if (!context_tick(self->context, &rounds) || !perform(self, ARRAY_POP(self->visits)))
            return false;
    for (size_t i = 0; i < self->regions->all.count; i++)
        if (!context_tick(self->context, &rounds) ||
            !replace_functions(self, &self->regions->all.at[i]))
            return false;
    return true;
}

bool regions_find(Regions *regions, const Term *term, bool exposed) {
    Context *context = term->context;
    Finder self = {.regions = regions, .context = context, .nodes = term->nodes.at};
    *regions = (Regions){.term = term};
    bool found = (regions->flow = flow_analyse(term, exposed)) &&
                 (regions->roles = memory_new(context, term->nodes.count * sizeof(NodeRole))) &&
                 (self.binders = memory_new(context, term->nodes.count * sizeof(Binder))) &&
                 find(&self);
    MEMORY_FREE_ALL(context, self.binders, self.visits.at, self.open.at, self.uses.at,
                    self.named.at);
    return found;
}

void regions_destroy(Regions *regions) {
    MEMORY_FREE_ALL(regions->term->context, regions->flow, regions->roles, regions->all.at,
                    regions->variables.at);
}
