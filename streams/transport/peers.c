#include "streams/transport/peers.h"

#include "base/random.h"

#include <string.h>

enum { NOBODY = 1 };

static uint64_t key_of(const char *id, size_t size) {
    uint64_t key = size;
    for (size_t i = 0; i < size; i++)
        key = hash_mix(key + (unsigned char)id[i] + 1);
    return key;
}

static Peer *peer_on(const Peers *peers, int file) {
    return map_get(&peers->by_file, (uint64_t)file) == NOBODY
               ? NULL
               : map_get_pointer(&peers->by_file, (uint64_t)file);
}

static void start_leaving(Peers *peers, Peer *peer) {
    peer->left = clock_seconds();
    peer->heard_at = peers->messages;
    peer->next_leaving = peers->leaving;
    peers->leaving = peer;
}

bool peers_note_open(Context *context, Peers *peers, int file) {
    peers_note_closed(peers, file);
    peers->silent++;
    return map_set(context, &peers->by_file, (uint64_t)file, NOBODY);
}

void peers_note_closed(Peers *peers, int file) {
    Peer *peer = peer_on(peers, file);
    peers->silent -= map_remove(&peers->by_file, (uint64_t)file) == NOBODY;
    if (peer)
        start_leaving(peers, peer);
}

Peer *peers_hear(Peers *peers, const char *id, size_t size) {
    Peer *peer = map_get_pointer(&peers->by_id, key_of(id, size));
    peers->messages++;
    if (peer)
        peer->heard_at = peers->messages;
    return peer;
}

/* The ids that ZeroMQ gives count up, with the highest byte first. */
static bool is_older(const Peer *peer, const Peer *other) {
    return peer->id_size == other->id_size && !*peer->id && !*other->id &&
           memcmp(peer->id, other->id, peer->id_size) < 0;
}

Peer *peers_add(Context *context, Peers *peers, const char *id, size_t size, int file) {
    Peer *peer = memory_new(context, sizeof *peer + size);
    if (!peer || !map_set(context, &peers->by_id, key_of(id, size), (uintptr_t)peer)) {
        memory_free(context, peer);
        return NULL;
    }
    peer->id_size = size;
    memcpy(peer->id, id, size);
    Peer *rival = peer_on(peers, file);
    if (!map_get(&peers->by_file, (uint64_t)file) || (rival && is_older(peer, rival))) {
        start_leaving(peers, peer);
        return peer;
    }
    if (rival)
        start_leaving(peers, rival);
    else
        peers->silent--;
    map_restore(&peers->by_file, (uint64_t)file, (uintptr_t)peer);
    return peer;
}

/* ZeroMQ gives each connection a turn, so one that has missed several has nothing left. */
Peer *peers_take_gone(Context *context, Peers *peers, bool is_quiet) {
    uint64_t round = peers->by_id.count + peers->by_file.count;
    memory_free(context, peers->gone);
    peers->gone = NULL;
    for (Peer **link = &peers->leaving; *link; link = &(*link)->next_leaving) {
        Peer *peer = *link;
        if ((is_quiet || peers->messages - peer->heard_at > 4 * round) &&
            clock_seconds() > peer->left + LEAVING_MS / 1e3) {
            *link = peer->next_leaving;
            map_remove(&peers->by_id, key_of(peer->id, peer->id_size));
            return peers->gone = peer;
        }
    }
    return NULL;
}

void peers_destroy(Context *context, Peers *peers) {
    for (size_t cursor = 0; peers->by_id.count;)
        memory_free(context, map_drain_pointer(&peers->by_id, &cursor));
    memory_free(context, peers->gone);
    map_destroy(context, &peers->by_id);
    map_destroy(context, &peers->by_file);
}
