/* The reading "scan". The first terminal accepts, and each later one asks about one more character
 * of the text. An edge from that to the first is a yes, and to be complete without one is a no.
 * Answers may overtake one another, so they wait here for their turn. */
#include "machine/stream/readback/reader.h"

typedef enum { UNKNOWN, ACCEPTED, REJECTED } Answer;

typedef struct {
    Reader reader;
    uint64_t terminals;
    Map asking;    /* from a node to 1 + the length of its prefix */
    Map answers;   /* by that length */
    uint64_t next; /* the first length that has not been told */
    bool ended;
} Scan;

static bool answer(Scan *self, uint64_t node, Answer given) {
    uint64_t entry = map_remove(&self->asking, node);
    return !entry || map_set(self->reader.sink.context, &self->answers, entry - 1, given);
}

static bool put(Sink *sink, const Item *item) {
    Scan *self = (Scan *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_TERMINAL)
        return !self->terminals++ ||
               map_set(sink->context, &self->asking, item->target.node, self->terminals - 1);
    if (item->kind != LAMSTAR_ACTION)
        return item->kind != LAMSTAR_COMPLETE || answer(self, item->target.node, REJECTED);
    return map_get(&self->asking, item->source.node)
               ? answer(self, item->source.node, ACCEPTED)
               : FAIL(sink->context, LAMSTAR_BAD_INPUT,
                      "an action answers no question, so this is not a result; 'reduce' makes one");
}

static void destroy(Sink *sink) {
    Scan *self = (Scan *)sink;
    map_destroy(sink->context, &self->asking);
    map_destroy(sink->context, &self->answers);
    memory_free(sink->context, self);
}

static bool advance(Reader *reader, ReadState *state) {
    Scan *self = (Scan *)reader;
    TextWriter writer;
    Output out;
    result_open_lines(reader->result, &writer, &out);
    for (; self->answers.count; self->next++) {
        Answer given = (Answer)map_remove(&self->answers, self->next);
        if (given == UNKNOWN && !self->ended)
            break;
        if (given == ACCEPTED) {
            output_number(&out, self->next);
            output_char(&out, '\n');
        }
    }
    *state = self->ended ? READ_WHOLE : READ_WAITING;
    return output_flush(&out);
}

const ReaderType scan_reader = {sizeof(Scan), NULL, put, advance, destroy};
