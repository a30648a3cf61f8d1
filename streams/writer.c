/* A sink that sends a stream away: a packer for the form, and an outlet for the destination. */
#include "base/wait.h"
#include "streams/resend/resend.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <string.h>

enum { SEND_SIZE = 60000 };

typedef struct {
    Sink sink;
    char *destination;
    Packer *packer;
    Outlet *outlet;
    Chore chore;
    uint64_t actions;
    bool has_items;
    Error stopped; /* why it takes nothing more, once that is so */
} Writer;

/* After a failure a part of a frame may be out, so nothing can follow. */
static bool stop_unless(Writer *self, bool succeeded) {
    if (!succeeded) {
        self->sink.context->error.located = true; /* it is not about the input being read */
        self->stopped = self->sink.context->error;
    }
    return succeeded;
}

static bool is_running(Writer *self) {
    if (self->stopped.status)
        self->sink.context->error = self->stopped;
    return !self->stopped.status;
}

static bool send_packed(Writer *self) {
    Text *bytes = &self->packer->bytes;
    size_t sent = 0;
    bool going = self->outlet->send(self->outlet, bytes->at, bytes->count, &sent);
    bytes->count -= sent;
    if (sent && bytes->count)
        memmove(bytes->at, bytes->at + sent, bytes->count);
    return going;
}

/* An old file stays until there is something to put in its place. */
static bool is_worth_sending(const Writer *self) {
    return self->has_items || !self->outlet->replaces;
}

static bool put(Sink *sink, const Item *item) {
    Writer *self = (Writer *)sink;
    self->actions += is_element(item);
    self->has_items = true;
    return is_running(self) &&
           stop_unless(self, self->packer->put(self->packer, item) &&
                                 (self->packer->bytes.count < SEND_SIZE || send_packed(self)));
}

static bool flush(Sink *sink) {
    Writer *self = (Writer *)sink;
    return is_running(self) &&
           stop_unless(self, !is_worth_sending(self) ||
                                 (self->packer->seal(self->packer) && send_packed(self)));
}

static bool flush_as_chore(void *sink, bool *more) { // NOLINT(readability-non-const-parameter)
    (void)more;
    return ((Writer *)sink)->stopped.status || flush(sink);
}

static bool close_stream(Sink *sink, const Error *fault) {
    Writer *self = (Writer *)sink;
    chore_remove(sink->context, &self->chore);
    if (fault && !is_worth_sending(self))
        return true;
    self->outlet->gave_up = fault;
    if (!is_running(self) ||
        !stop_unless(self, self->packer->end(self->packer, self->actions, fault) &&
                               send_packed(self) &&
                               (!self->packer->bytes.count || fail_unsent(sink->context)) &&
                               self->outlet->finish(self->outlet, self->actions)))
        return false;
    self->stopped = (Error){.status = LAMSTAR_BAD_INPUT, .message = "the stream has ended"};
    return true;
}

static bool tell(Sink *sink, Text *bytes) {
    Writer *self = (Writer *)sink;
    Lamstar__Wire__Place place = LAMSTAR__WIRE__PLACE__INIT;
    self->has_items = true;
    if (!flush(sink) ||
        !stop_unless(self, self->outlet->tell(self->outlet, &place.size, &place.tail)))
        return false;
    place.frames = self->packer->frames;
    place.actions = self->actions;
    return message_pack(sink->context, &place.base, bytes);
}

/* Text has no frames, so the count of those tells which form the file has. */
static bool go_back(Sink *sink, const char *bytes, size_t size) {
    Writer *self = (Writer *)sink;
    Packer *packer = self->packer;
    Lamstar__Wire__Place *place =
        message_unpack(sink->context, &lamstar__wire__place__descriptor, bytes, size);
    bool going = place && is_running(self) && packer->seal(packer) &&
                 ((place->size && !place->frames == !packer->frames) ||
                  FAIL(sink->context, LAMSTAR_BAD_INPUT, "its output was of another kind")) &&
                 self->outlet->go_back(self->outlet, place->size, place->tail);
    if (going) {
        packer->bytes.count = packer->job = 0;
        packer->frames = place->frames;
        self->actions = place->actions;
        self->has_items = true;
    }
    message_free(sink->context, place);
    return going;
}

static void destroy(Sink *sink) {
    Writer *self = (Writer *)sink;
    chore_remove(sink->context, &self->chore);
    stats_add(&sink->context->stats, "actions_written", self->actions);
    if (self->outlet)
        self->outlet->destroy(self->outlet);
    if (self->packer)
        self->packer->destroy(self->packer);
    memory_free(sink->context, self->destination);
    memory_free(sink->context, self);
}

lamstar_sink *lamstar_writer_open(lamstar_context *context, const char *destination) {
    if (context->settings.transport.reconnect && is_socket_address(destination))
        return sender_open(context, destination);
    Writer *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->sink = (Sink){
        .context = context, .put = put, .flush = flush, .close = close_stream, .destroy = destroy};
    self->chore = (Chore){.work = flush_as_chore, .self = self};
    if (memory_copy_string(context, &self->destination, destination))
        self->packer =
            context->settings.transport.text ? text_packer_new(context) : frame_packer_new(context);
    if (self->packer && !is_socket_address(destination))
        self->outlet = file_outlet_open(context, self->destination);
    else if (self->packer)
        self->outlet = (context->settings.transport.send ? plain_outlet_open : socket_outlet_open)(
            context, self->destination);
    if (!self->packer || !self->outlet || (self->outlet->speaks_first && !flush(&self->sink))) {
        destroy(&self->sink);
        return NULL;
    }
    if (self->outlet->tell) {
        self->sink.tell = tell;
        self->sink.go_back = go_back;
        self->sink.can_unwrite = true;
    }
    chore_add(context, &self->chore);
    return &self->sink;
}
