#include "machine/serve/outbox.h"

#include "streams/client.h"

#include <string.h>

typedef Lamstar__Wire__Response Response;

bool outbox_init(Outbox *outbox, Context *context) {
    *outbox = (Outbox){.context = context};
    return spool_init(&outbox->results, context);
}

void outbox_destroy(Outbox *outbox) {
    spool_destroy(&outbox->results);
    memory_free(outbox->context, outbox->failures.at);
}

/* With the context's last error. What has not gone is lost. */
static void break_off(Outbox *self) {
    if (!self->fault.status)
        self->fault = self->context->error;
    self->gone = self->results.packer->bytes.count;
    self->failures.count = 0;
    self->is_hurried = true;
}

void outbox_add_failure(Outbox *outbox, lamstar_status status, const char *message) {
    char mended[2 * ERROR_CAPACITY];
    Lamstar__Wire__Outcome failure = LAMSTAR__WIRE__OUTCOME__INIT;
    Response response = LAMSTAR__WIRE__RESPONSE__INIT;
    failure.status = (Lamstar__Wire__Status)status;
    utf8_mend(message, failure.message = mended, sizeof mended);
    response.failures = &(Lamstar__Wire__Outcome *){&failure};
    response.n_failures = 1;
    if (!message_pack(outbox->context, &response.base, &outbox->failures))
        break_off(outbox);
}

void outbox_end(Outbox *outbox) {
    Sink *sink = &outbox->results.sink;
    if (!outbox->has_ended && !sink->close(sink, NULL))
        break_off(outbox);
    outbox->has_ended = true;
}

size_t outbox_unread(const Outbox *outbox) {
    return outbox->results.packer->bytes.count - outbox->gone;
}

bool outbox_hear(Outbox *outbox, uint64_t taken) {
    if (taken > outbox->taken && taken <= outbox->sent) {
        outbox->taken = taken;
        outbox->stalled_since = 0;
    }
    return taken <= outbox->sent;
}

static bool may_send(Outbox *self) {
    double patience = self->context->settings.serve.max_stall;
    if (self->is_hurried || self->sent - self->taken < SERVER_WINDOW)
        return true;
    if (self->stalled_since <= 0)
        self->stalled_since = clock_seconds();
    if (clock_seconds() < self->stalled_since + patience)
        return false;
    error_set(self->context, LAMSTAR_LIMIT,
              "the client has read nothing for %g s; raise the server's --max-stall", patience);
    break_off(self);
    return true;
}

static ProtobufCBinaryData take_frames(Outbox *self) {
    Text *bytes = &self->results.packer->bytes;
    if (self->gone && self->gone >= bytes->count / 2) {
        memmove(bytes->at, bytes->at + self->gone, bytes->count -= self->gone);
        self->gone = 0;
    }
    size_t start = self->gone;
    while (self->gone < bytes->count && self->gone - start < SERVER_MESSAGE_SIZE)
        self->gone += first_piece_size(bytes->at + self->gone, bytes->count - self->gone);
    return bytes_field(bytes->at + start, self->gone - start);
}

static bool pack(Outbox *self, bool is_idle, Text *bytes) {
    char error[2 * ERROR_CAPACITY];
    Response response = LAMSTAR__WIRE__RESPONSE__INIT;
    response.frames = take_frames(self);
    response.taken = self->told = self->used_up;
    response.idle = self->told_idle = is_idle && !outbox_unread(self) && !self->fault.status;
    self->is_over = !outbox_unread(self) && (self->has_ended || self->fault.status);
    if (self->is_over && self->fault.status) {
        utf8_mend(self->fault.message, response.error = error, sizeof error);
        response.status = (Lamstar__Wire__Status)self->fault.status;
    }
    bytes->count = 0;
    bool packed = (!self->failures.count ||
                   text_append(self->context, bytes, self->failures.at, self->failures.count)) &&
                  message_pack(self->context, &response.base, bytes);
    self->failures.count = 0;
    return packed;
}

bool outbox_respond(Outbox *outbox, bool is_idle, Text *bytes) {
    bool has_room = outbox->sent - outbox->taken < SERVER_WINDOW || outbox->is_hurried;
    if (outbox->is_over)
        return false;
    if (has_room && !outbox->fault.status && !spool_seal(&outbox->results))
        break_off(outbox);
    bool has_news = outbox_unread(outbox) || outbox->used_up != outbox->told ||
                    (is_idle && !outbox->told_idle) || outbox->fault.status;
    if (!has_news || !may_send(outbox))
        return false;
    outbox->sent++;
    if (pack(outbox, is_idle, bytes))
        return true;
    break_off(outbox);
    return pack(outbox, is_idle, bytes);
}
