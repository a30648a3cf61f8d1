/* Frames to items. A frame is checked whole before any of its items is handed on. */
#include "streams/wire/frame.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* The parts of a frame, in the order in which they take effect. */
typedef enum { PART_SAVED, PART_BEGIN, PART_ITEMS, PART_DONE, PART_LAST_JOB, PART_END } Part;

typedef struct {
    Unpacker unpacker;
    Context *context;
    uint64_t offset; /* of the current frame */
    uint64_t sequence;
    Frame *frame;
    Part part;
    size_t kind, side, length, letter, label; /* the next of each column */
    ARRAY(Letter) letters;
} FrameUnpacker;

static bool damaged(FrameUnpacker *self, const char *how) {
    return FAIL(self->context, LAMSTAR_BAD_INPUT, "%s", how);
}

/* A later version may have another header, so the version is looked at first. */
static bool check_header(FrameUnpacker *self, const char *header) {
    if (memcmp(header, FRAME_MAGIC, AT_VERSION) != 0)
        return damaged(self, "no frame starts here");
    if (!check_version(self->context, load_number(header + AT_VERSION)))
        return false;
    if (load_number(header + AT_SIZE) > MAX_FRAME_SIZE)
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "the frame has %" PRIu32 " bytes, and the most is 64 MiB",
                    load_number(header + AT_SIZE));
    return load_number(header + AT_HEADER_CHECKSUM) == checksum(header, AT_HEADER_CHECKSUM) ||
           damaged(self, "the frame's header is damaged: its checksum is wrong");
}

static bool columns_fit(const Frame *frame) {
    size_t edges = 0;
    size_t terminals = 0;
    size_t completes = 0;
    for (size_t i = 0; i < frame->n_kinds; i++) {
        Lamstar__Wire__Kind kind = frame->kinds[i];
        if ((unsigned)kind > LAMSTAR__WIRE__KIND__EMITTED)
            return false;
        edges += kind == LAMSTAR__WIRE__KIND__ACTION || kind >= LAMSTAR__WIRE__KIND__DUMPED;
        terminals += kind == LAMSTAR__WIRE__KIND__TERMINAL;
        completes += kind == LAMSTAR__WIRE__KIND__COMPLETE;
    }
    uint64_t letters = 0;
    for (size_t i = 0; i < frame->n_lengths; i++)
        letters += frame->lengths[i];
    return frame->n_lengths == edges && frame->n_labels == terminals &&
           frame->n_sides == 2 * edges + terminals + completes && frame->n_letters == 3 * letters;
}

static bool check_frame(FrameUnpacker *self) {
    const Frame *frame = self->frame;
    Progress *progress = self->unpacker.progress;
    if (!self->sequence && frame->sequence && progress->may_join_late) {
        self->sequence = frame->sequence;
        progress->has_joined_late = true;
    }
    if (frame->sequence != self->sequence++)
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "this is frame %" PRIu64 ", where frame %" PRIu64 " should be", frame->sequence,
                    self->sequence - 1);
    if (!columns_fit(frame))
        return damaged(self, "the frame's columns do not fit its kinds");
    if (frame->done && (unsigned)frame->done->status > LAMSTAR__WIRE__STATUS__SUSPENDED)
        return damaged(self, "the job ends with an unknown status");
    size_t count = frame->n_letters / 3;
    if (!ARRAY_RESERVE(self->context, self->letters, count + 1))
        return false;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *numbers = frame->letters + 3 * i;
        if ((numbers[0] | numbers[1]) > UINT32_MAX)
            return damaged(self, "a generator or a lift has more than 32 bits");
        self->letters.at[i] = (Letter){(uint32_t)numbers[0], (uint32_t)numbers[1], numbers[2]};
    }
    return true;
}

static void drop_frame(FrameUnpacker *self) {
    message_free(self->context, self->frame);
    self->frame = NULL;
}

