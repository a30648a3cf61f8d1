/* One job of a reducer, on a machine of its own. So jobs share no names and no queue, and all that
 * a job holds is freed when it ends. */
#ifndef MACHINE_REDUCE_TASK_H
#define MACHINE_REDUCE_TASK_H

#include "machine/stream/machine.h"

/* The output that the tasks share. A failure to write is only noted, so that it breaks no machine
 * in the middle of a step, and their state can still be saved. */
typedef struct {
    Sink *sink;
    Error failure;
} SharedOutput;

void shared_output_put(SharedOutput *output, const Item *item);

typedef struct Task {
    Sink results; /* what its machine puts out */
    struct Task *previous, *next;
    SharedOutput *output;
    uint64_t input_job, output_job;
    uint64_t open_as; /* its job in the stream being read: the input, or a saved state */
    char *reading, *origin;
    Machine *machine;
    /* The result so far: for a saved state, or until it is known whether a watcher is needed. */
    Tape log;
    bool logging;
    /* A reader of the result, for a job that can be whole before it falls idle. */
    bool wants_watcher;
    Reader *watcher;
    Result watched; /* which is thrown away as it comes */
    uint64_t slices, steps, work;
    double seconds;
    size_t memory;
} Task;

typedef enum {
    TASK_GOES_ON,
    TASK_DONE,
    TASK_CUT,   /* as much of its result is known as --max-size allows */
    TASK_FAILED /* with the context's last error */
} TaskState;

Task *task_new(Context *context, SharedOutput *output, const Item *begin);
void task_destroy(Task *task);

TaskState task_put(Task *task, const Item *item);
/* For a job that has failed upstream. What has come may be a result that is of use as it is. */
void task_pass_results_on(Task *task);
bool task_can_run(const Task *task);
/* Runs one slice, of at most `steps` steps. */
TaskState task_run(Task *task, uint64_t steps);

#endif
