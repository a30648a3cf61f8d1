/* The language of Inpla. Terms and integer expressions are one kind of phrase here, and check.c
 * tells them apart. As in Inpla, `==` binds more loosely than `and` and `or`. */
%require "3.6"
%define api.pure full
%define api.prefix {inet_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {Site}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/inet/inet.h"

typedef TreeParser Parser;
}

%code {
#define GRAMMAR_HAS_LOCATIONS
#include "frontends/syntax/grammar.h"

#define OPERATE(result, site, op, left, right)                                                     \
    KEEP(result, inet_operation(parser->tree, site, op, left, right))
#define ZERO(at) tree_add(parser->tree, NODE(INET_NUMBER, .site = (at)))
#define NIL(at) inet_agent(parser->tree, at, "Nil", 0)

static int inet_yylex(INET_YYSTYPE *value, Site *site, Parser *parser);

static TreeRef body_of(Tree *tree, Site site, Siblings bindings, Siblings equations) {
    if (bindings.first)
        tree_at(tree, bindings.last)->next = equations.first;
    return tree_add(tree, NODE(INET_BODY, .child = bindings.first ? bindings.first : equations.first,
                               .site = site));
}
}

%union {
    Symbol name;
    TreeRef node;
    Siblings list;
}

%token <name> NAME "a name" AGENT "an agent" NUMBER "a number" STRING "a path in quotes"
%token CROSS "'><'" ARROW "'=>'" TILDE "'~'" CALL "'<<'" BAR "'|'" OTHERWISE "'_'" COLON "':'"
%token OPEN "'('" CLOSE "')'" OPEN_LIST "'['" CLOSE_LIST "']'" OPEN_BRACE "'{'" CLOSE_BRACE "'}'"
%token COMMA "','" SEMICOLON "';'" EQUALS "'='"
%token PLUS "'+'" MINUS "'-'" TIMES "'*'" DIVIDE "'/'" PERCENT "'%'" AND "'and'" OR "'or'" NOT "'not'"
%token EQUAL "'=='" UNEQUAL "'!='" LESS "'<'" AT_MOST "'<='" GREATER "'>'" AT_LEAST "'>='"
%token INT "'int'" RAND "'rand'" LET "'let'" IN "'in'" END_LET "'end'" WHERE "'where'"
%token IF "'if'" THEN "'then'" ELSE "'else'"
%token FREE "'free'" INTERFACE "'ifce'" PRNAT "'prnat'" MEMSTAT "'memstat'" CONST "'const'"
%token USE "'use'" EXIT "'exit'"
%token END 0 "the end"

%right COLON
%left EQUAL UNEQUAL
%left AND OR
%precedence NOT
%left LESS AT_MOST GREATER AT_LEAST
%left PLUS MINUS
%left TIMES DIVIDE PERCENT
%precedence NEGATE

%type <node> statement outcome guards conditional body equation binding term call name
%type <list> names terms ports equations bindings separated_bindings some_bindings

%%

program: statements | statements statement { siblings_add(parser->tree, &parser->statements, $2); };

statements:
    %empty
  | statements SEMICOLON
  | statements statement SEMICOLON      { siblings_add(parser->tree, &parser->statements, $2); }
  ;

