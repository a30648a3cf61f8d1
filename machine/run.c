/* Runs a job on an engine, under the limits. */
#include "machine/engine.h"

#include <string.h>

/* `auto` takes the first. */
static const Engine *const engines[] = {&stream_engine};

static const Engine *choose_engine(Context *context) {
    const char *name = context->options.engine;
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (!*name || strcmp(name, "auto") == 0 || strcmp(name, engines[i]->name) == 0)
            return engines[i];
    error_set(context, LAMSTAR_BAD_INPUT, "--engine takes auto|stream, not '%s'", name);
    return NULL;
}

static bool run_to_the_end(Context *context, const Engine *engine, void *self, Output *out) {
    uint64_t steps = context->options.max_steps;
    EngineState state = ENGINE_RUNNING;
    while (state == ENGINE_RUNNING)
        if (!context_poll(context) || !engine->advance(self, &steps, &state) ||
            (state == ENGINE_RUNNING && !engine->print_part(self, false, out)))
            return false;
    return state == ENGINE_DONE || fail_out_of_steps(context);
}

static bool run_and_print(Context *context, const Engine *engine, void *self, Output *out) {
    if (run_to_the_end(context, engine, self, out))
        return context->options.print == PRINT_NONE || engine->print(self, out);
    Error error = context->error;
    engine->print_part(self, true, out);
    context->error = error;
    return false;
}

static void notice_statistics(Context *context) {
    static const char heading[] = "statistics so far\n";
    Text text = {0};
    if (text_append(context, &text, heading, strlen(heading)) &&
        !lamstar_stats_print(context, LAMSTAR_STATS_TEXT, text_write,
                             &(TextWriter){context, &text})) {
        ARRAY_LAST(text) = '\0';
        context_notice(context, text.at);
    }
    memory_free(context, text.at);
}

lamstar_status lamstar_job_run(const lamstar_job *job, lamstar_write_fn *write, void *user) {
    Context *context = job->context;
    const Engine *engine = choose_engine(context);
    if (!engine)
        return context->error.status;
    stats_describe(&context->stats, "engine", engine->name);
    stats_add(&context->stats, "jobs", 1);
    if (context->options.timeout > 0)
        context->deadline = clock_seconds() + context->options.timeout;
    void *self = engine->load(job);
    Output out;
    output_open(&out, context, write, user);
    bool done = self && run_and_print(context, engine, self, &out);
    context->deadline = 0;
    if (self)
        engine->destroy(self);
    if (!done)
        job_locate_error(job);
    else if (job->wants_statistics)
        notice_statistics(context);
    return status_of(context, done);
}
