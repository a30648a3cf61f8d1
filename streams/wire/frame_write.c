/* Items to frames. A frame ends with its job, so that damage costs no earlier job. */
#include "streams/wire/frame.h"

#include <assert.h>
#include <string.h>

enum { BATCH_ITEMS = 4096, BATCH_NUMBERS = 16384 };

typedef struct {
    Packer packer;
    bool begins;
    uint64_t resumes;
    Text strings; /* the reading and the origin if a job begins, and then the labels */
    ARRAY(Lamstar__Wire__Kind) kinds;
    ARRAY(uint64_t) sides;
    ARRAY(uint32_t) lengths;
    ARRAY(uint64_t) letters;
    ARRAY(char *) labels;
} FramePacker;

/* An upper bound, since the exact size would take one more pass over the columns. */
static size_t room_for(const FramePacker *self, const Frame *frame) {
    return HEADER_SIZE + lamstar__wire__frame__get_packed_size(frame) + 256 + self->strings.count +
           11 * (self->kinds.count + self->sides.count + self->letters.count + self->lengths.count);
}

static bool gather(FramePacker *self, Frame *frame, Lamstar__Wire__Begin *begin) {
    size_t at = 0;
    if (self->begins) {
        begin->reading = self->strings.at;
        begin->origin = begin->reading + strlen(begin->reading) + 1;
        begin->resumes = self->resumes;
        frame->begin = begin;
        at = (size_t)(begin->origin - begin->reading) + strlen(begin->origin) + 1;
    }
    for (; at < self->strings.count; at += strlen(self->strings.at + at) + 1)
        if (!ARRAY_PUSH(self->packer.context, self->labels, self->strings.at + at))
            return false;
    frame->sequence = self->packer.frames++;
    frame->job = self->packer.job;
    frame->n_kinds = self->kinds.count;
    frame->kinds = self->kinds.at;
    frame->n_sides = self->sides.count;
    frame->sides = self->sides.at;
    frame->n_lengths = self->lengths.count;
    frame->lengths = self->lengths.at;
    frame->n_letters = self->letters.count;
    frame->letters = self->letters.at;
    frame->n_labels = self->labels.count;
    frame->labels = self->labels.at;
    return true;
}

/* Packs the batch, with whatever the caller has set in `frame`. */
static bool pack(FramePacker *self, Frame frame) {
    Context *context = self->packer.context;
    Text *bytes = &self->packer.bytes;
    Lamstar__Wire__Begin begin = LAMSTAR__WIRE__BEGIN__INIT;
    size_t room = room_for(self, &frame);
    if (!ARRAY_RESERVE(context, *bytes, room) || !gather(self, &frame, &begin))
        return false;
    assert(bytes->at);
    char *header = bytes->at + bytes->count;
    size_t size = lamstar__wire__frame__pack(&frame, (uint8_t *)header + HEADER_SIZE);
    if (size > MAX_FRAME_SIZE)
        return FAIL(context, LAMSTAR_LIMIT, "one item overfills a frame of 64 MiB; use --text");
    memcpy(header, FRAME_MAGIC, AT_VERSION); // NOLINT(bugprone-not-null-terminated-result)
    store_number(header + AT_VERSION, WIRE_VERSION);
    store_number(header + AT_SIZE, (uint32_t)size);
    store_number(header + AT_CHECKSUM, checksum(header + HEADER_SIZE, size));
    store_number(header + AT_HEADER_CHECKSUM, checksum(header, AT_HEADER_CHECKSUM));
    bytes->count += HEADER_SIZE + size;
    self->begins = false;
    self->strings.count = self->kinds.count = self->sides.count = self->lengths.count = 0;
    self->letters.count = self->labels.count = 0;
    return true;
}

static bool seal(Packer *packer) {
    FramePacker *self = (FramePacker *)packer;
    return (!self->begins && !self->kinds.count) || pack(self, (Frame)LAMSTAR__WIRE__FRAME__INIT);
}

/* Other decoders refuse a string that is not UTF-8. */
static bool keep_string(FramePacker *self, const char *string) {
    Text *strings = &self->strings;
    size_t room = 2 * (string ? strlen(string) : 0) + 1;
    if (!ARRAY_RESERVE(self->packer.context, *strings, room))
        return false;
    strings->count += utf8_mend(string, strings->at + strings->count, room) + 1;
    return true;
}