statement:
    body                                { JOIN($$, INET_NET, @1, $1); }
  | term CROSS term ARROW             { LEAF($$, INET_BODY, .site = @4); JOIN($$, INET_RULE, @1, $1, $3, $$); }
  | term CROSS term ARROW outcome       { JOIN($$, INET_RULE, @1, $1, $3, $5); }
  | term CROSS term guards              { JOIN($$, INET_RULE, @1, $1, $3, $4); }
  | term CROSS term                     { KEEP($$, inet_lafont_rule(parser->tree, $1, $3)); }
  | names                               { JOIN($$, INET_PRINT, @1, $1.first); }
  | PRNAT name                          { JOIN($$, INET_PRINT_NAT, @1, $2); }
  | FREE names                          { JOIN($$, INET_FREE, @1, $2.first); }
  | FREE                                { LEAF($$, INET_FREE, .site = @1); }
  | FREE INTERFACE                      { LEAF($$, INET_FREE_ALL, .site = @1); }
  | INTERFACE                           { LEAF($$, INET_INTERFACE, .site = @1); }
  | MEMSTAT                             { LEAF($$, INET_MEMORY, .site = @1); }
  | EXIT                                { LEAF($$, INET_EXIT, .site = @1); }
  | USE STRING                          { LEAF($$, INET_USE, $2, .site = @1); }
  | CONST AGENT EQUALS NUMBER {
        KEEP($$, inet_number(parser->tree, @4, $4));
        LEAF($$, INET_CONST, $2, $$, .site = @2);
    }
  | CONST AGENT EQUALS MINUS NUMBER {
        KEEP($$, inet_number(parser->tree, @5, $5));
        tree_at(parser->tree, $$)->number *= -1;
        LEAF($$, INET_CONST, $2, $$, .site = @2);
    }
  ;

names: name { START($$, $1); } | names name { EXTEND($$, $1, $2); };
name: NAME { LEAF($$, INET_NAME, $1, .site = @1); };

outcome: body | guards | conditional;

guards:
    BAR term ARROW outcome guards                      { JOIN($$, INET_GUARD, @1, $2, $4, $5); }
  | BAR OTHERWISE ARROW outcome                        { $$ = $4; }
  ;

conditional: IF term THEN outcome ELSE outcome         { JOIN($$, INET_GUARD, @1, $2, $4, $6); };

body:
    equations                           { KEEP($$, body_of(parser->tree, @1, (Siblings){0}, $1)); }
  | equations WHERE bindings            { KEEP($$, body_of(parser->tree, @1, $3, $1)); }
  | LET separated_bindings IN equations END_LET { KEEP($$, body_of(parser->tree, @1, $2, $4)); }
  | OPEN_BRACE separated_bindings CLOSE_BRACE equations {
        KEEP($$, body_of(parser->tree, @1, $2, $4));
    }
  ;

bindings: %empty { START($$, 0); } | bindings binding { EXTEND($$, $1, $2); };
separated_bindings: %empty { START($$, 0); } | some_bindings | some_bindings SEMICOLON;
some_bindings: binding { START($$, $1); } | some_bindings SEMICOLON binding { EXTEND($$, $1, $3); };
binding: NAME EQUALS term { LEAF($$, INET_BINDING, $1, $3, .site = @1); };

equations: equation { START($$, $1); } | equations COMMA equation { EXTEND($$, $1, $3); };

equation:
    term TILDE term                     { JOIN($$, INET_EQUATION, @2, $1, $3); }
  | terms CALL call                     { KEEP($$, inet_call(parser->tree, $1, $3)); }
  | CALL call                           { KEEP($$, inet_call(parser->tree, (Siblings){0}, $2)); }
  ;

terms: term { START($$, $1); } | terms COMMA term { EXTEND($$, $1, $3); };
ports: OPEN CLOSE { START($$, 0); } | OPEN terms CLOSE { $$ = $2; };

call:
    NAME ports                          { LEAF($$, INET_AGENT, $1, $2.first, .site = @1); }
  | AGENT ports                         { LEAF($$, INET_AGENT, $1, $2.first, .site = @1); }
  ;

