/* Runs a job on an engine, under the limits. */
#include "machine/engine.h"

#include <string.h>

static const Engine *const engines[] = {&auto_engine,   &lazy_engine,  &sharing_engine,
                                        &stream_engine, &token_engine, &sam_engine};

bool engine_takes(const Engine *engine, const Job *job) {
    return engine->takes == TAKES_ANY_JOB ||
           (job->term.root && (engine->takes == TAKES_ANY_TERM || !job->term.has_data));
}

static const Engine *engine_named(Context *context, const char *name) {
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (strcmp(name, engines[i]->name) == 0)
            return engines[i];
    error_set(context, LAMSTAR_BAD_INPUT,
              "--engine takes auto|lazy|sharing|stream|token|sam, not '%s'", name);
    return NULL;
}

/* Whatever else only the stream machine has, or can do. */
static const char *stream_option(const Context *context) {
    if (context->trace || context->dump)
        return context->trace ? "trace" : "dump";
    return context->network && !context->options.units ? "peers" : NULL;
}

static const Engine *choose_engine(const Job *job) {
    Context *context = job->context;
    const Options *options = &context->options;
    const char *wanted[] = {options->engines_wanted[0], options->engines_wanted[1],
                            stream_option(context) ? "stream" : NULL};
    const char *by[] = {options->wanted_by[0], options->wanted_by[1], stream_option(context)};
    const Engine *engine = engine_named(context, *options->engine ? options->engine : "auto");
    for (size_t i = 0; engine && i < COUNT_OF(wanted); i++) {
        if (wanted[i] && engine == &auto_engine)
            engine = engine_named(context, wanted[i]);
        if (engine && wanted[i] && strcmp(wanted[i], engine->name) != 0) {
            error_set(context, LAMSTAR_BAD_INPUT, "--%s is for --engine %s, not %s", by[i],
                      wanted[i], engine->name);
            return NULL;
        }
    }
    if (engine == &auto_engine && (!job->term.root || options->print == PRINT_NONE))
        return &stream_engine;
    if (!engine || engine_takes(engine, job))
        return engine;
    error_set(context, LAMSTAR_BAD_INPUT, "--engine %s runs only %s", engine->name,
              engine->takes == TAKES_PURE_TERMS ? "pure λ-terms"
                                                : "terms; this needs --engine stream");
    job_locate_error(job);
    return NULL;
}

static bool run_to_the_end(Context *context, const Engine *engine, void *self, Output *out,
                           uint64_t *steps) {
    EngineState state = ENGINE_RUNNING;
    while (state == ENGINE_RUNNING)
        if (!context_poll(context) || !engine->advance(self, steps, &state) ||
            (state == ENGINE_RUNNING && !engine->print_part(self, false, out)))
            return false;
    return state == ENGINE_DONE || fail_out_of_steps(context);
}

bool engine_run(const Engine *engine, const Job *job, Output *out) {
    Context *context = job->context;
    uint64_t left = context->options.max_steps;
    if (context->options.timeout > 0)
        context->deadline = clock_seconds() + context->options.timeout;
    void *self = engine->load(context, job);
    bool done = self && run_to_the_end(context, engine, self, out, &left);
    if (done) {
        done = context->options.print == PRINT_NONE || engine->print(self, out);
    } else if (self) {
        Error error = context->error;
        engine->print_part(self, true, out);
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
    const Engine *engine = choose_engine(job);
    if (!engine)
        return context->error.status;
    stats_describe(&context->stats, "engine", engine->name);
    stats_add(&context->stats, "jobs", 1);
    Output out;
    output_open(&out, context, write, user);
    bool done = engine_run(engine, job, &out);
    if (done && job->wants_statistics)
        notice_statistics(context);
    return status_of(context, done);
}
