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

typedef struct {
    Symbol symbol;
    uint32_t detail;   /* its position, which only --levels on has a use for */
    uint32_t undotted; /* 1 + its token if it follows no dot, or else 0 */
} Name;
}

%code {
struct Parser {
    LambdaText *text;
    Syntax *syntax;
    Scanner scanner;
    int first_token; /* chooses what the text may be */
    size_t taken;    /* tokens */
    TokenKind latest;
    uint64_t latest_line, first_column;
    Position list;     /* the latest, unless that is empty */
    size_t brackets;   /* that are open */
    bool has_lets;
    uint32_t nameless; /* λs that are open */
    uint32_t line;     /* of the clause in hand */
};

#include "frontends/syntax/grammar.h"

static int lambda_yylex(LAMBDA_YYSTYPE *value, Parser *parser);
static SyntaxRef add_name(Parser *parser, Name name);
static SyntaxRef add_cell(Parser *parser, SyntaxRef head, SyntaxRef tail);
static SyntaxRef add_list(Parser *parser, SyntaxRef cells);

#define CLAUSE(node, kind)                                                                         \
    REQUIRE(ARRAY_PUSH(parser->syntax->context, parser->text->clauses, (Clause){node, kind, parser->line}))
#define HIDDEN(number) syntax_add_hidden(parser->syntax, SYNTAX_NAME, number, 0)
}

%union {
    Name name;
    SyntaxRef node;
    Chain chain;
}

%token <name> NAME "a name"
%token LAMBDA "'\\'" DOT "'.'" OPEN "'('" CLOSE "')'"
%token LET "'let'" EQUALS "'='" SEMICOLON "';'" IN "'in'"
%token COMMA "','" CLOSE_LIST "']'" BREAK "a new line"
%token OPEN_LIST OPEN_TUPLE NAMELESS LET_REC DEFINE DEFINE_IN_TURN
%token END 0 "the end"
%token TERM_ONLY TERM_OR_NOTHING TERM_OR_DEFINITIONS CLAUSES

%type <node> term open_term application atom binder nameless definition fields cells
%type <chain> binders definitions sequence

%%

start:
    TERM_ONLY term                          { CLAUSE($2, 0); }
  | TERM_OR_NOTHING term                    { CLAUSE($2, 0); }
  | TERM_OR_NOTHING
  | TERM_OR_DEFINITIONS term                { CLAUSE($2, 0); }
  | TERM_OR_DEFINITIONS LET definitions     { CLAUSE($3.first, 0); }
  | TERM_OR_DEFINITIONS
  | CLAUSES clauses
  ;

clauses: clause | clauses BREAK clause;

clause:
    %empty
  | term                                    { CLAUSE($1, 0); }
  | DEFINE definition                       { CLAUSE($2, KIND_DEFINE); }
  | DEFINE_IN_TURN definition               { CLAUSE($2, KIND_DEFINE_IN_TURN); }
  ;

term:
    application
  | open_term
  | application open_term                   { MAKE($$, SYNTAX_APPLY, .body = $1, .operand = $2); }
  ;

open_term:
    LAMBDA binders DOT term                 { $$ = chain_enclose(parser->syntax, $2, $4); }
  | nameless term                           { parser->nameless--;
                                              $$ = chain_enclose(parser->syntax, (Chain){$1, $1}, $2); }
  | LET definitions IN term                 { $$ = chain_enclose(parser->syntax, $2, $4); }
  | LET_REC definitions IN term             { REQUIRE(group_order(parser->syntax, parser->text->scope, &$2));
                                              $$ = chain_enclose(parser->syntax, $2, $4); }
  ;

application:
    atom
  | application atom                        { MAKE($$, SYNTAX_APPLY, .body = $1, .operand = $2); }
  ;

atom:
    NAME                                    { KEEP($$, add_name(parser, $1)); }
  | OPEN term CLOSE                         { $$ = $2; }
  | OPEN_TUPLE fields CLOSE                 { KEEP($$, syntax_add_hidden(parser->syntax, SYNTAX_LAMBDA, HIDDEN_CHOICE, $2)); }
  | OPEN_LIST CLOSE_LIST                    { KEEP($$, add_list(parser, HIDDEN(HIDDEN_OTHER))); }
  | OPEN_LIST cells CLOSE_LIST              { KEEP($$, add_list(parser, $2)); }
  ;

fields:
    term                                    { KEEP($$, syntax_apply(parser->syntax, (Site){0}, HIDDEN(HIDDEN_CHOICE), $1)); }
  | fields COMMA term                       { MAKE($$, SYNTAX_APPLY, .body = $1, .operand = $3); }
  ;

