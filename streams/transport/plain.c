/* Streams over plain sockets, with one frame or one line a message. Nothing is answered, so neither
 * end learns that the other is gone, and all who send to one socket make one stream. */
#include "base/wait.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

enum { QUIET_LOOKS = 3 };

typedef struct {
    Outlet outlet;
    Context *context;
    Socket *socket;
    bool has_reader;
    double patience;
} PlainOutlet;

/* What a PUB socket sends before its first subscription has come goes to nobody. */
static bool look_for_reader(PlainOutlet *self, int sleep_ms) {
    Message subscription;
    if (!socket_receive(self->socket, sleep_ms, &subscription))
        return false;
    self->has_reader |= self->context->settings.transport.send == SEND_PUB
                            ? subscription.bytes != NULL
                            : socket_handshakes(self->socket) > 0;
    return true;
}

static bool send_pieces(Outlet *outlet, const char *bytes, size_t size, size_t *sent) {
    PlainOutlet *self = (PlainOutlet *)outlet;
    if (!look_for_reader(self, 0))
        return false;
    for (double since = clock_seconds(); *sent < size;) {
        const char *piece = bytes + *sent;
        size_t length = first_piece_size(piece, size - *sent);
        bool is_sent = false;
        if (self->has_reader ? !socket_offer(self->socket, LONGEST_WAIT_MS, piece,
                                             length - (*piece != *FRAME_MAGIC), &is_sent)
                             : !look_for_reader(self, LONGEST_WAIT_MS))
            return false;
        if (is_sent)
            *sent += length;
        else if (is_save_waiting(self->context))
            break;
        else if (!may_wait_to_write(self->context, since))
            return false;
    }
    return true;
}

/* Over ipc://, a reader that is behind loses what it has not taken when the connection closes. */
static bool finish(Outlet *outlet, uint64_t actions) {
    PlainOutlet *self = (PlainOutlet *)outlet;
    (void)actions;
    double since = clock_seconds();
    for (unsigned quiet_looks = 0; quiet_looks < QUIET_LOOKS;) {
        bool has_unread = false;
        if (!socket_look_for_unread(self->socket, &has_unread) ||
            (has_unread && is_save_waiting(self->context) && !fail_unsent(self->context)) ||
            !may_wait_to_write(self->context, since))
            return false;
        quiet_looks = has_unread ? 0 : quiet_looks + 1;
    }
    self->patience = FAREWELL_SECONDS;
    return true;
}

static void destroy_outlet(Outlet *outlet) {
    PlainOutlet *self = (PlainOutlet *)outlet;
    socket_close(self->socket, self->patience);
    memory_free(self->context, self);
}

Outlet *plain_outlet_open(Context *context, const char *address) {
    PlainOutlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self =
        (PlainOutlet){.outlet = {.send = send_pieces, .finish = finish, .destroy = destroy_outlet},
                      .context = context,
                      .socket = socket_open(context, writer_plan(context, address))};
    if (self->socket)
        return &self->outlet;
    destroy_outlet(&self->outlet);
    return NULL;
}

typedef struct {
    Inlet inlet;
    Context *context;
    Socket *socket;
    Source *source;
    Text line;
    uint64_t streams_left;
} PlainInlet;

static bool next_message(Inlet *inlet, size_t *writer, Source **source) {
    PlainInlet *self = (PlainInlet *)inlet;
    Message message = {0};
    *writer = 0;
    *source = self->streams_left ? self->source : NULL;
    for (int sleep_ms = 0; *source && !message.size;)
        if (!socket_receive(self->socket, sleep_ms, &message) ||
            !chores_do(self->context, message.bytes, &sleep_ms))
            return false;
    if (!message.size)
        return true;
    if (*message.bytes == *FRAME_MAGIC || message.bytes[message.size - 1] == '\n') {
        source_continue(*source, message.bytes, message.size);
        return true;
    }
    self->line.count = 0;
    if (!text_append(self->context, &self->line, message.bytes, message.size) ||
        !text_append(self->context, &self->line, "\n", 1))
        return false;
    source_continue(*source, self->line.at, self->line.count);
    return true;
}

static bool count_stream(Inlet *inlet, size_t writer, uint64_t actions) {
    PlainInlet *self = (PlainInlet *)inlet;
    (void)writer;
    (void)actions;
    self->streams_left -= self->streams_left > 0;
    return true;
}

static void destroy_inlet(Inlet *inlet) {
    PlainInlet *self = (PlainInlet *)inlet;
    socket_close(self->socket, 0);
    source_close(self->source);
    MEMORY_FREE_ALL(self->context, self->line.at, self);
}

Inlet *plain_inlet_open(Context *context, const char *address) {
    const TransportSettings *settings = &context->settings.transport;
    PlainInlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (PlainInlet){
        .inlet = {next_message, count_stream, destroy_inlet, settings->receive == RECEIVE_SUB},
        .context = context,
        .source = source_of_text(context, address, ""),
        .streams_left = settings->writers};
    if (self->source && (self->socket = socket_open(context, reader_plan(context, address))))
        return &self->inlet;
    destroy_inlet(&self->inlet);
    return NULL;
}
