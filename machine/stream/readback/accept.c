/* The reading "accept": an edge reaches the terminal just if the word has cancelled to its end. */
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Sink sink;
    Map sides;
    bool accepted;
    bool ended;
} Verdict;

static bool put(Sink *sink, const Item *item) {
    Verdict *self = (Verdict *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    self->accepted |= item->kind == LAMSTAR_ACTION;
    if (item->kind == LAMSTAR_TERMINAL)
        return map_set(sink->context, &self->sides, side_key(item->target), 1);
    return item->kind != LAMSTAR_ACTION || observed_target(sink->context, &self->sides, item);
}

static void destroy(Sink *sink) {
    map_destroy(sink->context, &((Verdict *)sink)->sides);
    memory_free(sink->context, sink);
}

static Sink *open_reader(Context *context) {
    Sink *sink = memory_new(context, sizeof(Verdict));
    if (sink)
        *sink = (Sink){.context = context, .put = put, .destroy = destroy};
    return sink;
}

static bool advance(Sink *reader, ReadState *state) {
    *state = ((Verdict *)reader)->ended ? READ_WHOLE : READ_WAITING;
    return true;
}

static bool print(Sink *reader, Output *out) {
    output_string(out, ((Verdict *)reader)->accepted ? "accept\n" : "reject\n");
    return output_flush(out);
}

const Reading accept_reading = {"accept", false, open_reader, advance, print, NULL};
