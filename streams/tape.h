/* A sink that keeps what it gets, to be played again. It keeps no job numbers. */
#ifndef STREAMS_TAPE_H
#define STREAMS_TAPE_H

#include "streams/item.h"

typedef struct {
    Sink sink;
    ARRAY(struct TapeRecord) records;
    ARRAY(Letter) letters;
    Text labels;
} Tape;

void tape_init(Tape *tape, Context *context);
/* Frees all that it holds, and leaves it empty. */
void tape_clear(Tape *tape);

static inline bool tape_put(Tape *tape, const Item *item) {
    return tape->sink.put(&tape->sink, item);
}

/* Its weight and label last until the tape changes. */
Item tape_item(const Tape *tape, size_t index, uint64_t job);

#endif
