/* Streams over ZeroMQ; lamstar.proto gives the protocol.
 *
 * The reader answers each message, and the writer leaves only a few unanswered. That is the
 * back-pressure, and it keeps ZeroMQ's queues from filling, where heartbeats would stall. A send
 * proves nothing, so the writer is done only when the reader has confirmed the count. */
#include "base/wait.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <inttypes.h>

enum { WINDOW = 8 };

SocketPlan writer_plan(const Context *context, const char *address) {
    static const SocketType sending[] = {SOCKET_OWN, SOCKET_PUSH, SOCKET_PUB};
    const TransportSettings *settings = &context->settings.transport;
    return (SocketPlan){.address = address,
                        .other_end = "the reader",
                        .type = sending[settings->send],
                        .binds = settings->bind,
                        .wait = settings->wait,
                        .peers = 1};
}

SocketPlan reader_plan(const Context *context, const char *address) {
    static const SocketType receiving[] = {SOCKET_OWN, SOCKET_PULL, SOCKET_SUB};
    const TransportSettings *settings = &context->settings.transport;
    return (SocketPlan){.address = address,
                        .other_end = settings->writers > 1 ? "a writer" : "the writer",
                        .type = receiving[settings->receive],
                        .binds = !settings->connect,
                        .wait = settings->wait,
                        .peers = settings->receive ? 1 : settings->writers,
                        .does_chores = true};
}

