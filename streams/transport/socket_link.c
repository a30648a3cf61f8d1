/* A link over ZeroMQ. Each unit binds one socket, on which it receives from all, and connects one
 * to each other unit, on which it sends. Those tell it which unit is lost. */
#include "base/memory.h"
#include "base/wait.h"
#include "streams/transport/link.h"
#include "streams/transport/socket.h"
#include "streams/transport/transport.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A unit that does not answer for this long is lost. One that has not come after DEFAULT_WAIT is
 * too. */
enum { SILENCE_MS = 5000, DEFAULT_WAIT_SECONDS = 60 };

/* A unit that aborts stays this long, so that the others hear why before they see it go. */
enum { LAST_WORDS_MICROSECONDS = 300000 };

typedef struct {
    const char *address;
    const char *name;
    Socket *socket;
    bool is_lost;
} Member;

typedef struct {
    Link link;
    Context *context;
    char *addresses;
    ARRAY(Member) peers; /* this unit's own is the one that is bound */
    double looked;
} SocketLink;

static bool send_packet(Link *link, size_t to, const void *bytes, size_t size) {
    return socket_send(((SocketLink *)link)->peers.at[to].socket, NULL, bytes, size);
}

static bool look_for_loss(Link *link) {
    SocketLink *self = (SocketLink *)link;
    link->lost = 0;
    for (size_t i = 0; i < link->units; i++) {
        Member *peer = &self->peers.at[i];
        Message message = {0};
        if (i != link->self && !peer->is_lost && !socket_receive(peer->socket, 0, &message))
            return false;
        peer->is_lost |= message.is_gone;
        if (peer->is_lost) {
            link->lost = i;
            return socket_fail_lost(peer->socket);
        }
    }
    return true;
}

static void drop(Link *link, size_t unit) {
    SocketLink *self = (SocketLink *)link;
    Member *peer = &self->peers.at[unit];
    socket_close(peer->socket, peer->is_lost ? 0 : LAST_WORDS_MICROSECONDS / 1e6);
    link->units = --self->peers.count;
    link->self -= link->self > unit;
    link->lost = 0;
    memmove(peer, peer + 1, (link->units - unit) * sizeof *peer);
}

/* The other units' connections are looked at only when nothing comes, and that not too often. With
 * a unit lost, no wave ends, and so soon nothing does come. */
static bool receive_packet(Link *link, double wait, const char **bytes, size_t *size) {
    SocketLink *self = (SocketLink *)link;
    Message message;
    if (!socket_receive(self->peers.at[link->self].socket, (int)(wait * 1e3), &message))
        return false;
    if (message.bytes && !*message.owner) {
        if (message.size > 1 && message.bytes[1] == PACKET_MARK)
            *message.owner = self;
        else
            socket_dismiss(self->peers.at[link->self].socket, message.peer, "it is not a unit");
    }
    *bytes = message.bytes && *message.owner ? message.bytes : NULL;
    *size = message.size;
    if (message.bytes || clock_seconds() < self->looked + LONGEST_WAIT_MS / 1e3)
        return true;
    self->looked = clock_seconds();
    return look_for_loss(link);
}

/* The first unit's last packets must reach the others, which then hang up. */
static void destroy(Link *link, bool failed) {
    SocketLink *self = (SocketLink *)link;
    if (failed)
        usleep(LAST_WORDS_MICROSECONDS);
    for (size_t i = 0; i < self->peers.count; i++)
        if (i != link->self)
            socket_close(self->peers.at[i].socket, link->self || failed ? 0 : 1);
    if (link->self < self->peers.count)
        socket_close(self->peers.at[link->self].socket, 0);
    memory_free(self->context, self->peers.at);
    memory_free(self->context, self->addresses);
    memory_free(self->context, self);
}

static bool read_peers(SocketLink *self) {
    Context *context = self->context;
    if (!memory_copy_string(context, &self->addresses, context->settings.units.peers))
        return false;
    for (char *rest = self->addresses; rest;) {
        Member peer = {.address = strsep(&rest, ",")};
        char name[24];
        snprintf(name, sizeof name, "unit %u", (unsigned)self->peers.count + 1);
        if (!(peer.name = settings_keep(context, name)))
            return false;
        if (!is_socket_address(peer.address))
            return FAIL(context, LAMSTAR_BAD_INPUT,
                        "--peers takes tcp:// and ipc:// addresses with commas between, not '%s'",
                        peer.address);
        for (size_t i = 0; i < self->peers.count; i++)
            if (strcmp(self->peers.at[i].address, peer.address) == 0)
                return FAIL(context, LAMSTAR_BAD_INPUT, "--peers has %s twice", peer.address);
        if (!ARRAY_PUSH(context, self->peers, peer))
            return false;
    }
    self->link.units = self->peers.count;
    return self->link.self < self->peers.count ||
           FAIL(context, LAMSTAR_BAD_INPUT, "--peers has %zu addresses, so there is no unit %zu",
                self->peers.count, self->link.self + 1);
}

static bool open_sockets(SocketLink *self) {
    const Settings *settings = &self->context->settings;
    Member *own = &self->peers.at[self->link.self];
    SocketPlan plan = {.address = *settings->units.listen ? settings->units.listen : own->address,
                       .other_end = "a unit",
                       .binds = true,
                       .in_mesh = true,
                       .peers = 1,
                       .silence_ms = SILENCE_MS};
    plan.sibling = own->socket = socket_open(self->context, plan);
    plan.binds = false;
    plan.wait = settings->transport.wait > 0 ? settings->transport.wait : DEFAULT_WAIT_SECONDS;
    for (size_t i = 0; own->socket && i < self->peers.count; i++) {
        Member *peer = &self->peers.at[i];
        plan.address = peer->address;
        plan.other_end = peer->name;
        plan.unit = i;
        if (peer != own && !(peer->socket = socket_open(self->context, plan)))
            return false;
    }
    return own->socket;
}

Link *socket_link_open(Context *context, size_t self) {
    SocketLink *link = memory_new(context, sizeof *link);
    if (!link)
        return NULL;
    *link = (SocketLink){.link = {"zeromq", 0, self, 16384, 1e-3, send_packet, receive_packet,
                                  destroy, look_for_loss, .drop = drop},
                         .context = context};
    if (read_peers(link) && open_sockets(link))
        return &link->link;
    destroy(&link->link, false);
    return NULL;
}
