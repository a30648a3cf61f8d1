#include "frontends/scanner.h"

#include <stdio.h>
#include <string.h>

static void skip_space_and_comments(Scanner *scanner) {
    Cursor *cursor = &scanner->cursor;
    do {
        cursor_skip_blanks(cursor);
        if (cursor_sees(cursor, scanner->lexicon->line_comment))
            cursor->at += strcspn(cursor->at, "\n");
    } while (cursor_take(cursor, "\n"));
}

static const Spelling *mark_at(const Scanner *scanner) {
    for (const Spelling *mark = scanner->lexicon->marks; mark->spelling; mark++)
        if (cursor_sees(&scanner->cursor, mark->spelling))
            return mark;
    return NULL;
}

static bool at_name_character(const Scanner *scanner) {
    uint32_t code = cursor_peek(&scanner->cursor);
    if (code < 0x80)
        return (code >= '0' && code <= '9') || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') ||
               code == '_' || code == '\'';
    return code != NOT_UTF8 && !is_blank(code) && !is_control(code) && !mark_at(scanner);
}

static bool scan_name(Scanner *scanner, int *token, Symbol *name) {
    while (at_name_character(scanner))
        cursor_advance(&scanner->cursor);
    size_t size = (size_t)(scanner->cursor.at - scanner->start);
    for (const Spelling *keyword = scanner->lexicon->keywords; keyword->spelling; keyword++) {
        if (strlen(keyword->spelling) == size &&
            memcmp(scanner->start, keyword->spelling, size) == 0) {
            *token = keyword->token;
            return true;
        }
    }
    *token = scanner->lexicon->name;
    return symbols_intern(scanner->cursor.context, scanner->symbols, scanner->start, size, name);
}

bool scanner_next(Scanner *scanner, int *token, Symbol *name) {
    Position after_previous = scanner->cursor.position;
    skip_space_and_comments(scanner);
    scanner->start = scanner->cursor.at;
    scanner->start_position = *scanner->cursor.at ? scanner->cursor.position : after_previous;
    if (at_name_character(scanner))
        return scan_name(scanner, token, name);
    const Spelling *mark = mark_at(scanner);
    if (mark)
        *token = mark->token;
    else
        *token = *scanner->cursor.at ? scanner->lexicon->unknown : scanner->lexicon->end;
    if (mark)
        cursor_take(&scanner->cursor, mark->spelling);
    return true;
}

void scanner_fail(const Scanner *scanner, const Expected *expected, size_t count,
                  const char *phrase, size_t phrase_starts) {
    enum { MOST_NAMED = 16, LONGEST_SHOWN = 60 };
    for (size_t i = 0; i < count; i++)
        phrase_starts -= expected[i].starts_phrase;
    const char *names[MOST_NAMED] = {phrase};
    size_t named = phrase_starts == 0;
    for (size_t i = 0; i < count && named < MOST_NAMED; i++)
        if (phrase_starts || !expected[i].starts_phrase)
            names[named++] = expected[i].name;
    char list[256] = "";
    for (size_t i = 0; i < named; i++) {
        size_t used = strlen(list);
        const char *separator = i + 1 == named ? " or " : ", ";
        snprintf(list + used, sizeof list - used, "%s%s", i ? separator : "", names[i]);
    }
    Context *context = scanner->cursor.context;
    ptrdiff_t size = scanner->cursor.at - scanner->start;
    if (size == 0 || size > LONGEST_SHOWN)
        fail_expecting(context, scanner->start_position, list, scanner->start);
    else
        (void)FAIL_AT(context, scanner->start_position, "expected %s, found '%.*s'", list,
                      (int)size, scanner->start);
}
