/* Items that are kept in memory as frames, to be played again. Nothing checks them against their
 * jobs, so a spool can hold any stretch of a stream. */
#ifndef STREAMS_SPOOL_H
#define STREAMS_SPOOL_H

#include "streams/wire/format.h"

typedef struct {
    Sink sink;
    Packer *packer; /* its bytes are whole once it has been sealed */
    uint64_t items, actions;
} Spool;

/* It can be destroyed even if this fails, or if it is only zeroed. Closing its sink adds an end. */
bool spool_init(Spool *spool, Context *context);
void spool_destroy(Spool *spool);
/* Seals it, and returns the bytes, which the caller may take away. NULL on failure. */
Text *spool_seal(Spool *spool);
/* After it has been sealed. */
void spool_clear(Spool *spool);

static inline bool spool_put(Spool *spool, const Item *item) {
    return spool->sink.put(&spool->sink, item);
}

/* Frames as a stream, which ends with them. */
typedef struct {
    Stream stream;
    Progress progress;
    Unpacker *unpacker;
    Item item;
    bool has_end; /* it has come to the end of a whole stream */
} Playback;

/* It borrows the name and the bytes, and must not move. It can be closed even if this fails. */
bool playback_open(Playback *playback, Context *context, const char *name, const char *bytes,
                   size_t size);
void playback_close(Playback *playback);

/* Puts all the items of some frames into a sink, as they are. */
bool play_frames(Sink *sink, const char *name, const char *bytes, size_t size);

#endif
