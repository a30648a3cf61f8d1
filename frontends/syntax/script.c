#include "frontends/syntax/script.h"

#include "frontends/syntax/definitions.h"
#include "frontends/syntax/load.h"
#include "frontends/syntax/slips.h"

#include <stdio.h>
#include <string.h>

/* How much there was before the latest text. */
typedef struct {
    size_t nodes, details, symbols, files, definitions;
} Extent;

struct Script {
    const Dialect *dialect;
    Syntax syntax;
    Scope scope;
    Definitions definitions;
    ARRAY(Statement) pending; /* the next one last */
    Role role;
    Extent before;
    Slips slips;
    unsigned notices;
    Wishes wishes;
    bool has_evaluated;
};

void script_close(void *session) {
    Script *self = session;
    Context *context = self->syntax.context;
    syntax_destroy(&self->syntax);
    slips_destroy(context, &self->slips);
    scope_destroy(context, &self->scope);
    definitions_destroy(context, &self->definitions);
    MEMORY_FREE_ALL(context, self->pending.at, self);
}

void *script_open(Context *context, const Dialect *dialect) {
    Script *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->dialect = dialect;
    self->role = ROLE_LAST;
    if (!syntax_init(&self->syntax, context)) {
        script_close(self);
        return NULL;
    }
    self->syntax.has_data = !dialect->is_pure;
    return self;
}

bool script_add(Parser *parser, Statement statement) {
    statement.first = statement.first ? statement.first : parser->first_node;
    statement.end = parser->first_node =
        statement.end ? statement.end : (SyntaxRef)parser->syntax->nodes.count;
    return ARRAY_PUSH(parser->syntax->context, parser->script->pending, statement);
}

SyntaxRef script_integer(Parser *parser, Site site, Symbol digits) {
    Syntax *syntax = parser->syntax;
    const char *at = symbols_spelling(&syntax->symbols, digits);
    uint64_t value = 0;
    if (scan_number(&at, &value) && value <= INT64_MAX)
        return syntax_constant(syntax, site, VALUE_INTEGER, (int64_t)value);
    return FAIL_AT(syntax->context, syntax_position(syntax, site),
                   "this integer does not fit in 64 bits");
}

/* The text's statements come before all that are pending. */
static bool parse(Script *self, const char *text, Position start, unsigned loads) {
    Syntax *syntax = &self->syntax;
    Parser parser = {.script = self,
                     .syntax = syntax,
                     .scope = &self->scope,
                     .notices = &self->notices,
                     .role = self->role,
                     .first_node = (SyntaxRef)syntax->nodes.count,
                     .scanner = {.cursor = {syntax->context, text, start},
                                 .lexicon = self->dialect->lexicon,
                                 .symbols = &syntax->symbols}};
    size_t first = self->pending.count;
    if (!symbols_intern(syntax->context, &syntax->files, start.origin, strlen(start.origin),
                        &parser.file) ||
        self->dialect->parse(&parser) != 0)
        return false;
    for (size_t low = first, high = self->pending.count; low < high--; low++) {
        Statement kept = self->pending.at[low];
        self->pending.at[low] = self->pending.at[high];
        self->pending.at[high] = kept;
        self->pending.at[low].loads = self->pending.at[high].loads = loads;
    }
    return true;
}

static bool load(Script *self, Statement statement) {
    Syntax *syntax = &self->syntax;
    Loaded file = {0};
    bool loaded = load_file(syntax->context, symbols_spelling(&syntax->symbols, statement.name),
                            syntax_position(syntax, statement.site), statement.loads, &file) &&
                  parse(self, file.text.at, (Position){file.path.at, 1, 1}, statement.loads + 1);
    MEMORY_FREE_ALL(syntax->context, file.path.at, file.text.at);
    return loaded;
}

static bool check_names(Script *self, SyntaxRef root) {
    return !self->dialect->checks_names || scope_check(&self->scope, &self->syntax, root);
}

