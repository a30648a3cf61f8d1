#include "core/regions.h"

typedef struct {
    enum { NEEDED, MAYBE_NEEDED, THUNK, FUNCTION, LEAVE } kind;
    TermRef node;
    union {
        TermRef name;       /* the binder of a FUNCTION's name */
        uint32_t arguments; /* that a NEEDED node is applied to */
    };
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
    RegionStyle style;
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

static bool enter(Finder *self, Region region, bool has_parameters, RegionRef *ref) {
    *ref = (RegionRef)self->regions->all.count;
    for (region.body = region.root;
         has_parameters && self->nodes[region.body].kind == TERM_LAMBDA &&
         region.arity < MOST_PARAMETERS;
         region.body = self->nodes[region.body].body) {
        self->binders[region.body].home = *ref;
        region.arity++;
    }
    return ARRAY_PUSH(self->context, self->regions->all, region) &&
           ARRAY_PUSH(self->context, self->open, (Open){*ref, self->uses.count}) &&
           visit_later(self, (Visit){.kind = LEAVE}) &&
           visit_later(self, (Visit){.kind = NEEDED, .node = region.body});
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
    Region region = {.root = is_rec ? self->nodes[value].body : value,
                     .is_function = true,
                     .is_recursive = is_rec};
    if (!enter(self, region, true, &roles[name].function))
        return false;
    if (is_rec)
        self->binders[value].home = roles[value].function = roles[name].function;
    return true;
}

static bool is_function(const Finder *self, TermRef binder, TermRef value) {
    return self->style.is_function(self->style.user, binder, value);
}

static bool visit_lazily(Finder *self, TermRef node, bool is_delayed) {
    return visit_later(self, (Visit){.kind = is_delayed ? MAYBE_NEEDED : NEEDED, .node = node});
}

/* An operand is certain to be needed only if those before it cannot fail. */
static bool visit_operands(Finder *self, const Operation *operation) {
    Operator op = operation->detail->op;
    bool is_needed = true;
    for (size_t i = 0; i < operation->count; i++) {
        TermRef operand = operation->operands[i];
        bool is_delayed =
            op == OPERATOR_CONS ? self->style.arguments : self->style.operands && !is_needed;
        if (!(op == OPERATOR_IF && i && self->style.branches
                  ? visit_later(self, (Visit){.kind = THUNK, .node = operand})
                  : visit_lazily(self, operand, is_delayed)))
            return false;
        is_needed &= term_is_immediate(self->regions->term, op, operand);
    }
    return true;
}

static bool visit_application(Finder *self, Visit at) {
    TermNode node = self->nodes[at.node];
    Operation operation;
    if (term_operation(self->regions->term, at.node, &operation))
        return visit_operands(self, &operation);
    if (!visit_later(self, (Visit){NEEDED, node.function, .arguments = at.arguments + 1}))
        return false;
    if (self->nodes[node.function].kind == TERM_LAMBDA &&
        is_function(self, node.function, node.argument))
        return visit_later(self, (Visit){FUNCTION, node.argument, .name = node.function});
    return visit_lazily(self, node.argument, self->style.arguments);
}

static bool visit_lambda(Finder *self, Visit at) {
    TermRef body = self->nodes[at.node].body;
    if (!at.arguments && self->style.closures)
        return enter(self, (Region){.root = at.node}, true, &self->regions->roles[at.node].closure);
    self->binders[at.node].home = ARRAY_LAST(self->open).region;
    bool takes_more = at.arguments && self->nodes[body].kind == TERM_LAMBDA;
    return visit_later(self, (Visit){NEEDED, body, .arguments = takes_more ? at.arguments - 1 : 0});
}

static bool visit_needed(Finder *self, Visit at) {
    TermNode node = self->nodes[at.node];
    switch (node.kind) {
    case TERM_BOUND:
        return ARRAY_PUSH(self->context, self->uses, node.binder);
    case TERM_LAMBDA:
        return visit_lambda(self, at);
    case TERM_APPLY:
        return visit_application(self, at);
    case TERM_REC:
        if (is_function(self, at.node, at.node))
            return enter_function(self, at.node, at.node);
        self->binders[at.node].home = ARRAY_LAST(self->open).region;
        return visit_lazily(self, node.body, self->style.arguments);
    default:
        return true;
    }
}

/* With closures, a function that lacks some of its arguments is a value. */
static bool is_partial_call(const Finder *self, TermRef head) {
    size_t count = 0;
    for (; self->nodes[head].kind == TERM_APPLY && count < MOST_PARAMETERS; count++)
        head = self->nodes[head].function;
    return count < self->regions->all.at[regions_function(self->regions, head)].arity;
}

/* Setting these up computes nothing, and costs no more than a thunk would. */
static bool is_inert(const Finder *self, TermRef at) {
    Operation operation;
    switch (self->nodes[at].kind) {
    case TERM_BOUND:
        return self->style.closures || !regions_function(self->regions, at);
    case TERM_REC:
        return self->style.closures || !is_function(self, at, at);
    case TERM_LAMBDA:
        return self->style.closures;
    case TERM_APPLY:
        return term_operation(self->regions->term, at, &operation)
                   ? operation.detail->op == OPERATOR_CONS
                   : self->style.closures && is_partial_call(self, at);
    default:
        return true;
    }
}

static bool perform(Finder *self, Visit visit) {
    if (visit.kind == LEAVE)
        return leave(self);
    if (visit.kind == FUNCTION)
        return enter_function(self, visit.node, visit.name);
    if (visit.kind == NEEDED || (visit.kind == MAYBE_NEEDED && is_inert(self, visit.node)))
        return visit_needed(self, visit);
    return enter(self, (Region){.root = visit.node}, false,
                 &self->regions->roles[visit.node].thunk);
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
        region->feeds_recursion |= function->is_function && function->count &&
                                   (function->is_recursive || function->feeds_recursion);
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
    if (!enter(self, (Region){.root = self->regions->term->root}, false, &whole))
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

bool regions_find(Regions *regions, Context *context, const Term *term, RegionStyle style) {
    Finder self = {.regions = regions, .context = context, .style = style, .nodes = term->nodes.at};
    *regions = (Regions){.context = context, .term = term};
    bool found = (regions->roles = memory_new(context, term->nodes.count * sizeof(NodeRole))) &&
                 (self.binders = memory_new(context, term->nodes.count * sizeof(Binder))) &&
                 find(&self);
    MEMORY_FREE_ALL(context, self.binders, self.visits.at, self.open.at, self.uses.at,
                    self.named.at);
    return found;
}

void regions_destroy(Regions *regions) {
    MEMORY_FREE_ALL(regions->context, regions->roles, regions->all.at, regions->variables.at);
}

RegionRef regions_function(const Regions *regions, TermRef head) {
    TermNode node = regions->term->nodes.at[head];
    if (node.kind != TERM_BOUND && node.kind != TERM_REC)
        return 0;
    return regions->roles[node.kind == TERM_BOUND ? node.binder : head].function;
}

static size_t arguments_taken(const Regions *regions, TermRef head, size_t count) {
    const TermNode *nodes = regions->term->nodes.at;
    size_t taken = regions->all.at[regions_function(regions, head)].arity;
    if (nodes[head].kind == TERM_OPERATOR)
        return detail_arity(&regions->term->details.at[nodes[head].detail]);
    for (; nodes[head].kind == TERM_LAMBDA && taken < count; taken++)
        head = nodes[head].body;
    return taken < count ? taken : count;
}

bool regions_split_spine(const Regions *regions, TermRef term, Spine *spine) {
    const TermNode *nodes = regions->term->nodes.at;
    spine->applications.count = 0;
    for (; nodes[term].kind == TERM_APPLY; term = nodes[term].function)
        if (!ARRAY_PUSH(regions->context, spine->applications, term))
            return false;
    spine->head = term;
    spine->taken = arguments_taken(regions, term, spine->applications.count);
    spine->others = spine->applications.count - spine->taken;
    return true;
}
