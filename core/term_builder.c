#include "core/term_builder.h"

/* Fills the next hole with a head and its applications, whose arguments become holes. */
HOT_INLINE bool add_spine(TermBuilder *self, TermRef head, uint32_t arguments) {
    Term *term = self->term;
    if (!term_reserve(term, arguments) || !ARRAY_RESERVE(term->context, self->holes, arguments))
        return false;
    Hole hole = ARRAY_POP(self->holes);
    for (uint32_t i = arguments; i--;) {
        TermRef application = (TermRef)term->nodes.count++;
        term->nodes.at[application] = (TermNode){.kind = TERM_APPLY, .function = head};
        self->holes.at[self->holes.count + i] = argument_hole_in(application);
        head = application;
    }
    self->holes.count += arguments;
    term_fill(term, hole, head);
    return true;
}

static bool add_head(TermBuilder *self, TermRef head, uint32_t arguments) {
    return head && add_spine(self, head, arguments);
}

static bool add_lambda(TermBuilder *self, size_t level) {
    Context *context = self->term->context;
    TermRef lambda = term_lambda(self->term);
    self->binders.count = level;
    return add_head(self, lambda, 0) && ARRAY_PUSH(context, self->binders, lambda) &&
           ARRAY_PUSH(context, self->holes, hole_in(lambda));
}

static bool add_redex(TermBuilder *self, uint32_t arguments) {
    TermRef innermost = (TermRef)self->term->nodes.count;
    return add_spine(self, 0, arguments) &&
           ARRAY_PUSH(self->term->context, self->holes, hole_in(innermost));
}

static bool add_constant(TermBuilder *self, ValueKind kind, int64_t number) {
    return add_head(self, term_leaf(self->term, TERM_CONSTANT, (Detail){.value = {kind, number}}),
                    0);
}

static bool add_cell(TermBuilder *self) {
    return add_head(self, term_leaf(self->term, TERM_OPERATOR, (Detail){.op = OPERATOR_CONS}), 2);
}

static bool add_opaque(TermBuilder *self) {
    if (self->lacking) {
        self->holes.count -= self->lacking - 1;
        ARRAY_LAST(self->holes) = self->form_hole;
        self->term->nodes.count = self->form_nodes;
    }
    self->term->is_partial = true;
    return add_head(self, term_leaf(self->term, TERM_OPAQUE, (Detail){0}), 0);
}

static bool add_other(TermBuilder *self, const Result *result, Event event) {
    Term *term = self->term;
    switch (event.kind) {
    case EVENT_LAMBDA:
        return add_lambda(self, (size_t)event.number);
    case EVENT_FREE:
        return add_head(self, term_free(term, event_name(result, event)), event.parts);
    case EVENT_REDEX:
        return add_redex(self, event.parts - 1);
    case EVENT_OPAQUE:
        return add_opaque(self);
    case EVENT_INTEGER:
    case EVENT_BOOLEAN:
        return add_constant(self, event.kind == EVENT_INTEGER ? VALUE_INTEGER : VALUE_BOOLEAN,
                            event.number);
    case EVENT_NIL:
    case EVENT_NO_FIELD:
        return add_constant(self, VALUE_NIL, 0);
    case EVENT_CONS:
    case EVENT_FIELD:
        return add_cell(self);
    case EVENT_CONSTRUCTOR:
        return (term->constructors.entries.count ||
                symbols_copy(term->context, &term->constructors, result->constructors)) &&
               add_cell(self) && add_constant(self, VALUE_INTEGER, event.number);
    default:
        term->is_partial = true;
        self->holes.count -=
            event.kind == EVENT_CUT_VALUE ? self->holes.count : self->lacking + !self->lacking;
        return true;
    }
}

HOT_INLINE bool add(TermBuilder *self, const Result *result, Event event) {
    if (!self->lacking) {
        self->form_hole = ARRAY_LAST(self->holes);
        self->form_nodes = self->term->nodes.count;
    }
    TermRef variable = 0;
    bool added = event.kind == EVENT_BOUND
                     ? (variable = term_bound(self->term, self->binders.at[event.number])) &&
                           add_spine(self, variable, event.parts)
                     : add_other(self, result, event);
    self->lacking = form_lacks(self->lacking, event);
    return added;
}

bool term_builder_add(TermBuilder *builder, const Result *result, Event event) {
    return add(builder, result, event);
}

static bool take(ResultSink *sink, Result *result) {
    size_t count = result->events.count;
    result->events.count = 0;
    for (size_t i = 0; i < count; i++)
        if (!add((TermBuilder *)sink, result, result->events.at[i]))
            return false;
    return true;
}

bool term_builder_init(TermBuilder *builder, Term *term) {
    *builder = (TermBuilder){{.take = take}, .term = term};
    return ARRAY_PUSH(term->context, builder->holes, 0);
}

void term_builder_destroy(TermBuilder *builder) {
    if (builder->term)
        MEMORY_FREE_ALL(builder->term->context, builder->holes.at, builder->binders.at);
}
