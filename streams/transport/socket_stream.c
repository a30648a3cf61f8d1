/* Streams over ZeroMQ; lamstar.proto gives the protocol.
 *
 * The reader answers each message, and the writer leaves only a few unanswered. That is the
 * back-pressure, and it keeps ZeroMQ's queues from filling, where heartbeats would stall. A send
 * proves nothing, so the writer is done only when the reader has confirmed the count. */
#include "base/wait.h"
#include "streams/transport/socket.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <inttypes.h>

enum { WINDOW = 8, SILENCE_MS = 30000 };

/* How long an end waits for its last words to be heard. */
#define FAREWELL_SECONDS 1.0

typedef Lamstar__Wire__Reply Reply;

static Socket *open_socket(Context *context, const char *address, bool binds, const char *other_end,
                           uint64_t peers) {
    return socket_open(context, (SocketPlan){.address = address,
                                             .other_end = other_end,
                                             .binds = binds,
                                             .silence_ms = SILENCE_MS,
                                             .peers = peers,
                                             .wait = context->settings.transport.wait});
}

typedef struct {
    Outlet outlet;
    Context *context;
    const char *address;
    Socket *socket;
    bool greeted;       /* a writer that binds can send only once its reader has spoken */
    size_t turned_away; /* the highest peer that was */
    uint64_t unanswered;
    bool confirmed;
    uint64_t confirmed_actions;
} SocketOutlet;

static bool heed(SocketOutlet *self, const Reply *reply) {
    if (*reply->error)
        return FAIL(self->context, LAMSTAR_FAILED, "%s: the reader gave up: %s", self->address,
                    reply->error);
    if (reply->closed)
        return FAIL(self->context, LAMSTAR_CLOSED, "%s is closed", self->address);
    self->unanswered -= self->unanswered > 0;
    self->confirmed = reply->confirmed;
    self->confirmed_actions = reply->actions;
    return true;
}

/* A stream goes to one reader. Any other gets the end of a stream whose writer gave up. */
static bool turn_reader_away(SocketOutlet *self, size_t peer) {
    static const char refusal[] = "end 0 failed 1 \"it has a reader already\"\n";
    if (peer <= self->turned_away)
        return true;
    self->turned_away = peer;
    socket_release_peer(self->socket);
    return socket_send(self->socket, peer, refusal, sizeof refusal - 1);
}

static bool take_replies(SocketOutlet *self, int sleep_ms) {
    for (Message message; !self->confirmed; sleep_ms = 0) {
        if (!socket_receive(self->socket, sleep_ms, &message))
            return false;
        if (!message.bytes)
            break;
        if (message.peer) {
            if (!turn_reader_away(self, message.peer))
                return false;
            continue;
        }
        ProtobufCAllocator allocator = allocator_of(self->context);
        Reply *reply =
            lamstar__wire__reply__unpack(&allocator, message.size, (const uint8_t *)message.bytes);
        bool heeded = reply ? heed(self, reply)
                            : FAIL(self->context, LAMSTAR_FAILED,
                                   "%s: the other end is not a reader", self->address);
        lamstar__wire__reply__free_unpacked(reply, &allocator);
        if (!heeded)
            return false;
        self->greeted = true;
    }
    return true;
}

static bool send_bytes(Outlet *outlet, const char *bytes, size_t size, size_t *sent) {
    SocketOutlet *self = (SocketOutlet *)outlet;
    if (!take_replies(self, 0))
        return false;
    if (!size)
        return true;
    for (double since = clock_seconds(); self->unanswered >= WINDOW || !self->greeted;) {
        if (is_save_waiting(self->context))
            return true;
        if (!may_wait_to_write(self->context, since) || !take_replies(self, LONGEST_WAIT_MS))
            return false;
    }
    self->unanswered++;
    *sent = size;
    return socket_send(self->socket, 0, bytes, size);
}

static bool finish(Outlet *outlet, uint64_t actions) {
    SocketOutlet *self = (SocketOutlet *)outlet;
    for (double since = clock_seconds(); !self->confirmed;)
        if ((is_save_waiting(self->context) && !fail_unsent(self->context)) ||
            !may_wait_to_write(self->context, since) || !take_replies(self, LONGEST_WAIT_MS))
            return false;
    return self->confirmed_actions == actions ||
           FAIL(self->context, LAMSTAR_FAILED,
                "%s: the reader counted %" PRIu64 " actions of %" PRIu64, self->address,
                self->confirmed_actions, actions);
}

static void destroy_outlet(Outlet *outlet) {
    SocketOutlet *self = (SocketOutlet *)outlet;
    socket_close(self->socket, 0);
    memory_free(self->context, self);
}

