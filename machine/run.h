/* A job on an engine, under the limits. A run is a cursor: its result grows when it is advanced. */
#ifndef MACHINE_RUN_H
#define MACHINE_RUN_H

#include "machine/engine.h"

/* It must not move once it has begun. */
typedef struct {
    const Engine *engine;
    const Job *job;
    Settings settings; /* its own copy, which nothing changes */
    Result result;
    Input *input; /* may be NULL */
    void *state;
    uint64_t steps_left;
    bool is_done;
    bool needs_input; /* the next slice starts with a wait for it */
} Run;

/* Borrows the job. The caller ends the run even if this fails. */
bool run_begin(Run *run, const Engine *engine, const Job *job, const Settings *settings);
/* Takes one slice. It fails at a limit, and what the result has by then still holds. */
bool run_advance(Run *run);
/* Adds the counters to the statistics, and frees all that it holds. */
void run_end(Run *run);

/* Runs a job to its end, and gives the sink the result after each slice. The time that the sink
 * takes counts against the limit. */
bool run_to_sink(const Engine *engine, const Job *job, const Settings *settings, ResultSink *sink);

/* Chooses the engine for a job that a user has asked for, and notes that in the statistics. */
const Engine *run_choose_engine(const Job *job, const Settings *settings);

#endif