cells:
    term                                    { KEEP($$, add_cell(parser, $1, HIDDEN(HIDDEN_OTHER))); }
  | term COMMA cells                        { KEEP($$, add_cell(parser, $1, $3)); }
  ;

binders:
    binder                                  { $$ = (Chain){$1, $1}; }
  | binders binder                          { $$ = chain_join(parser->syntax, $1, (Chain){$2, $2}); }
  | binders LAMBDA binder                   { $$ = chain_join(parser->syntax, $1, (Chain){$3, $3}); }
  ;

binder: NAME                                { MAKE($$, SYNTAX_LAMBDA, .name = $1.symbol); };

nameless: NAMELESS                          { KEEP($$, syntax_add_hidden(parser->syntax, SYNTAX_LAMBDA, HIDDEN_NAMELESS + parser->nameless++, 0)); };

definitions: sequence | sequence SEMICOLON;

sequence:
    definition                              { $$ = (Chain){$1, $1}; }
  | sequence SEMICOLON definition           { $$ = chain_join(parser->syntax, $1, (Chain){$3, $3}); }
  ;

definition: NAME EQUALS term                { MAKE($$, SYNTAX_LET, .name = $1.symbol, .operand = $3); };

%%

/* A list is its own right fold, as in the prelude. */
static SyntaxRef add_cell(Parser *parser, SyntaxRef head, SyntaxRef tail) {
    SyntaxRef cons = syntax_apply(parser->syntax, (Site){0}, HIDDEN(HIDDEN_CHOICE), head);
    return syntax_apply(parser->syntax, (Site){0}, cons, tail);
}

static SyntaxRef add_list(Parser *parser, SyntaxRef cells) {
    SyntaxRef inner = cells ? syntax_add_hidden(parser->syntax, SYNTAX_LAMBDA, HIDDEN_OTHER, cells) : 0;
    return inner ? syntax_add_hidden(parser->syntax, SYNTAX_LAMBDA, HIDDEN_CHOICE, inner) : 0;
}

/* Under a nameless λ a number is an index. The parser has taken one token more. */
static SyntaxRef add_name(Parser *parser, Name name) {
    Syntax *syntax = parser->syntax;
    const char *digits = parser->nameless ? symbols_spelling(&syntax->symbols, name.symbol) : "-";
    uint64_t index = 0;
    if (!digits[strspn(digits, "0123456789")])
        return scan_number(&digits, &index) && index < parser->nameless
                   ? HIDDEN(HIDDEN_NAMELESS + parser->nameless - 1 - (uint32_t)index)
                   : FAIL_AT(syntax->context, parser->text->tokens.at[parser->taken - 2].position,
                             "this index is too large: they count from 0, and the λs around it "
                             "number %u", parser->nameless);
    SyntaxRef node = syntax_add(syntax, (SyntaxNode){SYNTAX_NAME, .name = name.symbol, .detail = name.detail});
    return !name.undotted || map_set(syntax->context, &parser->text->undotted, node, name.undotted) ? node : 0;
}

static bool keep_position(const Parser *parser, uint32_t *detail) {
    Syntax *syntax = parser->syntax;
    Position at = parser->scanner.start_position;
    if (syntax->context->settings.engine.levels != LEVELS_ON || !at.origin)
        return true;
    Site site = {0, (uint32_t)at.line, (uint32_t)at.column};
    *detail = (uint32_t)syntax->details.count;
    return symbols_intern(syntax->context, &syntax->files, at.origin, strlen(at.origin), &site.file) &&
           ARRAY_PUSH(syntax->context, syntax->details, (Detail){.site = site});
}

/* The scanner then has the token's place. `≝` is a letter of plain names, but a text that starts
 * as `a ≝` does is not taken for plain. */
static bool take_token(Parser *parser, int *kind, Name *name) {
    Scanner *scanner = &parser->scanner;
    *name = (Name){0};
    parser->taken++;
    if (parser->text->is_loose) {
        const Token *token = &parser->text->tokens.at[parser->taken - 1];
        *kind = (int)token->kind;
        *name = (Name){token->name, .undotted = token->follows_no_dot ? (uint32_t)parser->taken : 0};
        scanner->start = token->start;
        scanner->start_position = token->position;
        scanner->cursor.at = token->end;
        return true;
    }
    if (!scanner_next(scanner, kind, &name->symbol))
        return false;
    if (parser->taken == 2 && parser->latest == KIND_NAME && strncmp(scanner->start, "≝", strlen("≝")) == 0)
        *kind = KIND_UNKNOWN;
    return true;
}

