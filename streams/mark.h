/* A place in a stream, which also tells that stream from others. */
#ifndef STREAMS_MARK_H
#define STREAMS_MARK_H

#include "streams/item.h"

/* It starts zeroed. */
typedef struct Mark {
    uint64_t items;
    uint64_t digest;
    bool ended;
} Mark;

/* The digest leaves out origins and messages, and is the same in either form of a stream.
 * Checkpoints depend on it, so it cannot change. */
void mark_pass(Mark *mark, const Item *item);

static inline bool is_same_place(Mark one, Mark other) {
    return one.items == other.items && one.digest == other.digest;
}

#endif
