/* The fun language. Each term of a text is a job, under the definitions before it and all the
 * types. */
#include "frontends/fun/fun.h"

#include "frontends/fun/needs.h"
#include "frontends/language.h"

#include <string.h>

/* How much the session holds. */
typedef struct {
    size_t nodes, names, files, types, defined;
} Extent;

typedef struct {
    Tree tree; /* of the texts that last, and then of the latest */
    Needs needs;
    Extent lasting;
    TreeRef next; /* the statement from which to look for a term */
} Session;

static Extent extent_of(const Session *self) {
    return (Extent){self->tree.nodes.count, self->tree.names.entries.count,
                    self->tree.files.entries.count, self->needs.types.count,
                    self->needs.names.count};
}

static void forget_latest(Session *self) {
    Tree *tree = &self->tree;
    needs_truncate(&self->needs, self->lasting.types, self->lasting.defined);
    tree->nodes.count = self->lasting.nodes;
    symbols_truncate(&tree->names, self->lasting.names);
    symbols_truncate(&tree->files, self->lasting.files);
    self->next = 0;
}

static void close_session(void *session) {
    Session *self = session;
    needs_destroy(&self->needs);
    tree_destroy(&self->tree);
    memory_free(self->tree.context, self);
}

static void *open_session(Context *context) {
    Session *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->needs.tree = &self->tree;
    if (!tree_init(&self->tree, context)) {
        close_session(self);
        return NULL;
    }
    self->lasting = extent_of(self);
    return self;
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

static bool declares_any(const Session *self, const char *const names[3]) {
    const Tree *tree = &self->tree;
    for (size_t i = 0; i < self->needs.types.count; i++) {
        TreeRef type = self->needs.types.at[i];
        if (strcmp(tree_name(tree, type), names[0]) == 0)
            return true;
        for (TreeRef at = tree_at(tree, type)->child; at; at = tree_at(tree, at)->next)
            if (tree_at(tree, at)->kind == FUN_CONSTRUCTOR &&
                (strcmp(tree_name(tree, at), names[1]) == 0 ||
                 strcmp(tree_name(tree, at), names[2]) == 0))
                return true;
    }
    return false;
}

/* They come after the latest text and never last, since a later text may declare its own. */
static bool add_usual_types(Session *self) {
    static const Position start = {"<built-in>", 1, 1};
    TreeRef next = self->next;
    bool added = (declares_any(self, (const char *[]){"Bool", "False", "True"}) ||
                  add_text(self, "type Bool = False | True", start)) &&
                 (!self->tree.context->settings.input.io ||
                  declares_any(self, (const char *[]){"List", "Nil", "Cons"}) ||
                  add_text(self, "type List a = Nil | Cons(a, List a)", start));
    self->next = next;
    return added;
}

/* The caller destroys `*term` even if this fails. */
static bool check(const Session *self, TreeRef body, RhoTerm **term, FunLists *lists) {
    Context *context = self->tree.context;
    *term = memory_new(context, sizeof(RhoTerm));
    TreeRef types = 0;
    if (!*term || !tree_init(&(*term)->tree, context))
        return false;
    (*term)->tree.all_names = &self->tree.names;
    bool is_sound = needs_gather(&self->needs, body, *term, &types) &&
                    rho_resolve(&(*term)->tree, (*term)->root, false) &&
                    fun_check_types(*term, types, lists) && fun_check_overlaps(*term);
    (*term)->tree.all_names = NULL;
    return is_sound;
}

/* The names of the constructors go with the term, for whoever reads its result. */
static bool name_constructors(const RhoTerm *source, Term *term) {
    for (size_t i = 0; i < source->constructors.count; i++)
        if (!symbols_include(
                term->context, &term->constructors,
                symbols_spelling(&source->tree.names, source->constructors.at[i].name)))
            return false;
    return true;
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
    if (!body || !job_become(job, JOB_FUN))
        return !body;
    if (!check(self, body, &job->source, &job->lists))
        return false;
    job->translate = job->source->has_integers ? NULL : fun_translate;
    return fun_remove_groups(job->source) && fun_flatten(job->source) &&
           fun_lower(job->source, &job->term) && name_constructors(job->source, &job->term) &&
           job_begin(job, tree_position(&self->tree, body));
}

/* The lasting definitions have been checked, so only a text that adds to them calls for that. */
static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    Session *self = session;
    RhoTerm *definitions = NULL;
    forget_latest(self);
    bool going = add_text(self, text, start);
    Extent with_text = extent_of(self);
    bool defines =
        with_text.types > self->lasting.types || with_text.defined > self->lasting.defined;
    going = going && add_usual_types(self) &&
            (!defines || check(self, 0, &definitions, &(FunLists){0}));
    rho_term_destroy(definitions);
    if (going && defines && role != ROLE_LINE && role != ROLE_LAST)
        self->lasting = with_text;
    self->next = going && role != ROLE_DEFINITIONS ? self->next : 0;
    going = going && read_more(self, job);
    if (going && !job->begun && role == ROLE_LAST)
        context_notice(job->context, "there is nothing to evaluate; -e gives a term");
    return going;
}

static bool list_names(void *session, Symbols *names) {
    Session *self = session;
    forget_latest(self);
    bool going = add_usual_types(self);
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
                               .summary = "a typed functional language with patterns",
                               .extension = ".fun",
                               .has_definitions = true,
                               .open = open_session,
                               .close = close_session,
                               .read = read_text,
                               .read_more = read_more,
                               .list_names = list_names};
