/* A session of the λ language. The outermost lets of each input join one chain, and each new term
 * is lowered as the body of that chain. */
#include "frontends/lambda/lambda.h"

typedef struct {
    Syntax syntax;
    SyntaxRef last_definition; /* the chain starts at node 0, whose body is the first let */
} Session;

static void close_session(void *opaque) {
    Session *session = opaque;
    syntax_destroy(&session->syntax);
    memory_free(session->syntax.context, session);
}

static void *open_session(Context *context) {
    Session *session = memory_new(context, sizeof *session);
    if (!session || syntax_init(&session->syntax, context))
        return session;
    close_session(session);
    return NULL;
}

static bool read_text(void *opaque, const char *text, Position start, Role role, Job *job) {
    Session *session = opaque;
    Syntax *syntax = &session->syntax;
    size_t old_nodes = syntax->nodes.count;
    size_t old_symbols = syntax->symbols.entries.count;
    SyntaxRef last = session->last_definition;
    SyntaxRef body = 0;
    bool done = lambda_parse(syntax, text, start, role, &body);
    if (done) {
        SyntaxNode *nodes = syntax->nodes.at;
        for (nodes[last].body = body; nodes[body].kind == SYNTAX_LET; body = nodes[body].body)
            last = body;
        done = !body || role == ROLE_DEFINITIONS ||
               (syntax_lower(syntax, nodes[0].body, &job->term) && job_begin(job, "term", start));
    }
    if (done && role != ROLE_LINE) {
        session->last_definition = last;
    } else {
        syntax->nodes.count = old_nodes;
        symbols_truncate(syntax->context, &syntax->symbols, old_symbols);
    }
    return done;
}

const Language lambda_language = {.name = "lambda",
                                  .extension = ".lam",
                                  .has_definitions = true,
                                  .open = open_session,
                                  .close = close_session,
                                  .read = read_text};
