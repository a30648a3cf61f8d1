/* Finds the normal forms of a job's definitions, for --print named. */
#include "api/api.h"
#include "machine/run.h"

/* A definition that takes more is left out. */
enum { MOST_STEPS = 100000, MOST_PARTS = 2000 };

static bool is_whole_form(const Result *result) {
    for (size_t i = 0; i < result->events.count; i++)
        if (result->events.at[i].kind >= EVENT_CUT)
            return false;
    return result->events.count > 1; /* a variable is its own best name */
}

static bool add_definition(Glossary *glossary, const NamedTerm *named) {
    Context *context = glossary->context;
    Job job = {.context = context, .kind = JOB_TERM, .term = named->value, .strong = true};
    Settings settings = settings_default(context->settings.limits.max_memory);
    Run run;
    settings.limits.max_steps = MOST_STEPS;
    settings.limits.max_size = MOST_PARTS;
    settings.engine.native = NATIVE_OFF;
    job.term.context = context;
    bool going = run_begin(&run, engine_named("lazy", &job), &job, &settings);
    while (going && !run.is_done)
        going = run_advance(&run);
    Rank rank = !named->is_written ? RANK_COMPUTED
                : named->is_used   ? RANK_WRITTEN_AND_USED
                                   : RANK_WRITTEN;
    going = going ? !is_whole_form(&run.result) ||
                        glossary_add(glossary, named->name, rank, &run.result)
                  : context->error.status == LAMSTAR_FAILED || !run.steps_left;
    run_end(&run);
    return going;
}

/* The statistics stay those of the program. */
bool glossary_fill(Glossary *glossary, const Job *job) {
    Context *context = glossary->context;
    Stats stats = context->stats;
    bool going = true;
    for (const NamedTerm *named = job->names.at; going && named < job->names.at + job->names.count;
         named++)
        going = symbols_include(context, &glossary->names, named->name) &&
                (!named->value.root || named->value.has_data || add_definition(glossary, named));
    context->stats = stats;
    return going;
}
