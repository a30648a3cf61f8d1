#include "frontends/syntax/scanner.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static const Comment *comment_at(const Scanner *scanner) {
    const Comment *comments = scanner->lexicon->comments;
    for (size_t i = 0; i < COUNT_OF(scanner->lexicon->comments) && comments[i].open; i++)
        if (cursor_sees(&scanner->cursor, comments[i].open))
            return &comments[i];
    return NULL;
}

static bool skip_comment(Cursor *cursor, const Comment *comment) {
    if (*comment->close == '\n') {
        cursor->at += strcspn(cursor->at, "\n");
        return true;
    }
    const char *end = strstr(cursor->at + strlen(comment->open), comment->close);
    if (!end)
        return FAIL_AT(cursor->context, cursor->position, "this comment has no closing '%s'",
                       comment->close) ||
               error_want_more(cursor->context);
    cursor_move_to(cursor, end + strlen(comment->close));
    return true;
}

static bool skip_space_and_comments(Scanner *scanner) {
    Cursor *cursor = &scanner->cursor;
    for (;;) {
        cursor_skip_blanks(cursor);
        const Comment *comment = comment_at(scanner);
        if (comment ? !skip_comment(cursor, comment) : !cursor_take(cursor, "\n"))
            return !comment;
    }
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

bool lexicon_intern(Context *context, const Lexicon *lexicon, Symbols *symbols, const char *name,
                    size_t size, Symbol *symbol) {
    if (!lexicon->ignores_case || !*name)
        return symbols_intern(context, symbols, name, size, symbol);
    Text lower = {0};
    bool interned = text_append(context, &lower, name, size);
    for (size_t i = 0; interned && i < size; i++)
        if (lower.at[i] >= 'A' && lower.at[i] <= 'Z')
            lower.at[i] += 'a' - 'A';
    interned = interned && symbols_intern(context, symbols, lower.at, size, symbol);
    memory_free(context, lower.at);
    return interned;
}

static bool scan_name(Scanner *scanner, int *token, Symbol *name) {
    const Lexicon *lexicon = scanner->lexicon;
    Cursor *cursor = &scanner->cursor;
    while (at_name_character(scanner) ||
           (lexicon->inside_names && *cursor->at && strchr(lexicon->inside_names, *cursor->at)))
        cursor_advance(cursor);
    size_t size = (size_t)(cursor->at - scanner->start);
    for (const Spelling *keyword = lexicon->keywords; keyword->spelling; keyword++) {
        if (strlen(keyword->spelling) == size &&
            (lexicon->ignores_case ? strncasecmp : strncmp)(scanner->start, keyword->spelling,
                                                            size) == 0) {
            *token = keyword->token;
            return true;
        }
    }
    *token = lexicon->name;
    return lexicon_intern(cursor->context, lexicon, scanner->symbols, scanner->start, size, name);
}

static bool scan_digits(Scanner *scanner, size_t size, Symbol *digits) {
    cursor_move_to(&scanner->cursor, scanner->start + size);
    return symbols_intern(scanner->cursor.context, scanner->symbols, scanner->start, size, digits);
}

static bool scan_string(Scanner *scanner, Symbol *string) {
    Cursor *cursor = &scanner->cursor;
    size_t size = strcspn(scanner->start + 1, "\"\n");
    cursor_move_to(cursor, scanner->start + 1 + size);
    return (cursor_take(cursor, "\"") || cursor_expected(cursor, "'\"'")) &&
           symbols_intern(cursor->context, scanner->symbols, scanner->start + 1, size, string);
}

bool scanner_next(Scanner *scanner, int *token, Symbol *name) {
    const Lexicon *lexicon = scanner->lexicon;
    Position after_previous = scanner->cursor.position;
    if (!context_tick(scanner->cursor.context, &scanner->rounds) ||
        !skip_space_and_comments(scanner))
        return false;
    scanner->start = scanner->cursor.at;
    scanner->start_position = *scanner->cursor.at ? scanner->cursor.position : after_previous;
    size_t digits = lexicon->number ? strspn(scanner->start, "0123456789") : 0;
    if (digits || (lexicon->string && *scanner->start == '"')) {
        *token = digits ? lexicon->number : lexicon->string;
        return digits ? scan_digits(scanner, digits, name) : scan_string(scanner, name);
    }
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

/* Bison doubles its stack from 200, so the largest has 26,214,400 symbols. */
void *scanner_grow_stack(const Scanner *scanner, size_t symbols, size_t bytes) {
    Context *context = scanner->cursor.context;
    if (symbols <= 1 << 25)
        return memory_resize(context, NULL, bytes);
    error_set(context, LAMSTAR_LIMIT,
              "the text is nested more than 26 million tokens deep; no option raises that");
    error_locate(context, scanner->start_position);
    return NULL;
}

static size_t count_in_phrase(const Phrase *phrase, int token) {
    size_t count = 0;
    for (size_t i = 0; i < phrase->count; i++)
        count += phrase->tokens[i] == token;
    return count;
}

void scanner_fail(const Scanner *scanner, const Expected *expected, size_t count,
                  const Phrase *phrases, size_t phrase_count) {
    enum { MOST_NAMED = 16, LONGEST_SHOWN = 60, MOST_TOKENS = 128 };
    const char *names[MOST_NAMED];
    bool covered[MOST_TOKENS] = {false};
    size_t named = 0;
    for (const Phrase *phrase = phrases; phrase < phrases + phrase_count; phrase++) {
        size_t found = 0;
        bool adds = false;
        for (size_t i = 0; i < count; i++) {
            found += count_in_phrase(phrase, expected[i].token);
            adds |= !covered[i] && count_in_phrase(phrase, expected[i].token);
        }
        if (found < phrase->count || !adds)
            continue;
        names[named++] = phrase->name;
        for (size_t i = 0; i < count; i++)
            covered[i] |= count_in_phrase(phrase, expected[i].token) > 0;
    }
    for (size_t i = 0; i < count && named < MOST_NAMED; i++)
        if (!covered[i])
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

int scanner_scan(Scanner *scanner, uint32_t file, Symbol *name, Site *site, int error) {
    int token = 0;
    if (!scanner_next(scanner, &token, name))
        return error;
    *site = (Site){file, (uint32_t)scanner->start_position.line,
                   (uint32_t)scanner->start_position.column};
    return token;
}
