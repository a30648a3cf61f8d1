/* lamstar repl */
#include "repl.h"

#include "editor.h"

#include <stdlib.h>
#include <string.h>

void repl_report(Repl *repl, lamstar_status status) {
    if (status)
        report_job(repl->arguments, status, lamstar_error_message(repl->arguments->context));
}

static lamstar_status run_job(Repl *repl, const lamstar_job *job) {
    lamstar_context *context = repl->arguments->context;
    lamstar_stats_reset(context);
    lamstar_status status =
        repl->shows_steps ? show_steps(NULL, job) : lamstar_job_run(job, write_and_flush, stdout);
    if (repl->stats)
        print_stats(context, repl->stats);
    return status;
}

/* After Ctrl-C the rest is still read, for its definitions. */
bool repl_evaluate(Repl *repl, bool may_go_on) {
    lamstar_context *context = repl->arguments->context;
    for (bool is_stopped = false; !repl->has_quit;) {
        lamstar_job *job = NULL;
        lamstar_status status = lamstar_program_next(repl->program, &job);
        if (!job && (!status || (may_go_on && lamstar_error_wants_more(context))))
            return !status;
        status = job && !is_stopped ? run_job(repl, job) : status;
        if (job && (status || is_stopped))
            lamstar_program_note_failure(repl->program);
        lamstar_job_destroy(job);
        if (take_interruption()) {
            is_stopped = true;
            lamstar_clear_interruption(context);
            complain("interrupted");
        } else if (status && status <= LAMSTAR_LIMIT) {
            repl_report(repl, status);
        }
        if (status) /* its threads may be of no more use */
            lamstar_units_leave(context);
        repl->has_quit = status == LAMSTAR_CLOSED;
    }
    return true;
}

/* The lines of the entry in hand. */
typedef struct {
    char *text; /* NULL between entries */
    bool is_block;
    unsigned count; /* of the entries before it */
} Entry;

static bool add_line(Entry *entry, const char *line) {
    char *longer = NULL;
    if (asprintf(&longer, "%s%s%s", entry->text ? entry->text : "", entry->text ? "\n" : "", line) <
        0)
        return false;
    free(entry->text);
    entry->text = longer;
    return true;
}

static void drop(Entry *entry) {
    free(entry->text);
    *entry = (Entry){.count = entry->count + (entry->text != NULL)};
}

static void submit(Repl *repl, Editor *editor, Entry *entry, bool may_go_on) {
    char origin[32];
    snprintf(origin, sizeof origin, "<entry %u>", entry->count + 1);
    if (entry->text) {
        repl_report(repl, lamstar_program_add_text(repl->program, origin, entry->text));
        if (!repl_evaluate(repl, may_go_on))
            return;
        editor_remember(editor, entry->text);
    }
    drop(entry);
}

/* An empty line ends an unfinished entry, so that its error is shown. */
static void take_line(Repl *repl, Editor *editor, Entry *entry, const char *line) {
    const char *start = line + strspn(line, " \t");
    if (entry->is_block ? strncmp(start, ":}", 2) == 0 : !*start) {
        submit(repl, editor, entry, false);
    } else if (!entry->text && !entry->is_block && *start == ':') {
        entry->is_block = start[1] == '{';
        if (!entry->is_block) {
            editor_remember(editor, line);
            directive_obey(repl, start);
        }
    } else if (!add_line(entry, line)) {
        report_job(repl->arguments, LAMSTAR_LIMIT, "out of memory");
        drop(entry);
    } else if (!entry->is_block) {
        submit(repl, editor, entry, true);
        if (editor_has_terminal(editor) &&
            (strcmp(line, "help") == 0 || strcmp(line, "quit") == 0 || strcmp(line, "exit") == 0))
            fputs("The prompt's commands start with a colon, as in :help and :quit.\n", stderr);
    }
}

static void converse(Repl *repl, Editor *editor) {
    Entry entry = {0};
    while (!repl->has_quit && fflush(stdout) == 0) {
        char prompt[48];
        const char *language = lamstar_program_language(repl->program);
        bool goes_on = entry.text || entry.is_block;
        snprintf(prompt, sizeof prompt, "%*s> ", (int)strlen(language), goes_on ? "..." : language);
        const char *line = editor_read(editor, prompt);
        fputs(!line && editor_has_terminal(editor) ? "\n" : "", stderr);
        if (take_interruption()) {
            lamstar_clear_interruption(repl->arguments->context);
            drop(&entry);
        } else if (line) {
            take_line(repl, editor, &entry, line);
        } else {
            submit(repl, editor, &entry, false);
            repl->has_quit = true;
        }
    }
    drop(&entry);
}

/* On a terminal, errors have been seen and dealt with. From a pipe, the first gives the status. */
static lamstar_status run(Arguments *arguments) {
    Repl repl = {arguments, lamstar_program_new(arguments->context), arguments->kept[KEPT_STATS],
                 .has_quit = false};
    Editor *editor = repl.program ? editor_new(directive_complete, &repl) : NULL;
    lamstar_status status = LAMSTAR_LIMIT;
    arguments->kept[KEPT_STATS] = NULL;
    if (editor)
        status = report(arguments->context, add_inputs(arguments, repl.program));
    else
        complain("out of memory");
    if (status == LAMSTAR_OK) {
        if (editor_has_terminal(editor))
            fprintf(stderr, "lamstar %s. Type :help for help.\n", lamstar_version());
        lamstar_program_keep_open(repl.program);
        repl_evaluate(&repl, false);
        lamstar_program_set_language(repl.program, lamstar_program_language(repl.program));
        converse(&repl, editor);
        arguments->job_failure = editor_has_terminal(editor) ? LAMSTAR_OK : arguments->job_failure;
    }
    editor_destroy(editor);
    lamstar_program_destroy(repl.program);
    return status;
}

const Command repl_command = {
    .name = "repl",
    .operands = "[FILE...] [OPTION...]",
    .summary = "a prompt, with lasting definitions",
    .details =
        "Reads each FILE, and then evaluates what you type. Type :help there for its commands.",
    .example = "lamstar repl --prelude --print nat",
    .options = REPL_OPTIONS | ENGINE_OPTIONS | PRINT_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = run};