typedef struct {
    Outlet outlet;
    Context *context;
    const char *address;
    Socket *socket;
    bool greeted; /* a writer that binds can send only once its reader has spoken */
    Peer *reader;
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
static bool admit_reader(SocketOutlet *self, const Message *message) {
    static const char refusal[] = "end 0 failed 1 \"it has a reader already\"\n";
    if (message->size) {
        socket_dismiss(
            self->socket, message->peer,
            "this is a writer without --reconnect, whose reader starts with an empty message");
    } else if (self->greeted) {
        socket_dismiss(self->socket, message->peer, NULL);
        return socket_send(self->socket, message->peer, refusal, sizeof refusal - 1);
    } else {
        *message->owner = self->reader = message->peer;
        self->greeted = true;
    }
    return true;
}

static bool take_reply(SocketOutlet *self, const Message *message) {
    if (message->peer != self->reader)
        return message->is_gone || admit_reader(self, message);
    if (message->is_gone)
        return socket_fail_lost(self->socket);
    Reply *reply = message_unpack(self->context, &lamstar__wire__reply__descriptor, message->bytes,
                                  message->size);
    bool heeded = reply ? heed(self, reply)
                        : FAIL(self->context, LAMSTAR_FAILED, "%s: the other end is not a reader",
                               self->address);
    message_free(self->context, reply);
    return heeded;
}

static bool take_replies(SocketOutlet *self, int sleep_ms) {
    for (Message message; !self->confirmed; sleep_ms = 0) {
        if (!socket_receive(self->socket, sleep_ms, &message))
            return false;
        if (!message.bytes && !message.is_gone)
            break;
        if (!take_reply(self, &message))
            return false;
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
    return socket_send(self->socket, self->reader, bytes, size);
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
    *self = (SocketOutlet){.outlet = {send_bytes, finish, destroy_outlet, .speaks_first = !binds},
                           .context = context,
                           .address = address,
                           .greeted = !binds,
                           .socket = socket_open(context, writer_plan(context, address))};
    if (self->socket)
        return &self->outlet;
    destroy_outlet(&self->outlet);
    return NULL;
}

typedef struct {
    size_t number;
    Peer *peer;
    Source *source;
    bool ended; /* or gone */
} Writer;

typedef struct {
    Inlet inlet;
    Context *context;
    const char *address;
    Socket *socket;
    ARRAY(Writer *) writers;
    uint64_t expected, ended;
    Writer *unanswered;
} SocketInlet;

static bool reply_to(SocketInlet *self, const Peer *peer, Reply reply, const char *error) {
    uint8_t bytes[REPLY_CAPACITY];
    return socket_send(self->socket, peer, bytes, reply_pack(reply, error, bytes));
}

static bool answer(SocketInlet *self, const Peer *peer) {
    return reply_to(self, peer, (Reply)LAMSTAR__WIRE__REPLY__INIT, NULL);
}

/* A peer is a writer once it has sent the start of a stream. `*writer` stays NULL for any other. */
static bool admit(SocketInlet *self, const Message *message, Writer **writer) {
    Context *context = self->context;
    Error error = context->error;
    if (!message->size)
        return answer(self, message->peer);
    if (message->peer && !check_start(context, message->bytes, message->size)) {
        socket_dismiss(self->socket, message->peer, context->error.message);
        context->error = error;
        return true;
    }
    if (self->writers.count == self->expected) {
        socket_dismiss(self->socket, message->peer, NULL);
        return reply_to(self, message->peer, (Reply)LAMSTAR__WIRE__REPLY__INIT,
                        "it has all its writers; it can take more with --writers");
    }
    if (!ARRAY_RESERVE(context, self->writers, 1) ||
        !(*writer = memory_new(context, sizeof **writer)))
        return false;
    **writer = (Writer){self->writers.count, message->peer,
                        source_of_text(context, self->address, ""), false};
    self->writers.at[self->writers.count++] = *writer;
    if (message->owner)
        *message->owner = *writer;
    return (*writer)->source;
}

static bool find_writer(SocketInlet *self, const Message *message, Writer **writer) {
    *writer = message->owner ? *message->owner : self->writers.count ? self->writers.at[0] : NULL;
    if (!message->is_gone)
        return *writer || admit(self, message, writer);
    if (*writer)
        (*writer)->ended = true;
    return (message->peer && !*writer) || socket_fail_lost(self->socket);
}

/* A message is answered once it is used up, so a slow reader slows the writer. */
static bool next_message(Inlet *inlet, size_t *number, Source **source) {
    SocketInlet *self = (SocketInlet *)inlet;
    *source = NULL;
    if (self->unanswered && !answer(self, self->unanswered->peer))
        return false;
    self->unanswered = NULL;
    for (int sleep_ms = 0; self->ended < self->expected;) {
        Message message;
        Writer *writer = NULL;
        if (!socket_receive(self->socket, sleep_ms, &message) ||
            !chores_do(self->context, message.bytes, &sleep_ms) ||
            ((message.bytes || message.is_gone) && !find_writer(self, &message, &writer)))
            return false;
        if (writer) {
            *number = writer->number;
            source_continue(*source = writer->source, message.bytes, message.size);
            self->unanswered = writer;
            break;
        }
    }
    return true;
}

static bool confirm(Inlet *inlet, size_t number, uint64_t actions) {
    SocketInlet *self = (SocketInlet *)inlet;
    Writer *writer = self->writers.at[number];
    if (writer->ended)
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "%s: a writer sent a second stream",
                    self->address);
    Reply reply = LAMSTAR__WIRE__REPLY__INIT;
    reply.confirmed = true;
    reply.actions = actions;
    writer->ended = true;
    self->ended++;
    self->unanswered = NULL;
    if (writer->peer)
        socket_dismiss(self->socket, writer->peer, NULL);
    return reply_to(self, writer->peer, reply, NULL);
}

/* A writer that is not done is told why: the context's last error, or that nothing is wrong. */
static void destroy_inlet(Inlet *inlet) {
    SocketInlet *self = (SocketInlet *)inlet;
    Error error = self->context->error;
    Reply reply = LAMSTAR__WIRE__REPLY__INIT;
    reply.closed = error.status == LAMSTAR_OK || error.status == LAMSTAR_CLOSED;
    for (size_t i = 0; i < self->writers.count; i++) {
        Writer *writer = self->writers.at[i];
        if (!writer->ended)
            reply_to(self, writer->peer, reply, reply.closed ? NULL : error.message);
        source_close(writer->source);
        memory_free(self->context, writer);
    }
    socket_close(self->socket, self->writers.count ? FAREWELL_SECONDS : 0);
    self->context->error = error;
    MEMORY_FREE_ALL(self->context, self->writers.at, self);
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
    *self =
        (SocketInlet){.inlet = {.next = next_message, .confirm = confirm, .destroy = destroy_inlet},
                      .context = context,
                      .address = address,
                      .expected = settings->transport.writers,
                      .socket = socket_open(context, reader_plan(context, address))};
    if (self->socket && (!settings->transport.connect || answer(self, NULL)))
        return &self->inlet;
    destroy_inlet(&self->inlet);
    return NULL;
}
