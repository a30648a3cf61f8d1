/* The two languages of automata. A text gives one job that lists words, or under --accept one job
 * for each line, as the lines arrive. */
#include "base/source.h"
#include "frontends/automaton/automaton.h"

typedef struct {
    Automaton automaton;
    Source *lines;
    Text line;
} Session;

static void *open_session(Context *context) {
    Session *session = memory_new(context, sizeof *session);
    if (session)
        session->automaton.context = context;
    return session;
}

static void stop_accepting(Session *session) {
    source_close(session->lines);
    session->lines = NULL;
}

static void close_session(void *opaque) {
    Session *session = opaque;
    Context *context = session->automaton.context;
    automaton_clear(&session->automaton);
    stop_accepting(session);
    memory_free(context, session->line.at);
    memory_free(context, session);
}

static bool read_with(bool (*parse)(Automaton *, Cursor *), Session *session, Cursor cursor,
                      Role role, Job *job) {
    Automaton *automaton = &session->automaton;
    const char *accept = job->context->settings.input.accept;
    Position start = cursor.position;
    automaton_clear(automaton);
    if (!parse(automaton, &cursor) || !automaton_finish(automaton))
        return false;
    if (!automaton->states)
        return role != ROLE_LAST ||
               cursor_expected(&cursor, parse == regex_parse
                                            ? "a pattern, such as () for the empty word"
                                            : "a table");
    if (!*accept)
        return job_begin_actions(job, READING_WORDS, start) &&
               automaton_encode(automaton, NULL, &job->input);
    session->lines = source_open(job->context, accept);
    job->context->error.located = true; /* a failure there is not about this text */
    return session->lines;
}

static bool read_table(void *session, const char *text, Position start, Role role, Job *job) {
    return read_with(table_parse, session, (Cursor){job->context, text, start}, role, job);
}

static bool read_regex(void *session, const char *text, Position start, Role role, Job *job) {
    return read_with(regex_parse, session, (Cursor){job->context, text, start}, role, job);
}

static bool read_line(void *opaque, Job *job) {
    Session *session = opaque;
    if (!session->lines)
        return true;
    Position start = source_position(session->lines);
    bool found = false;
    session->line.count = 0;
    bool read = source_line(session->lines, &session->line, &found);
    if (!found || !source_skip_bad_line(session->lines))
        stop_accepting(session);
    if (!read || !found)
        return read;
    return job_begin_actions(job, READING_ACCEPT, start) &&
           automaton_encode(&session->automaton, &(Cursor){job->context, session->line.at, start},
                            &job->input);
}

const Language automaton_language = {.name = "automaton",
                                     .summary = "finite automata, as tables",
                                     .extension = ".fa",
                                     .has_acceptors = true,
                                     .open = open_session,
                                     .close = close_session,
                                     .read = read_table,
                                     .read_more = read_line};
const Language regex_language = {.name = "regex",
                                 .summary = "regular expressions",
                                 .extension = ".re",
                                 .has_acceptors = true,
                                 .open = open_session,
                                 .close = close_session,
                                 .read = read_regex,
                                 .read_more = read_line};
