/* Which engine runs a job. */
#include "machine/engine.h"

/* An option that has been given, and that the engine lacks; or NULL. */
static const char *foreign_option(const Job *job, const Settings *settings, const Engine *engine) {
    const char *implied[] = {settings->engine.trace ? "trace" : NULL,
                             settings->machine.dump ? "dump" : NULL,
                             job->context->network && !settings->units.count ? "peers" : NULL};
    for (const char *const *given = settings->engine.options; *given; given++)
        if (!engine_has_option(engine, *given))
            return *given;
    for (size_t i = 0; i < COUNT_OF(implied); i++)
        if (implied[i] && !engine_has_option(engine, implied[i]))
            return implied[i];
    return NULL;
}

static bool fail_for_option(Context *context, const char *option, const Engine *engine) {
    char owners[256] = "";
    const Engine *owner = NULL;
    for (size_t i = 0; (owner = engine_listed(i, false)); i++)
        if (engine_has_option(owner, option))
            list_append(owners, sizeof owners, "|", owner->name);
    return FAIL(context, LAMSTAR_BAD_INPUT, "--%s is for --engine %s, not %s", option, owners,
                engine->name);
}

static bool check_engine(const Engine *engine, const Job *job, const Settings *settings) {
    const char *option = foreign_option(job, settings, engine);
    if (option)
        return fail_for_option(job->context, option, engine);
    if (engine_takes(engine, job))
        return job_check_whole(job);
    error_set(job->context, LAMSTAR_BAD_INPUT,
              "--engine %s runs only %s; leave it out to have one chosen", engine->name,
              engine->ability);
    job_locate_error(job);
    return false;
}

bool option_is_given(const Settings *settings, const char *option) {
    for (const char *const *given = settings->engine.options; *given; given++)
        if (strcmp(*given, option) == 0)
            return true;
    return settings->engine.trace && strcmp(option, "trace") == 0;
}

static bool must_be_named(const Engine *engine, const Settings *settings) {
    for (const char *const *option = engine->options_when_named; option && *option; option++)
        if (option_is_given(settings, *option))
            return true;
    return false;
}

/* If no engine will do, the best to complain of is one that has the first option. */
static int fitness(const Engine *engine, const Job *job, const Settings *settings) {
    const char *first_option = settings->engine.options[0];
    if (!engine_takes(engine, job))
        return 0;
    if (foreign_option(job, settings, engine) || must_be_named(engine, settings))
        return first_option && engine_has_option(engine, first_option) ? 2 : 1;
    return settings->output.print == PRINT_NONE && engine->runs_until_idle ? 4 : 3;
}

/* The first row is the default, so to name it is to leave the choice open. */
const Engine *engine_choose(const Job *job, const Settings *settings) {
    if (settings->output.print == PRINT_GRAPH) {
        error_set(job->context, LAMSTAR_BAD_INPUT, "--print graph is only for 'decode'");
        return NULL;
    }
    const Engine *engine = engine_named(settings->engine.name, job);
    if (!engine || engine == engine_at(0)) {
        int best = -1;
        for (size_t i = 0; engine_at(i); i++) {
            int found = fitness(engine_at(i), job, settings);
            engine = found > best ? engine_at(i) : engine;
            best = found > best ? found : best;
        }
    }
    return check_engine(engine, job, settings) ? engine : NULL;
}
