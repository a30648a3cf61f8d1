/* The grammar of the nat language. Rules reduce from the inside out, the order of the chain. */
%require "3.6"
%define api.pure full
%define api.prefix {nat_yy}
%define api.token.prefix {TOKEN_}
%define api.value.type {uint64_t}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/nat/nat.h"
#include "frontends/syntax/scanner.h"
typedef struct Parser Parser;
}

%code {
#include <string.h>

struct Parser {
    Scanner scanner;
    NatChain *chain;
    int first_token; /* chooses what the text may be */
};

#include "frontends/syntax/grammar.h"

#define TRY(step)                                                                                  \
    if (!(step))                                                                                   \
    YYABORT

static int nat_yylex(uint64_t *value, Parser *parser);
static bool add(Parser *parser, uint64_t constant);
}

%token NUMBER "a number" SUCC "'succ'" PRED "'pred'" ADD "'add'"
%token OPEN "'('" CLOSE "')'" PLUS "'+'" NAME "a name"
%token END 0 "the end"
%token REQUIRED OPTIONAL

%%

input: REQUIRED sum | OPTIONAL sum | OPTIONAL;

sum:
    operand
  | sum PLUS NUMBER         { TRY(add(parser, $3)); }
  ;

operand:
    NUMBER                  { TRY(nat_start(parser->chain, $1)); }
  | SUCC operand            { TRY(nat_compose(parser->chain, 2)); }
  | PRED operand            { TRY(nat_compose(parser->chain, 0)); }
  | ADD NUMBER operand      { TRY(add(parser, $2)); }
  | OPEN sum CLOSE
  ;

%%

static const Spelling keywords[] = {
    {"succ", TOKEN_SUCC}, {"pred", TOKEN_PRED}, {"add", TOKEN_ADD}, {NULL, 0}};

static const Spelling marks[] = {{"(", TOKEN_OPEN}, {")", TOKEN_CLOSE}, {"+", TOKEN_PLUS}, {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"--", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .name = TOKEN_NAME,
                                .unknown = TOKEN_NAT_YYUNDEF,
                                .end = TOKEN_END};

static int nat_yylex(uint64_t *value, Parser *parser) {
    Scanner *scanner = &parser->scanner;
    int token = parser->first_token;
    Symbol name = 0;
    parser->first_token = 0;
    if (!token && !scanner_next(scanner, &token, &name))
        return TOKEN_NAT_YYerror;
    if (token != TOKEN_NAME || scanner->start + strspn(scanner->start, "0123456789") != scanner->cursor.at)
        return token;
    Cursor digits = {scanner->cursor.context, scanner->start, scanner->start_position};
    return cursor_number(&digits, "a number", MAX_LEVEL - 1, value) ? TOKEN_NUMBER : TOKEN_NAT_YYerror;
}

REPORT_SYNTAX_ERRORS(PHRASE("an expression", YYSYMBOL_NUMBER, YYSYMBOL_SUCC, YYSYMBOL_PRED, YYSYMBOL_ADD,
                     YYSYMBOL_OPEN))

static bool add(Parser *parser, uint64_t constant) {
    if (constant >= UINT32_MAX)
        return FAIL(parser->scanner.cursor.context, LAMSTAR_BAD_INPUT,
                    "one generator can add at most 4294967294");
    return nat_compose(parser->chain, (uint32_t)constant + 1);
}

bool nat_parse(NatChain *chain, const char *text, Role role) {
    Context *context = chain->job->context;
    Symbols symbols = {0};
    Parser parser = {
        .scanner = {.cursor = {context, text, chain->start}, .lexicon = &lexicon, .symbols = &symbols},
        .chain = chain,
        .first_token = role == ROLE_LAST ? TOKEN_REQUIRED : TOKEN_OPTIONAL};
    bool parsed = nat_yyparse(&parser) == 0;
    symbols_destroy(context, &symbols);
    return parsed;
}