static Stretch nodes_of(Statement statement) {
    return (Stretch){statement.node, statement.first, statement.end};
}

static bool define(Script *self, Statement statement) {
    SyntaxNode node = self->syntax.nodes.at[statement.node];
    if (!check_names(self, node.operand) || !scope_add(&self->scope, &self->syntax, node.name))
        return false;
    if (definitions_add(&self->definitions, &self->syntax, nodes_of(statement)))
        return true;
    scope_remove(&self->scope, node.name);
    return false;
}

/* A pure term whose normal form is wanted is just what the λ language gives. */
static bool evaluate(Script *self, Statement statement, Job *job) {
    Syntax *syntax = &self->syntax;
    const Settings *settings = &syntax->context->settings;
    if (!check_names(self, statement.node))
        return false;
    if (self->role == ROLE_DEFINITIONS)
        return true;
    SyntaxRef whole = definitions_enclose(&self->definitions, syntax, nodes_of(statement));
    Position start = syntax_position(syntax, statement.site);
    self->has_evaluated = true;
    if (!whole || !job_become(job, JOB_TERM) || !syntax_lower(syntax, whole, &job->term) ||
        (settings->output.print == PRINT_NAMED &&
         !definitions_give_names(&self->definitions, syntax, job)))
        return false;
    job->wishes = self->wishes;
    job->strong = self->dialect->is_strong || settings->output.strong ||
                  (settings->output.print != PRINT_TERM && settings->output.print != PRINT_NONE);
    if (self->dialect->is_pure && start.origin)
        slips_notice(&self->slips, &self->definitions, self->before.definitions, syntax, &job->term,
                     start);
    return job_begin(job, start);
}

static void give_notice(const Script *self, Statement statement) {
    Position at = syntax_position(&self->syntax, statement.site);
    char message[ERROR_CAPACITY];
    snprintf(message, sizeof message, "%.500s:%u:%u: #%.40s %s", at.origin, statement.site.line,
             statement.site.column, symbols_spelling(&self->syntax.symbols, statement.name),
             statement.notice);
    context_notice(self->syntax.context, message);
}

/* As in BOHM, 1 is at once. There 0 asks at a menu, and the policy that is left is never. */
static void choose_policy(Script *self, Statement statement) {
    const char *digits = symbols_spelling(&self->syntax.symbols, statement.name);
    uint64_t nodes = 0;
    self->wishes.has_collect_above = true;
    self->wishes.collect_above =
        !scan_number(&digits, &nodes) || !nodes ? UNLIMITED : nodes - (nodes == 1);
}

static bool perform(Script *self, Statement statement, Job *job) {
    switch (statement.kind) {
    case STATEMENT_DEFINE:
        return define(self, statement);
    case STATEMENT_EVALUATE:
        return evaluate(self, statement, job);
    case STATEMENT_LOAD:
        return load(self, statement);
    case STATEMENT_STATISTICS:
        self->wishes.statistics = true;
        break;
    case STATEMENT_COLLECT:
        choose_policy(self, statement);
        break;
    case STATEMENT_NOTICE:
        give_notice(self, statement);
        break;
    }
    return true;
}

/* What follows a failure may need what it would have defined, so the rest of the text goes. */
bool script_read_more(void *session, Job *job) {
    Script *self = session;
    bool going = true;
    while (going && self->pending.count && !job->begun)
        going = perform(self, ARRAY_POP(self->pending), job);
    self->pending.count = going ? self->pending.count : 0;
    return going;
}

bool script_list_names(void *session, Symbols *names) {
    const Script *self = session;
    const Syntax *syntax = &self->syntax;
    for (size_t i = 0; i < self->definitions.all.count; i++) {
        Symbol name = syntax->nodes.at[self->definitions.all.at[i].nodes.root].name;
        const char *spelling = symbols_spelling(&syntax->symbols, name);
        if (*spelling && !symbols_include(syntax->context, names, spelling))
            return false;
    }
    return true;
}

