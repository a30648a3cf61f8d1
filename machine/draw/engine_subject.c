/* An engine that can draw its own graph. */
#include "machine/draw/subject.h"

typedef struct {
    Subject subject;
    const Engine *engine;
    void *state;
} Run;

static bool advance(Run *self, uint64_t steps) {
    Subject *subject = &self->subject;
    Context *context = subject->context;
    EngineState state = ENGINE_RUNNING;
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, &subject->result});
    subject->steps += steps;
    while (state == ENGINE_RUNNING)
        if (!context_poll(context) || !self->engine->advance(self->state, &steps, &state))
            return false;
    subject->steps -= steps;
    subject->has_ended = state == ENGINE_DONE;
    return subject->has_ended ? engine_print(self->engine, self->state, &out)
                              : engine_print_part(self->engine, self->state, false, &out);
}

static bool step(Subject *subject) {
    return advance((Run *)subject, 1);
}

static bool sketch(Subject *subject, Picture *picture) {
    return ((Run *)subject)->engine->sketch(((Run *)subject)->state, picture);
}

static void destroy(Subject *subject) {
    Run *self = (Run *)subject;
    if (self->state)
        self->engine->destroy(self->state);
    memory_free(subject->context, self);
}

Subject *engine_subject_new(const Engine *engine, const Job *job) {
    Run *self = memory_new(job->context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Run){{job->context, engine->name, .step = step, .sketch = sketch, .destroy = destroy},
                  engine,
                  engine->load(job->context, job)};
    if (self->state && advance(self, 0))
        return &self->subject;
    memory_free(job->context, self->subject.result.at);
    destroy(&self->subject);
    return NULL;
}
