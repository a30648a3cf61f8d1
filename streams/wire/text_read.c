/* Lines to items. docs/streams.md gives the syntax. */
#include "algebra/expression.h"
#include "base/cursor.h"
#include "base/excerpt.h"
#include "streams/wire/format.h"
#include "streams/wire/text.h"

#include <ctype.h>
#include <string.h>

/* The number of the jobs that no `job` line begins. */
enum { UNNUMBERED = 0 };

typedef struct {
    Unpacker unpacker;
    Context *context;
    Text line;
    Position start; /* of the line */
    Cursor cursor;
    bool seen_line;
    uint64_t job;
    bool holding; /* an item, behind the BEGIN that it needed */
    Item held;
    Expression weight;
    Word letters;
    Text label, origin;
} TextUnpacker;

static bool at_line_end(Cursor *cursor) {
    cursor_skip_blanks(cursor);
    return !*cursor->at || *cursor->at == '#' || cursor_sees(cursor, "--");
}

static bool read_node(Cursor *cursor, uint64_t *node) {
    cursor_skip_blanks(cursor);
    const char *end = cursor->at;
    if (!node_scan(&end, node))
        return cursor_expected(cursor, NODE_NAME_RULE);
    cursor_move_to(cursor, end);
    return true;
}

static bool read_side(Cursor *cursor, lamstar_side *side) {
    if (!read_node(cursor, &side->node))
        return false;
    side->polarity = *cursor->at == '-' ? LAMSTAR_MINUS : LAMSTAR_PLUS;
    return cursor_take(cursor, "+") || cursor_take(cursor, "-") ||
           cursor_expected(cursor, "'+' or '-' after the node");
}

