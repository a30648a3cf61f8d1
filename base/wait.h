/* Waiting for input without holding anything back.
 *
 * Whatever has work left over registers a chore: a writer with a batch that is not full, a reducer
 * with jobs to run, a decoder with results to read. Every read does the chores while it has nothing
 * to read, and now and then even if it has. So a reader can simply block, on one thread. */
#ifndef BASE_WAIT_H
#define BASE_WAIT_H

#include "base/context.h"

typedef struct Chore {
    /* Does a slice of work, and sets `*more` if some is left. It must not read. */
    bool (*work)(void *self, bool *more);
    void *self;
    int wake_file; /* 0, or a file that becomes readable when the chore may have work */
    struct Chore *next;
} Chore;

/* No wait is longer, so that an interruption or a lost peer is soon noticed. */
enum { LONGEST_WAIT_MS = 100 };

/* The newest chore goes first, which puts a producer before the sink that it was made with. */
void chore_add(Context *context, Chore *chore);
void chore_remove(Context *context, Chore *chore);

/* What every read calls first. If the input is not `ready`, it may then sleep for `*sleep_ms`. */
bool chores_do(Context *context, bool ready, int *sleep_ms);

enum { MOST_WAKE_FILES = 4 };

/* The files that a read should wake for, beside its own. It returns their number. */
size_t chores_wake_files(const Context *context, int files[MOST_WAKE_FILES]);

bool wait_to_read(Context *context, int file);

/* A write that is held up leaves the rest for later while this is so, to let the state be saved. */
bool is_save_waiting(Context *context);
bool fail_unsent(Context *context);
/* What a write calls while it is held up, since the time `since`. */
bool may_wait_to_write(Context *context, double since);

#endif
