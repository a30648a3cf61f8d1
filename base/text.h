/* Small pieces of text handling: buffered output, numbers and UTF-8. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/memory.h"

typedef ARRAY(char) Text;

/* Keeps a NUL after the text, outside its count. */
bool text_append(Context *context, Text *text, const char *bytes, size_t size);

/* A lamstar_write_fn that appends to a TextWriter's text. */
typedef struct {
    Context *context;
    Text *text;
} TextWriter;

bool text_write(void *writer, const char *bytes, size_t size);

enum { OUTPUT_CAPACITY = 4096 };

/* Text on its way to a lamstar_write_fn. A failure sticks, and output_flush reports it. */
typedef struct {
    Context *context;
    lamstar_write_fn *write;
    void *user;
    bool failed;
    size_t size;
    char buffer[OUTPUT_CAPACITY];
} Output;

void output_open(Output *out, Context *context, lamstar_write_fn *write, void *user);
void output_bytes(Output *out, const char *bytes, size_t size);
void output_string(Output *out, const char *string);
void output_number(Output *out, uint64_t number);
void output_integer(Output *out, int64_t number);
/* For short pieces: the result is cut at 255 bytes. */
void output_format(Output *out, const char *format, ...) PRINTF_LIKE(2, 3);
bool output_flush(Output *out);
/* Records why a lamstar_write_fn has just returned false. */
bool fail_to_write(Context *context);

static inline void output_char(Output *out, char character) {
    if (out->size == OUTPUT_CAPACITY)
        output_flush(out);
    out->buffer[out->size++] = character;
}

/* Adds an item to a list in a buffer, as far as it fits. */
void list_append(char *list, size_t capacity, const char *separator, const char *item);

/* Reads decimal digits and moves past them. Fails, without moving, on none or on an overflow. */
bool scan_number(const char **at, uint64_t *number);

/* What utf8_decode gives for a byte that starts no valid sequence. */
enum { NOT_UTF8 = 0x110000 };

/* The code point at `at`, in text that ends with a NUL, and its size in bytes. */
uint32_t utf8_decode(const char *at, size_t *size);
size_t utf8_encode(uint32_t code, char bytes[4]);

/* Moves past a character, and takes a bad byte as one of Latin-1. */
uint32_t utf8_next_or_latin1(const char **at);
/* Writes a string as valid UTF-8 in that way, as far as whole characters fit, and then a NUL. Twice
 * its size is always enough. It returns the length. */
size_t utf8_mend(const char *string, char *mended, size_t capacity);

/* Space of any kind but a line end, no-break and zero-width ones included. */
bool is_blank(uint32_t code);
bool is_control(uint32_t code);
/* Moves past a character, and gives one that is safe to show: a space for any blank, and U+FFFD for
 * a control character or a bad byte. */
uint32_t utf8_next_shown(const char **at);

/* Fails with "expected …, found …", naming the character at `at` in a readable way. */
bool fail_expecting(Context *context, Position position, const char *expected, const char *at);

#endif
