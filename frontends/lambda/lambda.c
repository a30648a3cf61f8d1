/* The λ language as a script. The outermost lets of a text are its definitions, and what they
 * enclose is its one expression. */
#include "frontends/lambda/lambda.h"

#include "frontends/syntax/script.h"

static const char prelude[] = {
#include "prelude.lam.inc"
};

static void hint_at_definitions(Syntax *syntax, const char *text, Position start) {
    Context *context = syntax->context;
    Error error = context->error;
    SyntaxRef first = 0;
    bool has_only_definitions =
        lambda_parse(syntax, text, start, ROLE_DEFINITIONS, &first) && first;
    context->error = error;
    if (has_only_definitions)
        error_append(context, "; definitions need a term, after 'in' or from -e");
}

/* The grammar makes the node of a let just after those of its value. */
static int parse(Parser *parser) {
    Syntax *syntax = parser->syntax;
    Cursor start = parser->scanner.cursor;
    Site site = {parser->file, (uint32_t)start.position.line, 1};
    SyntaxRef at = 0;
    if (!lambda_parse(syntax, start.at, start.position, parser->role, &at)) {
        if (parser->role == ROLE_LAST && syntax->context->error.wants_more)
            hint_at_definitions(syntax, start.at, start.position);
        return 1;
    }
    for (; syntax->nodes.at[at].kind == SYNTAX_LET; at = syntax->nodes.at[at].body)
        if (!script_add(parser, (Statement){STATEMENT_DEFINE, site, at, .end = at + 1}))
            return 1;
    return at && !script_add(parser, (Statement){STATEMENT_EVALUATE, site, .node = at});
}

static void *open_session(Context *context) {
    static const Dialect dialect = {
        .lexicon = &lambda_lexicon, .parse = parse, .is_pure = true, .is_strong = true};
    return script_open(context, &dialect);
}

const Language lambda_language = {.name = "lambda",
                                  .summary = "the λ-calculus, with let and numerals",
                                  .extension = ".lam",
                                  .prelude = prelude,
                                  .open = open_session,
                                  SCRIPT_MEMBERS};
