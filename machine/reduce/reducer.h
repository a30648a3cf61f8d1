/* This folder runs the jobs of a stream by turns, while it reads more. Each job has a machine of
 * its own, so no job starves another, a failure ends only its own job, and a job's memory goes when
 * it ends. Between two slices the whole state can be saved as a stream.
 *
 * This header has the jobs. It never waits, and its owner says when to take an item or run a slice.
 * The owners are reduce.c, for one stream, and a session of machine/serve/. */
#ifndef MACHINE_REDUCE_REDUCER_H
#define MACHINE_REDUCE_REDUCER_H

#include "machine/reduce/task.h"

/* It starts zeroed, but for the context and the output's sink. */
typedef struct {
    Context *context;
    SharedOutput output;
    Task *first, *last;
    uint64_t count;
    Map open_jobs; /* the tasks whose input has not ended, by their job in the stream being read */
    /* For each job that the input has suspended and not resumed, in order: whether it had a task.
     */
    ARRAY(bool) suspended;
    size_t resumed;
    bool restoring; /* the stream being read is a saved state */
    bool input_ended;
    bool no_more_jobs;
    uint64_t outlived; /* an open job that has ended before its input, or 0 */
    double outlived_since;
    uint64_t steps, work;
    uint64_t events; /* it grows with every change */
    Error failure;   /* of the first job that has failed */
} Reducer;

/* These fail only for what concerns all jobs. A job's own failure goes to the reporter. */

/* A job has its first slice as soon as its input ends. */
bool reducer_take(Reducer *reducer, const Item *item, uint64_t steps);
bool reducer_end_input(Reducer *reducer);
/* One slice, of at most `steps` steps, which may end the task. */
bool reducer_run(Reducer *reducer, Task *task, uint64_t steps);

/* Whether its owner should read no more for now. */
bool reducer_holds_input(const Reducer *reducer);

/* Puts each unfinished job. One whose input has not ended is suspended, for that to go on with. */
bool reducer_save(Reducer *reducer, Sink *sink);
/* After such jobs have been taken with `restoring` set, during which none runs. */
bool reducer_resume(Reducer *reducer, bool input_ended);

/* Ends each job in the output, for a later run to go on with. */
void reducer_suspend(Reducer *reducer);
/* Drops all jobs without a word, and frees what it holds. It can then be used again. */
void reducer_clear(Reducer *reducer);

#endif