static void forget_text(Script *self) {
    Syntax *syntax = &self->syntax;
    while (self->definitions.all.count > self->before.definitions)
        scope_remove(&self->scope, definitions_pop(&self->definitions, syntax));
    syntax->nodes.count = self->before.nodes;
    syntax->details.count = self->before.details;
    symbols_truncate(&syntax->symbols, self->before.symbols);
    symbols_truncate(&syntax->files, self->before.files);
    self->pending.count = 0;
}

static void begin_text(Script *self, Role role) {
    Syntax *syntax = &self->syntax;
    if (self->role == ROLE_LINE)
        forget_text(self);
    self->role = role;
    self->notices = role == ROLE_LINE ? self->notices : 0;
    self->before =
        (Extent){syntax->nodes.count, syntax->details.count, syntax->symbols.entries.count,
                 syntax->files.entries.count, self->definitions.all.count};
}

/* The nodes keep their order, so each part is `shift` further on. */
static bool import_node(Script *self, const Syntax *from, SyntaxNode node, SyntaxRef shift) {
    Syntax *syntax = &self->syntax;
    bool is_leaf = !node.body;
    bool has_name = node.kind != SYNTAX_APPLY && node.kind < SYNTAX_CONSTANT;
    Detail detail = {0};
    if (is_leaf ? !has_name : node.kind == SYNTAX_APPLY && node.site)
        detail = from->details.at[is_leaf ? node.detail : node.site - 1];
    if (!site_move(syntax->context, &from->files, &syntax->files, &detail.site) ||
        (has_name && !lexicon_intern(syntax->context, self->dialect->lexicon, &syntax->symbols,
                                     symbols_spelling(&from->symbols, node.name),
                                     from->symbols.entries.at[node.name].size, &node.name)))
        return false;
    if (is_leaf)
        return syntax_leaf(syntax, node.kind, node.name, detail);
    node.body += shift;
    node.operand += node.operand ? shift : 0;
    return has_name ? syntax_add(syntax, node)
                    : syntax_apply(syntax, detail.site, node.body, node.operand);
}

static bool import(Script *self, const Built *built, Statement *statement) {
    Syntax *syntax = &self->syntax;
    SyntaxRef shift = (SyntaxRef)syntax->nodes.count - 1;
    *statement = (Statement){STATEMENT_EVALUATE, .node = built->root + shift, .first = shift + 1};
    for (size_t at = 1; at < built->syntax->nodes.count; at++)
        if (!import_node(self, built->syntax, built->syntax->nodes.at[at], shift))
            return false;
    SyntaxNode definition = {self->dialect->is_pure ? SYNTAX_LET : SYNTAX_DEFINITION,
                             .operand = statement->node};
    if (built->name) {
        statement->kind = STATEMENT_DEFINE;
        if (!lexicon_intern(syntax->context, self->dialect->lexicon, &syntax->symbols, built->name,
                            strlen(built->name), &definition.name) ||
            !(statement->node = syntax_add(syntax, definition)))
            return false;
    }
    statement->end = (SyntaxRef)syntax->nodes.count;
    return true;
}

bool script_read_built(void *session, const Built *built, Job *job) {
    Script *self = session;
    Statement statement;
    begin_text(self, built->name ? ROLE_DEFINITIONS : ROLE_LINE);
    if (import(self, built, &statement) && perform(self, statement, job))
        return true;
    forget_text(self);
    return false;
}

bool script_read(void *session, const char *text, Position start, Role role, Job *job) {
    Script *self = session;
    Syntax *syntax = &self->syntax;
    begin_text(self, role);
    if (!parse(self, text, start, 0)) {
        forget_text(self);
        return false;
    }
    if (!script_read_more(self, job))
        return false;
    if (role == ROLE_LAST && !self->has_evaluated)
        context_notice(syntax->context, "there is nothing to evaluate; -e gives an expression");
    return true;
}
