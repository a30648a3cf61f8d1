/* From a term to its events. */
#include "core/value_events.h"

typedef struct {
    TermRef node;
    uint32_t level;
} Pending;

typedef struct {
    Context *context;
    const Term *term;
    Result *result;
    Symbols *names;
    uint32_t *levels;       /* of each λ that has been passed */
    ARRAY(Pending) pending; /* the parts of the form in hand, the next one last */
    ARRAY(TermRef) values;  /* likewise for the value around it */
    unsigned rounds;
} Walk;

static bool add_name(Walk *self, const char *name, uint32_t parts) {
    Symbol symbol = 0;
    return symbols_intern(self->context, self->names, name, strlen(name), &symbol) &&
           result_add(self->result, (Event){EVENT_FREE, parts, symbol});
}

static bool add_lambda(Walk *self, Pending at) {
    self->levels[at.node] = at.level;
    return result_add(self->result, (Event){EVENT_LAMBDA, 1, at.level}) &&
           ARRAY_PUSH(self->context, self->pending,
                      (Pending){self->term->nodes.at[at.node].body, at.level + 1});
}

static bool add_part(Walk *self, Pending at) {
    const TermNode *nodes = self->term->nodes.at;
    char room[LEAF_SPELLING_CAPACITY];
    uint32_t arguments = 0;
    for (; nodes[at.node].kind == TERM_APPLY; at.node = nodes[at.node].function, arguments++)
        if (!ARRAY_PUSH(self->context, self->pending, (Pending){nodes[at.node].argument, at.level}))
            return false;
    TermNode head = nodes[at.node];
    if (head.kind == TERM_BOUND)
        return result_add(self->result, (Event){EVENT_BOUND, arguments, self->levels[head.binder]});
    if (head.kind == TERM_REC)
        return add_name(self, "rec", arguments + 1) && add_lambda(self, at);
    if (head.kind != TERM_LAMBDA && head.kind != TERM_CUT)
        return add_name(self, term_leaf_spelling(self->term, head, room), arguments);
    if (arguments && !result_add(self->result, (Event){EVENT_REDEX, arguments + 1, 0}))
        return false;
    if (head.kind == TERM_LAMBDA)
        return add_lambda(self, at);
    self->pending.count = 0;
    return result_add(self->result, (Event){.kind = EVENT_CUT});
}

static bool add_form(Walk *self, TermRef root) {
    bool going = add_part(self, (Pending){root, 0});
    while (going && self->pending.count)
        going =
            context_tick(self->context, &self->rounds) && add_part(self, ARRAY_POP(self->pending));
    return going;
}

static bool add_value(Walk *self, ValueEvents *value, TermRef at) {
    const Term *term = self->term;
    TermNode node = term->nodes.at[at];
    Operation cell;
    if (node.kind == TERM_CUT && at != term->root)
        return value_events_cut(value);
    if (node.kind == TERM_OPAQUE)
        return value_events_add(value, (Value){.kind = VALUE_FUNCTION});
    if (node.kind == TERM_CONSTANT)
        return value_events_add(value, term->details.at[node.detail].value);
    if (!term_operation(term, at, &cell) || cell.detail->op != OPERATOR_CONS)
        return add_form(self, at) && value_events_pass_form(value);
    return value_events_add(value, (Value){.kind = VALUE_CONS}) &&
           ARRAY_PUSH(self->context, self->values, cell.operands[1]) &&
           ARRAY_PUSH(self->context, self->values, cell.operands[0]);
}

bool result_add_term(Result *result, const Term *term, Symbols *names) {
    Context *context = result->context;
    Walk self = {context, term, result, names,
                 .levels = memory_new(context, term->nodes.count * sizeof(uint32_t))};
    ValueEvents value = value_events(result, UNLIMITED);
    result->variables = names;
    result->constructors = &term->constructors;
    bool going = self.levels && add_value(&self, &value, term->root);
    while (going && value.lacking && self.values.count)
        going =
            context_tick(context, &self.rounds) && add_value(&self, &value, ARRAY_POP(self.values));
    MEMORY_FREE_ALL(context, self.levels, self.pending.at, self.values.at);
    return going;
}
