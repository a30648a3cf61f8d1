#include "machine/stream/readback/reader.h"

Reader *reader_open(const char *label, const Settings *settings, Result *result) {
    static const ReaderType *const types[READING_UNKNOWN + 1] = {
        [READING_TERM] = &term_reader,     [READING_VALUE] = &value_reader,
        [READING_NAT] = &nat_reader,       [READING_WORDS] = &words_reader,
        [READING_ACCEPT] = &accept_reader, [READING_SCAN] = &scan_reader};
    const ReaderType *type =
        settings->output.print == PRINT_GRAPH ? &graph_reader : types[reading_of(label)];
    Context *context = result->context;
    if (!type)
        error_set(context, LAMSTAR_BAD_INPUT, "a result cannot be read as '%s'", label);
    Reader *reader = type ? memory_new(context, type->size) : NULL;
    if (!reader)
        return NULL;
    *reader = (Reader){{.context = context, .put = type->put, .destroy = type->destroy},
                       type->advance,
                       settings,
                       result,
                       .state = READ_WAITING,
                       .place = label_read(label).place};
    if (type->start)
        type->start(reader);
    return reader;
}

void reader_destroy(Reader *reader) {
    lamstar_sink_destroy((Sink *)reader);
}

void reader_put(Reader *reader, const Item *item) {
    if (!reader->failure.status && !reader->sink.put(&reader->sink, item))
        reader->failure = reader->sink.context->error;
}

bool reader_advance(Reader *reader, ReadState *state) {
    Context *context = reader->sink.context;
    *state = reader->state;
    if (reader->failure.status)
        context->error = reader->failure;
    else if (is_read(*state) || reader->advance(reader, state))
        reader->state = *state;
    else
        reader->failure = context->error;
    return !reader->failure.status;
}
