/* This folder has the operations of the stream calculus (Lai et al., §2.3). Each reads its operands
 * only as far as its next item needs, so it works on endless streams. This header has what they
 * share: their operands, and storage that is freed for them. */
#ifndef STREAMS_CALCULUS_OPERATION_H
#define STREAMS_CALCULUS_OPERATION_H

#include "base/symbols.h"
#include "streams/tape.h"

#include <lamstar/calculus.h>

/* The first member of each operation's own state. */
typedef struct {
    Stream stream;
    Stream *operands[2];
    Map maps[2];
    Text keys[2];
    Symbols seen;
    Tape tape;
    Item item; /* for an item that the operation makes up */
} Operation;

/* A zeroed state of `size` bytes that owns `count` operands, or NULL after destroying them. */
void *operation_new(size_t size, bool (*next)(Stream *, const Item **), size_t count, Stream *first,
                    Stream *second);

/* Returns the stream, or destroys it and returns NULL. */
Stream *operation_if(Operation *operation, bool succeeded);

static inline bool pull(Stream *stream, const Item **item) {
    return stream->next(stream, item);
}

static inline bool yield(Operation *operation, Item made, const Item **item) {
    operation->item = made;
    *item = &operation->item;
    return true;
}

static inline bool is_job_boundary(const Item *item) {
    return item->kind == LAMSTAR_BEGIN || item->kind == LAMSTAR_END;
}

/* Skips to the next element; NULL at the end. */
bool pull_element(Stream *stream, const Item **item);
/* NULL stands for a null action. Job numbers do not count, since each stream has its own. */
bool same_element(Context *context, const Item *one, const Item *other, Text keys[2], bool *same);

#endif
