#include "algebra/expression.h"

#include "base/cursor.h"

/* A letter or a parenthesis, in the order written. */
typedef struct {
    enum { MARK_LETTER, MARK_OPEN, MARK_CLOSE } kind;
    bool inverted;
    Letter letter;  /* an opening parenthesis keeps here the level of what it holds */
    size_t partner; /* the matching parenthesis */
} Mark;

typedef struct {
    Context *context;
    Cursor cursor;
    bool zero;
    ARRAY(Mark) marks;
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

/* Reads opening parentheses, if any, and the generator or constant after them. */
static bool read_atom(Parser *parser) {
    Mark mark = {.kind = MARK_OPEN};
    if (parser->open.count)
        mark.letter.level = parser->marks.at[ARRAY_LAST(parser->open)].letter.level;
    for (;;) {
        if (!read_bangs(parser, &mark.letter.level))
            return false;
        if (!take(parser, "("))
            break;
        if (!ARRAY_PUSH(parser->context, parser->open, parser->marks.count) ||
            !ARRAY_PUSH(parser->context, parser->marks, mark))
            return false;
    }
    mark.kind = MARK_LETTER;
    bool zero = take(parser, "0");
    if (zero || take(parser, "1")) {
        parser->zero |= zero;
        if (*parser->cursor.at >= '0' && *parser->cursor.at <= '9')
            return FAIL_AT(parser->context, parser->cursor.position,
                           "the only constants are 0 and 1");
        return read_stars(parser, &mark.inverted);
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

static bool close_group(Parser *parser) {
    Mark close = {.kind = MARK_CLOSE, .partner = ARRAY_POP(parser->open)};
    if (!read_stars(parser, &close.inverted))
        return false;
    parser->marks.at[close.partner].partner = parser->marks.count;
    parser->marks.at[close.partner].inverted = close.inverted;
    return ARRAY_PUSH(parser->context, parser->marks, close);
}

static bool read_marks(Parser *parser) {
    for (;;) {
        if (!read_atom(parser))
            return false;
        while (parser->open.count && take(parser, ")"))
            if (!close_group(parser))
                return false;
        if (!take(parser, ".") && !take(parser, "·") && !*parser->cursor.at)
            return !parser->open.count || cursor_expected(&parser->cursor, "')'");
    }
}

/* (ab)* = b*a*: at either parenthesis of an inverted group, jump to the other and turn round. */
static bool flatten(const Parser *parser, Expression *expression) {
    bool backwards = false;
    for (size_t i = 0; i < parser->marks.count; i = backwards ? i - 1 : i + 1) {
        const Mark *mark = &parser->marks.at[i];
        if (mark->kind == MARK_LETTER) {
            Factor factor = {mark->letter, mark->inverted != backwards};
            if (!ARRAY_PUSH(parser->context, expression->factors, factor))
                return false;
        } else if (mark->inverted) {
            i = mark->partner;
            backwards = !backwards;
        }
    }
    return true;
}

bool expression_parse(Context *context, const char *text, Position start, Expression *expression) {
    Parser parser = {.context = context, .cursor = {context, text, start}};
    expression->factors.count = 0;
    bool parsed = read_marks(&parser) && flatten(&parser, expression);
    expression->zero = parser.zero;
    memory_free(context, parser.marks.at);
    memory_free(context, parser.open.at);
    return parsed;
}
