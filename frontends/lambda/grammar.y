/* The grammar of the λ language. A λ or a let reaches as far to the right as it can. */
%require "3.6"
%define api.pure full
%define api.prefix {lambda_yy}
%define api.token.prefix {TOKEN_}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/lambda/lambda.h"
typedef struct Parser Parser;
}

%code {
struct Parser {
    Syntax *syntax;
    Scanner scanner;
    int first_token; /* chooses what the text may be */
    SyntaxRef root;
};

#include "frontends/syntax/grammar.h"

static int lambda_yylex(LAMBDA_YYSTYPE *value, Parser *parser);
}

%union {
    struct {
        Symbol symbol;
        uint32_t detail; /* its position, which only --levels on has a use for */
    } name;
    SyntaxRef node;
    Chain chain;
}

%token <name> NAME "a name"
%token LAMBDA "'\\'" DOT "'.'" OPEN "'('" CLOSE "')'"
%token LET "'let'" EQUALS "'='" SEMICOLON "';'" IN "'in'"
%token END 0 "the end"
%token TERM_ONLY TERM_OR_NOTHING TERM_OR_DEFINITIONS

%type <node> input term open_term application atom binder definition
%type <chain> binders definitions sequence

%%

start: input { parser->root = $1; };

input:
    TERM_ONLY term                          { $$ = $2; }
  | TERM_OR_NOTHING term                    { $$ = $2; }
  | TERM_OR_NOTHING                         { $$ = 0; }
  | TERM_OR_DEFINITIONS term                { $$ = $2; }
  | TERM_OR_DEFINITIONS LET definitions     { $$ = $3.first; }
  | TERM_OR_DEFINITIONS                     { $$ = 0; }
  ;

term:
    application
  | open_term
  | application open_term                   { MAKE($$, SYNTAX_APPLY, .body = $1, .operand = $2); }
  ;

open_term:
    LAMBDA binders DOT term                 { $$ = chain_enclose(parser->syntax, $2, $4); }
  | LET definitions IN term                 { $$ = chain_enclose(parser->syntax, $2, $4); }
  ;

application:
    atom
  | application atom                        { MAKE($$, SYNTAX_APPLY, .body = $1, .operand = $2); }
  ;

atom:
    NAME                                    { MAKE($$, SYNTAX_NAME, .name = $1.symbol, .detail = $1.detail); }
  | OPEN term CLOSE                         { $$ = $2; }
  ;

binders:
    binder                                  { $$ = (Chain){$1, $1}; }
  | binders binder                          { $$ = chain_join(parser->syntax, $1, (Chain){$2, $2}); }
  | binders LAMBDA binder                   { $$ = chain_join(parser->syntax, $1, (Chain){$3, $3}); }
  ;

binder: NAME                                { MAKE($$, SYNTAX_LAMBDA, .name = $1.symbol); };

definitions: sequence | sequence SEMICOLON;

sequence:
    definition                              { $$ = (Chain){$1, $1}; }
  | sequence SEMICOLON definition           { $$ = chain_join(parser->syntax, $1, (Chain){$3, $3}); }
  ;

definition: NAME EQUALS term                { MAKE($$, SYNTAX_LET, .name = $1.symbol, .operand = $3); };

%%

static const Spelling keywords[] = {{"let", TOKEN_LET}, {"in", TOKEN_IN}, {NULL, 0}};

static const Spelling marks[] = {
    {"(", TOKEN_OPEN}, {")", TOKEN_CLOSE},  {"\\", TOKEN_LAMBDA},   {"λ", TOKEN_LAMBDA},
    {".", TOKEN_DOT},  {"=", TOKEN_EQUALS}, {";", TOKEN_SEMICOLON}, {NULL, 0}};

const Lexicon lambda_lexicon = {.comments = {{"--", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .name = TOKEN_NAME,
                                .unknown = TOKEN_LAMBDA_YYUNDEF,
                                .end = TOKEN_END};

static bool keep_position(const Parser *parser, uint32_t *detail) {
    Syntax *syntax = parser->syntax;
    Position at = parser->scanner.start_position;
    *detail = 0;
    if (syntax->context->settings.engine.levels != LEVELS_ON || !at.origin)
        return true;
    Site site = {0, (uint32_t)at.line, (uint32_t)at.column};
    *detail = (uint32_t)syntax->details.count;
    return symbols_intern(syntax->context, &syntax->files, at.origin, strlen(at.origin), &site.file) &&
           ARRAY_PUSH(syntax->context, syntax->details, (Detail){.site = site});
}

static int lambda_yylex(LAMBDA_YYSTYPE *value, Parser *parser) {
    int token = parser->first_token;
    parser->first_token = 0;
    if (token || (scanner_next(&parser->scanner, &token, &value->name.symbol) &&
                  (token != TOKEN_NAME || keep_position(parser, &value->name.detail))))
        return token;
    return TOKEN_LAMBDA_YYerror;
}

REPORT_SYNTAX_ERRORS(PHRASE("a term", YYSYMBOL_OPEN, YYSYMBOL_NAME, YYSYMBOL_LAMBDA, YYSYMBOL_LET))

bool lambda_parse(Syntax *syntax, const char *text, Position start, Role role, SyntaxRef *root) {
    static const int first_tokens[] = {[ROLE_LINE] = TOKEN_TERM_OR_NOTHING,
                                       [ROLE_EARLIER] = TOKEN_TERM_OR_DEFINITIONS,
                                       [ROLE_DEFINITIONS] = TOKEN_TERM_OR_DEFINITIONS,
                                       [ROLE_LAST] = TOKEN_TERM_ONLY};
    Parser parser = {.syntax = syntax,
                     .scanner = {.cursor = {syntax->context, text, start},
                                 .lexicon = &lambda_lexicon,
                                 .symbols = &syntax->symbols},
                     .first_token = first_tokens[role]};
    bool parsed = lambda_yyparse(&parser) == 0;
    *root = parser.root;
    return parsed;
}
