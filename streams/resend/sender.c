#include "base/wait.h"
#include "streams/resend/resend.h"

#include <string.h>

enum { WINDOW = 8, PARCEL_SIZE = 60000 };

typedef struct {
    Sink sink;
    char *address;
    Socket *socket;
    Peer *reader;         /* the latest to have come, if the socket is bound */
    uint64_t connections; /* that it had made when it last started again, if it is not */
    Chore chore;
    Spool spool;
    Mark mark, spooled_from;
    ARRAY(Parcel) kept; /* each owns its frames */
    size_t next;        /* of those, to be sent */
    uint64_t unanswered;
    uint64_t have, safe; /* as the reader has said */
    bool is_confirmed;
    Text message;
    uint64_t actions;
    Error stopped;
} Sender;

static bool send_parcel(Sender *self, const Parcel *parcel) {
    Context *context = self->sink.context;
    self->message.count = 0;
    return text_append(context, &self->message, PARCEL_MAGIC, MAGIC_SIZE) &&
           message_pack(context, &parcel->base, &self->message) &&
           socket_send(self->socket, self->reader, self->message.at, self->message.count);
}

/* The end stays until it is confirmed, which a reader does only when it is asked. */
static bool lies_before(const Sender *self, size_t place, uint64_t items) {
    const Parcel *parcel = &self->kept.at[place];
    return parcel->first + parcel->count <= items &&
           !(self->mark.ended && place + 1 == self->kept.count);
}

static void forget(Sender *self, size_t count) {
    for (size_t i = 0; i < count; i++)
        memory_free(self->sink.context, self->kept.at[i].frames.data);
    self->kept.count -= count;
    self->next -= count < self->next ? count : self->next;
    if (count)
        memmove(self->kept.at, self->kept.at + count, self->kept.count * sizeof(Parcel));
}

static void start_again(Sender *self) {
    self->next = self->unanswered = self->have = 0;
}

/* A reader drops what comes after a gap, so once all is answered its count says where to go on. */
static bool heed(Sender *self, const Reply *reply) {
    Context *context = self->sink.context;
    if (*reply->error)
        return FAIL(context, LAMSTAR_FAILED, "%s: the reader gave up: %s", self->address,
                    reply->error);
    if (reply->closed)
        return FAIL(context, LAMSTAR_CLOSED, "%s is closed", self->address);
    if (!reply->resumes)
        return FAIL(context, LAMSTAR_FAILED, "%s: only one end has --reconnect", self->address);
    self->have = reply->have;
    self->safe = reply->safe;
    self->is_confirmed = reply->confirmed && self->mark.ended;
    self->unanswered -= reply->is_answer && self->unanswered;
    while (!self->unanswered && self->next &&
           self->kept.at[self->next - 1].first + self->kept.at[self->next - 1].count > self->have)
        self->next--;
    return true;
}

static bool take_message(Sender *self, const Message *message) {
    Context *context = self->sink.context;
    if (message->is_gone) {
        self->reader = message->peer == self->reader ? NULL : self->reader;
        return true;
    }
    Reply *reply =
        message_unpack(context, &lamstar__wire__reply__descriptor, message->bytes, message->size);
    bool is_new = message->peer != self->reader;
    bool going = true;
    if (is_new && !(reply && reply->resumes)) {
        static const char refusal[] = "end 0 failed 1 \"only one end has --reconnect\"\n";
        going = socket_send(self->socket, message->peer, refusal, sizeof refusal - 1);
        socket_dismiss(self->socket, message->peer, "only one end has --reconnect");
    } else {
        if (is_new && self->reader)
            socket_dismiss(self->socket, self->reader, "another reader has taken its place");
        if (is_new) {
            *message->owner = self->reader = message->peer;
            start_again(self);
        }
        going = reply && heed(self, reply);
    }
    message_free(context, reply);
    return going;
}

static bool send_some(Sender *self) {
    bool binds = self->sink.context->settings.transport.bind;
    if (!binds && socket_handshakes(self->socket) != self->connections) {
        self->connections = socket_handshakes(self->socket);
        start_again(self);
    }
    size_t safe = 0;
    while (safe < self->kept.count && lies_before(self, safe, self->safe))
        safe++;
    forget(self, safe);
    while (self->next < self->kept.count && lies_before(self, self->next, self->have))
        self->next++;
    for (; (binds ? self->reader != NULL : self->connections > 0) && self->unanswered < WINDOW &&
           self->next < self->kept.count;
         self->unanswered++, self->next++) {
        self->kept.at[self->next].is_oldest = !self->next;
        if (!send_parcel(self, &self->kept.at[self->next]))
            return false;
    }
    return true;
}

static bool exchange(Sender *self, int sleep_ms) {
    for (Message message; !self->is_confirmed; sleep_ms = 0) {
        if (!socket_receive(self->socket, sleep_ms, &message))
            return false;
        if (!message.bytes && !message.is_gone)
            return send_some(self);
        if (!take_message(self, &message))
            return false;
    }
    return true;
}

static bool keep(Sender *self, Parcel parcel) {
    Context *context = self->sink.context;
    uint8_t *copy = ARRAY_RESERVE(context, self->kept, 1)
                        ? memory_resize(context, NULL, parcel.frames.len + 1)
                        : NULL;
    if (!copy)
        return false;
    if (parcel.frames.len)
        memcpy(copy, parcel.frames.data, parcel.frames.len);
    parcel.frames.data = copy;
    parcel.base = ((Parcel)LAMSTAR__WIRE__PARCEL__INIT).base;
    self->kept.at[self->kept.count++] = parcel;
    return true;
}

