/* The λ language as a script. Its definitions are those at the top of a text, and the outermost
 * lets of its last term. */
#include "frontends/lambda/lambda.h"

#include "frontends/syntax/script.h"

static const char prelude[] = {
#include "prelude.lam.inc"
};

typedef struct {
    Parser *parser;
    LambdaText text;
    Cursor whole;
    ARRAY(Statement) statements;
    Chain lets; /* all the definitions so far, each of which is the body of the one before */
    bool has_term;
} Attempt;

static bool widen(void *statement, Visit visit) {
    Statement *self = statement;
    self->first = visit.node < self->first ? visit.node : self->first;
    self->end = visit.node >= self->end ? visit.node + 1 : self->end;
    return true;
}

/* The grammar makes the node of a let just after those of its value. In a loose text the lets may
 * have been sorted, so their nodes are looked for. */
static bool add_statement(Attempt *self, StatementKind kind, SyntaxRef at, uint32_t line) {
    Syntax *syntax = self->parser->syntax;
    bool defines = kind == STATEMENT_DEFINE;
    Statement statement = {kind, {self->parser->file, line, 1}, at, .end = defines ? at + 1 : 0};
    statement.first = self->text.is_loose ? at : 0;
    self->has_term |= !defines;
    if (defines)
        self->lets = chain_join(syntax, self->lets, (Chain){at, at});
    return (!self->text.is_loose ||
            scope_walk(self->text.scope, syntax, defines ? syntax->nodes.at[at].operand : at, widen,
                       &statement)) &&
           ARRAY_PUSH(syntax->context, self->statements, statement);
}

/* The outermost lets become definitions. */
static bool add_lets_and_term(Attempt *self, SyntaxRef at, uint32_t line) {
    const Syntax *syntax = self->parser->syntax;
    for (; syntax->nodes.at[at].kind == SYNTAX_LET; at = syntax->nodes.at[at].body)
        if (!add_statement(self, STATEMENT_DEFINE, at, line))
            return false;
    return !at || add_statement(self, STATEMENT_EVALUATE, at, line);
}

/* Takes the clauses that all see each other: up to a second definition of a name, or to one that is
 * made in turn. Their definitions come first. */
static bool add_section(Attempt *self, size_t *next) {
    Syntax *syntax = self->parser->syntax;
    const Clause *clauses = self->text.clauses.at;
    size_t count = self->text.clauses.count;
    size_t first = *next;
    Chain lets = {0};
    Map names = {0};
    bool going = true;
    for (; going && *next < count; ++*next) {
        Clause clause = clauses[*next];
        Symbol name = syntax->nodes.at[clause.node].name;
        if (*next > first && clause.kind &&
            (clause.kind == KIND_DEFINE_IN_TURN || clauses[first].kind == KIND_DEFINE_IN_TURN ||
             map_get(&names, name)))
            break;
        lets =
            chain_join(syntax, lets, clause.kind ? (Chain){clause.node, clause.node} : (Chain){0});
        going = !clause.kind || map_set(syntax->context, &names, name, true);
    }
    map_destroy(syntax->context, &names);
    going = going && group_order(syntax, self->text.scope, &lets) &&
            add_lets_and_term(self, lets.first, clauses[first].line);
    for (const Clause *at = clauses + first; going && at < clauses + *next; at++)
        going = at->kind || (at == clauses + count - 1
                                 ? add_lets_and_term(self, at->node, at->line)
                                 : add_statement(self, STATEMENT_EVALUATE, at->node, at->line));
    return going;
}

/* The text is reviewed as one term: its own, side by side, under all its definitions. */
static bool review(Attempt *self) {
    Syntax *syntax = self->parser->syntax;
    SyntaxRef terms = 0;
    for (size_t i = 0; i < self->statements.count; i++) {
        Statement statement = self->statements.at[i];
        if (statement.kind == STATEMENT_EVALUATE &&
            !(terms =
                  terms ? syntax_apply(syntax, (Site){0}, terms, statement.node) : statement.node))
            return false;
    }
    SyntaxRef root = chain_enclose(syntax, self->lets, terms);
    return !root || lambda_review(&self->text, root, self->whole, self->parser->notices);
}

static bool check_has_term(Attempt *self) {
    Role role = self->text.role;
    return self->has_term || (role != ROLE_LAST && (role != ROLE_LINE || !self->lets.first)) ||
           FAIL_AT(self->whole.context, self->text.scanner.start_position,
                   "expected a term, found the end") ||
           error_want_more(self->whole.context);
}

/* `*reached` is how far it came, and `*only_defines` tells whether it lacked just a term. */
static bool attempt(Parser *parser, bool is_loose, const char **reached, bool *only_defines) {
    Context *context = parser->syntax->context;
    Attempt self = {parser,
                    {parser->syntax, parser->scope, parser->scanner, .role = parser->role},
                    .whole = parser->scanner.cursor};
    self.text.scanner.lexicon = is_loose ? &loose_lexicon : &plain_lexicon;
    self.text.scanner.start = self.whole.at;
    bool going = (!is_loose || loose_scan(&self.text)) && lambda_parse(&self.text);
    for (size_t next = 0; going && next < self.text.clauses.count;)
        going = add_section(&self, &next);
    *only_defines = going && self.lets.first && !self.has_term;
    going = going && check_has_term(&self) && review(&self);
    for (size_t i = 0; going && i < self.statements.count; i++)
        going = script_add(parser, self.statements.at[i]);
    *reached = self.text.scanner.start;
    map_destroy(context, &self.text.undotted);
    MEMORY_FREE_ALL(context, self.text.tokens.at, self.text.clauses.at, self.statements.at);
    return going;
}

/* If both notations refuse a text, the error is that of the one that has read more of it. */
static int parse(Parser *parser) {
    Context *context = parser->syntax->context;
    const char *reached[2] = {parser->scanner.cursor.at, NULL};
    bool only_defines = false;
    bool tries_plain = !context->settings.input.has_letters;
    if (tries_plain && attempt(parser, false, &reached[0], &only_defines))
        return 0;
    Error plain = context->error;
    if (tries_plain && plain.status != LAMSTAR_BAD_INPUT)
        return 1;
    parser->syntax->nodes.count = parser->first_node;
    if (attempt(parser, true, &reached[1], &only_defines))
        return 0;
    if (tries_plain && context->error.status == LAMSTAR_BAD_INPUT && reached[1] <= reached[0])
        context->error = plain;
    if (only_defines)
        error_append(context, "; definitions need a term, after 'in' or %s",
                     parser->role == ROLE_LAST ? "from -e" : "a ';', unless they are loaded");
    return 1;
}

static void *open_session(Context *context) {
    static const Dialect dialect = {
        .lexicon = &plain_lexicon, .parse = parse, .is_pure = true, .is_strong = true};
    return script_open(context, &dialect);
}

const Language lambda_language = {.name = "lambda",
                                  .summary = "the λ-calculus, with let and numerals",
                                  .extension = ".lam",
                                  .prelude = prelude,
                                  .open = open_session,
                                  SCRIPT_MEMBERS};
