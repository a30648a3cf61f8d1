/* A reader waits at one side at a time. Scouts go through the same term ahead of it, each in an
 * argument of its own, only to find further sides at which it will wait. */
#ifndef MACHINE_STREAM_READBACK_SCOUTS_H
#define MACHINE_STREAM_READBACK_SCOUTS_H

#include "machine/stream/readback/trie.h"

typedef struct Scouts Scouts;

/* NULL on failure. */
Scouts *scouts_new(Context *context, size_t count);
void scouts_destroy(Scouts *self);

/* Moves one scout on for a bounded time. `*side` is the side at which it has come to wait, as
 * trie_open_side gives it, or 0 if that is no news. It is always the same trie. */
bool scouts_advance(Scouts *self, const Trie *trie, size_t number, uint32_t *side);

#endif
