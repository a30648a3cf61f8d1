/* A place in a text, for parsers that read it a character at a time. */
#ifndef BASE_CURSOR_H
#define BASE_CURSOR_H

#include "base/text.h"

typedef struct {
    Context *context;
    const char *at; /* in text that ends with a NUL */
    Position position;
} Cursor;

static inline uint32_t cursor_peek(const Cursor *cursor) {
    size_t size = 0;
    return utf8_decode(cursor->at, &size);
}

static inline bool cursor_at_word_end(const Cursor *cursor) {
    return !*cursor->at || *cursor->at == '\n' || is_blank(cursor_peek(cursor));
}

/* Moves past one character, and returns it. */
uint32_t cursor_advance(Cursor *cursor);
void cursor_move_to(Cursor *cursor, const char *at);
/* Stays on the line. */
void cursor_skip_blanks(Cursor *cursor);
bool cursor_sees(const Cursor *cursor, const char *text);
/* Moves past `text`, if that comes next. */
bool cursor_take(Cursor *cursor, const char *text);
/* The same after any blanks, and only if a blank or the end of the line follows. */
bool cursor_take_word(Cursor *cursor, const char *word);

/* Reads a number of at most `most`, or fails. `what` names it in messages. */
bool cursor_number(Cursor *cursor, const char *what, uint64_t most, uint64_t *number);

static inline bool cursor_expected(const Cursor *cursor, const char *what) {
    fail_expecting(cursor->context, cursor->position, what, cursor->at);
    return false;
}

#endif
