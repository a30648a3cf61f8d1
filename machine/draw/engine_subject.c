/* An engine that can draw its own graph. */
#include "core/printer.h"
#include "machine/draw/subject.h"
#include "machine/run.h"

typedef struct {
    Subject subject;
    Run run;
    TextWriter writer;
    Output out;
    Printer printer;
} Stepped;

static bool advance(Stepped *self, uint64_t steps) {
    Subject *subject = &self->subject;
    Run *run = &self->run;
    EngineState state = ENGINE_RUNNING;
    subject->steps += steps;
    while (state == ENGINE_RUNNING)
        if (!context_poll(subject->context) || !run->engine->advance(run->state, &steps, &state))
            return false;
    subject->steps -= steps;
    subject->has_ended = state == ENGINE_DONE;
    run->steps_left = run->settings.limits.max_steps - subject->steps;
    return self->printer.sink.take(&self->printer.sink, &run->result) &&
           (!subject->has_ended || printer_end(&self->printer));
}

static bool step(Subject *subject) {
    return advance((Stepped *)subject, 1);
}

static bool sketch(Subject *subject, Picture *picture) {
    const Run *run = &((Stepped *)subject)->run;
    return run->engine->sketch(run->state, picture);
}

static void destroy(Subject *subject) {
    run_end(&((Stepped *)subject)->run);
    memory_free(subject->context, subject);
}

Subject *engine_subject_new(const Engine *engine, const Job *job, const Settings *settings) {
    Context *context = job->context;
    Stepped *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->subject =
        (Subject){context, engine->name, .step = step, .sketch = sketch, .destroy = destroy};
    self->writer = (TextWriter){context, &self->subject.result};
    output_open(&self->out, context, text_write, &self->writer);
    self->printer = printer_of(settings->output.print, &self->out);
    if (run_begin(&self->run, engine, job, settings) && advance(self, 0))
        return &self->subject;
    memory_free(context, self->subject.result.at);
    destroy(&self->subject);
    return NULL;
}
