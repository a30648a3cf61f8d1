#include "algebra/expression.h"

#include "base/cursor.h"

typedef struct {
    Context *context;
    Cursor cursor;
    Expression marks;
    ARRAY(size_t) open;
} Parser;

static bool take(Parser *parser, const char *character) {
    do
        cursor_skip_blanks(&parser->cursor);
    while (cursor_take(&parser->cursor, "\n"));
    return cursor_take(&parser->cursor, character);
}

static bool read_bangs(Parser *parser, uint64_t *level) {
    while (take(parser, "!")) {
        uint64_t count = 1;
        if (take(parser, "^")) {
            bool braced = take(parser, "{");
            if (!cursor_number(&parser->cursor, "a level", MAX_LEVEL - *level, &count))
                return false;
            if (braced && !take(parser, "}"))
                return cursor_expected(&parser->cursor, "'}'");
        }
        *level += count;
        if (*level > MAX_LEVEL)
            return FAIL_AT(parser->context, parser->cursor.position, "a level can be at most 2^62");
    }
    return true;
}

static bool read_exponential(Parser *parser, Letter *letter) {
    take(parser, "_");
    bool braced = take(parser, "{");
    if (!braced && !take(parser, "("))
        return cursor_expected(&parser->cursor, "a name and a lift, as in w(1,2)");
    uint64_t name = 0;
    uint64_t lift = 0;
    if (!cursor_number(&parser->cursor, "a name", UINT32_MAX - LAMSTAR_W, &name))
        return false;
    if (!take(parser, ","))
        return cursor_expected(&parser->cursor, "',' and a lift");
    if (!cursor_number(&parser->cursor, "a lift", UINT32_MAX, &lift))
        return false;
    letter->name = (uint32_t)name + LAMSTAR_W;
    letter->lift = (uint32_t)lift;
    return take(parser, braced ? "}" : ")") ||
           cursor_expected(&parser->cursor, braced ? "'}'" : "')'");
}

static bool read_stars(Parser *parser, bool *inverted) {
    for (;; *inverted = !*inverted) {
        bool raised = take(parser, "^");
        if (!take(parser, "*"))
            return !raised || cursor_expected(&parser->cursor, "'*'");
    }
}

/* A plus or a closing parenthesis joins the ring of the group that is open. */
static bool add_bound(Parser *parser, Mark mark) {
    size_t place = parser->marks.count;
    if (mark.kind == MARK_OPEN && !ARRAY_PUSH(parser->context, parser->open, place))
        return false;
    mark.next = mark.previous = mark.open = ARRAY_LAST(parser->open);
    if (!ARRAY_PUSH(parser->context, parser->marks, mark))
        return false;
    Mark *marks = parser->marks.at;
    marks[place].previous = marks[mark.open].previous;
    marks[marks[place].previous].next = marks[mark.open].previous = place;
    marks[mark.open].inverted = mark.inverted;
    parser->open.count -= mark.kind == MARK_CLOSE;
    return true;
}

/* Reads opening parentheses, if any, and the generator or constant after them. */
static bool read_atom(Parser *parser) {
    Mark mark = {MARK_OPEN,
                 .letter.level = parser->marks.at[ARRAY_LAST(parser->open)].letter.level};
    for (;;) {
        if (!read_bangs(parser, &mark.letter.level))
            return false;
        if (!take(parser, "("))
            break;
        if (!add_bound(parser, mark))
            return false;
    }
    mark.kind = MARK_LETTER;
    bool zero = take(parser, "0");
    if (zero || take(parser, "1")) {
        if (*parser->cursor.at >= '0' && *parser->cursor.at <= '9')
            return FAIL_AT(parser->context, parser->cursor.position,
                           "the only constants are 0 and 1");
        return read_stars(parser, &mark.inverted) &&
               (!zero || ARRAY_PUSH(parser->context, parser->marks, (Mark){.kind = MARK_ZERO}));
    }
    if (take(parser, "p"))
        mark.letter.name = LAMSTAR_P;
    else if (take(parser, "q"))
        mark.letter.name = LAMSTAR_Q;
    else if (!take(parser, "w"))
        return cursor_expected(&parser->cursor, "0, 1, p, q, w(NAME,LIFT), '!' or '('");
    else if (!read_exponential(parser, &mark.letter))
        return false;
    return read_stars(parser, &mark.inverted) && ARRAY_PUSH(parser->context, parser->marks, mark);
}

static bool read_marks(Parser *parser) {
    for (;;) {
        if (!read_atom(parser))
            return false;
        for (Mark close = {.kind = MARK_CLOSE}; parser->open.count > 1 && take(parser, ")");
             close.inverted = false)
            if (!read_stars(parser, &close.inverted) || !add_bound(parser, close))
                return false;
        if (take(parser, "+")) {
            if (!add_bound(parser, (Mark){.kind = MARK_PLUS}))
                return false;
        } else if (!take(parser, ".") && !take(parser, "·") && !*parser->cursor.at) {
            return parser->open.count == 1 || cursor_expected(&parser->cursor, "')'");
        }
    }
}

bool expression_parse(Context *context, const char *text, Position start, Expression *expression) {
    Parser parser = {.context = context, .cursor = {context, text, start}, .marks = *expression};
    parser.marks.count = 0;
    bool parsed = add_bound(&parser, (Mark){.kind = MARK_OPEN}) && read_marks(&parser) &&
                  add_bound(&parser, (Mark){.kind = MARK_CLOSE});
    *expression = parser.marks;
    memory_free(context, parser.open.at);
    return parsed;
}
