/* The two languages of automata. A text gives one job that lists words or that scans, or under
 * --accept one job for each line, as the lines arrive. */
#include "base/source.h"
#include "frontends/automaton/automaton.h"

typedef struct {
    Automaton automaton;
    Source *lines;
    uint64_t line; /* the latest job's, whose rest may be unread */
} Session;

/* Under "run-once", the rest of a longer line is read while its job runs. */
enum { LONGEST_HELD = 1 << 12 };

static void *open_session(Context *context) {
    Session *session = memory_new(context, sizeof *session);
    if (session)
        session->automaton.context = context;
    return session;
}

static void stop_accepting(Session *session) {
    source_close(session->lines);
    session->lines = NULL;
    session->line = 0;
}

static void close_session(void *opaque) {
    Session *session = opaque;
    Context *context = session->automaton.context;
    automaton_clear(&session->automaton);
    stop_accepting(session);
    memory_free(context, session);
}

static bool begin(const Session *session, Reading reading, Position start, Job *job) {
    return job_begin_actions(job, reading, start) &&
           automaton_encode(&session->automaton, reading, &job->input);
}

static bool read_later(const Session *session, InputPlan plan, Job *job) {
    job->reads = plan;
    job->actions.extend = speller_extend;
    return (job->actions.block = speller_copy(&session->automaton));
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
    if (automaton->speller->scans)
        return begin(session, READING_SCAN, start, job) &&
               read_later(session, (InputPlan){IO_TEXT, .path = job->context->settings.input.scan},
                          job);
    if (!*accept)
        return begin(session, READING_WORDS, start, job);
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

/* A source that fails has no more lines. */
static bool read_character(Session *session, uint32_t *code) {
    bool has_read = source_character(session->lines, code);
    if (!has_read || *code == END_OF_TEXT)
        stop_accepting(session);
    return has_read;
}

/* `code` is the line's first character. */
static bool spell_line(Session *session, Position at, uint32_t code, Job *job) {
    const Speller *speller = session->automaton.speller;
    unsigned rounds = 0;
    for (; code != '\n' && code != END_OF_TEXT; at.column++) {
        if (!context_tick(job->context, &rounds) ||
            !input_check_character(job->context, code, at) ||
            !speller_extend(speller, &job->input, at.column - 1, &(int64_t){code}))
            return false;
        if (at.column == LONGEST_HELD && job->context->settings.input.run_once)
            return read_later(
                session, (InputPlan){IO_LINE_END, .source = session->lines, .skipped = at.column},
                job);
        if (!read_character(session, &code))
            return false;
    }
    return speller_extend(speller, &job->input, at.column - 1, NULL);
}

static bool read_line(void *opaque, Job *job) {
    Session *session = opaque;
    uint32_t code = 0;
    while (session->lines && source_position(session->lines).line == session->line)
        if (!read_character(session, &code))
            return false;
    if (!session->lines)
        return true;
    Position start = source_position(session->lines);
    session->line = start.line;
    return read_character(session, &code) &&
           (code == END_OF_TEXT ||
            (begin(session, READING_ACCEPT, start, job) && spell_line(session, start, code, job)));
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
