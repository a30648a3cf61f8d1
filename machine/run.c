#include "machine/run.h"

bool run_begin(Run *run, const Engine *engine, const Job *job, const Settings *settings) {
    *run = (Run){engine,
                 job,
                 *settings,
                 {.context = job->context},
                 .steps_left = settings->limits.max_steps};
    if (job_has_term(job)) {
        run->result.variables = &job->term.free_names;
        run->result.constructors = &job->term.constructors;
    }
    if (job->reads.kind && !(run->input = input_open(job->context, &job->reads)))
        return false;
    run->state =
        engine->load(&(Evaluation){job->context, job, &run->settings, &run->result, run->input});
    return run->state;
}

bool run_advance(Run *run) {
    Context *context = run->job->context;
    const Engine *engine = run->engine;
    uint64_t most = run->settings.limits.max_steps;
    EngineState state = ENGINE_RUNNING;
    if (progress_is_due(context, most - run->steps_left))
        progress_show(context, most - run->steps_left,
                      engine->count_pending ? engine->count_pending(run->state) : NO_QUEUE);
    if ((run->needs_input && !input_fill(run->input)) || !context_poll(context) ||
        !engine->advance(run->state, &run->steps_left, &state))
        return false;
    run->needs_input = state == ENGINE_NEEDS_INPUT;
    run->is_done = state == ENGINE_DONE;
    return state != ENGINE_OUT_OF_STEPS || fail_out_of_steps(context, most);
}

void run_end(Run *run) {
    Context *context = run->job->context;
    progress_end(context);
    if (run->state)
        run->engine->destroy(run->state);
    if (!run->engine->counts_steps)
        stats_add(&context->stats, "steps", run->settings.limits.max_steps - run->steps_left);
    input_close(run->input);
    result_destroy(&run->result);
}

/* The sink also gets what came before a failure. If it fails on that, its failure is the earlier.
 */
static bool advance_into(Run *run, ResultSink *sink) {
    bool has_advanced = run_advance(run);
    return sink->take(sink, &run->result) && has_advanced &&
           (!run->needs_input || !sink->pause || sink->pause(sink));
}

bool run_to_sink(const Engine *engine, const Job *job, const Settings *settings, ResultSink *sink) {
    Run run;
    context_set_timeout(job->context, settings->limits.timeout);
    bool going = run_begin(&run, engine, job, settings);
    while (going && !run.is_done)
        going = advance_into(&run, sink);
    context_set_timeout(job->context, 0);
    run_end(&run);
    if (!going)
        job_locate_error(job);
    return going;
}

const Engine *run_choose_engine(const Job *job, const Settings *settings) {
    const Engine *engine = engine_choose(job, settings);
    if (engine) {
        stats_describe(&job->context->stats, "engine", engine->name);
        stats_add(&job->context->stats, "jobs", 1);
    }
    return engine;
}
