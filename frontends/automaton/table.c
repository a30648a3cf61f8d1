/* An automaton as a table: lines "start STATE…", "accept STATE…" and "STATE SYMBOL STATE…". */
#include "base/symbols.h"
#include "frontends/automaton/automaton.h"

#include <string.h>

typedef struct {
    Automaton *automaton;
    Cursor *cursor;
    Symbols names;
} Table;

static bool at_line_end(Cursor *cursor) {
    cursor_skip_blanks(cursor);
    if (*cursor->at == '#' || cursor_sees(cursor, "--"))
        cursor->at += strcspn(cursor->at, "\n");
    return cursor_at_word_end(cursor);
}

static bool take_start(Cursor *cursor) {
    return cursor_take_word(cursor, "start") || cursor_take(cursor, "start:");
}

static bool take_accept(Cursor *cursor) {
    return cursor_take_word(cursor, "accept") || cursor_take(cursor, "accept:");
}

static bool read_state(Table *table, State *state) {
    Cursor *cursor = table->cursor;
    if (at_line_end(cursor))
        return cursor_expected(cursor, "a state");
    Cursor start = *cursor;
    if (take_start(cursor) || take_accept(cursor))
        return FAIL_AT(cursor->context, start.position, "'start' and 'accept' cannot name a state");
    for (; !cursor_at_word_end(cursor); cursor_advance(cursor))
        if (is_control(cursor_peek(cursor)) || cursor_peek(cursor) == NOT_UTF8)
            return cursor_expected(cursor, "a state");
    Symbol symbol = 0;
    if (!symbols_intern(cursor->context, &table->names, start.at, (size_t)(cursor->at - start.at),
                        &symbol))
        return false;
    *state = symbol;
    return true;
}

static bool read_symbol(Table *table, Transition *transition) {
    Cursor *cursor = table->cursor;
    transition->empty = cursor_take_word(cursor, "eps") || cursor_take_word(cursor, "ε");
    if (transition->empty)
        return true;
    if (at_line_end(cursor))
        return cursor_expected(cursor, "a symbol");
    return characters_read(table->automaton, cursor, &transition->characters) &&
           (cursor_at_word_end(cursor) ||
            cursor_expected(cursor, "a space, since a symbol is one character, a class or 'eps'"));
}

static bool read_line(Table *table) {
    Automaton *automaton = table->automaton;
    Cursor *cursor = table->cursor;
    Transition transition = {0};
    bool starts = take_start(cursor);
    bool accepts = !starts && take_accept(cursor);
    if (accepts && at_line_end(cursor))
        return true;
    if (!starts && !accepts &&
        !(read_state(table, &transition.from) && read_symbol(table, &transition)))
        return false;
    do {
        if (!read_state(table, &transition.to) ||
            (starts && !ARRAY_PUSH(cursor->context, automaton->starts, transition.to)) ||
            (accepts && !ARRAY_PUSH(cursor->context, automaton->accepting, transition.to)) ||
            (!starts && !accepts &&
             !ARRAY_PUSH(cursor->context, automaton->transitions, transition)))
            return false;
    } while (!at_line_end(cursor));
    return true;
}

bool table_parse(Automaton *automaton, Cursor *cursor) {
    Table table = {.automaton = automaton, .cursor = cursor};
    Position start = cursor->position;
    bool going = true;
    do
        going = at_line_end(cursor) || read_line(&table);
    while (going && cursor_take(cursor, "\n"));
    automaton->states = table.names.entries.count;
    symbols_destroy(cursor->context, &table.names);
    return going && (!automaton->states || automaton->starts.count ||
                     FAIL_AT(cursor->context, start, "the table has no line 'start STATE'"));
}
