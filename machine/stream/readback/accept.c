/* The reading "accept": an edge reaches the terminal just if the word has cancelled to its end. */
#include "machine/stream/readback/observed.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Reader reader;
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

static bool advance(Reader *reader, ReadState *state) {
    const Verdict *self = (Verdict *)reader;
    const char *line = self->accepted ? "accept\n" : "reject\n";
    *state = self->ended ? READ_WHOLE : READ_WAITING;
    return !self->ended ||
           text_append(reader->sink.context, &reader->result->lines, line, strlen(line));
}

const ReaderType accept_reader = {sizeof(Verdict), NULL, put, advance, destroy};
