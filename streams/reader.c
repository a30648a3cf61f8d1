/* A stream that comes from an inlet, in which the jobs of all its writers are merged. */
#include "streams/incoming.h"
#include "streams/resend/resend.h"
#include "streams/transport/transport.h"

typedef struct {
    Stream stream;
    char *name;
    Inlet *inlet;
    ARRAY(Incoming *) writers;
    Incoming *current; /* whose bytes are at hand */
    size_t writer;     /* its number */
    bool drained;
    bool failed;
    uint64_t jobs;
    uint64_t actions;
    Item item;
} Reader;

/* Sets `*found` if it has made an item. */
static bool read_current(Reader *self, bool *found) {
    Got got = GOT_NOTHING;
    if (!incoming_next(self->current, &self->item, &got))
        return false;
    if (got == GOT_END)
        return !self->inlet->confirm ||
               self->inlet->confirm(self->inlet, self->writer, self->current->progress.actions);
    if (got == GOT_NOTHING) {
        self->current = NULL;
        return true;
    }
    self->actions += is_element(&self->item);
    /* One writer cannot speak for the others. */
    *found = self->item.kind != LAMSTAR_LAST_JOB ||
             self->stream.context->settings.transport.writers == 1;
    return true;
}

/* Only a file can stop in the middle of a stream: a socket waits, or loses its peer. */
static bool end_input(Reader *self) {
    Incoming *first = self->writers.at[0];
    self->drained = true;
    if (source_offset(first->progress.source) == 0)
        return FAIL(self->stream.context, LAMSTAR_BAD_INPUT, "%s: byte 0: the input is empty",
                    source_position(first->progress.source).origin);
    self->current = self->inlet->confirm ? NULL : first;
    return !self->current || incoming_stop(first);
}

static bool take_bytes(Reader *self) {
    Context *context = self->stream.context;
    Source *source = NULL;
    if (!self->inlet->next(self->inlet, &self->writer, &source))
        return false;
    if (!source)
        return end_input(self);
    if (self->writer == self->writers.count) {
        Incoming *added =
            ARRAY_RESERVE(context, self->writers, 1) ? memory_new(context, sizeof *added) : NULL;
        if (!added)
            return false;
        *added = (Incoming){.progress = {.context = context,
                                         .source = source,
                                         .may_join_late = self->inlet->may_join_late},
                            .jobs = &self->jobs};
        self->writers.at[self->writers.count++] = added;
    }
    self->current = self->writers.at[self->writer];
    return true;
}

static bool next(Stream *stream, const Item **item) {
    Reader *self = (Reader *)stream;
    *item = NULL;
    if (self->failed)
        return FAIL(stream->context, LAMSTAR_FAILED, "the stream cannot be read after a failure");
    bool found = false;
    while (!found && !self->failed && (self->current || !self->drained))
        self->failed = !(self->current ? read_current(self, &found) : take_bytes(self));
    *item = found ? &self->item : NULL;
    return !self->failed;
}

static void destroy(Stream *stream) {
    Reader *self = (Reader *)stream;
    Context *context = stream->context;
    stats_add(&context->stats, "actions_read", self->actions);
    for (size_t i = 0; i < self->writers.count; i++) {
        incoming_destroy(self->writers.at[i]);
        memory_free(context, self->writers.at[i]);
    }
    if (self->inlet)
        self->inlet->destroy(self->inlet);
    memory_free(context, self->writers.at);
    memory_free(context, self->name);
    memory_free(context, self);
}

static Stream *open_reader(Context *context, const char *name, const char *text) {
    Reader *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->stream = (Stream){.context = context, .next = next, .destroy = destroy};
    memory_copy_string(context, &self->name, name);
    if (self->name && text)
        self->inlet = source_inlet_new(context, source_of_text(context, self->name, text));
    else if (self->name && !is_socket_address(name))
        self->inlet = source_inlet_new(context, source_open(context, self->name));
    else if (self->name)
        self->inlet = (context->settings.transport.receive ? plain_inlet_open : socket_inlet_open)(
            context, self->name);
    if (self->inlet)
        return &self->stream;
    destroy(&self->stream);
    return NULL;
}

lamstar_stream *lamstar_reader_open(lamstar_context *context, const char *source) {
    if (context->settings.transport.reconnect && is_socket_address(source))
        return receiver_open(context, source);
    return open_reader(context, source, NULL);
}

lamstar_stream *lamstar_stream_of_text(lamstar_context *context, const char *origin,
                                       const char *text) {
    return open_reader(context, origin, text);
}
