/* A way to read a job's result actions. A job names its reading when it begins. */
#ifndef MACHINE_STREAM_READBACK_READER_H
#define MACHINE_STREAM_READBACK_READER_H

#include "core/term.h"
#include "streams/item.h"

typedef enum {
    READ_WHOLE,
    READ_CUT,     /* the result is as large as --max-size allows */
    READ_WAITING, /* it needs more result actions */
    READ_PAUSED   /* it has had its share of time */
} ReadState;

static inline bool is_printable(ReadState state) {
    return state == READ_WHOLE || state == READ_CUT;
}

typedef struct {
    const char *name;
    /* The result can be whole although the machine never falls idle. */
    bool outruns_machine;
    /* The sink takes one job's result, and is the reader that the other functions get. */
    Sink *(*open)(Context *context);
    /* Reads for about a millisecond at most. Fails if it would wait on a job that has ended. */
    bool (*advance)(Sink *reader, ReadState *state);
    bool (*print)(Sink *reader, Output *out);
    /* Writes what is known of the result so far, which `print` then leaves out. With `last` no more
     * will come, and it ends the line. NULL if only a whole result can be printed. */
    bool (*print_part)(Sink *reader, bool last, Output *out);
} Reading;

extern const Reading term_reading, value_reading, nat_reading, words_reading, accept_reading;

/* What a reader of term_reading has read. */
const Term *readback_term(const Sink *reader);

/* A job that names none is read as a term. Fails on an unknown name. */
const Reading *reading_named(Context *context, const char *name);

#endif
