/* Runs a job on an engine, under the limits. */
#include "machine/engine.h"

#include <string.h>

static bool run_to_the_end(Context *context, const Engine *engine, void *self, Output *out,
                           uint64_t *steps) {
    EngineState state = ENGINE_RUNNING;
    while (state == ENGINE_RUNNING) {
        uint64_t taken = context->options.max_steps - *steps;
        if (progress_is_due(context, taken))
            progress_show(context, taken,
                          engine->count_pending ? engine->count_pending(self) : NO_QUEUE);
        if (!context_poll(context) || !engine->advance(self, steps, &state) ||
            (state == ENGINE_RUNNING && !engine_print_part(engine, self, false, out)))
            return false;
    }
    return state == ENGINE_DONE || fail_out_of_steps(context);
}

bool engine_run(const Engine *engine, const Job *job, Output *out) {
    Context *context = job->context;
    uint64_t left = context->options.max_steps;
    if (context->options.timeout > 0)
        context->deadline = clock_seconds() + context->options.timeout;
    void *self = engine->load(context, job);
    bool done = self && run_to_the_end(context, engine, self, out, &left);
    progress_end(context);
    if (done) {
        done = context->options.print == PRINT_NONE || engine_print(engine, self, out);
    } else if (self) {
        Error error = context->error;
        engine_print_part(engine, self, true, out);
        context->error = error;
    }
    context->deadline = 0;
    if (self)
        engine->destroy(self);
    if (engine != &stream_engine) /* which counts its own, on all units */
        stats_add(&context->stats, "steps", context->options.max_steps - left);
    if (!done)
        job_locate_error(job);
    return done;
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
    Output out;
    output_open(&out, context, write, user);
    if (context->options.emit != EMIT_RESULT)
        return status_of(context, job_emit(job, &out));
    const Engine *engine = engine_choose(job);
    if (!engine)
        return context->error.status;
    stats_describe(&context->stats, "engine", engine->name);
    stats_add(&context->stats, "jobs", 1);
    bool done = engine_run(engine, job, &out);
    if (done && job->wants_statistics)
        notice_statistics(context);
    return status_of(context, done);
}
