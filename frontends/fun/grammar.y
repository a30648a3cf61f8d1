/* The fun language. A constructor and a parenthesis with no space between are one atom, so that
 * `f S(n)` has one argument and `f Z (g n)` has two. */
%require "3.6"
%define api.pure full
%define api.prefix {fun_yy}
%define api.token.prefix {TOKEN_}
%define api.location.type {Site}
%define parse.error custom
%define lr.type canonical-lr
%define lr.default-reduction accepting
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontends/fun/fun.h"

typedef TreeParser Parser;
}

%code {
#define GRAMMAR_HAS_LOCATIONS
#include "frontends/syntax/grammar.h"

static int fun_yylex(FUN_YYSTYPE *value, Site *site, Parser *parser);

static TreeRef apply_all(Tree *tree, TreeRef function, TreeRef arguments) {
    for (TreeRef next = 0; function && arguments; arguments = next) {
        next = tree_at(tree, arguments)->next;
        tree_at(tree, arguments)->next = 0;
        function = TREE_JOIN(tree, NODE(RHO_APPLY, .site = tree_at(tree, function)->site), function,
                             arguments);
    }
    return function;
}

static TreeRef fix(Tree *tree, Site site, TreeRef function) {
    return TREE_JOIN(tree, NODE(RHO_APPLY, .site = site), tree_add(tree, NODE(RHO_FIX, .site = site)),
                     function);
}

/* The members are names and values by turns. Only several need a group. */
static TreeRef letrec(Tree *tree, Site site, Siblings members, TreeRef body) {
    Siblings parts[2] = {{0}};
    for (TreeRef at = members.first, next = 0, i = 0; at; at = next, i++) {
        next = tree_at(tree, at)->next;
        siblings_add(tree, &parts[i % 2], at);
    }
    if (parts[0].first != parts[0].last)
        return TREE_JOIN(tree, NODE(RHO_GROUP, .site = site),
                         TREE_JOIN(tree, NODE(RHO_STRUCTURE, .site = site), parts[0].first),
                         TREE_JOIN(tree, NODE(RHO_STRUCTURE, .site = site), parts[1].first), body);
    TreeRef function = TREE_JOIN(tree, NODE(RHO_ABSTRACTION, .site = tree_at(tree, parts[1].first)->site),
                                 tree_add(tree, *tree_at(tree, parts[0].first)), parts[1].first);
    return TREE_JOIN(tree, NODE(RHO_MATCH, .site = site), parts[0].first, fix(tree, site, function),
                     body);
}

/* `right` is 0 for an operator with one operand. */
static TreeRef operate(Tree *tree, Site site, Operator op, TreeRef left, TreeRef right) {
    TreeNode node = {RHO_OPERATOR, .site = site};
    return tree_intern(tree, operator_name(op), &node.name)
               ? tree_join(tree, node, (TreeRef[]){left, right}, right ? 2 : 1)
               : 0;
}

#define OPERATE(result, site, op, left, right) KEEP(result, operate(parser->tree, site, op, left, right))
#define PLACEHOLDER tree_add(parser->tree, NODE(.kind = RHO_FAIL))
}

%union {
    Symbol name;
    TreeRef node;
    Siblings list;
    Operator op;
}

%token <name> NAME "a name" CONSTANT "a constructor" CALLED "a constructor with arguments"
%token TYPE "'type'" FN "'fn'" FIX "'fix'" CASE "'case'" OF "'of'"
%token LET "'let'" LETREC "'letrec'" AND "'and'" IN "'in'"
%token ARROW "'->'" OPEN "'('" CLOSE "')'" COMMA "','" SEMICOLON "';'" DOT "'.'" EQUALS "'='" BAR "'|'"
%token <name> DIGITS "an integer"
%token <op> COMPARES "a comparison" PLUS "'+'" MINUS "'-'" MULTIPLIES "'*', '/' or '%'"
%token END 0 "the end"

%type <node> sum product factor
%type <node> statement definition term function application atom name branch
%type <node> constructor type applied_type simple_type type_variable
%type <list> terms several members member branches declaration variables types simple_types

%%

program: statements | statements statement { siblings_add(parser->tree, &parser->statements, $2); };

statements:
    %empty
  | statements SEMICOLON
  | statements statement SEMICOLON      { siblings_add(parser->tree, &parser->statements, $2); }
  ;