term:
    name
  | call
  | AGENT                               { LEAF($$, INET_AGENT, $1, .site = @1); }
  | NUMBER                              { KEEP($$, inet_number(parser->tree, @1, $1)); }
  | INT NAME                            { LEAF($$, INET_ATTRIBUTE, $2, .site = @2); }
  | PERCENT NAME                        { KEEP($$, inet_quote(parser->tree, @1, $2)); }
  | PERCENT AGENT                       { KEEP($$, inet_quote(parser->tree, @1, $2)); }
  | ports                               { KEEP($$, inet_tuple(parser->tree, @1, $1.first)); }
  | OPEN_LIST CLOSE_LIST                { KEEP($$, NIL(@1)); }
  | OPEN_LIST terms CLOSE_LIST          { KEEP($$, inet_list(parser->tree, @1, $2.first, NIL(@3))); }
  | OPEN_LIST terms BAR term CLOSE_LIST { KEEP($$, inet_list(parser->tree, @1, $2.first, $4)); }
  | term COLON term                     { KEEP($$, inet_list(parser->tree, @1, $1, $3)); }
  | term EQUAL term                     { OPERATE($$, @2, OPERATOR_EQUAL, $1, $3); }
  | term UNEQUAL term                   { OPERATE($$, @2, OPERATOR_UNEQUAL, $1, $3); }
  | term AND term                       { OPERATE($$, @2, OPERATOR_AND, $1, $3); }
  | term OR term                        { OPERATE($$, @2, OPERATOR_OR, $1, $3); }
  | NOT term                            { OPERATE($$, @1, OPERATOR_EQUAL, $2, ZERO(@1)); }
  | term LESS term                      { OPERATE($$, @2, OPERATOR_LESS, $1, $3); }
  | term AT_MOST term                   { OPERATE($$, @2, OPERATOR_AT_MOST, $1, $3); }
  | term GREATER term                   { OPERATE($$, @2, OPERATOR_LESS, $3, $1); }
  | term AT_LEAST term                  { OPERATE($$, @2, OPERATOR_AT_MOST, $3, $1); }
  | term PLUS term                      { OPERATE($$, @2, OPERATOR_ADD, $1, $3); }
  | term MINUS term                     { OPERATE($$, @2, OPERATOR_SUBTRACT, $1, $3); }
  | term TIMES term                     { OPERATE($$, @2, OPERATOR_MULTIPLY, $1, $3); }
  | term DIVIDE term                    { OPERATE($$, @2, OPERATOR_DIVIDE, $1, $3); }
  | term PERCENT term                   { OPERATE($$, @2, OPERATOR_MODULO, $1, $3); }
  | MINUS term %prec NEGATE             { OPERATE($$, @1, OPERATOR_SUBTRACT, ZERO(@1), $2); }
  | RAND OPEN term CLOSE                { OPERATE($$, @1, OPERATOR_RANDOM, $3, ZERO(@1)); }
  ;

%%

static const Spelling keywords[] = {
    {"int", TOKEN_INT},     {"rand", TOKEN_RAND},       {"and", TOKEN_AND},
    {"or", TOKEN_OR},       {"not", TOKEN_NOT},         {"let", TOKEN_LET},
    {"in", TOKEN_IN},       {"end", TOKEN_END_LET},     {"where", TOKEN_WHERE},
    {"if", TOKEN_IF},       {"then", TOKEN_THEN},       {"else", TOKEN_ELSE},
    {"free", TOKEN_FREE},   {"ifce", TOKEN_INTERFACE},  {"interface", TOKEN_INTERFACE},
    {"prnat", TOKEN_PRNAT}, {"memstat", TOKEN_MEMSTAT}, {"const", TOKEN_CONST},
    {"use", TOKEN_USE},     {"exit", TOKEN_EXIT},       {"_", TOKEN_OTHERWISE},
    {NULL, 0}};

