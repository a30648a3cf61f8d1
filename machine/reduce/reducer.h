/* This folder runs the jobs of a stream by turns, while it reads more. Each job has a machine of
 * its own, so no job starves another, a failure ends only its own job, and a job's memory goes when
 * it ends. Between two slices the whole state can be saved as a stream. */
#ifndef MACHINE_REDUCE_REDUCER_H
#define MACHINE_REDUCE_REDUCER_H

#include "base/wait.h"
#include "machine/reduce/task.h"

/* How much of the input has been read. The digest is kept only when a state may be saved. */
typedef struct {
    uint64_t items;
    uint64_t digest;
    bool ended;
} InputMark;

typedef struct {
    Context *context;
    SharedOutput output;
    Chore chore;
    Task *first, *last;
    Map open_jobs; /* the tasks whose input has not ended, by their job in the stream being read */
    InputMark input;
    bool restoring; /* the stream being read is a saved state */
    bool suspended;
    bool no_more_jobs;
    uint64_t outlived; /* an open job that has ended before its input, or 0 */
    double outlived_since;
    bool is_satisfied; /* it has failed only so as to stop reading that input */
    uint64_t steps, work;
    uint64_t rounds;
    uint64_t long_runners; /* in the last round */
} Reducer;

void mark_item(InputMark *mark, const Item *item, bool with_digest);

/* Finds out at the start whether a state could be saved. */
bool check_save_path(Context *context);
/* Writes the state to the file that the option "save" names, in place of what was there. */
bool reducer_save(Reducer *reducer);
/* Reads what a saved state had read already, and checks that it is the same. */
bool skip_to_mark(Context *context, Stream *input, InputMark mark);

#endif
