#include "frontends/scanner.h"

#include <stdio.h>
#include <string.h>

static bool starts_with(const char *text, const char *prefix) {
    return *text == *prefix && strncmp(text, prefix, strlen(prefix)) == 0;
}

static void advance(Scanner *scanner) {
    size_t size = 0;
    if (utf8_decode(scanner->at, &size) == '\n') {
        scanner->position.line++;
        scanner->position.column = 0;
    }
    scanner->position.column++;
    scanner->at += size;
}

static void skip_space_and_comments(Scanner *scanner) {
    for (size_t size = 0;;) {
        if (starts_with(scanner->at, scanner->lexicon->line_comment))
            scanner->at += strcspn(scanner->at, "\n");
        else if (*scanner->at == '\n' || is_blank(utf8_decode(scanner->at, &size)))
            advance(scanner);
        else
            return;
    }
}

static const Spelling *mark_at(const Scanner *scanner) {
    for (const Spelling *mark = scanner->lexicon->marks; mark->spelling; mark++)
        if (starts_with(scanner->at, mark->spelling))
            return mark;
    return NULL;
}

static bool at_name_character(const Scanner *scanner) {
    size_t size = 0;
    uint32_t code = utf8_decode(scanner->at, &size);
    if (code < 0x80)
        return (code >= '0' && code <= '9') || ((code | 0x20) >= 'a' && (code | 0x20) <= 'z') ||
               code == '_' || code == '\'';
    return code != NOT_UTF8 && !is_blank(code) && !is_control(code) && !mark_at(scanner);
}

static bool scan_name(Scanner *scanner, int *token, Symbol *name) {
    while (at_name_character(scanner))
        advance(scanner);
    size_t size = (size_t)(scanner->at - scanner->start);
    for (const Spelling *keyword = scanner->lexicon->keywords; keyword->spelling; keyword++) {
        if (strlen(keyword->spelling) == size && starts_with(scanner->start, keyword->spelling)) {
            *token = keyword->token;
            return true;
        }
    }
    *token = scanner->lexicon->name;
    return symbols_intern(scanner->context, scanner->symbols, scanner->start, size, name);
}

bool scanner_next(Scanner *scanner, int *token, Symbol *name) {
    Position after_previous = scanner->position;
    skip_space_and_comments(scanner);
    scanner->start = scanner->at;
    scanner->start_position = *scanner->at ? scanner->position : after_previous;
    if (at_name_character(scanner))
        return scan_name(scanner, token, name);
    const Spelling *mark = mark_at(scanner);
    if (mark)
        *token = mark->token;
    else
        *token = *scanner->at ? scanner->lexicon->unknown : scanner->lexicon->end;
    while (mark && scanner->at < scanner->start + strlen(mark->spelling))
        advance(scanner);
    return true;
}

bool scanner_fail(const Scanner *scanner, const char *const *expected, size_t count) {
    enum { LONGEST_SHOWN = 60 };
    char list[256] = "";
    for (size_t i = 0; i < count; i++) {
        size_t used = strlen(list);
        const char *separator = i + 1 == count ? " or " : ", ";
        snprintf(list + used, sizeof list - used, "%s%s", i ? separator : "", expected[i]);
    }
    ptrdiff_t size = scanner->at - scanner->start;
    if (size == 0 || size > LONGEST_SHOWN)
        return fail_expecting(scanner->context, scanner->start_position, list, scanner->start);
    return FAIL_AT(scanner->context, scanner->start_position, "expected %s, found '%.*s'", list,
                   (int)size, scanner->start);
}