statement:
    term
  | definition                          { JOIN($$, FUN_DEFINITION, @1, $1); }
  | TYPE CONSTANT declaration           { LEAF($$, FUN_TYPE, $2, $3.first, .site = @2); }
  ;

definition:
    LET member                          { JOIN($$, RHO_MATCH, @1, $2.first, $2.last, PLACEHOLDER); }
  | LETREC members                      { KEEP($$, letrec(parser->tree, @1, $2, PLACEHOLDER)); }
  ;

declaration:
    variables EQUALS constructor        { EXTEND($$, $1, $3); }
  | declaration BAR constructor         { EXTEND($$, $1, $3); }
  ;

variables: %empty { START($$, 0); } | variables type_variable { EXTEND($$, $1, $2); };

constructor:
    CONSTANT                            { LEAF($$, FUN_CONSTRUCTOR, $1, .site = @1); }
  | CONSTANT OPEN types CLOSE           { LEAF($$, FUN_CONSTRUCTOR, $1, $3.first, .site = @1); }
  | CALLED OPEN types CLOSE             { LEAF($$, FUN_CONSTRUCTOR, $1, $3.first, .site = @1); }
  ;

types: type { START($$, $1); } | types COMMA type { EXTEND($$, $1, $3); };
type: applied_type | applied_type ARROW type { JOIN($$, FUN_ARROW, @1, $1, $3); };

applied_type:
    simple_type
  | CONSTANT simple_types               { LEAF($$, FUN_NAMED_TYPE, $1, $2.first, .site = @1); }
  ;

simple_types: simple_type { START($$, $1); } | simple_types simple_type { EXTEND($$, $1, $2); };

simple_type:
    type_variable
  | CONSTANT                            { LEAF($$, FUN_NAMED_TYPE, $1, .site = @1); }
  | CALLED OPEN types CLOSE             { LEAF($$, FUN_NAMED_TYPE, $1, $3.first, .site = @1); }
  | OPEN type CLOSE                     { $$ = $2; }
  ;

type_variable: NAME                     { LEAF($$, FUN_TYPE_VARIABLE, $1, .site = @1); };

term:
    sum
  | sum COMPARES sum                    { OPERATE($$, @2, $2, $1, $3); }
  | FN function                         { $$ = $2; tree_at(parser->tree, $$)->site = @1; }
  | LET member IN term                  { JOIN($$, RHO_MATCH, @1, $2.first, $2.last, $4); }
  | LETREC members IN term              { KEEP($$, letrec(parser->tree, @1, $2, $4)); }
  | CASE term OF OPEN branches CLOSE {
        JOIN($$, RHO_STRUCTURE, @1, $5.first);
        JOIN($$, RHO_APPLY, @1, $$, $2);
    }
  ;

function:
    name DOT term                       { JOIN($$, RHO_ABSTRACTION, @1, $1, $3); }
  | name function                       { JOIN($$, RHO_ABSTRACTION, @1, $1, $2); }
  ;

member: name EQUALS term { START($$, $1); siblings_add(parser->tree, &$$, $3); };

members:
    member
  | members AND member { tree_at(parser->tree, $1.last)->next = $3.first; $$ = (Siblings){$1.first, $3.last}; }
  ;

branches: branch { START($$, $1); } | branches COMMA branch { EXTEND($$, $1, $3); };
branch: application ARROW term          { JOIN($$, RHO_ABSTRACTION, @1, $1, $3); };

sum:
    product
  | sum PLUS product                    { OPERATE($$, @2, $2, $1, $3); }
  | sum MINUS product                   { OPERATE($$, @2, $2, $1, $3); }
  ;

product: factor | product MULTIPLIES factor { OPERATE($$, @2, $2, $1, $3); };
factor: application | MINUS factor      { OPERATE($$, @1, OPERATOR_NEGATE, $2, 0); };

application:
    atom
  | application atom                    { JOIN($$, RHO_APPLY, @1, $1, $2); }
  | application OPEN several CLOSE      { KEEP($$, apply_all(parser->tree, $1, $3.first)); }
  ;

terms: term { START($$, $1); } | several;
several: terms COMMA term               { EXTEND($$, $1, $3); };

atom:
    name
  | DIGITS                              { LEAF($$, RHO_INTEGER, $1, .site = @1); }
  | CONSTANT                            { LEAF($$, RHO_CONSTANT, $1, .site = @1); }
  | CALLED OPEN terms CLOSE {
        LEAF($$, RHO_CONSTANT, $1, .site = @1);
        KEEP($$, apply_all(parser->tree, $$, $3.first));
    }
  | OPEN term CLOSE                     { $$ = $2; }
  | FIX OPEN FN function CLOSE          { KEEP($$, fix(parser->tree, @1, $4)); }
  ;

