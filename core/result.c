#include "core/result.h"

#include <string.h>

void result_destroy(Result *result) {
    MEMORY_FREE_ALL(result->context, result->events.at, result->lines.at);
    *result = (Result){.context = result->context};
}

void result_drop(Result *result, size_t count) {
    result->events.count -= count;
    if (count && result->events.count)
        memmove(result->events.at, result->events.at + count, result->events.count * sizeof(Event));
}

void result_open_lines(Result *result, TextWriter *writer, Output *out) {
    *writer = (TextWriter){result->context, &result->lines};
    output_open(out, result->context, text_write, writer);
}

const char *event_name(const Result *result, Event event) {
    if (event.kind != EVENT_FREE && event.kind != EVENT_CONSTRUCTOR)
        return NULL;
    return symbols_spelling(event.kind == EVENT_FREE ? result->variables : result->constructors,
                            (Symbol)event.number);
}

bool events_match(const Result *first, Event one, const Result *second, Event other) {
    if (one.kind != other.kind || one.parts != other.parts)
        return false;
    const char *name = event_name(first, one);
    return name ? strcmp(name, event_name(second, other)) == 0 : one.number == other.number;
}

bool fail_with_fault(Context *context, Position position, const char *message) {
    error_set(context, LAMSTAR_FAILED, "%s", message);
    error_locate(context, position);
    return false;
}

bool fail_with_no_value(Context *context) {
    return FAIL(context, LAMSTAR_FAILED, "the result needs a value that depends on itself");
}
