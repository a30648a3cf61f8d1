#include "algebra/expression.h"

#include <inttypes.h>
#include <string.h>

/* A letter or a parenthesis, in the order written. */
typedef struct {
    enum { MARK_LETTER, MARK_OPEN, MARK_CLOSE } kind;
    bool inverted;
    Letter letter;  /* an opening parenthesis keeps here the level of what it holds */
    size_t partner; /* the matching parenthesis */
} Mark;

typedef struct {
    Context *context;
    const char *at;
    Position position;
    bool zero;
    ARRAY(Mark) marks;
    ARRAY(size_t) open;
} Parser;

static void skip_space(Parser *parser) {
    for (size_t size = 0;; parser->at += size) {
        uint32_t code = utf8_decode(parser->at, &size);
        if (code == '\n')
            parser->position = (Position){parser->position.origin, parser->position.line + 1, 1};
        else if (is_blank(code))
            parser->position.column++;
        else
            return;
    }
}

/* Takes one character, if it comes next. */
static bool take(Parser *parser, const char *character) {
    skip_space(parser);
    size_t size = strlen(character);
    if (strncmp(parser->at, character, size) != 0)
        return false;
    parser->at += size;
    parser->position.column++;
    return true;
}

static bool expected(Parser *parser, const char *what) {
    return fail_expecting(parser->context, parser->position, what, parser->at);
}

static bool read_number(Parser *parser, const char *what, uint64_t most, uint64_t *number) {
    skip_space(parser);
    const char *start = parser->at;
    if (*start < '0' || *start > '9')
        return expected(parser, what);
    if (!scan_number(&parser->at, number) || *number > most)
        return FAIL_AT(parser->context, parser->position, "%s can be at most %" PRIu64 " here",
                       what, most);
    parser->position.column += (uint64_t)(parser->at - start);
    return true;
}

static bool read_bangs(Parser *parser, uint64_t *level) {
    while (take(parser, "!")) {
        uint64_t count = 1;
        if (take(parser, "^")) {
            bool braced = take(parser, "{");
            if (!read_number(parser, "a level", MAX_LEVEL - *level, &count))
                return false;
            if (braced && !take(parser, "}"))
                return expected(parser, "'}'");
        }
        *level += count;
        if (*level > MAX_LEVEL)
            return FAIL_AT(parser->context, parser->position, "a level can be at most 2^62");
    }
    return true;
}

static bool read_exponential(Parser *parser, Letter *letter) {
    take(parser, "_");
    bool braced = take(parser, "{");
    if (!braced && !take(parser, "("))
        return expected(parser, "a name and a lift, as in w(1,2)");
    uint64_t name = 0;
    uint64_t lift = 0;
    if (!read_number(parser, "a name", UINT32_MAX - LAMSTAR_W, &name))
        return false;
    if (!take(parser, ","))
        return expected(parser, "',' and a lift");
    if (!read_number(parser, "a lift", UINT32_MAX, &lift))
        return false;
    letter->name = (uint32_t)name + LAMSTAR_W;
    letter->lift = (uint32_t)lift;
    return take(parser, braced ? "}" : ")") || expected(parser, braced ? "'}'" : "')'");
}

static bool read_stars(Parser *parser, bool *inverted) {
    for (;; *inverted = !*inverted) {
        bool raised = take(parser, "^");
        if (!take(parser, "*"))
            return !raised || expected(parser, "'*'");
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
        if (*parser->at >= '0' && *parser->at <= '9')
            return FAIL_AT(parser->context, parser->position, "the only constants are 0 and 1");
        return read_stars(parser, &mark.inverted);
    }
    if (take(parser, "p"))
        mark.letter.name = LAMSTAR_P;
    else if (take(parser, "q"))
        mark.letter.name = LAMSTAR_Q;
    else if (!take(parser, "w"))
        return expected(parser, "0, 1, p, q, w(NAME,LIFT), '!' or '('");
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
        if (!take(parser, ".") && !take(parser, "·") && !*parser->at)
            return !parser->open.count || expected(parser, "')'");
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
    Parser parser = {.context = context, .at = text, .position = start};
    expression->factors.count = 0;
    bool parsed = read_marks(&parser) && flatten(&parser, expression);
    expression->zero = parser.zero;
    memory_free(context, parser.marks.at);
    memory_free(context, parser.open.at);
    return parsed;
}
