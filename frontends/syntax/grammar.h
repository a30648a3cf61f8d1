/* What the Bison grammars share. A grammar includes this in its %code, after defining a Parser
 * with a member `scanner`. It also asks for `parse.error custom`, and for `lr.type canonical-lr`
 * with `lr.default-reduction accepting`, so that an error lists exactly what could come next. */
#ifndef FRONTENDS_SYNTAX_GRAMMAR_H
#define FRONTENDS_SYNTAX_GRAMMAR_H

#include "frontends/syntax/scanner.h"

/* The parser's stack is on the heap, and scanner_grow_stack bounds it. */
#define YYMAXDEPTH INT32_MAX
#define YYMALLOC(size) scanner_grow_stack(&parser->scanner, (size_t)yystacksize, size)
#define YYFREE(block) memory_free(parser->scanner.cursor.context, block)

/* A phrase is where its first token is. */
#define YYLLOC_DEFAULT(current, parts, count) ((current) = YYRHSLOC(parts, (count) ? 1 : 0))

/* Only a full stack comes here, and the allocator has said why. */
#ifdef GRAMMAR_HAS_LOCATIONS
static void yyerror(const YYLTYPE *location, Parser *parser, const char *message) {
    (void)location;
#else
static void yyerror(Parser *parser, const char *message) {
#endif
    (void)parser;
    (void)message;
}

/* For actions, whose helpers have said why they failed. MAKE needs a member `syntax`. */
#define REQUIRE(condition)                                                                         \
    if (!(condition))                                                                              \
    YYABORT
#define KEEP(result, node) REQUIRE((result) = (node))
#define MAKE(result, ...) KEEP(result, syntax_add(parser->syntax, (SyntaxNode){__VA_ARGS__}))

#define PHRASE(name, ...)                                                                          \
    { name, (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})) }

/* Defines the error function, given some PHRASEs.
 * Bison lists the end of the text first, and a message reads better with it last. */
#define REPORT_SYNTAX_ERRORS(...)                                                                  \
    static int yyreport_syntax_error(const yypcontext_t *state, Parser *parser) {                  \
        const Phrase phrases[] = {__VA_ARGS__};                                                    \
        yysymbol_kind_t tokens[YYNTOKENS];                                                         \
        Expected expected[YYNTOKENS];                                                              \
        int count = yypcontext_expected_tokens(state, tokens, YYNTOKENS);                          \
        for (int i = 0; i < count; i++) {                                                          \
            yysymbol_kind_t token = tokens[(i + (tokens[0] == YYSYMBOL_YYEOF)) % count];           \
            expected[i] = (Expected){yysymbol_name(token), token};                                 \
        }                                                                                          \
        scanner_fail(&parser->scanner, expected, (size_t)count, phrases, COUNT_OF(phrases));       \
        return 0;                                                                                  \
    }

#endif
