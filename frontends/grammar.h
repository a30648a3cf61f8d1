/* What the Bison grammars share. A grammar includes this in its %code, after defining a Parser
 * with a member `scanner`. It also asks for `parse.error custom`, and for `lr.type canonical-lr`
 * with `lr.default-reduction accepting`, so that an error lists exactly what could come next. */
#ifndef FRONTENDS_GRAMMAR_H
#define FRONTENDS_GRAMMAR_H

#include "frontends/scanner.h"

/* The parser's stack is on the heap, and only --max-memory bounds it. */
#define YYMAXDEPTH INT32_MAX
#define YYMALLOC(size) memory_resize(parser->scanner.cursor.context, NULL, size)
#define YYFREE(block) memory_free(parser->scanner.cursor.context, block)

/* Only a full stack comes here, and the allocator has said why. */
static void yyerror(Parser *parser, const char *message) {
    (void)parser;
    (void)message;
}

/* Defines the error function. The tokens after `phrase` are all those that can start one.
 * Bison lists the end of the text first, and a message reads better with it last. */
#define REPORT_SYNTAX_ERRORS(phrase, ...)                                                          \
    static int yyreport_syntax_error(const yypcontext_t *state, Parser *parser) {                  \
        static const yysymbol_kind_t starts[] = {__VA_ARGS__};                                     \
        yysymbol_kind_t tokens[YYNTOKENS];                                                         \
        Expected expected[YYNTOKENS];                                                              \
        size_t count = (size_t)yypcontext_expected_tokens(state, tokens, YYNTOKENS);               \
        for (size_t i = 0; i < count; i++) {                                                       \
            yysymbol_kind_t token = tokens[(i + (tokens[0] == YYSYMBOL_YYEOF)) % count];           \
            expected[i] = (Expected){yysymbol_name(token), false};                                 \
            for (size_t j = 0; j < COUNT_OF(starts); j++)                                          \
                expected[i].starts_phrase |= token == starts[j];                                   \
        }                                                                                          \
        scanner_fail(&parser->scanner, expected, count, phrase, COUNT_OF(starts));                 \
        return 0;                                                                                  \
    }

#endif
