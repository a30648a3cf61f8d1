/* The language of PELCR. `(M)N` applies M to N, so a term shows where it ends, and the `;` after a
 * statement can be left out. */
%require "3.6"
%define api.pure full
%define api.prefix {pelcr_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {Site}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/syntax/script.h"
}

%code {
#define GRAMMAR_HAS_LOCATIONS
#include "frontends/syntax/grammar.h"

#define OPERATE(result, site, op, ...)                                                             \
    KEEP(result, syntax_operation(parser->syntax, site, op, (SyntaxRef[3]){__VA_ARGS__}))
#define INTEGER(site, number) syntax_constant(parser->syntax, site, VALUE_INTEGER, number)
#define NOTICE(site, directive, text)                                                              \
    REQUIRE(script_add(parser, (Statement){STATEMENT_NOTICE, site, .name = directive, .notice = text}))

static const char no_libraries[] =
    "is skipped: lamstar loads no libraries. A program that embeds it can add functions with "
    "lamstar_define_primitive; see docs/library.md#primitives";

static int pelcr_yylex(PELCR_YYSTYPE *value, Site *site, Parser *parser);
}

%union {
    Symbol name;
    SyntaxRef node;
}

%token <name> NAME "a name" NUMBER "a number" STRING "a path in quotes"
%token <name> USELIB "'#uselib'" XCALL "'#xcall'" SWITCH "'#trace'" LIMIT "'#setloops'" PATH "'#write'"
%token LAMBDA "'\\'" DOT "'.'" OPEN "'('" CLOSE "')'" COMMA "','" EQUALS "'='" SEMICOLON "';'"
%token DEF "'#def'" LOAD "'#load'" STATUS "'#status'"
%token LET "'let'" REC "'rec'" IN "'in'" IF "'if'" THEN "'then'" ELSE "'else'"
%token TRUE "'true'" FALSE "'false'" NOT "'not'" SUCC "'succ'" PRED "'pred'" ISZERO "'iszero'"
%token AND "'and'" OR "'or'" ADD "'add'" MULT "'mult'" GREATER "'>'" XFUNCTION "'xfunction'"
%token QUIT
%token END 0 "the end"

%type <node> term call

%%

program: %empty | program SEMICOLON | program statement;

statement:
    term {
        REQUIRE(script_add(parser, (Statement){STATEMENT_EVALUATE, @1, .node = $1}));
    }
  | DEF NAME EQUALS term {
        MAKE($4, SYNTAX_DEFINITION, .name = $2, .operand = $4);
        REQUIRE(script_add(parser, (Statement){STATEMENT_DEFINE, @1, .node = $4}));
    }
  | LOAD STRING     { REQUIRE(script_add(parser, (Statement){STATEMENT_LOAD, @1, .name = $2})); }
  | STATUS          { REQUIRE(script_add(parser, (Statement){.kind = STATEMENT_STATISTICS})); }
  | USELIB STRING   { NOTICE(@1, $1, no_libraries); (void)$2; }
  | XCALL OPEN NAME CLOSE OPEN literal CLOSE { NOTICE(@1, $1, no_libraries); (void)$3; }
  | SWITCH          { NOTICE(@1, $1, "is skipped; see --trace and --stats"); }
  | LIMIT NUMBER    { NOTICE(@1, $1, "is skipped; see --max-steps"); (void)$2; }
  | PATH STRING     { NOTICE(@1, $1, "is skipped; results go to standard output"); (void)$2; }
  ;

literal: STRING { (void)$1; } | NUMBER { (void)$1; };