static int hex_value(char digit) {
    return isdigit((unsigned char)digit) ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

static bool read_escape(Cursor *cursor, char *byte) {
    const char *at = cursor->at;
    if (*at == '"' || *at == '\\') {
        *byte = (char)cursor_advance(cursor);
        return true;
    }
    if (*at != 'x' || !isxdigit((unsigned char)at[1]) || !isxdigit((unsigned char)at[2]) ||
        !(*byte = (char)(16 * hex_value(at[1]) + hex_value(at[2]))))
        return cursor_expected(cursor, "'\"', '\\' or a code such as x0A");
    cursor_move_to(cursor, at + 3);
    return true;
}

/* In quotes, or else up to the next blank. The empty string is read as NULL. */
static bool read_string(Cursor *cursor, Text *text, const char **string) {
    if (at_line_end(cursor))
        return cursor_expected(cursor, "a word or a string in quotes");
    bool quoted = cursor_take(cursor, "\"");
    text->count = 0;
    while (quoted ? !cursor_take(cursor, "\"") : *cursor->at && !is_blank(cursor_peek(cursor))) {
        const char *start = cursor->at;
        char byte = 0;
        if (!*start)
            return cursor_expected(cursor, "'\"'");
        bool escaped = cursor_advance(cursor) == '\\' && quoted;
        if (escaped ? !read_escape(cursor, &byte) || !text_append(cursor->context, text, &byte, 1)
                    : !text_append(cursor->context, text, start, (size_t)(cursor->at - start)))
            return false;
    }
    *string = text->count ? text->at : NULL;
    return true;
}

/* Appends the rest of the line, less any comment. With nothing there, that is 1. */
static bool read_word(TextUnpacker *self) {
    Cursor *cursor = &self->cursor;
    if (at_line_end(cursor))
        return true;
    char *text = self->line.at + (cursor->at - self->line.at);
    text[strcspn(text, "#")] = '\0';
    char *dashes = strstr(text, "--");
    if (dashes)
        *dashes = '\0';
    bool positive = false;
    if (!expression_parse(self->context, text, cursor->position, &self->weight) ||
        !expression_flatten(&self->weight, &self->letters, &positive))
        return false;
    cursor->at += strlen(text);
    return positive || FAIL_AT(self->context, cursor->position,
                               "a weight must be positive: no 0, no * and no +");
}

static bool read_field(TextUnpacker *self) {
    Cursor *cursor = &self->cursor;
    lamstar_side side = {0};
    const char *text = NULL;
    Letter letter = {0};
    bool found = false;
    if (cursor_take(cursor, "@"))
        return read_side(cursor, &side) && word_append(&self->letters, port_letter(side_key(side)));
    if (cursor_sees(cursor, "\""))
        return read_string(cursor, &self->label, &text) &&
               word_append_text(&self->letters, text ? text : "");
    if (cursor_sees(cursor, "!") || cursor_sees(cursor, "w("))
        return read_word(self);
    return agent_scan_letter(cursor, &letter, &found) &&
           (found ? word_append(&self->letters, letter)
                  : cursor_expected(cursor, "an agent or one of its fields"));
}

static bool read_agent(TextUnpacker *self) {
    size_t start = self->letters.letters.count;
    while (!at_line_end(&self->cursor))
        if (!read_field(self))
            return false;
    return agent_check(self->context, span_after(word_span(&self->letters), start));
}

static bool read_edge(TextUnpacker *self, lamstar_kind kind, Item *item) {
    Cursor *cursor = &self->cursor;
    uint64_t rule = 0;
    item->kind = kind;
    self->letters.letters.count = 0;
    if (cursor_take_word(cursor, "rule") &&
        !(cursor_number(cursor, "the rule's number", UINT32_MAX, &rule) &&
          word_append(&self->letters, agent_letter(FIELD_RULE, (uint32_t)rule, 0))))
        return false;
    if (!read_side(cursor, &item->target))
        return false;
    item->source = item->target;
    cursor_skip_blanks(cursor);
    bool read = cursor_take(cursor, "<=")
                    ? read_agent(self)
                    : (cursor_take(cursor, "<-") || cursor_expected(cursor, "'<-'")) &&
                          read_side(cursor, &item->source) && read_word(self);
    item->weight = word_span(&self->letters);
    return read;
}

static bool read_failure(TextUnpacker *self, Item *item) {
    uint64_t status = 0;
    if (!cursor_number(&self->cursor, "a status", LAMSTAR_LIMIT, &status))
        return false;
    item->status = status ? (lamstar_status)status : LAMSTAR_FAILED;
    return at_line_end(&self->cursor) || read_string(&self->cursor, &self->label, &item->label);
}

static bool is_open(const TextUnpacker *self, uint64_t job) {
    return map_get(&self->unpacker.progress->open_jobs, job);
}

/* A bare `job N` goes back to that job if it is open. */
static bool read_job(TextUnpacker *self, Item *item, Got *got) {
    Cursor *cursor = &self->cursor;
    if (!cursor_number(cursor, "the job's number", UINT64_MAX, &self->job))
        return false;
    *item = (Item){.kind = LAMSTAR_BEGIN, .job = self->job};
    if (at_line_end(cursor) && is_open(self, self->job))
        *got = GOT_NOTHING;
    return (!cursor_take_word(cursor, "as") || read_string(cursor, &self->label, &item->label)) &&
           (!cursor_take_word(cursor, "from") ||
            read_string(cursor, &self->origin, &item->origin)) &&
           (!cursor_take_word(cursor, "resumes") ||
            cursor_number(cursor, "a job's number", UINT64_MAX, &item->number));
}

static bool read_end(TextUnpacker *self, Item *item) {
    uint64_t count = 0;
    if (at_line_end(&self->cursor))
        return true;
    if (!cursor_number(&self->cursor, "the count of actions", UINT64_MAX, &count))
        return false;
    if (cursor_take_word(&self->cursor, "failed"))
        return read_failure(self, item) &&
               fail_as_writer_did(self->context, item->status, item->label);
    return check_count(self->unpacker.progress, count);
}

static bool read_header(TextUnpacker *self) {
    uint64_t version = 0;
    if (self->seen_line)
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "a stream starts here, but the one before has no end");
    self->unpacker.progress->needs_end = true;
    return cursor_number(&self->cursor, "a version", UINT64_MAX, &version) &&
           check_version(self->context, version);
}

