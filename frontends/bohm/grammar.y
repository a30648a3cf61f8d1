/* The language of BOHM. Application is by juxtaposition, and only inside parentheses. */
%require "3.6"
%define api.pure full
%define api.prefix {bohm_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {Site}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/bohm/bohm.h"
}

%code {
#define GRAMMAR_HAS_LOCATIONS
#include "frontends/syntax/grammar.h"

#define OPERATE(result, site, op, ...)                                                             \
    KEEP(result, syntax_operation(parser->syntax, site, op, (SyntaxRef[3]){__VA_ARGS__}))
#define CONSTANT(result, site, kind, number)                                                       \
    KEEP(result, syntax_constant(parser->syntax, site, kind, number))

static int bohm_yylex(BOHM_YYSTYPE *value, Site *site, Parser *parser) {
    if (parser->has_quit)
        return parser->scanner.lexicon->end;
    return scanner_scan(&parser->scanner, parser->file, &value->name, site, TOKEN_BOHM_YYerror);
}
}

%union {
    Symbol name;
    SyntaxRef node;
    Operator op;
    Pattern pattern;
    Directive directive;
}

%token <name> NAME "a name" NUMBER "a number" STRING "a string"
%token LAMBDA "'\\'" DOT "'.'" OPEN "'('" CLOSE "')'" LEFT "'['" RIGHT "']'" COMMA "','" BAR "'|'"
%token DEF "'def'" LET "'let'" REC "'rec'" EQUALS "'='" IN "'in'" HASH "'#'" DONE "';;'"
%token IF "'if'" THEN "'then'" ELSE "'else'" TRUE "'true'" FALSE "'false'"
%token NIL "'nil'" CONS "'cons'" HEAD "'head'" TAIL "'tail'" ISNIL "'isnil'"
%token AND "'and'" OR "'or'" NOT "'not'"
%token LESS "'<'" GREATER "'>'" AT_MOST "'<='" AT_LEAST "'>='" EQUAL "'=='" UNEQUAL "'<>'"
%token PLUS "'+'" MINUS "'-'" TIMES "'*'" DIV "'div'" MOD "'mod'"
%token END 0 "the end"

/* What ends in an expression reaches as far to the right as it can, and so does an argument. */
%precedence OPEN_ENDED
%left AND OR
%precedence NOT
%left LESS GREATER AT_MOST AT_LEAST EQUAL UNEQUAL
%left PLUS MINUS
%left TIMES DIV MOD
%precedence NEGATION

%type <node> expr application tuple elements
%type <op> selector comparison addition multiplication
%type <pattern> pattern tuple_pattern element_patterns
%type <directive> directive

%%

program: statements | statements statement;

statements: %empty | statements DONE | statements statement DONE;

statement:
    expr {
        REQUIRE(script_add(parser, (Statement){STATEMENT_EVALUATE, @1, .node = $1}));
    }
  | DEF NAME EQUALS expr {
        MAKE($4, SYNTAX_DEFINITION, .name = $2, .operand = $4);
        REQUIRE(script_add(parser, (Statement){STATEMENT_DEFINE, @1, .node = $4}));
    }
  | directive                               { REQUIRE(bohm_direct(parser, @1, $1)); }
  ;

directive:
    HASH NAME                               { $$ = (Directive){.name = $2}; }
  | directive STRING                        { $$ = $1; $$.argument = $2; $$.strings++; }
  | directive NUMBER                        { $$ = $1; $$.argument = $2; $$.numbers++; }
  | directive NAME                          { $$ = $1; $$.names++; (void)$2; }
  ;