term:
    NAME      { KEEP($$, syntax_leaf(parser->syntax, SYNTAX_NAME, $1, (Detail){.site = @1})); }
  | NUMBER                              { KEEP($$, script_integer(parser, @1, $1)); }
  | TRUE                { KEEP($$, syntax_constant(parser->syntax, @1, VALUE_BOOLEAN, 1)); }
  | FALSE               { KEEP($$, syntax_constant(parser->syntax, @1, VALUE_BOOLEAN, 0)); }
  | LAMBDA NAME DOT term                { MAKE($$, SYNTAX_LAMBDA, .name = $2, .body = $4); }
  | OPEN term CLOSE term                { KEEP($$, syntax_apply(parser->syntax, @1, $2, $4)); }
  | LET NAME EQUALS term IN term { MAKE($$, SYNTAX_PLAIN_LET, .name = $2, .operand = $4, .body = $6); }
  | REC NAME IN term                    { MAKE($$, SYNTAX_REC, .name = $2, .body = $4); }
  | REC NAME EQUALS term                { MAKE($$, SYNTAX_REC, .name = $2, .body = $4); }
  | IF term THEN term ELSE term         { OPERATE($$, @1, OPERATOR_IF, $2, $4, $6); }
  | NOT OPEN term CLOSE                 { OPERATE($$, @1, OPERATOR_NOT, $3); }
  | SUCC OPEN term CLOSE                { OPERATE($$, @1, OPERATOR_ADD, $3, INTEGER(@1, 1)); }
  | PRED OPEN term CLOSE                { OPERATE($$, @1, OPERATOR_SUBTRACT, $3, INTEGER(@1, 1)); }
  | ISZERO OPEN term CLOSE              { OPERATE($$, @1, OPERATOR_EQUAL, INTEGER(@1, 0), $3); }
  | ADD OPEN term COMMA term CLOSE      { OPERATE($$, @1, OPERATOR_ADD, $3, $5); }
  | MULT OPEN term COMMA term CLOSE     { OPERATE($$, @1, OPERATOR_MULTIPLY, $3, $5); }
  | GREATER OPEN term COMMA term CLOSE  { OPERATE($$, @1, OPERATOR_GREATER, $3, $5); }
  | AND OPEN term COMMA term CLOSE { KEEP($$, syntax_connective(parser->syntax, @1, true, $3, $5)); }
  | OR OPEN term COMMA term CLOSE { KEEP($$, syntax_connective(parser->syntax, @1, false, $3, $5)); }
  | call CLOSE
  ;

call:
    XFUNCTION OPEN NAME CLOSE OPEN term {
        $$ = syntax_leaf(parser->syntax, SYNTAX_PRIMITIVE, $3, (Detail){.site = @3});
        KEEP($$, syntax_apply(parser->syntax, @1, $$, $6));
    }
  | call COMMA term                     { KEEP($$, syntax_apply(parser->syntax, @1, $1, $3)); }
  ;

%%

static const Spelling keywords[] = {
    {"let", TOKEN_LET},       {"rec", TOKEN_REC},     {"in", TOKEN_IN},
    {"if", TOKEN_IF},         {"then", TOKEN_THEN},   {"else", TOKEN_ELSE},
    {"true", TOKEN_TRUE},     {"True", TOKEN_TRUE},   {"TRUE", TOKEN_TRUE},
    {"false", TOKEN_FALSE},   {"False", TOKEN_FALSE}, {"FALSE", TOKEN_FALSE},
    {"not", TOKEN_NOT},       {"Not", TOKEN_NOT},     {"iszero", TOKEN_ISZERO},
    {"succ", TOKEN_SUCC},     {"Succ", TOKEN_SUCC},   {"pred", TOKEN_PRED},
    {"Pred", TOKEN_PRED},     {"and", TOKEN_AND},     {"And", TOKEN_AND},
    {"or", TOKEN_OR},         {"Or", TOKEN_OR},       {"add", TOKEN_ADD},
    {"Add", TOKEN_ADD},       {"mult", TOKEN_MULT},   {"Mult", TOKEN_MULT},
    {"quit", TOKEN_QUIT},     {"trace", TOKEN_SWITCH}, {"verbose", TOKEN_SWITCH},
    {"symbol", TOKEN_SWITCH}, {"xfunction", TOKEN_XFUNCTION}, {NULL, 0}};

