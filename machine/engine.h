/* What an engine provides. Each has a row in the table in choose.c, and none knows another. */
#ifndef MACHINE_ENGINE_H
#define MACHINE_ENGINE_H

#include "streams/job.h"

typedef enum { ENGINE_RUNNING, ENGINE_DONE, ENGINE_OUT_OF_STEPS } EngineState;

typedef struct Picture Picture;

typedef struct {
    const char *name;
    enum { TAKES_PURE_TERMS, TAKES_ANY_TERM, TAKES_ACTIONS, TAKES_NETS, TAKES_RHO_TERMS } takes;
    /* Borrows the job, which may belong to the context of another thread. Under `--print none` the
     * engine need not prepare a result. */
    void *(*load)(Context *context, const Job *job);
    /* Works for about a millisecond, and takes the steps that it uses from `*steps`. */
    bool (*advance)(void *self, uint64_t *steps, EngineState *state);
    /* NULL if the result is just its parts. */
    bool (*print)(void *self, Output *out);
    /* Writes what is known of a list so far, which `print` then leaves out. With `last` the run has
     * failed, and it ends the line. May be NULL. */
    bool (*print_part)(void *self, bool last, Output *out);
    /* Adds its counters to the context's statistics. */
    void (*destroy)(void *self);
    /* The length of its queue. May be NULL. */
    uint64_t (*count_pending)(const void *self);
    /* Draws its graph as it is between two steps. May be NULL. */
    bool (*sketch)(void *self, Picture *picture);
} Engine;

extern const Engine auto_engine, lazy_engine, sharing_engine, stream_engine, token_engine,
    sam_engine, net_engine, rho_engine;

static inline bool engine_print_part(const Engine *engine, void *self, bool last, Output *out) {
    return !engine->print_part || engine->print_part(self, last, out);
}

static inline bool engine_print(const Engine *engine, void *self, Output *out) {
    return engine->print ? engine->print(self, out) : engine->print_part(self, true, out);
}

bool engine_takes(const Engine *engine, const Job *job);
/* The one that the options name or imply. Fails if it cannot run the job so. */
const Engine *engine_choose(const Job *job);
/* Runs a job under the limits, and writes its result. */
bool engine_run(const Engine *engine, const Job *job, Output *out);

#endif
