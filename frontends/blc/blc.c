/* Tromp's binary λ-calculus, as digits or packed eight to a byte, the highest bit first.
 *
 *     00 M      λ.M          01 M N     M N          1…1 0      the variable of the nth λ around it
 *
 * A term says where it ends, so its input can follow it. The rest of its last byte is skipped. */
#include "base/cursor.h"
#include "frontends/language.h"

#include <inttypes.h>

typedef struct {
    Hole hole;
    size_t depth; /* of λs around it */
} Place;

typedef struct {
    Term *term;
    ARRAY(Place) places; /* that are still to be filled, the next one last */
    ARRAY(TermRef) binders;
    uint64_t bits; /* that have been read */
    uint64_t ones; /* of the variable in hand */
    bool has_zero; /* the first bit of a λ or an application */
} Parser;

static bool parser_begin(Parser *self, Job *job) {
    *self = (Parser){.term = &job->term};
    return job_become(job, JOB_TERM) && ARRAY_PUSH(job->context, self->places, (Place){0});
}

static bool add_variable(Parser *self, Place place) {
    uint64_t index = self->ones;
    self->ones = 0;
    if (index > place.depth)
        return FAIL(self->term->context, LAMSTAR_BAD_INPUT,
                    "the term is open: the variable at bit %" PRIu64 " needs %" PRIu64
                    " λ%s around it, and has %zu",
                    self->bits - index, index, index == 1 ? "" : "s", place.depth);
    TermRef variable = term_bound(self->term, self->binders.at[place.depth - index]);
    term_fill(self->term, place.hole, variable);
    return variable;
}

static bool add_parent(Parser *self, Place place, bool is_application) {
    Context *context = self->term->context;
    TermRef node = is_application ? term_apply(self->term, 0, 0) : term_lambda(self->term);
    term_fill(self->term, place.hole, node);
    self->binders.count = place.depth;
    return node &&
           (is_application
                ? ARRAY_PUSH(context, self->places, (Place){argument_hole_in(node), place.depth})
                : ARRAY_PUSH(context, self->binders, node)) &&
           ARRAY_PUSH(context, self->places, (Place){hole_in(node), self->binders.count});
}

static bool take_bit(Parser *self, bool bit) {
    bool had_zero = self->has_zero;
    self->has_zero = !had_zero && !bit && !self->ones;
    self->ones += bit && !had_zero;
    if (!(++self->bits & 0xffff) && !context_poll(self->term->context))
        return false;
    if (had_zero)
        return add_parent(self, ARRAY_POP(self->places), bit);
    return bit || self->has_zero || add_variable(self, ARRAY_POP(self->places));
}

/* `has_read` is false after a failure. A packed term has no lines, so its errors have only a file.
 */
static bool parser_end(Parser *self, Job *job, Position start, Position at, bool has_read) {
    Context *context = job->context;
    if (has_read && self->places.count) {
        error_set(context, LAMSTAR_BAD_INPUT, "the term is cut short after bit %" PRIu64,
                  self->bits);
        has_read = error_want_more(context);
    }
    if (!has_read && at.line)
        error_locate(context, at);
    else if (!has_read && at.origin)
        error_locate_in(context, at.origin);
    MEMORY_FREE_ALL(context, self->places.at, self->binders.at);
    job->strong = true;
    return has_read && job_begin(job, start);
}

static bool fail_for_rest(const Parser *self) {
    return FAIL(self->term->context, LAMSTAR_BAD_INPUT,
                "the term ends at bit %" PRIu64
                ", and more follows; in a file, --io makes that its input",
                self->bits);
}

static void skip_space(Cursor *cursor) {
    do
        cursor_skip_blanks(cursor);
    while (cursor_take(cursor, "\n"));
}

static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    Cursor cursor = {job->context, text, start};
    Parser self;
    (void)session;
    skip_space(&cursor);
    if (!*cursor.at && role != ROLE_LAST)
        return true;
    bool going = parser_begin(&self, job);
    for (; going && *cursor.at; skip_space(&cursor)) {
        going = *cursor.at != '0' && *cursor.at != '1' ? cursor_expected(&cursor, "0 or 1")
                : self.places.count                    ? take_bit(&self, *cursor.at == '1')
                                                       : fail_for_rest(&self);
        if (!going)
            break;
        cursor_advance(&cursor);
    }
    return parser_end(&self, job, start, cursor.position, going);
}

/* Standard input is left to be read when it is needed, if it is the program's input too. */
static bool keep_rest(Source *source, Job *job) {
    const InputSettings *settings = &job->context->settings.input;
    bool goes_on = settings->io && source_is_standard(source) && !settings->read &&
                   strcmp(settings->path, "-") == 0;
    const char *bytes = NULL;
    size_t size = 0;
    do {
        if (!source_peek(source, !goes_on, &bytes, &size) ||
            !text_append(job->context, &job->reads.start, bytes, size))
            return false;
        source_skip(source, size);
    } while (size);
    return true;
}

/* The end of a file's last line is no input. A NUL is half of a character of UTF-16. */
static bool is_all_space(const Text *text) {
    size_t count = 0;
    while (count < text->count && strchr(" \t\r\n", text->at[count]))
        count++;
    return count == text->count;
}

static bool read_digits(Source *source, Job *job) {
    Position start = source_position(source);
    Position at = start;
    Parser self;
    bool going = parser_begin(&self, job);
    for (uint32_t code = 0; going && self.places.count;
         at.column = code == '\n' ? 1 : at.column + going) {
        at.line = source_position(source).line;
        if (!(going = source_character(source, &code)) || code == END_OF_TEXT)
            break;
        going = code == '0' || code == '1'
                    ? take_bit(&self, code == '1')
                    : code == '\n' || is_blank(code) ||
                          fail_expecting_code(job->context, at, "0 or 1", code);
    }
    going = going && keep_rest(source, job);
    Text *rest = &job->reads.start;
    if (going && !source_is_standard(source) && is_all_space(rest))
        rest->count = 0;
    return parser_end(&self, job, start, at, going);
}

static bool read_packed(Source *source, Job *job) {
    Position start = source_position(source);
    Parser self;
    bool going = parser_begin(&self, job);
    const char *bytes = NULL;
    for (size_t size = 0;
         going && self.places.count && (going = source_peek(source, 1, &bytes, &size)) && size;
         source_skip(source, 1))
        for (unsigned bit = 1U << 7; going && bit && self.places.count; bit >>= 1)
            going = take_bit(&self, (unsigned char)*bytes & bit);
    going = going && keep_rest(source, job) &&
            (job->context->settings.input.io || !job->reads.start.count || fail_for_rest(&self));
    return parser_end(&self, job, start, (Position){.origin = start.origin}, going);
}

const Language blc_language = {.name = "blc",
                               .summary = "binary λ-calculus, as the digits 0 and 1",
                               .extension = ".blc",
                               .read = read_text,
                               .read_start = read_digits};
const Language blc8_language = {.name = "blc8",
                                .summary = "binary λ-calculus, packed in bytes",
                                .extension = ".blc8",
                                .read_start = read_packed};
