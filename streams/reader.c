/* A stream that comes from an inlet. It tells text from frames, and gives each writer's jobs
 * numbers of their own, so that the names inside them never meet. */
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <inttypes.h>

typedef struct {
    Progress progress;
    Unpacker *unpacker; /* NULL between two streams */
    size_t number;
    uint64_t latest_given,
        latest;  /* the job of the latest item, to spare the map; 0 if it has ended */
    bool ending; /* the stream has ended, and its open jobs are being ended */
    size_t cursor;
} Origin;

typedef struct {
    Stream stream;
    char *name;
    Inlet *inlet;
    ARRAY(Origin *) writers;
    Origin *current; /* whose bytes are at hand */
    bool drained;
    bool failed;
    uint64_t jobs;
    uint64_t actions;
    Item item;
} Reader;

static bool number_job(Reader *self, Origin *origin, Item *item) {
    Progress *progress = &origin->progress;
    Context *context = progress->context;
    uint64_t given = item->job;
    if (item->kind == LAMSTAR_LAST_JOB || item->kind == LAMSTAR_SAVED)
        return true;
    if (item->kind != LAMSTAR_BEGIN && item->kind != LAMSTAR_END && origin->latest &&
        given == origin->latest_given) {
        item->job = origin->latest;
        return true;
    }
    item->job = item->kind == LAMSTAR_END ? map_remove(&progress->open_jobs, given)
                                          : map_get(&progress->open_jobs, given);
    origin->latest_given = given;
    origin->latest = item->kind == LAMSTAR_END ? 0 : item->job;
    if (item->kind != LAMSTAR_BEGIN)
        return item->job ||
               FAIL(context, LAMSTAR_BAD_INPUT, "job %" PRIu64 " has not begun", given);
    if (item->job)
        return FAIL(context, LAMSTAR_BAD_INPUT, "job %" PRIu64 " has begun already", given);
    item->job = ++self->jobs;
    return map_set(context, &progress->open_jobs, given, item->job);
}

/* Leaves the unpacker NULL if no byte is left. */
static bool choose_form(Origin *origin) {
    const char *bytes = NULL;
    size_t size = 0;
    if (!source_peek(origin->progress.source, 1, &bytes, &size))
        return false;
    if (size)
        origin->unpacker = *bytes == *FRAME_MAGIC ? frame_unpacker_new(&origin->progress)
                                                  : text_unpacker_new(&origin->progress);
    return !size || origin->unpacker;
}

static bool end_stream(Reader *self, Origin *origin) {
    uint64_t actions = origin->progress.actions;
    origin->unpacker->destroy(origin->unpacker);
    origin->unpacker = NULL;
    origin->progress.actions = 0;
    origin->latest = 0;
    origin->ending = true;
    return !self->inlet->confirm || self->inlet->confirm(self->inlet, origin->number, actions);
}

/* Sets `*found` if it has made an item. */
static bool read_from(Reader *self, Origin *origin, bool *found) {
    if (origin->ending) {
        uint64_t job = map_drain(&origin->progress.open_jobs, &origin->cursor);
        self->item = (Item){.kind = LAMSTAR_END, .job = job};
        *found = origin->ending = job;
        return true;
    }
    if (!origin->unpacker && !choose_form(origin))
        return false;
    Unpacker *unpacker = origin->unpacker;
    Got got = GOT_NOTHING;
    if (unpacker && !(unpacker->next(unpacker, &self->item, &got) &&
                      (got != GOT_ITEM || number_job(self, origin, &self->item)))) {
        unpacker->locate(unpacker);
        return false;
    }
    if (got == GOT_END)
        return end_stream(self, origin);
    if (got == GOT_NOTHING) {
        self->current = NULL;
        return true;
    }
    origin->progress.actions += is_element(&self->item);
    self->actions += is_element(&self->item);
    /* One writer cannot speak for the others. */
    *found = self->item.kind != LAMSTAR_LAST_JOB ||
             self->stream.context->settings.transport.writers == 1;
    return true;
}

/* Only a file can stop in the middle of a stream: a socket waits, or loses its peer. */
static bool end_input(Reader *self) {
    Context *context = self->stream.context;
    Origin *origin = self->writers.at[0];
    self->drained = true;
    if (source_offset(origin->progress.source) == 0)
        return FAIL(context, LAMSTAR_BAD_INPUT, "%s: byte 0: the input is empty",
                    source_position(origin->progress.source).origin);
    if (!origin->unpacker || self->inlet->confirm)
        return true;
    if (origin->progress.needs_end) {
        error_set(context, LAMSTAR_BAD_INPUT, "the stream is cut short: it has no end");
        origin->unpacker->locate(origin->unpacker);
        return false;
    }
    self->current = origin;
    return end_stream(self, origin);
}

static bool take_bytes(Reader *self) {
    Context *context = self->stream.context;
    size_t writer = 0;
    Source *source = NULL;
    if (!self->inlet->next(self->inlet, &writer, &source))
        return false;
    if (!source)
        return end_input(self);
    if (writer == self->writers.count) {
        Origin *origin =
            ARRAY_RESERVE(context, self->writers, 1) ? memory_new(context, sizeof *origin) : NULL;
        if (!origin)
            return false;
        *origin = (Origin){.progress = {.context = context, .source = source}, .number = writer};
        self->writers.at[self->writers.count++] = origin;
    }
    self->current = self->writers.at[writer];
    return true;
}

static bool next(Stream *stream, const Item **item) {
    Reader *self = (Reader *)stream;
    *item = NULL;
    if (self->failed)
        return FAIL(stream->context, LAMSTAR_FAILED, "the stream cannot be read after a failure");
    bool found = false;
    while (!found && !self->failed && (self->current || !self->drained))
        self->failed = !(self->current ? read_from(self, self->current, &found) : take_bytes(self));
    *item = found ? &self->item : NULL;
    return !self->failed;
}

static void destroy(Stream *stream) {
    Reader *self = (Reader *)stream;
    Context *context = stream->context;
    stats_add(&context->stats, "actions_read", self->actions);
    for (size_t i = 0; i < self->writers.count; i++) {
        Origin *origin = self->writers.at[i];
        if (origin->unpacker)
            origin->unpacker->destroy(origin->unpacker);
        map_destroy(context, &origin->progress.open_jobs);
        memory_free(context, origin);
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
    self->stream = (Stream){context, next, destroy};
    memory_copy_string(context, &self->name, name);
    if (self->name && text)
        self->inlet = source_inlet_new(context, source_of_text(context, self->name, text));
    else if (self->name)
        self->inlet = is_socket_address(name)
                          ? socket_inlet_open(context, self->name)
                          : source_inlet_new(context, source_open(context, self->name));
    if (self->inlet)
        return &self->stream;
    destroy(&self->stream);
    return NULL;
}

lamstar_stream *lamstar_reader_open(lamstar_context *context, const char *source) {
    return open_reader(context, source, NULL);
}

lamstar_stream *lamstar_stream_of_text(lamstar_context *context, const char *origin,
                                       const char *text) {
    return open_reader(context, origin, text);
}