static bool read_item(TextUnpacker *self, Item *item) {
    Cursor *cursor = &self->cursor;
    if (cursor_take_word(cursor, "complete")) {
        item->kind = LAMSTAR_COMPLETE;
        return read_node(cursor, &item->target.node);
    }
    if (cursor_take_word(cursor, "terminal")) {
        item->kind = LAMSTAR_TERMINAL;
        return read_side(cursor, &item->target) &&
               (at_line_end(cursor) || read_string(cursor, &self->label, &item->label));
    }
    if (cursor_take_word(cursor, "saved")) {
        *item = (Item){.kind = LAMSTAR_SAVED};
        return cursor_number(cursor, "a count", UINT64_MAX, &item->number) &&
               cursor_number(cursor, "a digest", UINT64_MAX, &item->digest);
    }
    item->kind = LAMSTAR_END;
    if (cursor_take_word(cursor, "failed"))
        return read_failure(self, item);
    if (cursor_take_word(cursor, "suspended"))
        item->status = SUSPENDED;
    else if (cursor_take_word(cursor, "last"))
        *item = (Item){.kind = LAMSTAR_LAST_JOB};
    else if (cursor_take_word(cursor, "0"))
        item->kind = LAMSTAR_NULL;
    else if (cursor_take_word(cursor, "dumped"))
        return read_edge(self, LAMSTAR_DUMPED, item);
    else if (cursor_take_word(cursor, "emitted"))
        return read_edge(self, LAMSTAR_EMITTED, item);
    else if (!cursor_take_word(cursor, "done"))
        return read_edge(self, LAMSTAR_ACTION, item);
    return true;
}

/* Where a writer promised an end, a last line with no line end may be cut anywhere. Only a counted
 * end can vouch for itself. */
static bool read_line(TextUnpacker *self, bool whole, Item *item, Got *got) {
    Cursor *cursor = &self->cursor;
    bool ends = cursor_take_word(cursor, "end");
    if (!whole && self->unpacker.progress->needs_end && (!ends || at_line_end(cursor)))
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "the stream is cut short in this line");
    *got = ends ? GOT_END : GOT_ITEM;
    if (ends)
        return read_end(self, item);
    if (cursor_take_word(cursor, "job"))
        return read_job(self, item, got);
    if (cursor_take_word(cursor, "lamstar")) {
        *got = GOT_NOTHING;
        return read_header(self);
    }
    if (!is_open(self, self->job))
        self->job = UNNUMBERED;
    *item = (Item){.job = self->job};
    return read_item(self, item);
}

/* An item outside any job begins one. */
static void begin_if_needed(TextUnpacker *self, Item *item) {
    bool in_job = item->kind != LAMSTAR_BEGIN && item->kind != LAMSTAR_LAST_JOB &&
                  item->kind != LAMSTAR_SAVED;
    self->holding = in_job && !is_open(self, item->job);
    if (self->holding) {
        self->held = *item;
        *item = (Item){.kind = LAMSTAR_BEGIN, .job = UNNUMBERED};
    }
}

static bool next(Unpacker *unpacker, Item *item, Got *got) {
    TextUnpacker *self = (TextUnpacker *)unpacker;
    Source *source = unpacker->progress->source;
    *got = self->holding ? GOT_ITEM : GOT_NOTHING;
    *item = self->held;
    while (*got == GOT_NOTHING) {
        bool found = false;
        self->line.count = 0;
        self->start = source_position(source);
        if (!source_line(source, &self->line, &found))
            return false;
        if (!found)
            return true;
        excerpts_keep(self->context, self->start, self->line.at, self->line.count);
        self->cursor = (Cursor){self->context, self->line.at, self->start};
        if (at_line_end(&self->cursor))
            continue;
        if (!read_line(self, source_position(source).line > self->start.line, item, got) ||
            (!at_line_end(&self->cursor) && !cursor_expected(&self->cursor, "the end of the line")))
            return false;
        self->seen_line = true;
    }
    if (*got == GOT_ITEM)
        begin_if_needed(self, item);
    return true;
}

static void locate(const Unpacker *unpacker) {
    error_locate(unpacker->progress->context, ((const TextUnpacker *)unpacker)->start);
}

static void destroy(Unpacker *unpacker) {
    TextUnpacker *self = (TextUnpacker *)unpacker;
    word_destroy(&self->letters);
    memory_free(self->context, self->line.at);
    memory_free(self->context, self->weight.at);
    memory_free(self->context, self->label.at);
    memory_free(self->context, self->origin.at);
    memory_free(self->context, self);
}

Unpacker *text_unpacker_new(Progress *progress) {
    TextUnpacker *self = memory_new(progress->context, sizeof *self);
    if (!self)
        return NULL;
    self->unpacker = (Unpacker){progress, next, locate, destroy};
    self->context = self->letters.context = progress->context;
    progress->needs_end = false;
    return &self->unpacker;
}
