/* A reader with checkpoints says itself what is safe. For any other, all that it has worked through
 * is safe whenever no job is open. If that one starts again it joins the stream there. */
#include "base/wait.h"
#include "streams/resend/resend.h"

#include <inttypes.h>
#include <string.h>

/* With no checkpoints, so much is called safe even within a job, which may never end. */
enum { MOST_UNSAFE_BYTES = 4 << 20 };

/* How long it waits to hear that the writer knows of the end, and may not come back for it. */
#define BYE_SECONDS 2.0

typedef struct {
    Stream stream;
    char *address;
    Socket *socket;
    Peer *writer;         /* the latest to have come, if the socket is bound */
    uint64_t connections; /* on which it has greeted the writer, if it is not */
    Parcel *parcel;       /* that is being read, and is not yet answered */
    Playback playback;
    Mark position; /* within it */
    Mark mark;     /* of what has been handed on */
    uint64_t safe, unsafe_bytes;
    bool has_checkpoints;
    bool has_joined_late;
    bool is_confirmed, has_bye;
    bool failed;
    Map open_jobs; /* kept only without checkpoints, since a reducer knows its own */
    size_t cursor;
    Item ending;
    uint64_t actions;
} Receiver;

static bool reply(Receiver *self, bool is_answer, bool closed, const char *error) {
    uint8_t bytes[REPLY_CAPACITY];
    Reply state = LAMSTAR__WIRE__REPLY__INIT;
    state.resumes = true;
    state.is_answer = is_answer;
    state.closed = closed;
    state.confirmed = self->is_confirmed;
    state.have = self->mark.items + self->mark.ended;
    state.safe = self->safe;
    return (!self->writer && !self->stream.context->settings.transport.connect) ||
           socket_send(self->socket, self->writer, bytes, reply_pack(state, error, bytes));
}

static void drop_parcel(Receiver *self) {
    playback_close(&self->playback);
    message_free(self->stream.context, self->parcel);
    self->parcel = NULL;
}

static bool join_late(Receiver *self) {
    Context *context = self->stream.context;
    if (self->has_checkpoints || self->mark.items)
        return FAIL(context, LAMSTAR_FAILED,
                    "%s: the writer no longer has the items from %" PRIu64 " on", self->address,
                    self->mark.items + 1);
    context_notice(context, "joined a stream that another reader had begun");
    self->mark = self->position;
    return self->has_joined_late = true;
}

/* It leaves the parcel NULL if that has nothing that comes next. */
static bool open_parcel(Receiver *self) {
    const Parcel *parcel = self->parcel;
    self->has_bye |= parcel->bye;
    self->position = (Mark){parcel->first, parcel->digest, false};
    if (parcel->is_oldest && parcel->first > self->mark.items && !join_late(self))
        return false;
    if (!self->mark.ended && parcel->first <= self->mark.items &&
        self->mark.items - parcel->first < parcel->count) {
        self->unsafe_bytes += parcel->frames.len;
        return playback_open(&self->playback, self->stream.context, self->address,
                             (const char *)parcel->frames.data, parcel->frames.len);
    }
    drop_parcel(self);
    return self->has_bye || reply(self, true, false, NULL);
}

/* A writer that comes later takes the place of the one before, which may be dead unnoticed. */
static bool take_message(Receiver *self, const Message *message) {
    Context *context = self->stream.context;
    bool is_parcel =
        message->size >= MAGIC_SIZE && memcmp(message->bytes, PARCEL_MAGIC, MAGIC_SIZE) == 0;
    if (message->peer != self->writer) {
        if (!is_parcel) {
            socket_dismiss(self->socket, message->peer, "only one end has --reconnect");
            return true;
        }
        if (self->writer)
            socket_dismiss(self->socket, self->writer, "another writer has taken its place");
        *message->owner = self->writer = message->peer;
    }
    if (!is_parcel)
        return FAIL(context, LAMSTAR_FAILED,
                    "%s: the writer has no --reconnect, or has another reader", self->address);
    self->parcel = message_unpack(context, &lamstar__wire__parcel__descriptor,
                                  message->bytes + MAGIC_SIZE, message->size - MAGIC_SIZE);
    return self->parcel && open_parcel(self);
}

static bool listen(Receiver *self, int sleep_ms, bool *has_heard) {
    Message message;
    if (!socket_receive(self->socket, sleep_ms, &message))
        return false;
    *has_heard = message.bytes;
    if (message.is_gone && message.peer == self->writer)
        self->writer = NULL;
    if (self->stream.context->settings.transport.connect &&
        self->connections != socket_handshakes(self->socket)) {
        self->connections = socket_handshakes(self->socket);
        if (!reply(self, false, false, NULL))
            return false;
    }
    return !message.bytes || take_message(self, &message);
}

/* The chores come first, so that what has been read is also written before it is called safe. */
static bool finish_parcel(Receiver *self) {
    drop_parcel(self);
    if (!self->has_checkpoints &&
        (!self->open_jobs.count || self->unsafe_bytes > MOST_UNSAFE_BYTES)) {
        if (!chores_do(self->stream.context, false, &(int){0}))
            return false;
        self->safe = self->mark.items;
        self->unsafe_bytes = 0;
    }
    return reply(self, true, false, NULL);
}

