/* A reducer that takes checkpoints, and goes back to one after a kill or the loss of a unit.
 *
 * A checkpoint has the state, and the places that the input and the output had reached. A run from
 * there need not put out the same items again, so nothing that comes after it may reach a reader
 * for good. A file is cut back. Any other output that must be exact is *held* in memory, and let
 * out by the checkpoint that accounts for it. */
#ifndef MACHINE_REDUCE_RECOVERY_H
#define MACHINE_REDUCE_RECOVERY_H

#include "machine/reduce/checkpoint.h"
#include "machine/reduce/reducer.h"
#include "streams/mark.h"

typedef struct {
    Context *context;
    Reducer *reducer;
    Stream *input; /* may be NULL */
    Sink *output;
    Folder folder;
    Mark read;
    Mark saved;    /* in the current checkpoint */
    Mark secured;  /* in the one before, so the writer may forget what lies before it */
    Spool unsaved; /* the input since the current checkpoint, if it may be needed again */
    bool keeps_input;
    Spool held;
    bool holds;
    uint64_t events_saved;
    double saved_at, cost;
    bool is_failing; /* the latest checkpoint could not be written */
} Recovery;

/* Takes an empty reducer to the latest checkpoint that fits its input and output, or takes a first
 * one. NULL on failure. */
Recovery *recovery_start(Reducer *reducer, Stream *input);
/* It takes NULL. */
void recovery_destroy(Recovery *recovery);

/* For each item of the input before the reducer takes it, and with NULL for the end. */
bool recovery_note(Recovery *recovery, const Item *item);
/* Between two slices, takes a checkpoint if one is due or asked for. It fails if a unit is lost. */
bool recovery_attend(Recovery *recovery, SaveRequest request, bool *stops);
bool recovery_finish(Recovery *recovery);
/* After a failure. If that was the loss of a unit, it goes back and on without it. */
bool recovery_survive(Recovery *recovery);
/* After a stop, gives the reducer its output back. It declines if that must wait for the next run.
 */
bool recovery_let_go(Recovery *recovery);

/* For restart.c. Leaves the input at `read`, with all since the checkpoint in `unsaved`. */
bool recovery_choose(Recovery *recovery, Checkpoint *chosen);
/* Takes the output back to a checkpoint's place. */
bool recovery_rewind(Recovery *recovery, const Record *record);

#endif
