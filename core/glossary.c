#include "core/glossary.h"

#include "core/term_builder.h"

static bool is_bound(Event event, int64_t level, uint32_t parts) {
    return event.kind == EVENT_BOUND && event.number == level && event.parts == parts;
}

const Event *form_read_numeral(const Event *form, uint64_t *value) {
    const Event *at = form;
    while (at < form + 2 && at->kind == EVENT_LAMBDA)
        at++;
    while (at >= form + 2 && is_bound(*at, form->number, 1))
        at++;
    *value = (uint64_t)(at - form) - 2;
    return at >= form + 2 && is_bound(*at, form->number + 1, 0) ? NULL : at;
}

/* In a normal form, what is left of an η-redex is no λ, so it can move to the place of that. */
static bool reduce_eta(Term *term) {
    Context *context = term->context;
    TermNode *nodes = term->nodes.at;
    ARRAY(TermRef) parts = {0}; /* each after its parent */
    uint32_t *uses = memory_new(context, term->nodes.count * sizeof *uses);
    bool going = uses && ARRAY_PUSH(context, parts, term->root);
    for (size_t i = 0; going && i < parts.count; i++) {
        TermNode node = nodes[parts.at[i]];
        if (node.kind == TERM_BOUND)
            uses[node.binder]++;
        else if (node.kind == TERM_LAMBDA || node.kind == TERM_APPLY)
            going = ARRAY_PUSH(context, parts, node.body) &&
                    (node.kind == TERM_LAMBDA || ARRAY_PUSH(context, parts, node.argument));
    }
    while (going && parts.count) {
        TermRef at = ARRAY_POP(parts);
        TermNode body = nodes[nodes[at].kind == TERM_LAMBDA && uses[at] == 1 ? nodes[at].body : 0];
        if (body.kind == TERM_APPLY && nodes[body.argument].kind == TERM_BOUND &&
            nodes[body.argument].binder == at && nodes[body.function].kind != TERM_LAMBDA)
            nodes[at] = nodes[body.function];
    }
    MEMORY_FREE_ALL(context, parts.at, uses);
    return going;
}

bool form_reduce_eta(const Result *result, const Event *form, size_t count, Reduced *reduced) {
    Term term;
    TermBuilder builder = {0};
    *reduced = (Reduced){.result.context = result->context};
    bool going = term_init(&term, result->context) && term_builder_init(&builder, &term);
    for (size_t i = 0; going && i < count; i++)
        going = term_builder_add(&builder, result, form[i]);
    going = going && (term.is_partial || reduce_eta(&term)) &&
            result_add_term(&reduced->result, &term, &reduced->names);
    reduced->result.constructors = NULL;
    term_builder_destroy(&builder);
    term_destroy(&term);
    return going;
}

void reduced_destroy(Reduced *reduced) {
    symbols_destroy(reduced->result.context, &reduced->names);
    result_destroy(&reduced->result);
}

/* Only 1 has an η-redex. */
bool reduced_is_numeral(const Reduced *reduced, uint64_t *value) {
    const Event *form = reduced->result.events.at;
    *value = 1;
    return (form->kind == EVENT_LAMBDA && is_bound(form[1], 0, 0)) ||
           !form_read_numeral(form, value);
}

bool form_spell(const Result *result, const Event *form, size_t count, int64_t level, Text *bytes) {
    bytes->count = 0;
    for (const Event *event = form; event < form + count; event++) {
        const char *name = event_name(result, *event);
        Event moved = {event->kind, event->parts, name ? 0 : event->number - level};
        if (!text_append(result->context, bytes, (const char *)&moved, sizeof moved) ||
            (name && !text_append(result->context, bytes, name, strlen(name) + 1)))
            return false;
    }
    return true;
}

static bool add_form(Glossary *self, const Result *result, Symbol *form) {
    Text bytes = {0};
    bool added = form_spell(result, result->events.at, result->events.count, 0, &bytes) &&
                 symbols_intern(self->context, &self->forms, bytes.at, bytes.count, form);
    memory_free(self->context, bytes.at);
    return added;
}

bool glossary_add(Glossary *glossary, const char *name, Rank rank, const Result *result) {
    Context *context = glossary->context;
    Gloss gloss = {.rank = rank};
    Reduced reduced;
    bool added = form_reduce_eta(result, result->events.at, result->events.count, &reduced) &&
                 add_form(glossary, result, &gloss.form) &&
                 add_form(glossary, &reduced.result, &gloss.reduced) &&
                 symbols_intern(context, &glossary->names, name, strlen(name), &gloss.name) &&
                 map_set(context, &glossary->sizes, result->events.count, true) &&
                 ARRAY_PUSH(context, glossary->glosses, gloss);
    reduced_destroy(&reduced);
    return added;
}

void glossary_destroy(Glossary *glossary) {
    symbols_destroy(glossary->context, &glossary->names);
    symbols_destroy(glossary->context, &glossary->forms);
    map_destroy(glossary->context, &glossary->sizes);
    memory_free(glossary->context, glossary->glosses.at);
}
