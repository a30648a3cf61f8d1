/* The ρ-calculus. `<<` is two tokens, since it can also open two structures. */
%require "3.6"
%define api.pure full
%define api.prefix {rho_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {Site}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/rho/rho.h"

typedef TreeParser Parser;
}

%code {
#define GRAMMAR_HAS_LOCATIONS
#include "frontends/syntax/grammar.h"

static int rho_yylex(RHO_YYSTYPE *value, Site *site, Parser *parser);
}

%union {
    Symbol name;
    TreeRef node;
    Siblings list;
}

%token <name> NAME "a name" CONSTANT "a constant"
%token ARROW "'->'" OPEN "'('" CLOSE "')'" LESS "'<'" GREATER "'>'" COMMA "','" SEMICOLON "';'"
%token OPEN_MATCH "'['" CLOSE_MATCH "']'" MATCHES "'≪'" FAILURE "'fail'"
%token END 0 "the end"

%type <node> term application atom name pattern simple_pattern
%type <list> members

%%

program: statements | statements term { siblings_add(parser->tree, &parser->statements, $2); };

statements:
    %empty
  | statements SEMICOLON
  | statements term SEMICOLON           { siblings_add(parser->tree, &parser->statements, $2); }
  ;

term:
    application
  | application ARROW term              { JOIN($$, RHO_ABSTRACTION, @1, $1, $3); }
  | OPEN_MATCH pattern matches term CLOSE_MATCH term { JOIN($$, RHO_MATCH, @1, $2, $4, $6); }
  ;

matches: MATCHES | LESS LESS;
application: atom | application atom    { JOIN($$, RHO_APPLY, @1, $1, $2); };
members: term { START($$, $1); } | members COMMA term { EXTEND($$, $1, $3); };

atom:
    name
  | FAILURE                             { LEAF($$, RHO_FAIL, .site = @1); }
  | OPEN term CLOSE                     { $$ = $2; }
  | LESS members GREATER                { JOIN($$, RHO_STRUCTURE, @1, $2.first); }
  ;

name:
    NAME                                { LEAF($$, RHO_VARIABLE, $1, .site = @1); }
  | CONSTANT                            { LEAF($$, RHO_CONSTANT, $1, .site = @1); }
  ;

pattern: simple_pattern | pattern simple_pattern { JOIN($$, RHO_APPLY, @1, $1, $2); };
simple_pattern: name | OPEN pattern CLOSE { $$ = $2; };

%%

static const Spelling keywords[] = {{"fail", TOKEN_FAILURE}, {NULL, 0}};

static const Spelling marks[] = {
    {"(", TOKEN_OPEN},    {")", TOKEN_CLOSE},      {"->", TOKEN_ARROW},      {"→", TOKEN_ARROW},
    {"<", TOKEN_LESS},    {">", TOKEN_GREATER},    {"⟨", TOKEN_LESS},        {"⟩", TOKEN_GREATER},
    {",", TOKEN_COMMA},   {"[", TOKEN_OPEN_MATCH}, {"]", TOKEN_CLOSE_MATCH}, {"≪", TOKEN_MATCHES},
    {"⊥", TOKEN_FAILURE}, {";", TOKEN_SEMICOLON},  {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"--", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .name = TOKEN_NAME,
                                .number = TOKEN_CONSTANT,
                                .unknown = TOKEN_RHO_YYUNDEF,
                                .end = TOKEN_END};

static int rho_yylex(RHO_YYSTYPE *value, Site *site, Parser *parser) {
    int token = scanner_scan(&parser->scanner, parser->file, &value->name, site, TOKEN_RHO_YYerror);
    return token == TOKEN_NAME && is_capitalised(&parser->scanner) ? TOKEN_CONSTANT : token;
}

#define ATOM_STARTS YYSYMBOL_NAME, YYSYMBOL_CONSTANT, YYSYMBOL_OPEN, YYSYMBOL_LESS, YYSYMBOL_FAILURE

REPORT_SYNTAX_ERRORS(PHRASE("a term", ATOM_STARTS, YYSYMBOL_OPEN_MATCH),
                     PHRASE("an argument", ATOM_STARTS),
                     PHRASE("a pattern", YYSYMBOL_NAME, YYSYMBOL_CONSTANT, YYSYMBOL_OPEN),
                     PHRASE("'<<'", YYSYMBOL_LESS, YYSYMBOL_MATCHES))

const TreeGrammar rho_grammar = {&lexicon, rho_yyparse};