static const Spelling marks[] = {
    {"(", TOKEN_OPEN},       {")", TOKEN_CLOSE},
    {",", TOKEN_COMMA},      {"~", TOKEN_TILDE},       {";", TOKEN_SEMICOLON}, {"><", TOKEN_CROSS},
    {"⋈", TOKEN_CROSS},      {"=>", TOKEN_ARROW},      {"<<", TOKEN_CALL},     {"||", TOKEN_OR},
    {"&&", TOKEN_AND},       {"==", TOKEN_EQUAL},      {"!=", TOKEN_UNEQUAL},  {"<=", TOKEN_AT_MOST},
    {">=", TOKEN_AT_LEAST},  {"|", TOKEN_BAR},         {":", TOKEN_COLON},     {"[", TOKEN_OPEN_LIST},
    {"]", TOKEN_CLOSE_LIST}, {"{", TOKEN_OPEN_BRACE},  {"}", TOKEN_CLOSE_BRACE}, {"=", TOKEN_EQUALS},
    {"+", TOKEN_PLUS},       {"-", TOKEN_MINUS},       {"*", TOKEN_TIMES},     {"/", TOKEN_DIVIDE},
    {"%", TOKEN_PERCENT},    {"!", TOKEN_NOT},         {"<", TOKEN_LESS},      {">", TOKEN_GREATER},
    {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"/*", "*/"}, {"//", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .inside_names = ".",
                                .name = TOKEN_NAME,
                                .number = TOKEN_NUMBER,
                                .string = TOKEN_STRING,
                                .unknown = TOKEN_INET_YYUNDEF,
                                .end = TOKEN_END};

/* After a parenthesis, moves past the rest of `(*L)` or `(*R)`, which may have spaces in it. */
static bool skip_annotation(Cursor *cursor) {
    static const char *const parts[] = {"*", "LR", ")"};
    Cursor ahead = *cursor;
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        cursor_skip_blanks(&ahead);
        if (!*ahead.at || !strchr(parts[i], *ahead.at))
            return false;
        cursor_advance(&ahead);
    }
    *cursor = ahead;
    return true;
}

/* The compiler finds the cells to reuse by itself, so an annotation is skipped. */
static int inet_yylex(INET_YYSTYPE *value, Site *site, Parser *parser) {
    int token = 0;
    do
        token = scanner_scan(&parser->scanner, parser->file, &value->name, site, TOKEN_INET_YYerror);
    while (token == TOKEN_OPEN && skip_annotation(&parser->scanner.cursor));
    return token == TOKEN_NAME && is_capitalised(&parser->scanner) ? TOKEN_AGENT : token;
}

#define TERM_STARTS                                                                                \
    YYSYMBOL_NAME, YYSYMBOL_AGENT, YYSYMBOL_NUMBER, YYSYMBOL_INT, YYSYMBOL_PERCENT, YYSYMBOL_OPEN, \
        YYSYMBOL_OPEN_LIST, YYSYMBOL_NOT, YYSYMBOL_MINUS, YYSYMBOL_RAND

REPORT_SYNTAX_ERRORS(
    PHRASE("a statement", TERM_STARTS, YYSYMBOL_CALL, YYSYMBOL_LET, YYSYMBOL_OPEN_BRACE,
           YYSYMBOL_FREE, YYSYMBOL_INTERFACE, YYSYMBOL_PRNAT, YYSYMBOL_MEMSTAT, YYSYMBOL_CONST,
           YYSYMBOL_USE, YYSYMBOL_EXIT, YYSYMBOL_SEMICOLON),
    PHRASE("an equation", TERM_STARTS, YYSYMBOL_CALL, YYSYMBOL_LET, YYSYMBOL_OPEN_BRACE),
    PHRASE("a term", TERM_STARTS),
    PHRASE("an operator", YYSYMBOL_COLON, YYSYMBOL_EQUAL, YYSYMBOL_UNEQUAL, YYSYMBOL_AND,
           YYSYMBOL_OR, YYSYMBOL_LESS, YYSYMBOL_AT_MOST, YYSYMBOL_GREATER, YYSYMBOL_AT_LEAST,
           YYSYMBOL_PLUS, YYSYMBOL_MINUS, YYSYMBOL_TIMES, YYSYMBOL_DIVIDE, YYSYMBOL_PERCENT))

const TreeGrammar inet_grammar = {&lexicon, inet_yyparse};
