/* The reading "nat": a path of edges of weight 1, and then the number as the level of a q. */
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Sink sink;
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

static Sink *open_reader(Context *context) {
    Sink *sink = memory_new(context, sizeof(NatReader));
    if (sink)
        *sink = (Sink){.context = context, .put = put, .destroy = destroy};
    return sink;
}

/* The predecessor of 0 has level 0, and any generator after that gives the product 0. */
static bool advance(Sink *reader, ReadState *state) {
    NatReader *self = (NatReader *)reader;
    *state = self->level ? READ_WHOLE : READ_WAITING;
    return self->level || !self->ended ||
           FAIL(reader->context, LAMSTAR_FAILED, "the result is no number: 0 has no predecessor");
}

static bool print(Sink *reader, Output *out) {
    output_number(out, ((NatReader *)reader)->level - 1);
    output_char(out, '\n');
    return output_flush(out);
}

const Reading nat_reading = {"nat", false, open_reader, advance, print, NULL};