static const Spelling marks[] = {
    {"(", TOKEN_OPEN},          {")", TOKEN_CLOSE},        {"\\", TOKEN_LAMBDA},
    {"λ", TOKEN_LAMBDA},        {".", TOKEN_DOT},          {",", TOKEN_COMMA},
    {"=", TOKEN_EQUALS},        {";", TOKEN_SEMICOLON},    {">", TOKEN_GREATER},
    {"#define", TOKEN_DEF},     {"#def", TOKEN_DEF},       {"#quit", TOKEN_QUIT},
    {"#open", TOKEN_LOAD},      {"#load", TOKEN_LOAD},     {"#import", TOKEN_LOAD},
    {"#uselib", TOKEN_USELIB},  {"#use", TOKEN_USELIB},    {"#include", TOKEN_USELIB},
    {"#xcall", TOKEN_XCALL},    {"#status", TOKEN_STATUS}, {"#trace", TOKEN_SWITCH},
    {"#verbose", TOKEN_SWITCH}, {"#symbol", TOKEN_SWITCH}, {"#help", TOKEN_SWITCH},
    {"#setloops", TOKEN_LIMIT}, {"#setfires", TOKEN_LIMIT}, {"#write", TOKEN_PATH},
    {"#setdir", TOKEN_PATH},    {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"/*", "*/"}, {"//", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .inside_names = "-",
                                .name = TOKEN_NAME,
                                .number = TOKEN_NUMBER,
                                .string = TOKEN_STRING,
                                .unknown = TOKEN_PELCR_YYUNDEF,
                                .end = TOKEN_END};

/* A directive that is only noticed has its own spelling as its value. */
static int pelcr_yylex(PELCR_YYSTYPE *value, Site *site, Parser *parser) {
    const Scanner *scanner = &parser->scanner;
    int token = scanner_scan(&parser->scanner, parser->file, &value->name, site, TOKEN_PELCR_YYerror);
    if (token < TOKEN_USELIB || token > TOKEN_PATH)
        return token == TOKEN_QUIT ? TOKEN_END : token;
    const char *word = scanner->start + (*scanner->start == '#');
    return symbols_intern(parser->syntax->context, scanner->symbols, word,
                          (size_t)(scanner->cursor.at - word), &value->name)
               ? token
               : TOKEN_PELCR_YYerror;
}

REPORT_SYNTAX_ERRORS(
    PHRASE("a term", YYSYMBOL_NAME, YYSYMBOL_NUMBER, YYSYMBOL_TRUE, YYSYMBOL_FALSE, YYSYMBOL_LAMBDA,
           YYSYMBOL_OPEN, YYSYMBOL_LET, YYSYMBOL_REC, YYSYMBOL_IF, YYSYMBOL_NOT, YYSYMBOL_SUCC,
           YYSYMBOL_PRED, YYSYMBOL_ISZERO, YYSYMBOL_ADD, YYSYMBOL_MULT, YYSYMBOL_GREATER,
           YYSYMBOL_AND, YYSYMBOL_OR, YYSYMBOL_XFUNCTION),
    PHRASE("a directive", YYSYMBOL_DEF, YYSYMBOL_LOAD, YYSYMBOL_STATUS, YYSYMBOL_USELIB,
           YYSYMBOL_XCALL, YYSYMBOL_SWITCH, YYSYMBOL_LIMIT, YYSYMBOL_PATH))

static const Dialect dialect = {.lexicon = &lexicon, .parse = pelcr_yyparse, .is_strong = true};

static void *open_session(Context *context) {
    return script_open(context, &dialect);
}

const Language pelcr_language = {.name = "pelcr",
                                 .summary = "PELCR's language",
                                 .extension = ".plcr",
                                 .open = open_session,
                                 SCRIPT_MEMBERS};
