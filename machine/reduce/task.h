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

/* Input that comes faster than a job uses it would pile up, so the reducer stops reading. But the
 * job may never be idle, and others may follow it, so each stop is only longer than the last. */
typedef struct {
    uint64_t ahead; /* items since it was idle, or since the last stop */
    uint64_t slices, patience;
} Pace;

typedef struct Task {
    Sink results; /* what its machine puts out */
    struct Task *previous, *next;
    SharedOutput *output;
    uint64_t input_job, output_job;
    uint64_t open_as; /* its job in the stream being read: the input, or a saved state */
    char *reading, *origin;
    JobLabel label; /* an output list's place is that of the log's start */
    Pace pace;
    Error upstream; /* why an open job's input has failed, which ends the job once it is idle */
    Machine *machine;
    /* The result so far: for a saved state, or until it is known whether a watcher is needed. */
    Tape log;
    bool logging;
    size_t log_kept; /* by the last pruning */
    /* The machine's reader is the task's *watcher*, for a job that can be whole before it is idle.
     */
    bool wants_watcher;
    Reader *watcher; /* may be NULL; the machine borrows it, or else may have a reader of its own */
    Result watched;  /* which is thrown away as it comes */
    uint64_t slices, steps, work;
    uint64_t steps_before; /* the checkpoint that it comes from */
    double seconds;
    size_t memory;
} Task;

typedef enum {
    TASK_GOES_ON,
    TASK_DONE,
    TASK_CUT, /* as much of its result is known as --max-size allows */
    TASK_FAILED_UPSTREAM,
    TASK_FAILED /* with the context's last error */
} TaskState;

Task *task_new(Context *context, SharedOutput *output, const Item *begin);
void task_destroy(Task *task);

TaskState task_put(Task *task, const Item *item);
/* For the END of a job that has failed. What has come may give a result that is of use as it is. */
TaskState task_fail_upstream(Task *task, const Item *end);
/* Whether the reducer should read no more for now. */
bool task_holds_input(const Task *task);
/* Puts it as one job of a saved state. */
bool task_save(Task *task, Sink *sink);
uint64_t task_steps(const Task *task);
bool task_can_run(const Task *task);
/* Runs one slice, of at most `steps` steps. */
TaskState task_run(Task *task, uint64_t steps);

#endif