/* Sets `*item` to NULL if its job began before this reader did. */
static bool check_job(Receiver *self, const Item **item) {
    Context *context = self->stream.context;
    uint64_t job = (*item)->job;
    if (self->has_checkpoints || !is_of_a_job(*item))
        return true;
    bool is_open = (*item)->kind == LAMSTAR_END ? map_remove(&self->open_jobs, job)
                                                : map_get(&self->open_jobs, job);
    if ((*item)->kind == LAMSTAR_BEGIN && !is_open && job)
        return map_set(context, &self->open_jobs, job, job);
    if ((*item)->kind != LAMSTAR_BEGIN && (is_open || self->has_joined_late)) {
        *item = is_open ? *item : NULL;
        return true;
    }
    return FAIL(context, LAMSTAR_BAD_INPUT, "%s: job %" PRIu64 " %s", self->address, job,
                is_open ? "has begun already" : "has not begun");
}

static bool read_parcel(Receiver *self, const Item **item) {
    bool is_new = self->position.items == self->mark.items;
    if (is_new && self->position.digest != self->mark.digest)
        return FAIL(self->stream.context, LAMSTAR_BAD_INPUT,
                    "%s: the writer's first %" PRIu64 " items are not those that were read",
                    self->address, self->mark.items);
    if (!self->playback.stream.next(&self->playback.stream, item))
        return false;
    if (!*item) {
        self->mark.ended = self->playback.has_end && is_new;
        return finish_parcel(self);
    }
    mark_pass(&self->position, *item);
    if (!is_new) {
        *item = NULL;
        return true;
    }
    self->mark = self->position;
    self->actions += is_element(*item);
    return check_job(self, item);
}

static bool next(Stream *stream, const Item **item) {
    Receiver *self = (Receiver *)stream;
    *item = NULL;
    if (self->failed)
        return FAIL(stream->context, LAMSTAR_FAILED, "the stream cannot be read after a failure");
    for (int sleep_ms = 0; !*item && !self->mark.ended && !self->failed;) {
        bool has_heard = false;
        self->failed = self->parcel ? !read_parcel(self, item)
                                    : !listen(self, sleep_ms, &has_heard) ||
                                          !chores_do(stream->context, has_heard, &sleep_ms);
    }
    if (self->mark.ended && self->open_jobs.count) {
        self->ending =
            (Item){.kind = LAMSTAR_END, .job = map_drain(&self->open_jobs, &self->cursor)};
        *item = &self->ending;
    }
    return !self->failed;
}

static void seek(Stream *stream, const Mark *mark) {
    Receiver *self = (Receiver *)stream;
    self->has_checkpoints = true;
    self->mark = *mark;
}

/* Once the stream has ended nothing else listens, though a writer may come back to hear of it. */
static bool secure(Stream *stream, const Mark *mark) {
    Receiver *self = (Receiver *)stream;
    bool is_news = mark->items != self->safe || mark->ended != self->is_confirmed;
    self->safe = mark->items;
    self->is_confirmed = mark->ended;
    for (bool has_heard = self->mark.ended; has_heard;)
        if (!listen(self, 0, &has_heard))
            return false;
    return !is_news || reply(self, false, false, NULL);
}

static void say_goodbye(Receiver *self, const Error *error) {
    bool is_fault = error->status != LAMSTAR_OK && error->status != LAMSTAR_CLOSED;
    if (error->status == LAMSTAR_INTERRUPTED) /* it may start again */
        return;
    self->is_confirmed = self->mark.ended;
    if (self->has_bye || !reply(self, false, !self->is_confirmed && !is_fault,
                                !self->is_confirmed && is_fault ? error->message : NULL))
        return;
    double end = clock_seconds() + BYE_SECONDS;
    while (self->is_confirmed && !self->has_bye && clock_seconds() < end &&
           listen(self, LONGEST_WAIT_MS, &(bool){false}))
        continue;
}

static void destroy(Stream *stream) {
    Receiver *self = (Receiver *)stream;
    Context *context = stream->context;
    Error error = context->error;
    stats_add(&context->stats, "actions_read", self->actions);
    drop_parcel(self);
    if (self->socket)
        say_goodbye(self, &error);
    bool has_last_words =
        self->socket && !self->is_confirmed && error.status != LAMSTAR_INTERRUPTED;
    socket_close(self->socket, has_last_words ? FAREWELL_SECONDS : 0);
    context->error = error;
    map_destroy(context, &self->open_jobs);
    MEMORY_FREE_ALL(context, self->address, self);
}

Stream *receiver_open(Context *context, const char *address) {
    const TransportSettings *settings = &context->settings.transport;
    Receiver *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->stream = (Stream){context, next, destroy, seek, secure};
    if (((settings->writers == 1 && !settings->receive) ||
         FAIL(context, LAMSTAR_BAD_INPUT, "--reconnect does not go with --writers or --receive")) &&
        memory_copy_string(context, &self->address, address) &&
        (self->socket = socket_open(context, reader_plan(context, self->address))))
        return &self->stream;
    destroy(&self->stream);
    return NULL;
}