static bool add_edge(FramePacker *self, const Item *item) {
    Context *context = self->packer.context;
    Span weight = item->weight;
    if (!ARRAY_PUSH(context, self->sides, side_key(item->target)) ||
        !ARRAY_PUSH(context, self->sides, side_key(item->source)) ||
        !ARRAY_PUSH(context, self->lengths, (uint32_t)weight.length) ||
        !ARRAY_RESERVE(context, self->letters, 3 * weight.length))
        return false;
    for (size_t i = 0; i < weight.length; i++) {
        uint64_t *numbers = self->letters.at + self->letters.count + 3 * i;
        numbers[0] = weight.letters[i].name;
        numbers[1] = weight.letters[i].lift;
        numbers[2] = weight.letters[i].level;
    }
    self->letters.count += 3 * weight.length;
    return true;
}

static bool add_to_batch(FramePacker *self, const Item *item) {
    static const Lamstar__Wire__Kind kinds[] = {[LAMSTAR_ACTION] = LAMSTAR__WIRE__KIND__ACTION,
                                                [LAMSTAR_NULL] = LAMSTAR__WIRE__KIND__NULL_ACTION,
                                                [LAMSTAR_TERMINAL] = LAMSTAR__WIRE__KIND__TERMINAL,
                                                [LAMSTAR_COMPLETE] = LAMSTAR__WIRE__KIND__COMPLETE,
                                                [LAMSTAR_DUMPED] = LAMSTAR__WIRE__KIND__DUMPED,
                                                [LAMSTAR_EMITTED] = LAMSTAR__WIRE__KIND__EMITTED};
    Context *context = self->packer.context;
    if (!ARRAY_PUSH(context, self->kinds, kinds[item->kind]) ||
        (has_edge(item->kind) && !add_edge(self, item)) ||
        (!is_element(item) && !ARRAY_PUSH(context, self->sides, side_key(item->target))) ||
        (item->kind == LAMSTAR_TERMINAL && !keep_string(self, item->label)))
        return false;
    return (self->kinds.count < BATCH_ITEMS &&
            self->letters.count + self->strings.count < BATCH_NUMBERS) ||
           seal(&self->packer);
}

typedef struct {
    Lamstar__Wire__Outcome outcome;
    char message[4 * ERROR_CAPACITY];
} Ending;

static Lamstar__Wire__Outcome *outcome_of(lamstar_status status, const char *message,
                                          Ending *ending) {
    ending->outcome = (Lamstar__Wire__Outcome)LAMSTAR__WIRE__OUTCOME__INIT;
    ending->outcome.status = (Lamstar__Wire__Status)status;
    ending->outcome.message = ending->message;
    utf8_mend(message, ending->message, sizeof ending->message);
    return &ending->outcome;
}

static bool put_closing_part(FramePacker *self, const Item *item) {
    Frame frame = LAMSTAR__WIRE__FRAME__INIT;
    Ending ending;
    Lamstar__Wire__Saved saved = LAMSTAR__WIRE__SAVED__INIT;
    saved.items = item->number;
    saved.digest = item->digest;
    frame.done = item->kind == LAMSTAR_END ? outcome_of(item->status, item->label, &ending) : NULL;
    frame.saved = item->kind == LAMSTAR_SAVED ? &saved : NULL;
    frame.last_job = item->kind == LAMSTAR_LAST_JOB;
    return pack(self, frame);
}

static bool put(Packer *packer, const Item *item) {
    FramePacker *self = (FramePacker *)packer;
    if (item->job != packer->job && !seal(packer))
        return false;
    packer->job = item->job;
    if (item->kind == LAMSTAR_BEGIN) {
        self->begins = true;
        self->resumes = item->number;
        return keep_string(self, item->label) && keep_string(self, item->origin);
    }
    if (item->kind == LAMSTAR_END || item->kind == LAMSTAR_LAST_JOB || item->kind == LAMSTAR_SAVED)
        return put_closing_part(self, item);
    return add_to_batch(self, item);
}

static bool put_stream_end(Packer *packer, uint64_t actions, const Error *fault) {
    Frame frame = LAMSTAR__WIRE__FRAME__INIT;
    Lamstar__Wire__End end = LAMSTAR__WIRE__END__INIT;
    Ending ending;
    end.fault = fault ? outcome_of(fault->status, fault->message, &ending) : NULL;
    end.actions = actions;
    frame.end = &end;
    return pack((FramePacker *)packer, frame);
}

static void destroy(Packer *packer) {
    FramePacker *self = (FramePacker *)packer;
    Context *context = packer->context;
    MEMORY_FREE_ALL(context, packer->bytes.at, self->strings.at, self->kinds.at, self->sides.at,
                    self->lengths.at, self->letters.at, self->labels.at, self);
}

/* The first frame is empty. It lets a reader know of the writer before any item is ready. */
Packer *frame_packer_new(Context *context) {
    FramePacker *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->packer = (Packer){context, {0}, 0, 0, put, seal, put_stream_end, destroy};
    if (pack(self, (Frame)LAMSTAR__WIRE__FRAME__INIT))
        return &self->packer;
    destroy(&self->packer);
    return NULL;
}
