/* Sets of characters, written as in POSIX regular expressions. Named classes are ASCII. */
#include "frontends/automaton/automaton.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* A class's members are pairs of characters: the first and the last of each range. */
typedef struct {
    const char *name;
    const char *members;
} NamedClass;

static const NamedClass classes[] = {
    {"[:alpha:]", "azAZ"},   {"[:digit:]", "09"},     {"[:alnum:]", "azAZ09"},
    {"[:upper:]", "AZ"},     {"[:lower:]", "az"},     {"[:xdigit:]", "09afAF"},
    {"[:space:]", "\t\r  "}, {"[:blank:]", "\t\t  "}, {"[:punct:]", "!/:@[`{~"},
    {"[:print:]", " ~"},     {"[:graph:]", "!~"},     {"[:cntrl:]", "\x01\x1f\x7f\x7f"}};

static const NamedClass escapes[] = {
    {"d", "09"}, {"w", "azAZ09__"}, {"s", "\t\r  "}, {"t", "\t\t"}};

static bool add_range(Automaton *automaton, uint32_t first, uint32_t end) {
    return first >= end || ARRAY_PUSH(automaton->context, automaton->ranges, (Range){first, end});
}

static bool add_members(Automaton *automaton, const char *members) {
    for (; *members; members += 2)
        if (!add_range(automaton, (uint32_t)members[0], (uint32_t)members[1] + 1))
            return false;
    return true;
}

static int compare_ranges(const void *one, const void *other) {
    return (int)((const Range *)one)->first - (int)((const Range *)other)->first;
}

/* Replaces the ranges from `start` on by the gaps between them. No line has a NUL. */
static bool complement(Automaton *automaton, size_t start) {
    size_t end = automaton->ranges.count;
    if (end > start)
        qsort(automaton->ranges.at + start, end - start, sizeof(Range), compare_ranges);
    automaton->ranges.count = start;
    uint32_t next = 1;
    for (size_t i = start; i < end; i++) {
        Range range = automaton->ranges.at[i];
        if (!add_range(automaton, next, range.first))
            return false;
        next = range.end > next ? range.end : next;
    }
    return add_range(automaton, next, NOT_UTF8);
}

static bool read_character(Cursor *cursor, const char *expected, uint32_t *character) {
    *character = cursor_peek(cursor);
    if (!*character || *character == '\n' || *character == NOT_UTF8)
        return cursor_expected(cursor, expected);
    cursor_advance(cursor);
    return true;
}

static bool read_member(Automaton *automaton, Cursor *cursor) {
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (cursor_take(cursor, classes[i].name))
            return add_members(automaton, classes[i].members);
    Position start = cursor->position;
    if (cursor_sees(cursor, "[:") || cursor_sees(cursor, "[.") || cursor_sees(cursor, "[="))
        return FAIL_AT(cursor->context, start, "expected a class such as [:digit:]");
    uint32_t first = 0;
    if (!read_character(cursor, "']'", &first))
        return false;
    uint32_t last = first;
    if (!cursor_sees(cursor, "-]") && cursor_take(cursor, "-") &&
        !read_character(cursor, "']'", &last))
        return false;
    if (last < first)
        return FAIL_AT(cursor->context, start, "this range ends before it starts");
    return add_range(automaton, first, last + 1);
}

/* A ']' that comes first is a member. */
static bool read_brackets(Automaton *automaton, Cursor *cursor) {
    size_t start = automaton->ranges.count;
    bool negated = cursor_take(cursor, "^");
    do
        if (!read_member(automaton, cursor))
            return false;
    while (!cursor_take(cursor, "]"));
    return !negated || complement(automaton, start);
}

static bool read_escape(Automaton *automaton, Cursor *cursor) {
    size_t start = automaton->ranges.count;
    uint32_t character = cursor_peek(cursor);
    if (character > 0x7f || !isalnum((int)character))
        return read_character(cursor, "a character after '\\'", &character) &&
               add_range(automaton, character, character + 1);
    for (size_t i = 0; i < COUNT_OF(escapes); i++) {
        if (*escapes[i].name == tolower((int)character) && character != 'T') {
            cursor_advance(cursor);
            return add_members(automaton, escapes[i].members) &&
                   (islower((int)character) || complement(automaton, start));
        }
    }
    return cursor_expected(cursor, "one of d, s, t, w, D, S, W or a mark after '\\'");
}

bool characters_read(Automaton *automaton, Cursor *cursor, CharacterSet *set) {
    uint32_t character = 0;
    bool done = false;
    set->start = automaton->ranges.count;
    if (cursor_take(cursor, "["))
        done = read_brackets(automaton, cursor);
    else if (cursor_take(cursor, "\\"))
        done = read_escape(automaton, cursor);
    else
        done = read_character(cursor, "a character", &character) &&
               add_range(automaton, character, character + 1);
    set->count = automaton->ranges.count - set->start;
    return done;
}

bool characters_all(Automaton *automaton, CharacterSet *set) {
    *set = (CharacterSet){automaton->ranges.count, 1};
    return complement(automaton, set->start);
}
