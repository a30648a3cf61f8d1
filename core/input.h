/* What a job reads while it runs: a run of integers, which may never end.
 *
 * Only the thread that has opened an input fills it, and so waits for it. An engine takes items by
 * their number, through a cursor, on any thread. The newest stay for a while, so two engines can
 * race on one input although it is read once. A fault in the input is told only by the fill that
 * would have to pass it. */
#ifndef CORE_INPUT_H
#define CORE_INPUT_H

#include "base/source.h"
#include "core/operator.h"

typedef struct {
    int kind;        /* IO_NONE if the job reads nothing */
    bool is_natural; /* no number may be negative */
    Text start;      /* the bytes that come before those of the file */
    const char *path;
    /* IO_LINE_END borrows a source, and goes on after so many characters of its line. */
    Source *source;
    uint64_t skipped;
} InputPlan;

typedef struct Input Input;

/* It borrows what the plan refers to. */
Input *input_open(Context *context, const InputPlan *plan);
void input_close(Input *self);
/* Waits for one more item or the end, and takes any others that are at hand. */
bool input_fill(Input *input);
/* How often it has been filled. */
uint64_t input_fills(const Input *self);

/* It starts zeroed but for the first two. */
typedef struct {
    Context *context;
    Input *input;
    bool is_waiting; /* the last item that it was asked for has yet to come */
    uint64_t first, count;
    int64_t held[32];
} InputCursor;

/* How a cursor fails if another has left it so far behind that its item is gone. */
#define INPUT_IS_GONE LAMSTAR_CLOSED

/* Gives an integer, or nil past the end, unless it sets `is_waiting`. */
bool input_item(InputCursor *cursor, uint64_t number, Value *item);

/* Fails unless a character of IO_TEXT, which is at that position, can be an item. */
bool input_check_character(Context *context, uint32_t code, Position position);

/* What an item of a kind is called, and whether an integer is one. Those of lines are bytes. */
const char *io_item_name(int kind);

static inline bool io_admits(int kind, int64_t item) {
    return kind == IO_NUMBERS || (uint64_t)item <= (kind == IO_BITS ? 1 : UINT8_MAX);
}

#endif
