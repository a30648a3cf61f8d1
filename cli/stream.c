/* lamstar stream: the stream calculus. Operand 0 names the operation. */
#include "cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* One use of an operation. `bad` is set after a usage error, which has been reported. */
typedef struct {
    Arguments *arguments;
    size_t next; /* operand */
    bool read_stdin;
    bool bad;
} Call;

static const char *take_operand(Call *call, const char *what) {
    if (call->next < call->arguments->operand_count)
        return call->arguments->operands[call->next++];
    complain("'stream %s' needs %s", call->arguments->operands[0], what);
    call->bad = true;
    return NULL;
}

static lamstar_stream *take_source(Call *call) {
    const Arguments *arguments = call->arguments;
    bool standard =
        call->next >= arguments->operand_count || strcmp(arguments->operands[call->next], "-") == 0;
    if (standard && call->read_stdin && !call->bad) {
        complain("'stream %s' needs two sources, and only one can be standard input",
                 arguments->operands[0]);
        call->bad = true;
    }
    call->read_stdin |= standard;
    return call->bad ? NULL : open_source(arguments, call->next++);
}

static bool is_number(const char *text) {
    return *text && !text[strspn(text, "0123456789")];
}

static uint64_t number_or(Call *call, const char *text, uint64_t otherwise) {
    errno = 0;
    uint64_t number = text ? strtoull(text, NULL, 10) : otherwise;
    if (text && (!is_number(text) || errno)) {
        complain("expected a whole number, found '%s'", text);
        call->bad = true;
    }
    return number;
}

/* From -n, or from an operand that is a number. */
static uint64_t take_count(Call *call, uint64_t otherwise) {
    const Arguments *arguments = call->arguments;
    const char *text = arguments->kept[KEPT_COUNT];
    if (!text && call->next < arguments->operand_count &&
        is_number(arguments->operands[call->next]))
        text = arguments->operands[call->next++];
    return number_or(call, text, otherwise);
}

static lamstar_stream *nil(Call *call) {
    return lamstar_stream_nil(call->arguments->context);
}

static lamstar_stream *head(Call *call) {
    uint64_t count = take_count(call, 10);
    return lamstar_stream_head(take_source(call), count);
}

static lamstar_stream *shift(Call *call) {
    uint64_t count = take_count(call, 1);
    return lamstar_stream_shift(take_source(call), count);
}

static lamstar_stream *cons(Call *call) {
    const char *text = take_operand(call, "an action, such as '1+ <- 2- p'");
    lamstar_stream *line =
        text ? lamstar_stream_of_text(call->arguments->context, "<action>", text) : NULL;
    const lamstar_item *item = NULL;
    bool read = line;
    for (int i = 0; read && i < 2; i++) /* the first item begins a job */
        read = lamstar_stream_next(line, &item) == LAMSTAR_OK;
    if (read && !item) {
        complain("'stream cons' needs an action, such as '1+ <- 2- p'");
        call->bad = true;
    }
    lamstar_stream *stream = read && item ? lamstar_stream_cons(item, take_source(call)) : NULL;
    lamstar_stream_destroy(line);
    return stream;
}

static lamstar_stream *zip(Call *call) {
    lamstar_stream *first = take_source(call);
    return lamstar_stream_zip(first, first ? take_source(call) : NULL,
                              call->arguments->kept[KEPT_ONE_JOB]);
}

static lamstar_stream *strip(Call *call) {
    lamstar_stream *whole = take_source(call);
    return lamstar_stream_strip(whole, whole ? take_source(call) : NULL);
}

static lamstar_stream *set(Call *call) {
    return lamstar_stream_set(take_source(call));
}

static bool read_node(const Call *call, const char *text, size_t length, uint64_t *node) {
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    return lamstar_node_named(call->arguments->context, name, node) == LAMSTAR_OK;
}

static lamstar_stream *graph_view(Call *call, const char *list) {
    uint64_t *nodes = calloc(strlen(list), sizeof *nodes);
    size_t count = 0;
    bool read = nodes;
    for (size_t length = 0; read && *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        read = read_node(call, list, length, &nodes[count++]);
    }
    if (!nodes)
        complain("out of memory");
    call->bad |= !nodes;
    lamstar_stream *stream =
        read ? lamstar_stream_graph_view(take_source(call), nodes, count) : NULL;
    free(nodes);
    return stream;
}

static lamstar_stream *view(Call *call) {
    const char *base = take_operand(call, "a node, a side or a list of nodes");
    if (!base || strchr(base, ','))
        return base ? graph_view(call, base) : NULL;
    size_t length = strlen(base);
    bool polarised = length && strchr("+-", base[length - 1]);
    uint64_t node = 0;
    if (!read_node(call, base, length - polarised, &node))
        return NULL;
    if (!polarised)
        return lamstar_stream_node_view(take_source(call), node);
    lamstar_side side = {node, base[length - 1] == '+' ? LAMSTAR_PLUS : LAMSTAR_MINUS};
    return lamstar_stream_side_view(take_source(call), side);
}

static bool has_operands_left(const Call *call) {
    return call->next < call->arguments->operand_count;
}

