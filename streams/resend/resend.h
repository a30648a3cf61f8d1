/* This folder has the two ends of a stream that outlives its connection, and either process.
 *
 * The writer cuts the stream into *parcels*, each of which says where it belongs. It keeps them
 * until the reader calls them *safe*, and sends them again on each new connection. The reader takes
 * only the items that come next for it, so none is lost and none comes twice. Each parcel has the
 * digest of all before it, so a writer that starts again with another stream is refused. */
#ifndef STREAMS_RESEND_RESEND_H
#define STREAMS_RESEND_RESEND_H

#include "streams/mark.h"
#include "streams/spool.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

typedef Lamstar__Wire__Parcel Parcel;

enum { MAGIC_SIZE = sizeof PARCEL_MAGIC - 1 };

/* NULL on failure. */
Sink *sender_open(Context *context, const char *address);
Stream *receiver_open(Context *context, const char *address);

#endif
