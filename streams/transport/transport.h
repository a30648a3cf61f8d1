/* This folder moves bytes through files, pipes and ZeroMQ, and between the units of a machine. This
 * is its one interface for streams, which knows nothing of items. Bytes arrive in the order in
 * which they were sent, and a stream that is cut short is an error and never an end. */
#ifndef STREAMS_TRANSPORT_TRANSPORT_H
#define STREAMS_TRANSPORT_TRANSPORT_H

#include "base/source.h"
#include "streams/transport/socket.h"

/* The writing end. The first member of each transport's own. */
typedef struct Outlet Outlet;
struct Outlet {
    /* Takes whole frames or lines, and waits while the reader is behind. With no bytes it only
     * looks whether the reader is still there. It sends less than all only if a save is waiting. */
    bool (*send)(Outlet *outlet, const char *bytes, size_t size, size_t *sent);
    /* Makes sure, as far as it can, that the reader has all the actions. */
    bool (*finish)(Outlet *outlet, uint64_t actions);
    void (*destroy)(Outlet *outlet);
    /* Only a file that is written in place has these. The first makes it last, and finds its size
     * and the checksum of its tail. The second cuts it back to that size, if it has that tail
     * there. */
    bool (*tell)(Outlet *outlet, uint64_t *size, uint32_t *tail);
    bool (*go_back)(Outlet *outlet, uint64_t size, uint32_t tail);
    bool speaks_first; /* its reader knows of it only once it has sent something */
    bool replaces;     /* an old file goes when it finishes */
    bool gave_up;      /* so the old file stays after all, and the new one beside it */
};

/* The reading end. Writers are numbered from 0. */
typedef struct Inlet Inlet;
struct Inlet {
    /* Waits for more bytes of any writer. The inlet owns `*source`, which is always the same for
     * one writer, and is NULL when there will be no more. */
    bool (*next)(Inlet *inlet, size_t *writer, Source **source);
    /* A writer's stream has ended well. May be NULL. */
    bool (*confirm)(Inlet *inlet, size_t writer, uint64_t actions);
    void (*destroy)(Inlet *inlet);
    bool may_join_late; /* it may have missed the start of the stream */
};

bool is_socket_address(const char *name);

/* How the options have a writer, or a reader, open a socket. */
SocketPlan writer_plan(const Context *context, const char *address);
SocketPlan reader_plan(const Context *context, const char *address);

/* These borrow their strings. */
Outlet *file_outlet_open(Context *context, const char *path);
Outlet *socket_outlet_open(Context *context, const char *address);
Outlet *plain_outlet_open(Context *context, const char *address);
/* Takes over the source, which may be NULL after a failure. */
Inlet *source_inlet_new(Context *context, Source *source);
Inlet *socket_inlet_open(Context *context, const char *address);
Inlet *plain_inlet_open(Context *context, const char *address);

#endif