/* Leaves the frame NULL if the source has no more bytes. */
static bool read_frame(FrameUnpacker *self) {
    Source *source = self->unpacker.progress->source;
    const char *bytes = NULL;
    size_t available = 0;
    self->offset = source_offset(source);
    if (!source_peek(source, HEADER_SIZE, &bytes, &available))
        return false;
    if (available < HEADER_SIZE)
        return !available || damaged(self, "the stream is cut short in this frame's header");
    size_t size = load_number(bytes + AT_SIZE);
    if (!check_header(self, bytes) || !source_peek(source, HEADER_SIZE + size, &bytes, &available))
        return false;
    if (available < HEADER_SIZE + size)
        return damaged(self, "the stream is cut short in this frame");
    if (load_number(bytes + AT_CHECKSUM) != checksum(bytes + HEADER_SIZE, size))
        return damaged(self, "the frame is damaged: its checksum is wrong");
    self->frame =
        message_unpack(self->context, &lamstar__wire__frame__descriptor, bytes + HEADER_SIZE, size);
    source_skip(source, HEADER_SIZE + size);
    self->part = PART_SAVED;
    self->kind = self->side = self->length = self->letter = self->label = 0;
    return self->frame && check_frame(self);
}

static void take_item(FrameUnpacker *self, Item *item) {
    static const lamstar_kind kinds[] = {LAMSTAR_ACTION,   LAMSTAR_NULL,   LAMSTAR_TERMINAL,
                                         LAMSTAR_COMPLETE, LAMSTAR_DUMPED, LAMSTAR_EMITTED};
    const Frame *frame = self->frame;
    static const Item blank; /* copying this is faster than the compiler's way to clear one */
    *item = blank;
    item->kind = kinds[frame->kinds[self->kind++]];
    item->job = frame->job;
    if (item->kind != LAMSTAR_NULL)
        item->target = side_of_key(frame->sides[self->side++]);
    if (has_edge(item->kind)) {
        item->source = side_of_key(frame->sides[self->side++]);
        item->weight = (Span){self->letters.at + self->letter, frame->lengths[self->length++]};
        self->letter += item->weight.length;
    } else if (item->kind == LAMSTAR_TERMINAL) {
        item->label = or_null(frame->labels[self->label++]);
    }
}

/* Returns whether the frame has that part. */
static bool take_part(const Frame *frame, Part part, Item *item) {
    if (part == PART_SAVED && frame->saved)
        *item = (Item){
            .kind = LAMSTAR_SAVED, .number = frame->saved->items, .digest = frame->saved->digest};
    else if (part == PART_BEGIN && frame->begin)
        *item = (Item){.kind = LAMSTAR_BEGIN,
                       .job = frame->job,
                       .label = or_null(frame->begin->reading),
                       .origin = or_null(frame->begin->origin),
                       .number = frame->begin->resumes};
    else if (part == PART_DONE && frame->done)
        *item = (Item){.kind = LAMSTAR_END,
                       .job = frame->job,
                       .status = (lamstar_status)frame->done->status,
                       .label = or_null(frame->done->message)};
    else if (part == PART_LAST_JOB && frame->last_job)
        *item = (Item){.kind = LAMSTAR_LAST_JOB};
    else
        return false;
    return true;
}

static bool next(Unpacker *unpacker, Item *item, Got *got) {
    FrameUnpacker *self = (FrameUnpacker *)unpacker;
    *got = GOT_ITEM;
    for (;;) {
        if (!self->frame && !read_frame(self))
            return false;
        if (!self->frame) {
            *got = GOT_NOTHING;
            return true;
        }
        if (self->part == PART_ITEMS && self->kind < self->frame->n_kinds) {
            take_item(self, item);
            return true;
        }
        if (self->part == PART_END) {
            const Lamstar__Wire__End *end = self->frame->end;
            if (end && end->fault)
                return fail_as_writer_did(self->context, (unsigned)end->fault->status,
                                          or_null(end->fault->message));
            if (end) {
                *got = GOT_END;
                return check_count(self->unpacker.progress, end->actions);
            }
            drop_frame(self);
        } else if (take_part(self->frame, self->part++, item)) {
            return true;
        }
    }
}

static void locate(const Unpacker *unpacker) {
    const FrameUnpacker *self = (const FrameUnpacker *)unpacker;
    char place[ERROR_CAPACITY];
    snprintf(place, sizeof place, "%.500s: byte %" PRIu64,
             source_position(unpacker->progress->source).origin, self->offset);
    error_locate_in(self->context, place);
}

static void destroy(Unpacker *unpacker) {
    FrameUnpacker *self = (FrameUnpacker *)unpacker;
    drop_frame(self);
    memory_free(self->context, self->letters.at);
    memory_free(self->context, self);
}

Unpacker *frame_unpacker_new(Progress *progress) {
    FrameUnpacker *self = memory_new(progress->context, sizeof *self);
    if (!self)
        return NULL;
    self->unpacker = (Unpacker){progress, next, locate, destroy};
    self->context = progress->context;
    progress->needs_end = true;
    return &self->unpacker;
}
