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

/* Binds as a ROUTER or connects as a DEALER. It borrows both strings; `other_end` is for messages.
 */
Socket *socket_open(Context *context, const char *address, bool binds, const char *other_end);
/* Waits up to `patience` seconds for the peers to hang up, so that the last words reach them. */
void socket_close(Socket *socket, double patience);

/* Never waits: the protocol above bounds what is under way. */
bool socket_send(Socket *socket, size_t peer, const void *bytes, size_t size);

/* Waits up to `sleep_ms`. With no message left, it fails if a peer is lost, if the other end
 * refuses us, or if none has come within the option "wait". */
bool socket_receive(Socket *socket, int sleep_ms, Message *message);

/* One more peer may now hang up. */
void socket_release_peer(Socket *socket);

#endif
