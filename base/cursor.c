#include "base/cursor.h"

#include <inttypes.h>
#include <string.h>

uint32_t cursor_advance(Cursor *cursor) {
    size_t size = 0;
    uint32_t code = utf8_decode(cursor->at, &size);
    cursor->at += size;
    cursor->position.line += code == '\n';
    cursor->position.column = code == '\n' ? 1 : cursor->position.column + 1;
    return code;
}

void cursor_move_to(Cursor *cursor, const char *at) {
    while (cursor->at < at)
        cursor_advance(cursor);
}

void cursor_skip_blanks(Cursor *cursor) {
    while (is_blank(cursor_peek(cursor)))
        cursor_advance(cursor);
}

bool cursor_sees(const Cursor *cursor, const char *text) {
    return *cursor->at == *text && strncmp(cursor->at, text, strlen(text)) == 0;
}

bool cursor_take(Cursor *cursor, const char *text) {
    bool seen = cursor_sees(cursor, text);
    if (seen)
        cursor_move_to(cursor, cursor->at + strlen(text));
    return seen;
}

bool cursor_take_word(Cursor *cursor, const char *word) {
    cursor_skip_blanks(cursor);
    Cursor after = *cursor;
    if (!cursor_take(&after, word) || !cursor_at_word_end(&after))
        return false;
    *cursor = after;
    return true;
}

bool cursor_number(Cursor *cursor, const char *what, uint64_t most, uint64_t *number) {
    cursor_skip_blanks(cursor);
    const char *end = cursor->at;
    if (*end < '0' || *end > '9')
        return cursor_expected(cursor, what);
    if (!scan_number(&end, number) || *number > most)
        return FAIL_AT(cursor->context, cursor->position, "%s can be at most %" PRIu64 " here",
                       what, most);
    cursor_move_to(cursor, end);
    return true;
}
