/* Frames repeat each other's lines, and pictures each other's shapes. So a page has each distinct
 * line once, less its coordinates, and a *code* that lists the lines and their coordinates in
 * order. A number in the code takes one letter for every five bits. page.html reads it. */
#include "machine/draw/page.h"

#include "base/excerpt.h"
#include "core/printer.h"
#include "machine/picture/picture.h"
#include "machine/run.h"

#include <ctype.h>

static const char page[] = {
#include "page.html.inc"
};

enum { LONGEST_SOURCE = 20000, RESULT_STEPS = 1000000, RESULT_SIZE = 500 };

typedef struct {
    Context *context;
    Output *out;
    Symbols lines; /* with a line end in the place of each coordinate */
    Text line;
    ARRAY(int64_t) coordinates; /* of the line in hand, in half points */
    int64_t latest[2];          /* each is written as its difference from the one before last */
} Packer;

static void put_number(Output *out, uint64_t number) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (; number >= 32; number >>= 5)
        output_char(out, digits[32 | (number & 31)]);
    output_char(out, digits[number]);
}

static bool put_line(Packer *self) {
    Symbol line = 0;
    if (!symbols_intern(self->context, &self->lines, self->line.at, self->line.count, &line))
        return false;
    put_number(self->out, line);
    for (size_t i = 0; i < self->coordinates.count; i++) {
        int64_t change = self->coordinates.at[i] - self->latest[0];
        put_number(self->out, change < 0 ? 2 * (uint64_t)-change - 1 : 2 * (uint64_t)change);
        self->latest[0] = self->latest[1];
        self->latest[1] = self->coordinates.at[i];
    }
    self->line.count = self->coordinates.count = 0;
    return true;
}

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* strtod would follow the locale. */
static bool take_coordinate(Packer *self, const char **at) {
    int64_t sign = **at == '-' ? -1 : 1;
    uint64_t whole = 0;
    *at += sign < 0;
    scan_number(at, &whole);
    int tenths = **at == '.' && isdigit((unsigned char)(*at)[1]) ? (*at)[1] - '0' : 0;
    *at += strspn(*at, ".0123456789");
    return ARRAY_PUSH(self->context, self->coordinates,
                      sign * (2 * (int64_t)whole + (tenths + 2) / 5)) &&
           text_append(self->context, &self->line, "\n", 1);
}

/* Graphviz escapes the quotes in a label, so only an attribute can look like one. */
static bool put_shape(Packer *self, const char *at, const char *end) {
    static const char *const attributes[] = {" d=\"", " points=\"", " x=\"",
                                             " y=\"", " cx=\"",     " cy=\""};
    bool going = true;
    for (bool has_coordinates = false; going && at < end;) {
        size_t size = 1;
        if (starts_with(at, " id=\"")) {
            at += strlen(" id=\"");
            at += strcspn(at, "\"") + 1;
            continue;
        }
        if (has_coordinates && (*at == '-' || isdigit((unsigned char)*at))) {
            going = take_coordinate(self, &at);
            continue;
        }
        has_coordinates &= *at != '"';
        for (size_t i = 0; *at == ' ' && i < COUNT_OF(attributes); i++)
            size = starts_with(at, attributes[i]) ? strlen(attributes[i]) : size;
        has_coordinates |= size > 1;
        going = text_append(self->context, &self->line, at, size);
        at += size;
    }
    return going;
}

/* A title has the two ends of its edge, which only a picture for all frames needs. Each node
 * and each edge becomes one line. */
static bool put_pictures(Packer *self, PageParts parts) {
    bool going = true;
    bool is_inside = false;
    for (const char *at = parts.pictures, *end = NULL; going && *at; at = end + (*end != '\0')) {
        end = at + strcspn(at, "\n");
        is_inside |= starts_with(at, "<svg");
        if (is_inside && !starts_with(at, "<!--") &&
            (parts.has_one_picture || !starts_with(at, "<title>")))
            going = context_poll(self->context) && put_shape(self, at, end);
        going = going && (!starts_with(at, "</") || put_line(self));
        is_inside &= !starts_with(at, "</svg>");
    }
    return going;
}

static bool put_frames(Packer *self, const char *at) {
    for (size_t size = 0; *at; at += size + (at[size] != '\0'))
        if (!text_append(self->context, &self->line, at, size = strcspn(at, "\n")) ||
            !put_line(self))
            return false;
    return true;
}

static bool put_data(Context *context, PageParts parts, Output *out) {
    Packer self = {context, .out = out};
    output_string(out, "{\"frames\": \"");
    bool going = put_frames(&self, parts.frames);
    output_string(out, "\",\n\"pictures\": \"");
    going = going && put_pictures(&self, parts);
    output_string(out, "\",\n\"lines\": [");
    for (Symbol line = 0; line < self.lines.entries.count; line++) {
        output_string(out, line ? ",\n" : "");
        json_quote(out, symbols_spelling(&self.lines, line));
    }
    output_string(out, "]}");
    symbols_destroy(context, &self.lines);
    MEMORY_FREE_ALL(context, self.line.at, self.coordinates.at);
    return going;
}

static void put_text(Output *out, const char *text) {
    for (size_t count = 0; *text && count < LONGEST_SOURCE; count++) {
        char bytes[4];
        char first = *text;
        size_t size = utf8_encode(utf8_next_shown(&text), bytes);
        if (first == '<' || first == '&' || first == '"' || first == '\n')
            output_string(out, first == '<'   ? "&lt;"
                               : first == '&' ? "&amp;"
                               : first == '"' ? "&quot;"
                                              : "\n");
        else
            output_bytes(out, bytes, size);
    }
    output_string(out, *text ? "..." : "");
}

/* It is found by the default engine, since a page may end long before its own run does. */
static bool put_result(const Job *job, Output *page_out) {
    Context *context = job->context;
    Settings settings = settings_default(context->settings.limits.max_memory);
    Stats stats = context->stats;
    Text text = {0};
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, &text});
    Printer printer = printer_of(PRINT_TERM, &out);
    settings.limits.max_steps = RESULT_STEPS;
    settings.limits.max_size = RESULT_SIZE;
    const Engine *engine = job->reads.kind ? NULL : engine_choose(job, &settings);
    bool is_found =
        engine && run_to_sink(engine, job, &settings, &printer.sink) && printer_end(&printer);
    lamstar_status status = is_found || job->reads.kind ? LAMSTAR_OK : context->error.status;
    put_text(page_out, status == LAMSTAR_LIMIT ? "(none within a million steps)"
                       : status                ? context->error.message
                       : text.count            ? text.at
                                               : "");
    memory_free(context, text.at);
    context->stats = stats;
    return status <= LAMSTAR_LIMIT;
}

/* Copies the page up to its next gap. */
static void put_up_to(Output *out, const char **at, const char *gap) {
    const char *end = strstr(*at, gap);
    output_bytes(out, *at, (size_t)(end - *at));
    *at = end + strlen(gap);
}

bool page_make(Context *context, PageParts parts, Text *html) {
    const char *at = page;
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, html});
    put_up_to(&out, &at, "@SOURCE@");
    put_text(&out, parts.job && parts.job->origin ? excerpts_find(context, parts.job->origin) : "");
    put_up_to(&out, &at, "@RESULT@");
    bool going = !parts.job || put_result(parts.job, &out);
    put_up_to(&out, &at, "@DATA@");
    going = going && put_data(context, parts, &out);
    output_string(&out, at);
    return going && output_flush(&out);
}
