/* The rho language. Each term of a text is a job. */
#include "frontends/rho/rho.h"

#include "frontends/language.h"

typedef struct {
    Tree tree;
    TreeRef next;
} Session;

static void *open_session(Context *context) {
    Session *self = memory_new(context, sizeof *self);
    if (self)
        self->tree.context = context;
    return self;
}

static void close_session(void *session) {
    Session *self = session;
    tree_destroy(&self->tree);
    memory_free(self->tree.context, self);
}

static bool read_more(void *session, Job *job) {
    Session *self = session;
    TreeRef root = self->next;
    if (!root)
        return true;
    self->next = tree_at(&self->tree, root)->next;
    job_become(job, JOB_RHO);
    job->rho = memory_new(job->context, sizeof(RhoTerm));
    if (!job->rho || !tree_init(&job->rho->tree, job->context))
        return false;
    job->rho->root = tree_import(&job->rho->tree, &self->tree, root);
    return job->rho->root && job_begin(job, tree_position(&self->tree, root));
}

static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    Session *self = session;
    Siblings terms = {0};
    tree_destroy(&self->tree);
    self->next = 0;
    if (!tree_init(&self->tree, job->context) ||
        !tree_parse(&self->tree, &rho_grammar, text, start, &terms))
        return false;
    for (TreeRef at = terms.first; at; at = tree_at(&self->tree, at)->next)
        if (!rho_resolve(&self->tree, at, true))
            return false;
    if (!terms.first && role == ROLE_LAST)
        context_notice(job->context, "there is nothing to evaluate; -e gives a term");
    self->next = terms.first;
    return read_more(self, job);
}

const Language rho_language = {.name = "rho",
                               .summary = "the ρ-calculus",
                               .extension = ".rho",
                               .open = open_session,
                               .close = close_session,
                               .read = read_text,
                               .read_more = read_more};
