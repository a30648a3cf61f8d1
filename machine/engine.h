/* What an engine provides. Each has a row in the table in run.c, and none knows another. */
#ifndef MACHINE_ENGINE_H
#define MACHINE_ENGINE_H

#include "frontends/job.h"

typedef enum { ENGINE_RUNNING, ENGINE_DONE, ENGINE_OUT_OF_STEPS } EngineState;

typedef struct {
    const char *name;
    /* Borrows the job. Under `--print none` the engine need not prepare a result. */
    void *(*load)(const Job *job);
    /* Works for about a millisecond, and takes the steps that it uses from `*steps`. */
    bool (*advance)(void *self, uint64_t *steps, EngineState *state);
    bool (*print)(void *self, Output *out);
    /* Writes what is known of a list so far, which `print` then leaves out. With `last` the run has
     * failed, and it ends the line. */
    bool (*print_part)(void *self, bool last, Output *out);
    /* Adds its counters to the context's statistics. */
    void (*destroy)(void *self);
} Engine;

extern const Engine stream_engine;

#endif
