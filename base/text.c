#include "base/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool text_append(Context *context, Text *text, const char *bytes, size_t size) {
    if (!ARRAY_RESERVE(context, *text, size + 1))
        return false;
    memcpy(text->at + text->count, bytes, size);
    text->count += size;
    text->at[text->count] = '\0';
    return true;
}

bool text_write(void *writer, const char *bytes, size_t size) {
    TextWriter *self = writer;
    return text_append(self->context, self->text, bytes, size);
}

bool fail_to_write(Context *context) {
    if (errno == EPIPE)
        return FAIL(context, LAMSTAR_CLOSED, "the output is closed");
    return FAIL(context, LAMSTAR_FAILED, "cannot write the output%s%s", errno ? ": " : "",
                errno ? strerror(errno) : "");
}

void output_open(Output *out, Context *context, lamstar_write_fn *write, void *user) {
    out->context = context;
    out->write = write;
    out->user = user;
    out->failed = false;
    out->size = 0;
}

bool output_flush(Output *out) {
    errno = 0;
    if (!out->failed && out->size && !out->write(out->user, out->buffer, out->size)) {
        out->failed = true;
        if (out->write != text_write) /* which has said why */
            fail_to_write(out->context);
    }
    out->size = 0;
    return !out->failed;
}

void output_bytes(Output *out, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++)
        output_char(out, bytes[i]);
}

void output_string(Output *out, const char *string) {
    while (*string)
        output_char(out, *string++);
}

void output_number(Output *out, uint64_t number) {
    char digits[20];
    size_t start = sizeof digits;
    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number);
    output_bytes(out, digits + start, sizeof digits - start);
}

void output_integer(Output *out, int64_t number) {
    output_string(out, number < 0 ? "-" : "");
    output_number(out, number < 0 ? -(uint64_t)number : (uint64_t)number);
}

void output_format(Output *out, const char *format, ...) {
    char piece[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(piece, sizeof piece, format, arguments);
    va_end(arguments);
    output_string(out, piece);
}

void list_append(char *list, size_t capacity, const char *separator, const char *item) {
    size_t used = strlen(list);
    snprintf(list + used, capacity - used, "%s%s", used ? separator : "", item);
}

bool scan_number(const char **at, uint64_t *number) {
    const char *digit = *at;
    uint64_t value = 0;
    for (; *digit >= '0' && *digit <= '9'; digit++)
        if (__builtin_mul_overflow(value, 10U, &value) ||
            __builtin_add_overflow(value, (unsigned)(*digit - '0'), &value))
            return false;
    if (digit == *at)
        return false;
    *at = digit;
    *number = value;
    return true;
}

uint32_t utf8_decode(const char *at, size_t *size) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    uint32_t code = (unsigned char)at[0];
    *size = 1;
    if (code < 0x80)
        return code;
    if (code < 0xc2 || code > 0xf4)
        return NOT_UTF8;
    size_t length = 2U + (code >= 0xe0) + (code >= 0xf0);
    code &= 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (((unsigned char)at[i] & 0xc0U) != 0x80)
            return NOT_UTF8;
        code = code << 6 | ((unsigned char)at[i] & 0x3fU);
    }
    if (code < least[length] || code >= NOT_UTF8 || (code >= 0xd800 && code < 0xe000))
        return NOT_UTF8;
    *size = length;
    return code;
}

size_t utf8_encode(uint32_t code, char bytes[4]) {
    static const uint32_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    size_t length = 1U + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3f));
    bytes[0] = (char)(lead[length] | code);
    return length;
}

uint32_t utf8_next_or_latin1(const char **at) {
    size_t size = 0;
    uint32_t code = utf8_decode(*at, &size);
    unsigned char first = (unsigned char)**at;
    *at += code == NOT_UTF8 ? 1 : size;
    return code == NOT_UTF8 ? first : code;
}

size_t utf8_mend(const char *string, char *mended, size_t capacity) {
    size_t length = 0;
    while (string && *string) {
        char bytes[4] = {*string};
        size_t size = 1;
        if ((unsigned char)*string < 0x80)
            string++;
        else
            size = utf8_encode(utf8_next_or_latin1(&string), bytes);
        if (length + size >= capacity)
            break;
        for (size_t i = 0; i < size; i++)
            mended[length++] = bytes[i];
    }
    mended[length] = '\0';
    return length;
}

bool is_blank(uint32_t code) {
    if (code < 0x80)
        return code == ' ' || code == '\t' || code == '\f' || code == '\v' || code == '\r';
    return code == 0x85 || code == 0xa0 || code == 0x1680 || (code >= 0x2000 && code <= 0x200b) ||
           code == 0x2028 || code == 0x2029 || code == 0x202f || code == 0x205f || code == 0x2060 ||
           code == 0x3000 || code == 0xfeff;
}

bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

uint32_t utf8_next_shown(const char **at) {
    size_t size = 0;
    uint32_t code = utf8_decode(*at, &size);
    *at += size;
    if (is_blank(code))
        return ' ';
    return code == NOT_UTF8 || is_control(code) || (code | 1) == 0xffff ? 0xfffd : code;
}

bool fail_expecting(Context *context, Position position, const char *expected, const char *at) {
    size_t size = 0;
    uint32_t code = utf8_decode(at, &size);
    if (code == 0)
        return FAIL_AT(context, position, "expected %s, found the end", expected) ||
               error_want_more(context);
    if (code == '\n')
        return FAIL_AT(context, position, "expected %s, found the end of the line", expected);
    if (code == NOT_UTF8)
        return FAIL_AT(context, position, "the byte 0x%02X is not UTF-8; save the text as UTF-8",
                       (unsigned char)*at);
    if (is_control(code))
        return FAIL_AT(context, position, "expected %s, found the control character U+%04X",
                       expected, code);
    return FAIL_AT(context, position, "expected %s, found '%.*s'", expected, (int)size, at);
}
