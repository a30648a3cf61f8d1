/* The peers of a ROUTER. Messages name a peer by its routing id, and the monitor names a connection
 * by its file descriptor, which a later connection may have again. This joins the two. */
#ifndef STREAMS_TRANSPORT_PEERS_H
#define STREAMS_TRANSPORT_PEERS_H

#include "base/map.h"
#include "streams/transport/socket.h"

struct Peer {
    void *owner;
    bool is_dismissed;
    Peer *next_leaving;
    double left;       /* when its connection was found closed, or 0 */
    uint64_t heard_at; /* the count of all messages then, or at its latest one */
    size_t id_size;
    char id[];
};

/* It starts zeroed. */
typedef struct {
    Map by_id;
    Map by_file;   /* of each open connection; NOBODY until that has spoken */
    size_t silent; /* how many have not */
    Peer *leaving; /* their connections are closed, but messages of theirs may be left */
    Peer *gone;    /* the latest, which the owner of the socket may still look at */
    uint64_t messages;
} Peers;

/* How long the last message of a peer may come after the news that it has left. */
enum { LEAVING_MS = 20 };

bool peers_note_open(Context *context, Peers *peers, int file);
void peers_note_closed(Peers *peers, int file);
/* Counts a message. It returns NULL if that is the peer's first. */
Peer *peers_hear(Peers *peers, const char *id, size_t size);
Peer *peers_add(Context *context, Peers *peers, const char *id, size_t size, int file);
/* Removes a peer of which nothing more can come, or returns NULL. `is_quiet` says that the socket
 * has no message at all. */
Peer *peers_take_gone(Context *context, Peers *peers, bool is_quiet);
void peers_destroy(Context *context, Peers *peers);

#endif
