#include "base/source.h"

#include "base/wait.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { SOURCE_BUFFER = 65536, LARGEST_TEXT = 256 << 20 };

typedef enum { UNDECIDED, UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

struct Source {
    Context *context;
    const char *origin;
    int file; /* -1 for text in memory */
    bool is_standard;
    bool drained;
    bool after_cr;
    bool skipping; /* the rest of a bad line */
    Encoding encoding;
    uint64_t line;
    const char *at, *end;
    uint64_t end_offset;
    Text buffer; /* for a file */
};

Source *source_open(Context *context, const char *path) {
    Source *source = memory_new(context, sizeof *source);
    if (!source)
        return NULL;
    bool standard = strcmp(path, "-") == 0;
    *source = (Source){.context = context,
                       .origin = standard ? "<stdin>" : path,
                       .is_standard = standard,
                       .line = 1};
    source->at = source->end = "";
    source->file =
        standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (source->file >= 0)
        return source;
    if (errno != EINTR || context_poll(context))
        error_set(context, LAMSTAR_BAD_INPUT, "cannot open %s: %s", source->origin,
                  strerror(errno));
    source_close(source);
    return NULL;
}

Source *source_of_text(Context *context, const char *origin, const char *text) {
    Source *source = memory_new(context, sizeof *source);
    if (source) {
        *source =
            (Source){.context = context, .origin = origin, .file = -1, .drained = true, .line = 1};
        source_continue(source, text, strlen(text));
    }
    return source;
}

void source_continue(Source *source, const char *bytes, size_t size) {
    source->at = bytes;
    source->end = bytes + size;
    source->end_offset += size;
}

void source_close(Source *source) {
    if (!source)
        return;
    if (source->file >= 0)
        close(source->file);
    memory_free(source->context, source->buffer.at);
    memory_free(source->context, source);
}

Position source_position(const Source *source) {
    return (Position){source->origin, source->line, 1};
}

static size_t available(const Source *source) {
    return (size_t)(source->end - source->at);
}

/* Moves the bytes at hand to the front of a buffer with room for `wanted`. */
static bool make_room(Source *source, size_t wanted) {
    Text *buffer = &source->buffer;
    buffer->count = available(source);
    if (buffer->count)
        memmove(buffer->at, source->at, buffer->count);
    size_t size = wanted > SOURCE_BUFFER ? wanted : SOURCE_BUFFER;
    bool made = ARRAY_RESERVE(source->context, *buffer, size - buffer->count);
    source->at = buffer->at ? buffer->at : "";
    source->end = source->at + buffer->count;
    return made;
}

/* Waits until `wanted` bytes are at hand, or the input ends. */
static bool fill(Source *source, size_t wanted) {
    const Text *buffer = &source->buffer;
    while (available(source) < wanted && !source->drained) {
        if (!make_room(source, wanted) || !wait_to_read(source->context, source->file))
            return false;
        ssize_t got =
            read(source->file, buffer->at + buffer->count, buffer->capacity - buffer->count);
        if (got < 0 && errno != EINTR && errno != EAGAIN)
            return FAIL(source->context, LAMSTAR_BAD_INPUT, "cannot read %s: %s", source->origin,
                        strerror(errno));
        size_t size = got > 0 ? (size_t)got : 0;
        source->end += size;
        source->end_offset += size;
        source->drained = got == 0;
    }
    return true;
}

bool source_peek(Source *source, size_t wanted, const char **bytes, size_t *size) {
    bool filled = fill(source, wanted);
    *bytes = source->at;
    *size = available(source);
    return filled;
}

void source_skip(Source *source, size_t size) {
    source->at += size;
}

uint64_t source_offset(const Source *source) {
    return source->end_offset - available(source);
}

/* Without a mark, a NUL among the first two bytes gives UTF-16 away. */
static bool detect_encoding(Source *source) {
    if (!fill(source, 1) || (available(source) && *source->at != '\n' && !fill(source, 2)))
        return false;
    source->encoding = UTF8;
    if (available(source) < 2)
        return true;
    bool little = memcmp(source->at, "\xff\xfe", 2) == 0;
    bool big = memcmp(source->at, "\xfe\xff", 2) == 0;
    if (little || (source->at[0] && !source->at[1]))
        source->encoding = UTF16_LITTLE;
    else if (big || (!source->at[0] && source->at[1]))
        source->encoding = UTF16_BIG;
    if (little || big) {
        source->at += 2;
    } else if (memcmp(source->at, "\xef\xbb", 2) == 0) {
        if (!fill(source, 3))
            return false;
        if (available(source) >= 3 && source->at[2] == '\xbf')
            source->at += 3;
    }
    return true;
}

static bool read_utf16_unit(Source *source, uint32_t *unit) {
    if (!fill(source, 2))
        return false;
    if (available(source) < 2)
        return FAIL_AT(source->context, source_position(source), "the UTF-16 text is cut short");
    size_t high = source->encoding == UTF16_LITTLE;
    *unit = (uint32_t)(unsigned char)source->at[high] << 8 | (unsigned char)source->at[1 - high];
    source->at += 2;
    return true;
}

static bool read_utf16(Source *source, char bytes[4], size_t *size) {
    uint32_t code = 0;
    uint32_t low = 0;
    if (!read_utf16_unit(source, &code))
        return false;
    if (code >> 10 == 0xd800 >> 10 && !read_utf16_unit(source, &low))
        return false;
    if (low >> 10 == 0xdc00 >> 10)
        code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
    else if (code >> 11 == 0xd800 >> 11)
        return FAIL_AT(source->context, source_position(source), "the text is not valid UTF-16");
    *size = utf8_encode(code, bytes);
    return true;
}

static bool is_special(char byte) {
    return byte == '\n' || byte == '\r' || byte == '\0';
}

/* The next piece is either one special byte, or bytes with none among them. */
static bool next_piece(Source *source, char scratch[4], const char **piece, size_t *size) {
    if (source->encoding != UTF8) {
        *piece = scratch;
        return read_utf16(source, scratch, size);
    }
    *piece = source->at++;
    if (!is_special(**piece))
        while (source->at < source->end && !is_special(*source->at))
            source->at++;
    *size = (size_t)(source->at - *piece);
    return true;
}

static bool check_size(const Source *source, const Text *text) {
    if (text->count <= LARGEST_TEXT)
        return true;
    error_set(source->context, LAMSTAR_LIMIT,
              "this text or line is longer than %d MiB; no option raises that", LARGEST_TEXT >> 20);
    error_locate(source->context, (Position){source->origin, source->line, 0});
    return false;
}

/* Sets `*at_nul` if it stops at one. */
static bool read_line(Source *source, Text *text, bool *found, bool *at_nul) {
    while (check_size(source, text) && fill(source, 1)) {
        char scratch[4];
        const char *piece = NULL;
        size_t size = 0;
        if (!available(source))
            return true;
        if (!next_piece(source, scratch, &piece, &size))
            return false;
        bool ends_crlf = source->after_cr && *piece == '\n';
        source->after_cr = *piece == '\r';
        *found |= !ends_crlf;
        *at_nul = *piece == '\0';
        source->line += !ends_crlf && !*at_nul && is_special(*piece);
        if (!ends_crlf && is_special(*piece))
            return true;
        if (!ends_crlf && !text_append(source->context, text, piece, size))
            return false;
    }
    return false;
}

static bool fail_at_nul(Context *context, Position position) {
    return FAIL_AT(context, position, "this line has a NUL byte, so the input is not text");
}

bool source_line(Source *source, Text *text, bool *found) {
    bool at_nul = false;
    *found = false;
    if ((source->encoding == UNDECIDED && !detect_encoding(source)) ||
        !text_append(source->context, text, "", 0))
        return false;
    if (!read_line(source, text, found, &at_nul)) {
        *found = false;
        return false;
    }
    source->skipping = at_nul;
    return !at_nul || fail_at_nul(source->context, source_position(source));
}

bool source_skip_bad_line(Source *source) {
    Text rest = {0};
    bool going = true;
    while (going && source->skipping) {
        bool found = false;
        rest.count = 0;
        source->skipping = false;
        going = read_line(source, &rest, &found, &source->skipping);
    }
    memory_free(source->context, rest.at);
    return going;
}

bool source_rest(Source *source, Text *text) {
    size_t start = text->count;
    for (bool found = true; found;)
        if (!source_line(source, text, &found) ||
            (found && !text_append(source->context, text, "\n", 1)))
            return false;
    if (text->count > start)
        text->at[--text->count] = '\0';
    return true;
}

enum { LONGEST_SEQUENCE = 4 };

/* It waits for a further byte only while those so far can be the start of a sequence. */
static bool read_utf8(Source *source, uint32_t *code) {
    char bytes[LONGEST_SEQUENCE + 1] = {*source->at};
    size_t size = 0;
    for (size_t count = 1;
         count < LONGEST_SEQUENCE && (unsigned char)*bytes >= (0xff80U >> count & 0xff); count++) {
        if (!fill(source, count + 1))
            return false;
        if (available(source) == count || (source->at[count] & 0xc0) != 0x80)
            break;
        bytes[count] = source->at[count];
    }
    *code = utf8_decode(bytes, &size);
    *code += *code == NOT_UTF8 ? (unsigned char)*bytes : 0;
    source->at += size ? size : 1;
    return true;
}

static bool read_code(Source *source, uint32_t *code) {
    char bytes[LONGEST_SEQUENCE + 1] = "";
    size_t size = 0;
    *code = END_OF_TEXT;
    if (!fill(source, 1))
        return false;
    if (!available(source) || source->encoding == UTF8)
        return !available(source) || read_utf8(source, code);
    bool has_read = read_utf16(source, bytes, &size);
    *code = utf8_decode(bytes, &size);
    return has_read;
}

bool source_character(Source *source, uint32_t *code) {
    if ((source->encoding == UNDECIDED && !detect_encoding(source)) || !read_code(source, code) ||
        (source->after_cr && *code == '\n' && !read_code(source, code)))
        return false;
    source->after_cr = *code == '\r';
    *code = source->after_cr ? '\n' : *code;
    source->line += *code == '\n';
    return true;
}

bool source_is_at_hand(const Source *source) {
    return source->drained || available(source) >= (size_t)2 * LONGEST_SEQUENCE;
}

bool fail_expecting_code(Context *context, Position position, const char *expected, uint32_t code) {
    char bytes[LONGEST_SEQUENCE + 1] = {(char)(code - NOT_UTF8)};
    if (!code)
        return fail_at_nul(context, position);
    if (code < NOT_UTF8)
        utf8_encode(code, bytes);
    return fail_expecting(context, position, expected, bytes);
}

bool source_is_standard(const Source *source) {
    return source->is_standard;
}
