/* Which engine runs a job. */
#include "core/rho.h"
#include "machine/engine.h"

#include <string.h>

/* With no --engine, the first that can run a job and has all its options does. */
static const Engine *const engines[] = {&auto_engine,    &stream_engine, &lazy_engine,
                                        &sharing_engine, &token_engine,  &sam_engine,
                                        &net_engine,     &rho_engine};

bool engine_takes(const Engine *engine, const Job *job) {
    bool is_pure = job->term.root && !job->term.has_data;
    switch (engine->takes) {
    case TAKES_PURE_TERMS:
        return is_pure;
    case TAKES_ANY_TERM:
        return job->term.root;
    case TAKES_ACTIONS:
        return job_has_actions(job);
    case TAKES_NETS:
        return is_pure || job->net || (job->rho && job->rho->flat);
    default:
        return job->rho && !job->rho->flat;
    }
}

static bool is_among(const char *names, const char *name) {
    const char *found = strstr(names, name);
    return found && (!found[strlen(name)] || found[strlen(name)] == '|');
}

/* An option that has been given, and that the engine lacks; or NULL. */
static const char *foreign_option(const Context *context, const Engine *engine,
                                  const char **owners) {
    const Options *options = &context->options;
    for (size_t i = 0; i < ENGINE_SETS && options->engines_wanted[i]; i++) {
        *owners = options->engines_wanted[i];
        if (!is_among(*owners, engine->name))
            return options->wanted_by[i];
    }
    *owners = context->trace ? "stream|rho" : "stream";
    if (context->trace && !is_among(*owners, engine->name))
        return "trace";
    *owners = "stream";
    if (engine == &stream_engine)
        return NULL;
    return context->dump ? "dump" : context->network && !options->units ? "peers" : NULL;
}

static bool check_engine(const Engine *engine, const Job *job) {
    static const char *const abilities[] = {[TAKES_PURE_TERMS] = "pure λ-terms",
                                            [TAKES_ANY_TERM] = "terms",
                                            [TAKES_ACTIONS] = "what has a form as actions",
                                            [TAKES_NETS] =
                                                "pure λ-terms, and the inet and fun languages",
                                            [TAKES_RHO_TERMS] = "the rho language"};
    const char *owners = NULL;
    const char *option = foreign_option(job->context, engine, &owners);
    if (option)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "--%s is for --engine %s, not %s", option,
                    owners, engine->name);
    if (engine_takes(engine, job))
        return true;
    error_set(job->context, LAMSTAR_BAD_INPUT,
              "--engine %s runs only %s; leave it out to have one chosen", engine->name,
              abilities[engine->takes]);
    job_locate_error(job);
    return false;
}

/* If no engine will do, the one to complain of is the first that has the first option. */
static const Engine *default_engine(const Job *job) {
    const Options *options = &job->context->options;
    const char *owners = NULL;
    for (size_t i = options->print == PRINT_NONE; i < COUNT_OF(engines); i++)
        if (engine_takes(engines[i], job) && !foreign_option(job->context, engines[i], &owners))
            return engines[i];
    for (size_t i = 0; options->engines_wanted[0] && i < COUNT_OF(engines); i++)
        if (engine_takes(engines[i], job) && is_among(options->engines_wanted[0], engines[i]->name))
            return engines[i];
    size_t first = 0;
    while (!engine_takes(engines[first], job))
        first++;
    return engines[first];
}

const Engine *engine_choose(const Job *job) {
    const Engine *engine = &auto_engine;
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (strcmp(job->context->options.engine, engines[i]->name) == 0)
            engine = engines[i];
    if (engine == &auto_engine)
        engine = default_engine(job);
    return check_engine(engine, job) ? engine : NULL;
}