static bool wrap(Sender *self) {
    const Text *bytes = spool_seal(&self->spool);
    if (!bytes || (self->spool.items &&
                   !keep(self, (Parcel){.first = self->spooled_from.items,
                                        .digest = self->spooled_from.digest,
                                        .count = self->spool.items,
                                        .frames = bytes_field(bytes->at, bytes->count)})))
        return false;
    spool_clear(&self->spool);
    self->spooled_from = self->mark;
    return true;
}

static bool is_waiting(const Sender *self) {
    return self->mark.ended ? !self->is_confirmed : self->next < self->kept.count;
}

/* It waits while the reader is behind or away. */
static bool deliver(Sender *self) {
    Context *context = self->sink.context;
    bool going = wrap(self) && exchange(self, 0);
    for (double since = clock_seconds(); going && is_waiting(self) && !is_save_waiting(context);)
        going = may_wait_to_write(context, since) && exchange(self, LONGEST_WAIT_MS);
    if (!going) {
        context->error.located = true;
        self->stopped = context->error;
    }
    return going;
}

static bool is_running(Sender *self) {
    if (self->stopped.status)
        self->sink.context->error = self->stopped;
    return !self->stopped.status;
}

static bool put(Sink *sink, const Item *item) {
    Sender *self = (Sender *)sink;
    self->actions += is_element(item);
    mark_pass(&self->mark, item);
    return is_running(self) && spool_put(&self->spool, item) &&
           (self->spool.packer->bytes.count < PARCEL_SIZE || deliver(self));
}

static bool flush(Sink *sink) {
    return is_running((Sender *)sink) && deliver((Sender *)sink);
}

static bool flush_as_chore(void *sink, bool *more) { // NOLINT(readability-non-const-parameter)
    (void)more;
    return ((Sender *)sink)->stopped.status || flush(sink);
}

/* A stage that is only interrupted may start again, so its reader is told nothing. */
static bool close_stream(Sink *sink, const Error *fault) {
    Sender *self = (Sender *)sink;
    Context *context = sink->context;
    chore_remove(context, &self->chore);
    if (fault && context->error.status == LAMSTAR_INTERRUPTED)
        return true;
    if (!is_running(self) || !self->spool.sink.close(&self->spool.sink, fault))
        return false;
    self->mark.items++;
    self->mark.ended = true;
    if (!deliver(self) || (!self->is_confirmed && !fail_unsent(context)))
        return false;
    Parcel bye = LAMSTAR__WIRE__PARCEL__INIT;
    bye.bye = true;
    self->stopped = (Error){.status = LAMSTAR_BAD_INPUT, .message = "the stream has ended"};
    return send_parcel(self, &bye);
}

/* What the reader does not have safe yet is a part of the place. */
static bool tell(Sink *sink, Text *bytes) {
    Sender *self = (Sender *)sink;
    Context *context = sink->context;
    Lamstar__Wire__Place place = LAMSTAR__WIRE__PLACE__INIT;
    Lamstar__Wire__Saved written = LAMSTAR__WIRE__SAVED__INIT;
    if (!is_running(self) || !wrap(self) ||
        !(place.parcels = memory_new(context, (self->kept.count + 1) * sizeof(Parcel *))))
        return false;
    for (; place.n_parcels < self->kept.count; place.n_parcels++)
        place.parcels[place.n_parcels] = &self->kept.at[place.n_parcels];
    written.items = self->mark.items;
    written.digest = self->mark.digest;
    place.written = &written;
    bool packed = message_pack(context, &place.base, bytes);
    memory_free(context, place.parcels);
    return packed;
}

static bool go_back(Sink *sink, const char *bytes, size_t size) {
    Sender *self = (Sender *)sink;
    Lamstar__Wire__Place *place =
        message_unpack(sink->context, &lamstar__wire__place__descriptor, bytes, size);
    bool going = place && wrap(self) &&
                 (place->written ||
                  FAIL(sink->context, LAMSTAR_BAD_INPUT, "its output was of another kind"));
    if (going) {
        forget(self, self->kept.count);
        self->mark = self->spooled_from =
            (Mark){place->written->items, place->written->digest, false};
    }
    for (size_t i = 0; going && i < place->n_parcels; i++)
        going = keep(self, *place->parcels[i]);
    message_free(sink->context, place);
    return going;
}

static void destroy(Sink *sink) {
    Sender *self = (Sender *)sink;
    Context *context = sink->context;
    chore_remove(context, &self->chore);
    stats_add(&context->stats, "actions_written", self->actions);
    socket_close(self->socket, self->is_confirmed ? FAREWELL_SECONDS : 0);
    forget(self, self->kept.count);
    spool_destroy(&self->spool);
    MEMORY_FREE_ALL(context, self->kept.at, self->message.at, self->address, self);
}

Sink *sender_open(Context *context, const char *address) {
    const TransportSettings *settings = &context->settings.transport;
    Sender *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->sink = (Sink){context, put, flush, close_stream, destroy, tell, .go_back = go_back};
    self->chore = (Chore){.work = flush_as_chore, .self = self};
    if ((!(settings->text || settings->send) ||
         FAIL(context, LAMSTAR_BAD_INPUT, "--reconnect does not go with --text or --send")) &&
        memory_copy_string(context, &self->address, address) && spool_init(&self->spool, context) &&
        (self->socket = socket_open(context, writer_plan(context, self->address)))) {
        chore_add(context, &self->chore);
        return &self->sink;
    }
    destroy(&self->sink);
    return NULL;
}
