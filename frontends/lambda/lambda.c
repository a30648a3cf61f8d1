/* A session of the λ language. The outermost lets of each input join one chain, and each new term
 * is lowered as the body of that chain. */
#include "frontends/lambda/lambda.h"

#include "base/suggest.h"

#include <inttypes.h>
#include <stdio.h>

static const char prelude[] = {
#include "prelude.lam.inc"
};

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

static SyntaxRef definition_after(const Session *session, SyntaxRef at) {
    return at == session->last_definition ? 0 : session->syntax.nodes.at[at].body;
}

static const char *name_of(const Session *session, SyntaxRef definition) {
    return symbols_spelling(&session->syntax.symbols, session->syntax.nodes.at[definition].name);
}

static bool list_names(void *opaque, Symbols *names) {
    const Session *session = opaque;
    for (SyntaxRef at = 0; (at = definition_after(session, at));)
        if (!symbols_include(session->syntax.context, names, name_of(session, at)))
            return false;
    return true;
}

/* A free variable is no error, but a word that is nearly a defined name is likely a slip. */
static void notice_slips(const Session *session, const Term *term, Position start) {
    enum { LEAST_LENGTH = 4, MOST_WORDS = 16 };
    const Symbols *words = &term->free_names;
    for (Symbol word = 0; words->entries.count <= MOST_WORDS && word < words->entries.count;
         word++) {
        Suggestion suggestion = {.typed = symbols_spelling(words, word)};
        if (strlen(suggestion.typed) < LEAST_LENGTH || strpbrk(suggestion.typed, "0123456789'"))
            continue;
        for (SyntaxRef at = 0; (at = definition_after(session, at));)
            suggestion_try(&suggestion, name_of(session, at));
        char message[ERROR_CAPACITY];
        snprintf(message, sizeof message,
                 "%.500s:%" PRIu64 ": '%.80s' is a free variable; did you mean '%s'?", start.origin,
                 start.line, suggestion.typed, suggestion.best);
        if (*suggestion.best && suggestion.slips <= 1)
            context_notice(term->context, message);
    }
}

static void hint_at_definitions(Syntax *syntax, const char *text, Position start) {
    Context *context = syntax->context;
    Error error = context->error;
    SyntaxRef first = 0;
    bool has_only_definitions =
        lambda_parse(syntax, text, start, ROLE_DEFINITIONS, &first) && first;
    context->error = error;
    if (has_only_definitions)
        error_append(context, "; definitions need a term, after 'in' or from -e");
}

static bool read_text(void *opaque, const char *text, Position start, Role role, Job *job) {
    Session *session = opaque;
    Syntax *syntax = &session->syntax;
    size_t old_nodes = syntax->nodes.count;
    size_t old_symbols = syntax->symbols.entries.count;
    SyntaxRef last = session->last_definition;
    SyntaxRef body = 0;
    bool done = lambda_parse(syntax, text, start, role, &body);
    if (!done && role == ROLE_LAST && syntax->context->error.wants_more)
        hint_at_definitions(syntax, text, start);
    if (done) {
        SyntaxNode *nodes = syntax->nodes.at;
        for (nodes[last].body = body; nodes[body].kind == SYNTAX_LET; body = nodes[body].body)
            last = body;
        done = !body || role == ROLE_DEFINITIONS ||
               (syntax_lower(syntax, nodes[0].body, &job->term) && job_begin(job, "term", start));
    }
    SyntaxRef before = session->last_definition;
    session->last_definition = last;
    if (done && job->begun)
        notice_slips(session, &job->term, start);
    if (!done || role == ROLE_LINE) {
        session->last_definition = before;
        syntax->nodes.count = old_nodes;
        symbols_truncate(syntax->context, &syntax->symbols, old_symbols);
    }
    return done;
}

const Language lambda_language = {.name = "lambda",
                                  .extension = ".lam",
                                  .prelude = prelude,
                                  .has_definitions = true,
                                  .open = open_session,
                                  .close = close_session,
                                  .read = read_text,
                                  .list_names = list_names};