name: NAME                              { LEAF($$, RHO_VARIABLE, $1, .site = @1); };

%%

static const Spelling keywords[] = {
    {"type", TOKEN_TYPE}, {"fn", TOKEN_FN},   {"fix", TOKEN_FIX},       {"case", TOKEN_CASE},
    {"of", TOKEN_OF},     {"let", TOKEN_LET}, {"letrec", TOKEN_LETREC}, {"and", TOKEN_AND},
    {"in", TOKEN_IN},     {NULL, 0}};

/* The scanner gives an operator as a token above all others. */
enum { OPERATORS = 1000 };

static const Spelling marks[] = {
    {"(", TOKEN_OPEN},  {")", TOKEN_CLOSE},  {",", TOKEN_COMMA}, {"->", TOKEN_ARROW},
    {"→", TOKEN_ARROW}, {"~>", TOKEN_ARROW}, {"⇝", TOKEN_ARROW}, {";", TOKEN_SEMICOLON},
    {"==", OPERATORS + OPERATOR_EQUAL},   {"!=", OPERATORS + OPERATOR_UNEQUAL},
    {"<=", OPERATORS + OPERATOR_AT_MOST}, {">=", OPERATORS + OPERATOR_AT_LEAST},
    {"<", OPERATORS + OPERATOR_LESS},     {">", OPERATORS + OPERATOR_GREATER},
    {"+", OPERATORS + OPERATOR_ADD},      {"-", OPERATORS + OPERATOR_SUBTRACT},
    {"*", OPERATORS + OPERATOR_MULTIPLY}, {"/", OPERATORS + OPERATOR_DIVIDE},
    {"%", OPERATORS + OPERATOR_MODULO},
    {".", TOKEN_DOT},   {"=", TOKEN_EQUALS}, {"|", TOKEN_BAR},   {NULL, 0}};

static const Lexicon lexicon = {.comments = {{"--", "\n"}},
                                .keywords = keywords,
                                .marks = marks,
                                .name = TOKEN_NAME,
                                .number = TOKEN_DIGITS,
                                .unknown = TOKEN_FUN_YYUNDEF,
                                .end = TOKEN_END};

static int fun_yylex(FUN_YYSTYPE *value, Site *site, Parser *parser) {
    int token = scanner_scan(&parser->scanner, parser->file, &value->name, site, TOKEN_FUN_YYerror);
    if (token >= OPERATORS) {
        value->op = (Operator)(token - OPERATORS);
        return value->op == OPERATOR_ADD        ? TOKEN_PLUS
               : value->op == OPERATOR_SUBTRACT ? TOKEN_MINUS
               : value->op < OPERATOR_LESS      ? TOKEN_MULTIPLIES
                                                : TOKEN_COMPARES;
    }
    if (token != TOKEN_NAME || !is_capitalised(&parser->scanner))
        return token;
    return *parser->scanner.cursor.at == '(' ? TOKEN_CALLED : TOKEN_CONSTANT;
}

#define TYPE_STARTS YYSYMBOL_NAME, YYSYMBOL_CONSTANT, YYSYMBOL_CALLED, YYSYMBOL_OPEN
#define ATOM_STARTS TYPE_STARTS, YYSYMBOL_FIX, YYSYMBOL_DIGITS

REPORT_SYNTAX_ERRORS(
    PHRASE("a term", ATOM_STARTS, YYSYMBOL_MINUS, YYSYMBOL_FN, YYSYMBOL_LET, YYSYMBOL_LETREC,
           YYSYMBOL_CASE),
    PHRASE("a term", ATOM_STARTS, YYSYMBOL_MINUS), PHRASE("a term", ATOM_STARTS),
    PHRASE("an operator", YYSYMBOL_PLUS, YYSYMBOL_MINUS, YYSYMBOL_MULTIPLIES, YYSYMBOL_COMPARES),
    PHRASE("an operator", YYSYMBOL_PLUS, YYSYMBOL_MINUS, YYSYMBOL_MULTIPLIES),
    PHRASE("a type", TYPE_STARTS),
    PHRASE("a constructor", YYSYMBOL_CONSTANT, YYSYMBOL_CALLED))

const TreeGrammar fun_grammar = {&lexicon, fun_yyparse};
