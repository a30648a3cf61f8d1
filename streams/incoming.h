/* What one writer sends, as items. It tells text from frames, checks that each item is within its
 * job, and gives the jobs new numbers, so that the names of two writers never meet. */
#ifndef STREAMS_INCOMING_H
#define STREAMS_INCOMING_H

#include "streams/wire/format.h"

/* It starts zeroed, but for `jobs` and the context and source of `progress`, which it borrows. */
typedef struct {
    Progress progress;
    uint64_t *jobs;     /* counts those of all writers */
    Unpacker *unpacker; /* NULL between two streams */
    uint64_t latest_given,
        latest;  /* the job of the latest item, to spare the map; 0 if it has ended */
    bool ending; /* the stream has ended, and its open jobs are being ended */
    size_t cursor;
} Incoming;

/* GOT_END comes after the ends of the jobs that were still open. `progress.actions` then has the
 * stream's count. An error has its position. */
bool incoming_next(Incoming *incoming, Item *item, Got *got);
/* The source will have no more bytes. It fails if the stream needed an end. */
bool incoming_stop(Incoming *incoming);
void incoming_destroy(Incoming *incoming);

#endif
