/* A ZeroMQ socket that knows who its peers are, and when one is gone.
 *
 * ZeroMQ hides connections: it reconnects, queues for peers that are absent, and drops what it had
 * for those that left. So this watches the socket's monitor. A peer is *lost* when more peers have
 * shaken hands, and have not been released, than there are connections. */
#ifndef STREAMS_TRANSPORT_SOCKET_H
#define STREAMS_TRANSPORT_SOCKET_H

#include "base/context.h"

typedef struct Socket Socket;

/* The peers of a bound socket are numbered from 0 as they first speak. One that connects has 0. */
typedef struct {
    size_t peer;
    const char *bytes; /* NULL if no message came; they last until the next one */
    size_t size;
} Message;

typedef struct {
    const char *address;
    const char *other_end; /* for messages, such as "the reader" */
    bool binds;            /* as a ROUTER; else it connects as a DEALER */
    int silence_ms; /* after which a peer is gone. ZeroMQ's own thread answers for a busy one. */
    double wait;    /* for all of `peers` to come; 0 for ever */
    uint64_t peers;
    /* Between units. The bound socket then minds no peer's going, and its queue has no limit. */
    bool in_mesh;
    size_t unit;     /* at the other end, whose key has that place in the option "allow" */
    Socket *sibling; /* whose thread it shares; that one is closed last */
} SocketPlan;

/* It borrows the strings. */
Socket *socket_open(Context *context, SocketPlan plan);
/* Waits up to `patience` seconds for the peers to hang up, so that the last words reach them. */
void socket_close(Socket *socket, double patience);

/* Never waits: the protocol above bounds what is under way. */
bool socket_send(Socket *socket, size_t peer, const void *bytes, size_t size);

/* Waits up to `sleep_ms`. With no message left, it fails if a peer is lost, if the other end
 * refuses us, or if none has come in time. */
bool socket_receive(Socket *socket, int sleep_ms, Message *message);

/* One more peer may now hang up. */
void socket_release_peer(Socket *socket);

#endif
