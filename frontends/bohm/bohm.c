#include "frontends/bohm/bohm.h"

#include <stdio.h>
#include <string.h>

/* No program can spell a name with a space in it. Each cell's lets make the next name differ. */
static bool name_afresh(Syntax *syntax, Symbol *name) {
    char spelling[24];
    int size = snprintf(spelling, sizeof spelling, " %zu", syntax->nodes.count);
    return symbols_intern(syntax->context, &syntax->symbols, spelling, (size_t)size, name);
}

bool pattern_nil(Parser *parser, Pattern *pattern) {
    *pattern = (Pattern){0};
    return symbols_intern(parser->syntax->context, &parser->syntax->symbols, " ", 1,
                          &pattern->name);
}

static bool select_part(Syntax *syntax, Site site, Operator op, Pattern part, Pattern *whole) {
    SyntaxRef list = syntax_leaf(syntax, SYNTAX_NAME, whole->name, (Detail){.site = site});
    SyntaxRef value = syntax_operation(syntax, site, op, (SyntaxRef[3]){list});
    SyntaxRef let = value ? syntax_add(syntax, (SyntaxNode){SYNTAX_PLAIN_LET, .name = part.name,
                                                            .operand = value})
                          : 0;
    if (let)
        whole->lets =
            chain_join(syntax, whole->lets, chain_join(syntax, (Chain){let, let}, part.lets));
    return let;
}

bool pattern_cons(Parser *parser, Site site, Pattern head, Pattern tail, Pattern *pattern) {
    *pattern = (Pattern){0};
    return name_afresh(parser->syntax, &pattern->name) &&
           select_part(parser->syntax, site, OPERATOR_HEAD, head, pattern) &&
           select_part(parser->syntax, site, OPERATOR_TAIL, tail, pattern);
}

static const char shows_graph[] = "is skipped; --dump and --trace show the graph";

static const struct {
    const char *name;
    const char *form;
    enum { IGNORE, QUIT, ADD } effect;
    Statement statement;
    size_t least_strings, strings, numbers, names;
} directives[] = {
    {"load", "#load \"FILE\"", ADD, {.kind = STATEMENT_LOAD}, 1, 1, 0, 0},
    {"quit", "#quit", QUIT, {0}, 0, 0, 0, 0},
    {"info", "#info", ADD, {.kind = STATEMENT_STATISTICS}, 0, 1, 0, 0},
    /* All of a job's memory goes when it ends. */
    {"garbage", "#garbage", IGNORE, {0}, 0, 0, 0, 0},
    {"option", "#option N", ADD, {.kind = STATEMENT_COLLECT}, 0, 0, 1, 0},
    {"inspect", "#inspect NAME", ADD, {STATEMENT_NOTICE, .notice = shows_graph}, 0, 0, 0, 1},
    {"travel", "#travel NAME N", ADD, {STATEMENT_NOTICE, .notice = shows_graph}, 0, 0, 1, 1},
    {"save", "#save \"FILE\" NAME", ADD, {STATEMENT_NOTICE, .notice = shows_graph}, 1, 1, 0, 1}};

bool bohm_direct(Parser *parser, Site site, Directive directive) {
    Syntax *syntax = parser->syntax;
    const char *name = symbols_spelling(&syntax->symbols, directive.name);
    size_t i = 0;
    while (i < COUNT_OF(directives) && strcmp(directives[i].name, name) != 0)
        i++;
    if (i == COUNT_OF(directives))
        return FAIL_AT(syntax->context, syntax_position(syntax, site),
                       "expected #load, #info, #option, #garbage or #quit, found '#%.40s'", name);
    if (directive.strings < directives[i].least_strings ||
        directive.strings > directives[i].strings || directive.numbers > directives[i].numbers ||
        directive.names > directives[i].names)
        return FAIL_AT(syntax->context, syntax_position(syntax, site), "expected %s;;",
                       directives[i].form);
    Statement statement = directives[i].statement;
    statement.site = site;
    statement.name = statement.kind == STATEMENT_NOTICE ? directive.name : directive.argument;
    if (statement.kind == STATEMENT_COLLECT && !directive.numbers)
        statement = (Statement){STATEMENT_NOTICE, site, .name = directive.name,
                                .notice = "has no menu; give it a number, or see --collect"};
    parser->has_quit = directives[i].effect == QUIT;
    return directives[i].effect != ADD || script_add(parser, statement);
}

static const char prelude[] = {
#include "prelude.bohm.inc"
};

static void *open_session(Context *context) {
    return script_open(context, &bohm_dialect);
}

const Language bohm_language = {.name = "bohm",
                                .summary = "BOHM's language, with integers, booleans and lists",
                                .extension = ".bohm",
                                .prelude = prelude,
                                .open = open_session,
                                SCRIPT_MEMBERS};