Outlet *socket_outlet_open(Context *context, const char *address) {
    SocketOutlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    bool binds = context->settings.transport.bind;
    *self = (SocketOutlet){.outlet = {send_bytes, finish, destroy_outlet, .replaces = false},
                           .context = context,
                           .address = address,
                           .greeted = !binds,
                           .socket = open_socket(context, address, binds, "the reader", 1)};
    if (self->socket)
        return &self->outlet;
    destroy_outlet(&self->outlet);
    return NULL;
}

typedef struct {
    Source *source; /* NULL for one that was turned away */
    bool ended;
} Peer;

typedef struct {
    Inlet inlet;
    Context *context;
    const char *address;
    Socket *socket;
    ARRAY(Peer) writers;
    uint64_t expected, ended;
    bool owes_reply;
    size_t current;
} SocketInlet;

static bool reply_to(SocketInlet *self, size_t writer, Reply reply) {
    uint8_t bytes[ERROR_CAPACITY + 64];
    return socket_send(self->socket, writer, bytes, lamstar__wire__reply__pack(&reply, bytes));
}

static bool admit(SocketInlet *self, size_t writer) {
    if (writer < self->writers.count)
        return true;
    if (!ARRAY_PUSH(self->context, self->writers, (Peer){0}))
        return false;
    if (writer < self->expected)
        return (self->writers.at[writer].source = source_of_text(self->context, self->address, ""));
    Reply reply = LAMSTAR__WIRE__REPLY__INIT;
    reply.error = string_field("it has all its writers; it can take more with --writers");
    self->writers.at[writer].ended = true;
    socket_release_peer(self->socket);
    return reply_to(self, writer, reply);
}

/* A message is answered once it is used up, so a slow reader slows the writer. */
static bool next_message(Inlet *inlet, size_t *writer, Source **source) {
    SocketInlet *self = (SocketInlet *)inlet;
    *source = NULL;
    if (self->owes_reply && !reply_to(self, self->current, (Reply)LAMSTAR__WIRE__REPLY__INIT))
        return false;
    self->owes_reply = false;
    for (int sleep_ms = 0; self->ended < self->expected;) {
        Message message;
        if (!socket_receive(self->socket, sleep_ms, &message) ||
            !chores_do(self->context, message.bytes, &sleep_ms) ||
            (message.bytes && !admit(self, message.peer)))
            return false;
        if (message.bytes && !self->writers.at[message.peer].ended) {
            *writer = self->current = message.peer;
            *source = self->writers.at[message.peer].source;
            source_continue(*source, message.bytes, message.size);
            self->owes_reply = true;
            break;
        }
    }
    return true;
}

static bool confirm(Inlet *inlet, size_t writer, uint64_t actions) {
    SocketInlet *self = (SocketInlet *)inlet;
    if (self->writers.at[writer].ended)
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "%s: a writer sent a second stream",
                    self->address);
    Reply reply = LAMSTAR__WIRE__REPLY__INIT;
    reply.confirmed = true;
    reply.actions = actions;
    self->writers.at[writer].ended = true;
    self->ended++;
    self->owes_reply = false;
    socket_release_peer(self->socket);
    return reply_to(self, writer, reply);
}

/* A writer that is not done is told why: the context's last error, or that nothing is wrong. */
static void destroy_inlet(Inlet *inlet) {
    SocketInlet *self = (SocketInlet *)inlet;
    Error error = self->context->error;
    Reply reply = LAMSTAR__WIRE__REPLY__INIT;
    reply.closed = error.status == LAMSTAR_OK || error.status == LAMSTAR_CLOSED;
    reply.error = string_field(reply.closed ? "" : error.message);
    for (size_t i = 0; i < self->writers.count; i++) {
        if (!self->writers.at[i].ended)
            reply_to(self, i, reply);
        source_close(self->writers.at[i].source);
    }
    socket_close(self->socket, self->writers.count ? FAREWELL_SECONDS : 0);
    self->context->error = error;
    memory_free(self->context, self->writers.at);
    memory_free(self->context, self);
}

Inlet *socket_inlet_open(Context *context, const char *address) {
    const Settings *settings = &context->settings;
    if (settings->transport.connect && settings->transport.writers > 1) {
        error_set(context, LAMSTAR_BAD_INPUT, "a reader that connects has one writer");
        return NULL;
    }
    SocketInlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (SocketInlet){
        .inlet = {next_message, confirm, destroy_inlet},
        .context = context,
        .address = address,
        .expected = settings->transport.writers,
        .socket = open_socket(context, address, !settings->transport.connect,
                              settings->transport.writers > 1 ? "a writer" : "the writer",
                              settings->transport.writers)};
    if (self->socket &&
        (!settings->transport.connect || reply_to(self, 0, (Reply)LAMSTAR__WIRE__REPLY__INIT)))
        return &self->inlet;
    destroy_inlet(&self->inlet);
    return NULL;
}
