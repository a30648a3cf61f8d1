/* The reading "nat": a path of edges of weight 1, and then the number as the level of a q. */
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Reader reader;
    Map sides;
    uint64_t level; /* 0 until a number has come */
    bool ended;
} NatReader;

static bool put(Sink *sink, const Item *item) {
    NatReader *self = (NatReader *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_COMPLETE)
        observed_forget(&self->sides, item);
    if (item->kind == LAMSTAR_TERMINAL)
        return map_set(sink->context, &self->sides, side_key(item->target), 1);
    if (item->kind != LAMSTAR_ACTION)
        return true;
    if (item->weight.length == 1 && item->weight.letters[0].name == LAMSTAR_Q)
        self->level = item->weight.letters[0].level;
    return observed_target(sink->context, &self->sides, item) &&
           map_set(sink->context, &self->sides, side_key(side_opposite(item->source)), 1);
}

static void destroy(Sink *sink) {
    map_destroy(sink->context, &((NatReader *)sink)->sides);
    memory_free(sink->context, sink);
}

/* The predecessor of 0 has level 0, and any generator after that gives the product 0. */
static bool advance(Reader *reader, ReadState *state) {
    NatReader *self = (NatReader *)reader;
    *state = self->level ? READ_WHOLE : READ_WAITING;
    if (self->level)
        return result_add(reader->result, (Event){EVENT_INTEGER, 0, (int64_t)self->level - 1});
    return !self->ended || FAIL(reader->sink.context, LAMSTAR_FAILED,
                                "the result is no number: 0 has no predecessor");
}

const ReaderType nat_reader = {sizeof(NatReader), NULL, put, advance, destroy};