expr:
    NAME      { KEEP($$, syntax_leaf(parser->syntax, SYNTAX_NAME, $1, (Detail){.site = @1})); }
  | NUMBER                                  { KEEP($$, script_integer(parser, @1, $1)); }
  | TRUE                                    { CONSTANT($$, @1, VALUE_BOOLEAN, 1); }
  | FALSE                                   { CONSTANT($$, @1, VALUE_BOOLEAN, 0); }
  | NIL                                     { CONSTANT($$, @1, VALUE_NIL, 0); }
  | LEFT RIGHT                              { CONSTANT($$, @1, VALUE_NIL, 0); }
  | LEFT elements                           { $$ = $2; }
  | OPEN application CLOSE                  { $$ = $2; }
  | OPEN expr COMMA tuple CLOSE             { OPERATE($$, @1, OPERATOR_CONS, $2, $4); }
  | CONS OPEN expr COMMA expr CLOSE         { OPERATE($$, @1, OPERATOR_CONS, $3, $5); }
  | selector OPEN application CLOSE         { OPERATE($$, @1, $1, $3); }
  | LAMBDA pattern DOT expr %prec OPEN_ENDED {
        MAKE($$, SYNTAX_LAMBDA, .name = $2.name, .body = chain_enclose(parser->syntax, $2.lets, $4));
    }
  | LET NAME EQUALS expr IN expr %prec OPEN_ENDED {
        MAKE($$, SYNTAX_PLAIN_LET, .name = $2, .operand = $4, .body = $6);
    }
  | REC NAME EQUALS expr %prec OPEN_ENDED   { MAKE($$, SYNTAX_REC, .name = $2, .body = $4); }
  | IF expr THEN expr ELSE expr %prec OPEN_ENDED { OPERATE($$, @1, OPERATOR_IF, $2, $4, $6); }
  | expr AND expr             { KEEP($$, syntax_connective(parser->syntax, @2, true, $1, $3)); }
  | expr OR expr              { KEEP($$, syntax_connective(parser->syntax, @2, false, $1, $3)); }
  | NOT expr                                { OPERATE($$, @1, OPERATOR_NOT, $2); }
  | expr comparison expr %prec LESS         { OPERATE($$, @2, $2, $1, $3); }
  | expr addition expr %prec PLUS           { OPERATE($$, @2, $2, $1, $3); }
  | expr multiplication expr %prec TIMES    { OPERATE($$, @2, $2, $1, $3); }
  | MINUS expr %prec NEGATION               { OPERATE($$, @1, OPERATOR_NEGATE, $2); }
  ;

application:
    expr %prec OPEN_ENDED
  | application expr %prec OPEN_ENDED       { KEEP($$, syntax_apply(parser->syntax, @1, $1, $2)); }
  ;

tuple:
    expr
  | expr COMMA tuple                        { OPERATE($$, @1, OPERATOR_CONS, $1, $3); }
  ;

elements:
    expr RIGHT                { CONSTANT($$, @2, VALUE_NIL, 0); OPERATE($$, @1, OPERATOR_CONS, $1, $$); }
  | expr BAR expr RIGHT                     { OPERATE($$, @1, OPERATOR_CONS, $1, $3); }
  | expr COMMA elements                     { OPERATE($$, @1, OPERATOR_CONS, $1, $3); }
  ;

selector:
    HEAD                                    { $$ = OPERATOR_HEAD; }
  | TAIL                                    { $$ = OPERATOR_TAIL; }
  | ISNIL                                   { $$ = OPERATOR_ISNIL; }
  ;

comparison:
    LESS                                    { $$ = OPERATOR_LESS; }
  | GREATER                                 { $$ = OPERATOR_GREATER; }
  | AT_MOST                                 { $$ = OPERATOR_AT_MOST; }
  | AT_LEAST                                { $$ = OPERATOR_AT_LEAST; }
  | EQUAL                                   { $$ = OPERATOR_EQUAL; }
  | UNEQUAL                                 { $$ = OPERATOR_UNEQUAL; }
  ;

addition:
    PLUS                                    { $$ = OPERATOR_ADD; }
  | MINUS                                   { $$ = OPERATOR_SUBTRACT; }
  ;

multiplication:
    TIMES                                   { $$ = OPERATOR_MULTIPLY; }
  | DIV                                     { $$ = OPERATOR_DIVIDE; }
  | MOD                                     { $$ = OPERATOR_MODULO; }
  ;

pattern:
    NAME                                    { $$ = (Pattern){.name = $1}; }
  | NIL                                     { REQUIRE(pattern_nil(parser, &$$)); }
  | LEFT RIGHT                              { REQUIRE(pattern_nil(parser, &$$)); }
  | LEFT element_patterns                   { $$ = $2; }
  | OPEN tuple_pattern CLOSE                { $$ = $2; }
  | CONS OPEN pattern COMMA pattern CLOSE   { REQUIRE(pattern_cons(parser, @1, $3, $5, &$$)); }
  ;

