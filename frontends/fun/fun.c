/* The fun language. Each term of a text is a job, under the definitions before it and all the
 * types. */
#include "frontends/fun/fun.h"

#include "frontends/fun/needs.h"
#include "frontends/language.h"
#include "frontends/syntax/history.h"

#include <string.h>

typedef struct {
    History history;
    Tree tree; /* of the earlier texts and the latest */
    Needs needs;
    TreeRef next; /* the statement from which to look for a term */
} Session;

static void *open_session(Context *context) {
    Session *self = memory_new(context, sizeof *self);
    if (self)
        *self = (Session){
            .history.context = context, .tree.context = context, .needs.tree = &self->tree};
    return self;
}

static void close_session(void *session) {
    Session *self = session;
    history_destroy(&self->history);
    needs_destroy(&self->needs);
    tree_destroy(&self->tree);
    memory_free(self->tree.context, self);
}

static bool add_text(Session *self, const char *text, Position start) {
    Siblings added = {0};
    if (!tree_parse(&self->tree, &fun_grammar, text, start, &added))
        return false;
    self->next = added.first;
    for (TreeRef at = added.first; at; at = tree_at(&self->tree, at)->next)
        if (!needs_add(&self->needs, at))
            return false;
    return true;
}

static bool declares_booleans(const Session *self) {
    const Tree *tree = &self->tree;
    for (TreeRef at = 1; at < tree->nodes.count; at++) {
        uint32_t kind = tree_at(tree, at)->kind;
        if (kind == FUN_TYPE
                ? strcmp(tree_name(tree, at), "Bool") == 0
                : kind == FUN_CONSTRUCTOR && (strcmp(tree_name(tree, at), "True") == 0 ||
                                              strcmp(tree_name(tree, at), "False") == 0))
            return true;
    }
    return false;
}

/* The caller destroys `*term` even if this fails. */
static bool check(const Session *self, TreeRef body, RhoTerm **term) {
    Context *context = self->tree.context;
    *term = memory_new(context, sizeof(RhoTerm));
    TreeRef types = 0;
    if (!*term || !tree_init(&(*term)->tree, context))
        return false;
    (*term)->tree.all_names = &self->tree.names;
    bool is_sound = needs_gather(&self->needs, body, *term, &types) &&
                    rho_resolve(&(*term)->tree, (*term)->root, false) &&
                    fun_check_types(*term, types) && fun_check_overlaps(*term);
    (*term)->tree.all_names = NULL;
    return is_sound;
}

/* The names of the constructors go with the job, for whoever prints its result. */
static bool begin(Job *job, Position start) {
    const RhoTerm *term = job->rho;
    Text reading = {0};
    bool going = text_append(job->context, &reading, "value", strlen("value"));
    for (size_t i = 0; going && i < term->constructors.count; i++) {
        const char *name = symbols_spelling(&term->tree.names, term->constructors.at[i].name);
        going = text_append(job->context, &reading, " ", 1) &&
                text_append(job->context, &reading, name, strlen(name));
    }
    going = going && job_begin(job, reading.at, start);
    memory_free(job->context, reading.at);
    return going;
}

static bool is_term(const Session *self, TreeRef statement) {
    return tree_at(&self->tree, statement)->kind < RHO_KINDS;
}

static bool read_more(void *session, Job *job) {
    Session *self = session;
    TreeRef body = self->next;
    while (body && !is_term(self, body))
        body = tree_at(&self->tree, body)->next;
    self->next = tree_at(&self->tree, body)->next;
    return !body ||
           (check(self, body, &job->rho) && fun_remove_groups(job->rho) && fun_flatten(job->rho) &&
            fun_lower(job->rho, &job->term) && begin(job, tree_position(&self->tree, body)));
}

static bool parse_all(Session *self, const char *text, Position start) {
    const History *history = &self->history;
    tree_destroy(&self->tree);
    needs_destroy(&self->needs);
    self->needs = (Needs){.tree = &self->tree};
    bool going = tree_init(&self->tree, history->context);
    for (size_t i = 0; going && i < history->texts.count; i++)
        going = add_text(self, history->texts.at[i].text, past_start(&history->texts.at[i]));
    going = going && add_text(self, text, start);
    TreeRef first = self->next;
    going = going && (declares_booleans(self) ||
                      add_text(self, "type Bool = False | True", (Position){"<built-in>", 1, 1}));
    self->next = going ? first : 0;
    return going;
}

static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    Session *self = session;
    RhoTerm *definitions = NULL;
    bool going =
        parse_all(self, text, start) && check(self, 0, &definitions) &&
        (role == ROLE_LINE || role == ROLE_LAST || history_add(&self->history, text, start));
    rho_term_destroy(definitions);
    self->next = going && role != ROLE_DEFINITIONS ? self->next : 0;
    going = going && read_more(self, job);
    if (going && !job->begun && role == ROLE_LAST)
        context_notice(job->context, "there is nothing to evaluate; -e gives a term");
    return going;
}

static bool list_names(void *session, Symbols *names) {
    Session *self = session;
    bool going = parse_all(self, "", (Position){"", 1, 1});
    for (Symbol name = 0; going && name < self->tree.names.entries.count; name++)
        going =
            !map_get(&self->needs.newest, name) ||
            symbols_include(self->tree.context, names, symbols_spelling(&self->tree.names, name));
    for (TreeRef at = 1; going && at < self->tree.nodes.count; at++)
        going = tree_at(&self->tree, at)->kind != FUN_CONSTRUCTOR ||
                symbols_include(self->tree.context, names, tree_name(&self->tree, at));
    return going;
}

const Language fun_language = {.name = "fun",
                               .extension = ".fun",
                               .has_definitions = true,
                               .open = open_session,
                               .close = close_session,
                               .read = read_text,
                               .read_more = read_more,
                               .list_names = list_names};
