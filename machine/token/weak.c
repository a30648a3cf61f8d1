#include "machine/token/weak.h"

enum { SLICE_TRANSITIONS = 1 << 12 };

bool weak_init(Weak *self, Context *context, const Job *job) {
    self->context = context;
    self->term = &job->term;
    self->hides_functions = is_job_of_agents(job->reading);
    self->room = context->options.max_size;
    return term_init(&self->result, context);
}

bool weak_has_room(const Weak *self, size_t nodes) {
    return nodes < INT32_MAX ||
           FAIL(self->context, LAMSTAR_LIMIT, "the machine has 2^31 nodes; no option raises that");
}

static TermRef fill(Weak *self, Hole hole, TermRef subterm, bool takes_room) {
    TermNode *node = &self->result.nodes.at[hole / 2];
    *(!hole ? &self->result.root : hole % 2 ? &node->argument : &node->body) = subterm;
    self->room -= takes_room;
    return subterm;
}

TermRef weak_add_lambda(Weak *self, Hole hole) {
    return fill(self, hole, term_lambda(&self->result), true);
}

TermRef weak_add_application(Weak *self, Hole hole) {
    return fill(self, hole, term_apply(&self->result, 0, 0), false);
}

TermRef weak_add_bound(Weak *self, Hole hole, TermRef binder) {
    return fill(self, hole, term_bound(&self->result, binder), true);
}

TermRef weak_add_free(Weak *self, Hole hole, Symbol name) {
    return fill(self, hole,
                term_free(&self->result, symbols_spelling(&self->term->free_names, name)), true);
}

bool weak_advance(void *opaque, uint64_t *steps, EngineState *state) {
    Weak *self = opaque;
    for (unsigned count = 0; count < SLICE_TRANSITIONS; count++, --*steps) {
        *state = ENGINE_OUT_OF_STEPS;
        if (!*steps && self->context->is_drawing)
            return true;
        Label label = self->step(self); /* which is the only way to see that there is none */
        *state = label == FINAL ? ENGINE_DONE : *state;
        if (label >= FINAL || !*steps)
            return label != BROKEN;
        self->transitions[label]++;
    }
    *state = ENGINE_RUNNING;
    return true;
}

bool weak_print(void *opaque, Output *out) {
    Weak *self = opaque;
    if (!self->hides_functions)
        return self->read_back(self) &&
               term_print(&self->result, self->context->options.print, out);
    output_string(out, "<function>\n");
    return output_flush(out);
}

void weak_destroy(void *opaque) {
    Weak *self = opaque;
    stats_add(&self->context->stats, "b_transitions", self->transitions[LABEL_B]);
    stats_add(&self->context->stats, "s_transitions", self->transitions[LABEL_S]);
    stats_add(&self->context->stats, "o_transitions", self->transitions[LABEL_O]);
    term_destroy(&self->result);
    self->destroy(self);
}