tuple_pattern:
    pattern
  | pattern COMMA tuple_pattern             { REQUIRE(pattern_cons(parser, @1, $1, $3, &$$)); }
  ;

element_patterns:
    pattern RIGHT     { REQUIRE(pattern_nil(parser, &$$) && pattern_cons(parser, @1, $1, $$, &$$)); }
  | pattern BAR pattern RIGHT               { REQUIRE(pattern_cons(parser, @1, $1, $3, &$$)); }
  | pattern COMMA element_patterns          { REQUIRE(pattern_cons(parser, @1, $1, $3, &$$)); }
  ;

%%

static const Spelling keywords[] = {
    {"def", TOKEN_DEF},     {"let", TOKEN_LET},   {"in", TOKEN_IN},     {"rec", TOKEN_REC},
    {"letrec", TOKEN_REC},  {"if", TOKEN_IF},     {"then", TOKEN_THEN}, {"else", TOKEN_ELSE},
    {"true", TOKEN_TRUE},   {"false", TOKEN_FALSE}, {"nil", TOKEN_NIL}, {"cons", TOKEN_CONS},
    {"head", TOKEN_HEAD},   {"tail", TOKEN_TAIL}, {"isnil", TOKEN_ISNIL}, {"and", TOKEN_AND},
    {"or", TOKEN_OR},       {"not", TOKEN_NOT},   {"div", TOKEN_DIV},   {"mod", TOKEN_MOD},
    {NULL, 0}};

static const Spelling marks[] = {
    {"(", TOKEN_OPEN},      {")", TOKEN_CLOSE},    {"\\", TOKEN_LAMBDA},  {"λ", TOKEN_LAMBDA},
    {".", TOKEN_DOT},       {",", TOKEN_COMMA},    {"[", TOKEN_LEFT},     {"]", TOKEN_RIGHT},
    {"|", TOKEN_BAR},       {";;", TOKEN_DONE},    {"==", TOKEN_EQUAL},   {"=", TOKEN_EQUALS},
    {"<=", TOKEN_AT_MOST},  {">=", TOKEN_AT_LEAST}, {"<>", TOKEN_UNEQUAL}, {"<", TOKEN_LESS},
    {">", TOKEN_GREATER},   {"+", TOKEN_PLUS},     {"-", TOKEN_MINUS},    {"*", TOKEN_TIMES},
    {"#", TOKEN_HASH},      {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"{", "}"}, {"(*", "*)"}},
                                .keywords = keywords,
                                .marks = marks,
                                .inside_names = "/",
                                .ignores_case = true,
                                .name = TOKEN_NAME,
                                .number = TOKEN_NUMBER,
                                .string = TOKEN_STRING,
                                .unknown = TOKEN_BOHM_YYUNDEF,
                                .end = TOKEN_END};

REPORT_SYNTAX_ERRORS(
    PHRASE("an expression", YYSYMBOL_NAME, YYSYMBOL_NUMBER, YYSYMBOL_TRUE, YYSYMBOL_FALSE,
           YYSYMBOL_NIL, YYSYMBOL_LEFT, YYSYMBOL_OPEN, YYSYMBOL_CONS, YYSYMBOL_HEAD, YYSYMBOL_TAIL,
           YYSYMBOL_ISNIL, YYSYMBOL_LAMBDA, YYSYMBOL_LET, YYSYMBOL_REC, YYSYMBOL_IF, YYSYMBOL_NOT,
           YYSYMBOL_MINUS),
    PHRASE("an operator", YYSYMBOL_AND, YYSYMBOL_OR, YYSYMBOL_LESS, YYSYMBOL_GREATER,
           YYSYMBOL_AT_MOST, YYSYMBOL_AT_LEAST, YYSYMBOL_EQUAL, YYSYMBOL_UNEQUAL, YYSYMBOL_PLUS,
           YYSYMBOL_MINUS, YYSYMBOL_TIMES, YYSYMBOL_DIV, YYSYMBOL_MOD),
    PHRASE("a pattern", YYSYMBOL_NAME, YYSYMBOL_NIL, YYSYMBOL_LEFT, YYSYMBOL_OPEN, YYSYMBOL_CONS))

const Dialect bohm_dialect = {.lexicon = &lexicon, .parse = bohm_yyparse, .checks_names = true};