/* A lone name on the first line is likely to be a function, with its arguments below. */
static void note_line(Parser *parser, TokenKind kind) {
    Position at = parser->scanner.start_position;
    if (parser->taken == 1)
        parser->first_column = at.column;
    if (!parser->brackets && !parser->has_lets && parser->taken > 2 && ends_term(parser->latest) &&
        starts_term(kind) && at.column <= parser->first_column && !parser->text->second_term.line)
        parser->text->second_term = at;
    parser->latest_line = at.line;
}

static void note_loose_token(Parser *parser, TokenKind kind) {
    const Scanner *scanner = &parser->scanner;
    if (parser->latest == KIND_BREAK && kind != KIND_BREAK)
        parser->line = (uint32_t)scanner->start_position.line;
    if (kind == KIND_OPEN_LIST)
        parser->list = *scanner->cursor.at == ']' ? (Position){0} : scanner->start_position;
    if (!parser->text->grouping.line &&
        (kind == KIND_OPEN_LIST ? parser->latest == KIND_DOT : parser->latest == KIND_CLOSE_LIST && starts_term(kind)))
        parser->text->grouping = parser->list;
    parser->text->has_commas |= kind == KIND_COMMA;
}

/* Keeps what lambda_review and the clauses need. */
static void note_token(Parser *parser, TokenKind kind) {
    const Scanner *scanner = &parser->scanner;
    if (scanner->start_position.line > parser->latest_line)
        note_line(parser, kind);
    if (parser->text->is_loose)
        note_loose_token(parser, kind);
    if (kind == KIND_OPEN || kind == KIND_OPEN_TUPLE || kind == KIND_OPEN_LIST)
        parser->brackets++;
    else if (kind == KIND_CLOSE || kind == KIND_CLOSE_LIST)
        parser->brackets--;
    else if (kind == KIND_EQUALS)
        parser->text->needs_review = parser->has_lets = true;
    else if (kind == KIND_NAME && scanner->cursor.at - scanner->start > 1)
        parser->text->needs_review = true;
    parser->latest = kind;
}

static int lambda_yylex(LAMBDA_YYSTYPE *value, Parser *parser) {
#define SAME(name) [KIND_##name] = TOKEN_##name
    static const int tokens[] = {
        SAME(END), SAME(NAME), SAME(LAMBDA), SAME(OPEN), SAME(LET), SAME(OPEN_LIST), SAME(CLOSE),
        SAME(CLOSE_LIST), SAME(DOT), SAME(EQUALS), SAME(SEMICOLON), SAME(IN), SAME(COMMA),
        SAME(OPEN_TUPLE), SAME(NAMELESS), SAME(LET_REC), SAME(BREAK), SAME(DEFINE), SAME(DEFINE_IN_TURN),
        [KIND_UNKNOWN] = TOKEN_LAMBDA_YYUNDEF, [KIND_COLON] = TOKEN_LAMBDA_YYUNDEF};
    int first = parser->first_token;
    int kind = 0;
    parser->first_token = 0;
    if (first || !take_token(parser, &kind, &value->name))
        return first ? first : TOKEN_LAMBDA_YYerror;
    note_token(parser, (TokenKind)kind);
    return kind != KIND_NAME || keep_position(parser, &value->name.detail) ? tokens[kind] : TOKEN_LAMBDA_YYerror;
}

REPORT_SYNTAX_ERRORS(PHRASE("a term", YYSYMBOL_OPEN, YYSYMBOL_NAME, YYSYMBOL_LAMBDA, YYSYMBOL_LET,
                            YYSYMBOL_OPEN_LIST, YYSYMBOL_OPEN_TUPLE, YYSYMBOL_NAMELESS, YYSYMBOL_LET_REC),
                     PHRASE("a definition", YYSYMBOL_DEFINE, YYSYMBOL_DEFINE_IN_TURN))

bool lambda_parse(LambdaText *text) {
    static const int first_tokens[] = {[ROLE_LINE] = TOKEN_TERM_OR_NOTHING,
                                       [ROLE_EARLIER] = TOKEN_TERM_OR_DEFINITIONS,
                                       [ROLE_DEFINITIONS] = TOKEN_TERM_OR_DEFINITIONS,
                                       [ROLE_LAST] = TOKEN_TERM_ONLY};
    Parser parser = {text, text->syntax, text->scanner,
                     text->is_loose ? TOKEN_CLAUSES : first_tokens[text->role],
                     .line = (uint32_t)text->scanner.cursor.position.line};
    bool parsed = lambda_yyparse(&parser) == 0;
    text->scanner = parser.scanner;
    return parsed;
}