static bool is_complete(Call *call) {
    if (has_operands_left(call) && !call->bad) {
        complain("'%s' is one operand too many; see 'lamstar stream --help'",
                 call->arguments->operands[call->next]);
        call->bad = true;
    }
    return !call->bad;
}

/* Only cat has further sources, which it opens one by one. */
static lamstar_status write_stream(Call *call, lamstar_stream *(*make)(Call *)) {
    lamstar_stream *stream = make(call);
    if (call->bad || (stream && make != take_source && !is_complete(call))) {
        lamstar_stream_destroy(stream);
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_sink *sink = stream ? open_destination(call->arguments) : NULL;
    lamstar_status status = sink ? lamstar_stream_copy(stream, sink) : LAMSTAR_FAILED;
    while (status == LAMSTAR_OK && has_operands_left(call)) {
        lamstar_stream_destroy(stream);
        stream = open_source(call->arguments, call->next++);
        status = stream ? lamstar_stream_copy(stream, sink)
                        : lamstar_error_status(call->arguments->context);
    }
    status = close_sink(call->arguments, sink, status);
    lamstar_stream_destroy(stream);
    return status;
}

static lamstar_status bisim(Call *call) {
    lamstar_context *context = call->arguments->context;
    uint64_t bound = number_or(call, call->arguments->kept[KEPT_BOUND], 1000000);
    lamstar_stream *first = take_source(call);
    lamstar_stream *second = first ? take_source(call) : NULL;
    lamstar_verdict verdict = LAMSTAR_BISIMILAR;
    lamstar_status status = LAMSTAR_BAD_INPUT;
    if (second && is_complete(call))
        status = report(context, lamstar_stream_bisimilar(first, second, bound, &verdict,
                                                          write_to_file, stdout));
    else if (!call->bad)
        status = report(context, lamstar_error_status(context));
    lamstar_stream_destroy(first);
    lamstar_stream_destroy(second);
    return verdict == LAMSTAR_DIFFERENT ? LAMSTAR_FAILED : status;
}

static const struct {
    const char *name;
    lamstar_stream *(*make)(Call *call);
} operations[] = {{"cat", take_source}, {"nil", nil},     {"cons", cons},
                  {"shift", shift},     {"head", head},   {"zip", zip},
                  {"set", set},         {"strip", strip}, {"view", view}};

static lamstar_status run(Arguments *arguments) {
    const char *name = arguments->operand_count ? arguments->operands[0] : "";
    Call call = {.arguments = arguments, .next = 1};
    const char *const *kept = arguments->kept;
    bool compares = strcmp(name, "bisim") == 0;
    if ((kept[KEPT_COUNT] && strcmp(name, "head") != 0 && strcmp(name, "shift") != 0) ||
        (kept[KEPT_ONE_JOB] && strcmp(name, "zip") != 0) ||
        kept[compares ? KEPT_OUTPUT : KEPT_BOUND]) {
        complain("an option does not apply to 'stream %s'; see 'lamstar stream --help'", name);
        return LAMSTAR_BAD_INPUT;
    }
    for (size_t i = 0; i < sizeof operations / sizeof operations[0]; i++)
        if (strcmp(name, operations[i].name) == 0)
            return write_stream(&call, operations[i].make);
    if (compares)
        return bisim(&call);
    Guess guess = {.typed = name};
    guess_try(&guess, "bisim");
    for (size_t i = 0; i < sizeof operations / sizeof operations[0]; i++)
        guess_try(&guess, operations[i].name);
    complain(
        "'stream' takes cat, nil, cons, shift, head, zip, strip, view, set or bisim, not '%s'%s",
        name, guess.hint);
    return LAMSTAR_BAD_INPUT;
}

const Command stream_command = {
    .name = "stream",
    .operands = "OPERATION [OPERAND...] [-o DEST] [OPTION...]",
    .summary = "convert, cut, merge and compare streams",
    .details =
        "The stream calculus, lazy on endless streams. A missing SOURCE is stdin.\n\n"
        "  cat [SOURCE...]         the same streams, as binary or with --text as text\n"
        "  nil                     null actions for ever\n"
        "  cons ACTION [SOURCE]    one more element in front\n"
        "  shift [N] [SOURCE]      all but the first N elements (default 1)\n"
        "  head [N] [SOURCE]       the first N elements (default 10)\n"
        "  zip SOURCE SOURCE       elements by turns\n"
        "  strip SOURCE PART       without the sub-stream PART\n"
        "  view 7+ [SOURCE]        the actions whose target is the opposite side, 7-\n"
        "  view 7 [SOURCE]         the zip of the views 7+ and 7-\n"
        "  view 7,8 [SOURCE]       the actions whose target is among the nodes; one is '7,'\n"
        "  set [SOURCE]            each action once, and no null action\n"
        "  bisim SOURCE SOURCE     whether they are equal but for null actions; 1 if not",
    .example = "lamstar encode -e '\\x.x x' | lamstar stream head 3 --text",
    .options = READER_OPTIONS | WRITER_OPTIONS | CALCULUS_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = run};
