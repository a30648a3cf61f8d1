#include "machine/token/weak.h"

enum { SLICE_TRANSITIONS = 1 << 12 };

bool weak_init(Weak *self, const Evaluation *evaluation) {
    self->context = evaluation->context;
    self->settings = evaluation->settings;
    self->term = &evaluation->job->term;
    self->result = evaluation->result;
    self->hides_functions = job_reading(evaluation->job) == READING_VALUE;
    self->room = self->settings->limits.max_size;
    return term_init(&self->form, self->context);
}

bool weak_has_room(const Weak *self, size_t nodes) {
    return nodes < INT32_MAX ||
           FAIL(self->context, LAMSTAR_LIMIT, "the machine has 2^31 nodes; no option raises that");
}

static TermRef fill(Weak *self, Hole hole, TermRef subterm, bool takes_room) {
    term_fill(&self->form, hole, subterm);
    self->room -= takes_room;
    return subterm;
}

TermRef weak_add_lambda(Weak *self, Hole hole) {
    return fill(self, hole, term_lambda(&self->form), true);
}

TermRef weak_add_application(Weak *self, Hole hole) {
    return fill(self, hole, term_apply(&self->form, 0, 0), false);
}

TermRef weak_add_bound(Weak *self, Hole hole, TermRef binder) {
    return fill(self, hole, term_bound(&self->form, binder), true);
}

TermRef weak_add_free(Weak *self, Hole hole, Symbol name) {
    return fill(self, hole, term_free(&self->form, symbols_spelling(&self->term->free_names, name)),
                true);
}

static bool give_result(Weak *self) {
    if (self->settings->output.print == PRINT_NONE)
        return true;
    if (self->hides_functions)
        return result_add(self->result, (Event){.kind = EVENT_OPAQUE});
    return self->read_back(self) && result_add_term(self->result, &self->form, &self->names);
}

static bool trace(const Weak *self, Label label) {
    Output out;
    output_open(&out, self->context, self->settings->engine.trace,
                self->settings->engine.trace_user);
    output_format(&out, "%c %s%s\n", "bso"[label], self -> rule, self -> node);
    return output_flush(&out);
}

bool weak_advance(void *opaque, uint64_t *steps, EngineState *state) {
    Weak *self = opaque;
    for (unsigned count = 0; count < SLICE_TRANSITIONS; count++, --*steps) {
        *state = ENGINE_OUT_OF_STEPS;
        if (!*steps && self->settings->engine.is_stepped)
            return true;
        Label label = self->step(self); /* which is the only way to see that there is none */
        *state = label == FINAL ? ENGINE_DONE : *state;
        if (label >= FINAL || !*steps)
            return label == FINAL ? give_result(self) : label != BROKEN;
        self->transitions[label]++;
        if (UNLIKELY(self->settings->engine.trace) && !trace(self, label))
            return false;
    }
    *state = ENGINE_RUNNING;
    return true;
}

void weak_destroy(void *opaque) {
    Weak *self = opaque;
    stats_add(&self->context->stats, "b_transitions", self->transitions[LABEL_B]);
    stats_add(&self->context->stats, "s_transitions", self->transitions[LABEL_S]);
    stats_add(&self->context->stats, "o_transitions", self->transitions[LABEL_O]);
    symbols_destroy(self->context, &self->names);
    term_destroy(&self->form);
    self->destroy(self);
}
