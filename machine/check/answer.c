#include "machine/check/answer.h"

#include "core/printer.h"
#include "core/term_builder.h"
#include "machine/run.h"

typedef struct {
    ResultSink sink;
    Answer *answer;
    TermBuilder builder;
} Keeper;

static bool keep(ResultSink *sink, Result *result) {
    Keeper *self = (Keeper *)sink;
    size_t size = result->lines.count;
    result->lines.count = 0;
    for (size_t i = 0; i < result->events.count; i++)
        self->answer->is_cut |=
            result->events.at[i].kind == EVENT_CUT || result->events.at[i].kind == EVENT_CUT_VALUE;
    return (!size || text_append(result->context, &self->answer->lines, result->lines.at, size)) &&
           self->builder.sink.take(&self->builder.sink, result);
}

void answer_destroy(Answer *answer) {
    if (answer->term.context) {
        memory_free(answer->term.context, answer->lines.at);
        term_destroy(&answer->term);
    }
    *answer = (Answer){0};
}

bool answer_find(Answer *answer, const Engine *engine, const Job *job, const Settings *settings) {
    Context *context = job->context;
    uint64_t steps = lamstar_stat(context, "steps");
    Keeper keeper = {{.take = keep}, .answer = answer};
    answer_destroy(answer);
    bool is_ready =
        term_init(&answer->term, context) && term_builder_init(&keeper.builder, &answer->term);
    if (is_ready && !run_to_sink(engine, job, settings, &keeper.sink))
        answer->error = context->error;
    term_builder_destroy(&keeper.builder);
    answer->steps = lamstar_stat(context, "steps") - steps;
    return is_ready &&
           (!answer->error.status || answer_is_error(answer) || answer_hit_limit(answer));
}

/* The stream machine knows where a value was made that is applied, and the others know where it was
 * applied. So for that fault, only what follows the position counts. */
static bool is_same_error(const Error *one, const Error *other) {
    const char *reasons[] = {strrchr(one->message, ':'), strrchr(other->message, ':')};
    if (!reasons[0] || !reasons[1] || !strstr(reasons[0], "is applied"))
        return strcmp(one->message, other->message) == 0;
    return strcmp(reasons[0], reasons[1]) == 0;
}

bool answers_compare(const Answer *one, const Answer *other, bool *is_same) {
    Context *context = one->term.context;
    Result results[] = {{.context = context}, {.context = context}};
    Symbols names[2] = {0};
    bool listed = result_add_term(&results[0], &one->term, &names[0]) &&
                  result_add_term(&results[1], &other->term, &names[1]);
    *is_same =
        results[0].events.count == results[1].events.count &&
        one->lines.count == other->lines.count &&
        (!one->lines.count || memcmp(one->lines.at, other->lines.at, one->lines.count) == 0) &&
        is_same_error(&one->error, &other->error);
    for (size_t i = 0; *is_same && i < results[0].events.count; i++)
        *is_same = events_match(&results[0], results[0].events.at[i], &results[1],
                                results[1].events.at[i]);
    for (size_t i = 0; i < 2; i++) {
        symbols_destroy(context, &names[i]);
        result_destroy(&results[i]);
    }
    return listed;
}

bool answer_print(Output *out, const char *whose, const Answer *answer) {
    enum { LONGEST_SHOWN = 200 };
    Context *context = out->context;
    Text text = {0};
    Output whole;
    output_open(&whole, context, text_write, &(TextWriter){context, &text});
    bool printed =
        !(answer->term.root || answer->is_cut) || term_print(&answer->term, PRINT_TERM, &whole);
    output_bytes(&whole, answer->lines.at, answer->lines.count);
    output_string(&whole, answer->error.message);
    printed = printed && output_flush(&whole);
    size_t size = text.count - (text.count && ARRAY_LAST(text) == '\n');
    output_format(out, "  %s: %.*s%s\n", whose, size < LONGEST_SHOWN ? (int)size : LONGEST_SHOWN,
                  size ? text.at : "", size > LONGEST_SHOWN ? "..." : "");
    memory_free(context, text.at);
    return printed;
}
