/* The table of engines. */
#include "machine/engine.h"

/* With no --engine, the first that can run a job and has all its options does. */
// clang-format off
#define ENGINES(ROW) \
    ROW(race_engine) \
    ROW(lazy_engine) \
    ROW(sharing_engine) \
    ROW(stream_engine) \
    ROW(token_engine) \
    ROW(sam_engine) \
    ROW(net_script_engine) ROW(net_fun_engine) ROW(net_lambda_engine) \
    ROW(rho_engine)
// clang-format on

#define DECLARE(engine) extern const Engine engine;
#define ADDRESS(engine) &(engine),
ENGINES(DECLARE)
static const Engine *const engines[] = {ENGINES(ADDRESS)};

const Engine *engine_at(size_t index) {
    return index < COUNT_OF(engines) ? engines[index] : NULL;
}

const Engine *engine_listed(size_t index, bool with_pictures) {
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (engines[i]->summary && (!with_pictures || engine_has_pictures(engines[i])) && !index--)
            return engines[i];
    return NULL;
}

const Engine *engine_named(const char *name, const Job *job) {
    const Engine *first = NULL;
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        if (strcmp(engines[i]->name, name) != 0)
            continue;
        if (!job || engine_takes(engines[i], job))
            return engines[i];
        first = first ? first : engines[i];
    }
    return first;
}

bool engine_takes(const Engine *engine, const Job *job) {
    switch (engine->takes) {
    case TAKES_PURE_TERMS:
        return job_has_term(job) && !job->term.has_data;
    case TAKES_ANY_TERM:
        return job_has_term(job);
    case TAKES_ACTIONS:
        return job_has_actions(job);
    case TAKES_FUN:
        return job->kind == JOB_FUN && job->translate;
    case TAKES_NETS:
        return job->kind == JOB_NET;
    default:
        return job->kind == JOB_RHO;
    }
}

bool engine_has_option(const Engine *engine, const char *option) {
    for (const char *const *own = engine_named(engine->name, NULL)->options; own && *own; own++)
        if (strcmp(*own, option) == 0)
            return true;
    return false;
}

bool engines_own_option(const char *option) {
    for (size_t i = 0; i < COUNT_OF(engines); i++)
        if (engines[i]->options && engine_has_option(engines[i], option))
            return true;
    return false;
}
