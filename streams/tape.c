#include "streams/tape.h"

#include <string.h>

struct TapeRecord {
    lamstar_kind kind;
    bool labelled;
    uint64_t target, source;
    size_t start; /* in the labels if it has one, and else in the letters */
    size_t length;
};

static bool put(Sink *sink, const Item *item) {
    Tape *tape = (Tape *)sink;
    Context *context = sink->context;
    struct TapeRecord record = {item->kind,
                                item->label != NULL,
                                side_key(item->target),
                                side_key(item->source),
                                item->label ? tape->labels.count : tape->letters.count,
                                item->weight.length};
    if ((item->label &&
         !text_append(context, &tape->labels, item->label, strlen(item->label) + 1)) ||
        !ARRAY_RESERVE(context, tape->letters, record.length))
        return false;
    for (size_t i = 0; i < record.length; i++)
        tape->letters.at[tape->letters.count++] = item->weight.letters[i];
    return ARRAY_PUSH(context, tape->records, record);
}

void tape_init(Tape *tape, Context *context) {
    *tape = (Tape){.sink = {.context = context, .put = put}};
}

void tape_clear(Tape *tape) {
    Context *context = tape->sink.context;
    memory_free(context, tape->records.at);
    memory_free(context, tape->letters.at);
    memory_free(context, tape->labels.at);
    tape_init(tape, context);
}

Item tape_item(const Tape *tape, size_t index, uint64_t job) {
    const struct TapeRecord *record = &tape->records.at[index];
    return (Item){
        .kind = record->kind,
        .job = job,
        .target = side_of_key(record->target),
        .source = side_of_key(record->source),
        .weight = {record->length ? tape->letters.at + record->start : NULL, record->length},
        .label = record->labelled ? tape->labels.at + record->start : NULL};
}
