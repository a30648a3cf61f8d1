/* A ZeroMQ socket that knows who its peers are, and when one is gone.
 *
 * ZeroMQ hides connections: it reconnects, queues for peers that are absent, and drops what it had
 * for those that left. So this watches the socket's monitor. A bound socket knows only of the peers
 * that have spoken, and a connection that says nothing can do it no harm. */
#ifndef STREAMS_TRANSPORT_SOCKET_H
#define STREAMS_TRANSPORT_SOCKET_H

#include "base/context.h"

typedef struct Socket Socket;
typedef struct Peer Peer;

/* Bytes, or the news that a peer is gone, which comes after all that it sent. If it is neither,
 * nothing has come. The bytes, and a peer that is gone, last until the next message. */
typedef struct {
    Peer *peer;   /* NULL unless the socket is a ROUTER */
    void **owner; /* a place for the caller's record of that peer, which starts as NULL */
    const char *bytes;
    size_t size;
    bool is_gone;
} Message;

/* SOCKET_OWN is a ROUTER if it binds, and else a DEALER. The others are *plain*: they only send or
 * only receive, and their peers come and go unnoticed. */
typedef enum { SOCKET_OWN, SOCKET_PULL, SOCKET_SUB, SOCKET_PUSH, SOCKET_PUB } SocketType;

/* After so long a peer that does not answer is gone. ZeroMQ's own thread answers for a busy one. */
enum { USUAL_SILENCE_MS = 30000 };

/* How long an end waits for its last words to be heard. */
#define FAREWELL_SECONDS 1.0

typedef struct {
    const char *address;
    const char *other_end; /* for messages, such as "the reader" */
    SocketType type;
    bool binds;
    int silence_ms; /* 0 for the usual */
    double wait;    /* for all of `peers` to come; 0 for ever */
    uint64_t peers;
    bool does_chores; /* whoever receives does them, so a chore with work ends a wait */
    bool in_mesh;     /* it is between units, and its queue has no limit */
    size_t unit;      /* at the other end, whose key has that place in the option "allow" */
    Socket *sibling;  /* whose thread it shares; that one is closed last */
} SocketPlan;

/* It borrows the strings. */
Socket *socket_open(Context *context, SocketPlan plan);
/* Waits up to `patience` seconds for the last words to reach the peers. It takes NULL. */
void socket_close(Socket *socket, double patience);

/* Never waits: the protocol above bounds what is under way. */
bool socket_send(Socket *socket, const Peer *peer, const void *bytes, size_t size);
/* For a plain socket, which sends nothing if it has no room after `sleep_ms`. */
bool socket_offer(Socket *socket, int sleep_ms, const void *bytes, size_t size, bool *sent);

/* Looks whether the system still holds bytes that a peer has not taken, after a short sleep in
 * which ZeroMQ can hand it more. */
bool socket_look_for_unread(Socket *socket, bool *has_unread);

/* Waits up to `sleep_ms`. With no message left, it fails if the other
 * end refuses us, or if none has come in time. */
bool socket_receive(Socket *socket, int sleep_ms, Message *message);

/* Nothing more is heard of this peer, not even that it is gone. If it is a stranger, the `reason`
 * goes into a notice, and to the peer as the error of a Reply. Otherwise that is NULL. */
void socket_dismiss(Socket *socket, Peer *peer, const char *reason);

/* How many connections have worked so far. */
uint64_t socket_handshakes(const Socket *socket);
/* Becomes readable when a message may have come, once socket_receive has found none. */
int socket_wake_file(const Socket *socket);
/* Records that the other end is lost, and returns false. */
bool socket_fail_lost(const Socket *socket);

#endif
