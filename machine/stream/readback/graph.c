/* For `--print graph`: any result, as its terminals and edges in the text form, on one line each.
 */
#include "machine/stream/readback/reader.h"
#include "streams/wire/text.h"

typedef struct {
    Reader reader;
    bool ended;
} GraphReader;

static bool put(Sink *sink, const Item *item) {
    GraphReader *self = (GraphReader *)sink;
    TextWriter writer;
    Output out;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind != LAMSTAR_TERMINAL && !has_edge(item->kind))
        return true;
    result_open_lines(self->reader.result, &writer, &out);
    if (item->kind == LAMSTAR_TERMINAL) {
        output_string(&out, "terminal ");
        side_print(&out, item->target);
        if (item->label)
            quoted_print(&out, item->label);
    } else {
        element_print(&out, item);
    }
    output_char(&out, '\n');
    return output_flush(&out);
}

static bool advance(Reader *reader, ReadState *state) {
    *state = ((GraphReader *)reader)->ended ? READ_WHOLE : READ_WAITING;
    return true;
}

static void destroy(Sink *sink) {
    memory_free(sink->context, sink);
}

const ReaderType graph_reader = {sizeof(GraphReader), NULL, put, advance, destroy};
