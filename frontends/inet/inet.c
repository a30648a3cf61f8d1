/* The inet language. A text is one job, which has the rules of the earlier texts too. */
#include "frontends/inet/inet.h"
#include "frontends/inet/history.h"
#include "frontends/language.h"

static void *open_session(Context *context) {
    History *history = memory_new(context, sizeof *history);
    if (history)
        history->context = context;
    return history;
}

static void close_session(void *session) {
    History *history = session;
    history_destroy(history);
    memory_free(history->context, history);
}

static bool has_work(const NetProgram *program) {
    for (size_t i = 0; i < program->statements.count; i++) {
        NetStatement statement = program->statements.at[i];
        if (!statement.is_silent && tree_at(&program->tree, statement.node)->kind != INET_RULE)
            return true;
    }
    return false;
}

/* NULL on failure. */
static NetProgram *read_history(const History *history) {
    NetProgram *program = net_program_new(history->context);
    for (size_t i = 0; program && i < history->texts.count; i++) {
        program->skips_nets = history->texts.at[i].has_failed;
        if (!net_program_read(program, history->texts.at[i].text,
                              past_start(&history->texts.at[i]))) {
            net_program_destroy(program);
            return NULL;
        }
        program->skips_nets = false;
    }
    return program;
}

static void note_failure(void *session) {
    History *history = session;
    if (history->texts.count)
        ARRAY_LAST(history->texts).has_failed = true;
}

static bool list_names(void *session, Symbols *names) {
    NetProgram *program = read_history(session);
    bool going = program;
    for (AgentId id = ID_ERASER; going && id < program->agents.count; id++)
        going = *net_agent_name(program, id) == '_' ||
                symbols_include(program->tree.context, names, net_agent_name(program, id));
    net_program_destroy(program);
    return going;
}

static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    History *history = session;
    NetProgram *program = read_history(history);
    bool going = program && net_program_read(program, text, start) &&
                 (role == ROLE_LINE || role == ROLE_LAST || history_add(history, text, start));
    if (going && role != ROLE_DEFINITIONS && has_work(program)) {
        job_become(job, JOB_NET);
        job->net = program;
        return job_begin(job, start);
    }
    if (going && role == ROLE_LAST)
        context_notice(history->context, "there is nothing to evaluate; -e gives a net");
    net_program_destroy(program);
    return going;
}

const Language inet_language = {.name = "inet",
                                .summary = "interaction nets, as Inpla writes them",
                                .extension = ".in",
                                .has_definitions = true,
                                .open = open_session,
                                .close = close_session,
                                .read = read_text,
                                .list_names = list_names,
                                .note_failure = note_failure};
