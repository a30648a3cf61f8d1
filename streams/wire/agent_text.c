/* The letters of agents in the text form. algebra/agent.h shows them. */
#include "streams/wire/text.h"

#include <inttypes.h>
#include <string.h>

enum { LIFT = 1, LEVEL = 2 };

/* A word, and then in parentheses the parts of the letter that it uses. */
static const struct {
    const char *word;
    unsigned parts;
} spellings[AGENT_KINDS] = {[AGENT_NIL] = {"nil", 0},
                            [AGENT_CONS] = {"cons", 0},
                            [AGENT_FUNCTION] = {"function", LEVEL},
                            [AGENT_FAULT] = {"fault", 0},
                            [AGENT_PRINT] = {"print", LIFT | LEVEL},
                            [AGENT_RESUME] = {"resume", LIFT},
                            [AGENT_THUNK] = {"thunk", LIFT | LEVEL},
                            [AGENT_SLEEP] = {"sleep", 0},
                            [AGENT_WANT] = {"want", LIFT},
                            [AGENT_GO] = {"go", LIFT},
                            [AGENT_CALL] = {"call", LIFT | LEVEL},
                            [AGENT_TOKEN] = {"token", LEVEL},
                            [AGENT_SOURCE] = {"source", LIFT},
                            [FIELD_AWAITED] = {"_", 0}};

static void print_by_table(Output *out, Letter letter) {
    unsigned parts = spellings[letter_kind(letter)].parts;
    output_string(out, spellings[letter_kind(letter)].word);
    if (parts & LIFT)
        output_format(out, "(%" PRIu32 "%c", letter.lift, parts & LEVEL ? ',' : ')');
    if (parts & LEVEL)
        output_format(out, "%s%" PRIu64 ")", parts & LIFT ? "" : "(", letter.level);
}

static void print_letter(Output *out, Letter letter) {
    AgentKind kind = letter_kind(letter);
    Site site = letter_site(letter);
    if (kind == AGENT_INTEGER)
        output_format(out, "int(%" PRId64 ")", (int64_t)letter.level);
    else if (kind == AGENT_BOOLEAN)
        output_string(out, letter.level ? "true" : "false");
    else if (kind == AGENT_OPERATOR && letter.lift < OPERATOR_CONS)
        output_string(out, operator_name((Operator)letter.lift));
    else if (kind == FIELD_SITE)
        output_format(out, "at(%" PRIu32 ",%" PRIu32 ",%" PRIu32 ")", site.file, site.line,
                      site.column);
    else if (kind < AGENT_KINDS && spellings[kind].word)
        print_by_table(out, letter);
    else
        word_print(out, (Span){&letter, 1});
}

void agent_print(Output *out, Span agent, void (*print_side)(Output *out, lamstar_side side)) {
    for (size_t i = 0; i < agent.length; i++) {
        Letter letter = agent.letters[i];
        if (letter_kind(letter) == FIELD_PORT) {
            output_string(out, " @");
            print_side(out, side_of_key(letter.level));
        } else if (letter_kind(letter) != FIELD_TEXT) {
            output_char(out, ' ');
            print_letter(out, letter);
        } else if (!i || letter_kind(agent.letters[i - 1]) != FIELD_TEXT) {
            char text[ERROR_CAPACITY];
            agent_text(agent, text, sizeof text);
            quoted_print(out, text);
        }
    }
}

static bool take_mark(Cursor *cursor, char mark) {
    return cursor_take(cursor, (char[]){mark, '\0'}) ||
           cursor_expected(cursor, (char[]){'\'', mark, '\'', '\0'});
}

static bool scan_part(Cursor *cursor, char before, uint64_t most, uint64_t *number) {
    return take_mark(cursor, before) && cursor_number(cursor, "a number", most, number);
}

static bool scan_by_table(Cursor *cursor, AgentKind kind, Letter *letter) {
    unsigned parts = spellings[kind].parts;
    uint64_t lift = 0;
    uint64_t level = 0;
    bool read =
        (!(parts & LIFT) || scan_part(cursor, '(', UINT32_MAX, &lift)) &&
        (!(parts & LEVEL) || scan_part(cursor, parts & LIFT ? ',' : '(', UINT64_MAX, &level));
    *letter = agent_letter(kind, (uint32_t)lift, level);
    return read && (!parts || take_mark(cursor, ')'));
}

static bool scan_integer(Cursor *cursor, Letter *letter) {
    uint64_t size = 0;
    bool negative = cursor_take(cursor, "-");
    bool read = cursor_number(cursor, "an integer", (uint64_t)INT64_MAX + negative, &size);
    *letter = agent_letter(AGENT_INTEGER, 0, negative ? 0 - size : size);
    return read && take_mark(cursor, ')');
}

static bool scan_site(Cursor *cursor, Letter *letter) {
    uint64_t parts[3] = {0};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (!scan_part(cursor, i ? ',' : '(', UINT32_MAX, &parts[i]))
            return false;
    *letter = site_letter((Site){(uint32_t)parts[0], (uint32_t)parts[1], (uint32_t)parts[2]});
    return take_mark(cursor, ')');
}

static bool take_name(Cursor *cursor, const char *word) {
    return word && strspn(cursor->at, "abcdefghijklmnopqrstuvwxyz_") == strlen(word) &&
           cursor_take(cursor, word);
}

bool agent_scan_letter(Cursor *cursor, Letter *letter, bool *found) {
    *found = true;
    if (cursor_take(cursor, "int("))
        return scan_integer(cursor, letter);
    if (take_name(cursor, "at"))
        return scan_site(cursor, letter);
    for (AgentKind kind = 0; kind < AGENT_KINDS; kind++)
        if (take_name(cursor, spellings[kind].word))
            return scan_by_table(cursor, kind, letter);
    for (Operator op = 0; op < OPERATOR_CONS; op++) {
        *letter = agent_letter(AGENT_OPERATOR, op, 0);
        if (take_name(cursor, operator_name(op)))
            return true;
    }
    *letter = agent_letter(AGENT_BOOLEAN, 0, take_name(cursor, "true"));
    *found = letter->level || take_name(cursor, "false");
    return true;
}
