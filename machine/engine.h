/* machine/ has the engines, each in a folder of its own, and what runs and compares them. An engine
 * takes a job, and gives its result as events (core/result.h). It never prints, and knows neither a
 * language nor another engine. It works in slices, so that its caller can stop it at any time.
 *
 * This header says what an engine provides. Each has one row in the table in engines.c, from which
 * the options, the help, `check` and `draw` learn of it. */
#ifndef MACHINE_ENGINE_H
#define MACHINE_ENGINE_H

#include "core/result.h"
#include "streams/job.h"

/* All that an engine is given. It borrows each part for as long as it lives. */
typedef struct {
    Context *context;
    const Job *job; /* it may belong to the context of another thread */
    const Settings *settings;
    Result *result; /* under `--print none` an engine need not add to it */
    Input *input;   /* NULL unless the job reads */
} Evaluation;

/* No engine waits for input. It asks for more, once it has added all that comes before that. */
typedef enum { ENGINE_RUNNING, ENGINE_DONE, ENGINE_OUT_OF_STEPS, ENGINE_NEEDS_INPUT } EngineState;

typedef enum {
    TAKES_PURE_TERMS,
    TAKES_ANY_TERM,
    TAKES_ACTIONS,
    TAKES_FUN,
    TAKES_NETS,
    TAKES_RHO_TERMS
} Takes;

/* One way in which `check` runs an engine on a term. */
typedef struct {
    const char *name;
    const char *options;                      /* that replay it */
    const char *betas;                        /* the statistic that counts β-steps, or NULL */
    void (*adjust)(EngineSettings *settings); /* may be NULL */
} Trial;

typedef struct Picture Picture;

typedef struct {
    /* Rows that follow one another may share a name, and the first that takes a job runs it. The
     * first of them speaks for all in the next three members. */
    const char *name;
    const char *summary;
    const char *ability; /* what it runs, for the message that it cannot */
    const char *const
        *options; /* those that not every engine has; NULL ends the list, or is none */
    const char *const *options_when_named; /* those of them that never select it; likewise */
    Takes takes;
    bool is_weak;         /* it stops at a weak head normal form */
    bool runs_until_idle; /* under `--print none`, for which it is therefore the default */
    bool counts_steps;    /* it adds the statistic "steps" itself */
    const Trial *trials;  /* a NULL name ends the list; may be NULL */
    /* Returns its state, or NULL on failure. It copies the evaluation if it needs it later. */
    void *(*load)(const Evaluation *evaluation);
    /* Works for about a millisecond, takes the steps that it uses from `*steps`, and adds what it
     * has found to the result. What it has added holds even if it fails. */
    bool (*advance)(void *self, uint64_t *steps, EngineState *state);
    /* Adds its counters to the context's statistics, and frees its state. */
    void (*destroy)(void *self);
    /* The length of its queue. May be NULL. */
    uint64_t (*count_pending)(const void *self);
    /* Draws its graph as it is between two steps. May be NULL. */
    bool (*sketch)(void *self, Picture *picture);
} Engine;

#define ENGINE_OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define ENGINE_TRIALS(...) ((const Trial[]){__VA_ARGS__, {0}})

/* A row of the table, or NULL past the last. */
const Engine *engine_at(size_t index);
/* The same with one row for each name, and if `with_pictures` only those that can be drawn. */
const Engine *engine_listed(size_t index, bool with_pictures);
/* The first row of that name that takes the job, or else the first of that name, or else NULL. */
const Engine *engine_named(const char *name, const Job *job);

bool engine_takes(const Engine *engine, const Job *job);
bool engine_has_option(const Engine *engine, const char *option);
bool option_is_given(const Settings *settings, const char *option);
/* Whether an option is one that only some engines have. */
bool engines_own_option(const char *option);

/* The stream machine is drawn from its trace, and so has no `sketch`. */
static inline bool engine_has_pictures(const Engine *engine) {
    return engine->sketch || engine->takes == TAKES_ACTIONS;
}

/* The one that the settings name or imply. It fails, with NULL, if that cannot run the job so. */
const Engine *engine_choose(const Job *job, const Settings *settings);

#endif
