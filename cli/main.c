/* Chooses the command, and turns its status into the exit status. */
#include "cli.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

const Command *const commands[] = {
    &run_command,    &steps_command,  &repl_command,    &draw_command,   &encode_command,
    &reduce_command, &decode_command, &equal_command,   &check_command,  &serve_command,
    &unit_command,   &stream_command, &algebra_command, &keygen_command, NULL};

/* The shell's convention for a command that a signal has stopped. */
enum { EXIT_BY_SIGNAL = 128 };

static lamstar_context *volatile running;
static volatile sig_atomic_t stopped_by;
static volatile sig_atomic_t can_save;

static void on_signal(int number) {
    if (number != SIGUSR1)
        stopped_by = number;
    if (number == SIGINT || !can_save)
        lamstar_interrupt(running);
    else
        lamstar_request_save(running, number == SIGTERM);
}

bool take_interruption(void) {
    bool was_pressed = stopped_by == SIGINT;
    if (was_pressed)
        stopped_by = 0;
    return was_pressed;
}

/* A signal that is ignored stays so. A write that waits must return, so there is no SA_RESTART. */
static void handle(int number, void (*handler)(int)) {
    struct sigaction old;
    if (sigaction(number, NULL, &old) == 0 && old.sa_handler != SIG_IGN)
        sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

/* SIGTERM is caught only by a command that has something to save, to name or to tell. */
static void handle_signals(const Command *command, const Arguments *arguments,
                           void (*handler)(int)) {
    const char *const *kept = arguments->kept;
    running = arguments->context;
    can_save = kept[KEPT_SAVE] || kept[KEPT_CHECKPOINT] || command == &unit_command;
    handle(SIGINT, handler);
    if (can_save)
        handle(SIGUSR1, handler);
    if (can_save || kept[KEPT_OUTPUT] || kept[KEPT_DUMP] || command == &serve_command)
        handle(SIGTERM, handler);
}

static int exit_status(lamstar_status status) {
    if (stopped_by == SIGINT || status == LAMSTAR_INTERRUPTED)
        return EXIT_BY_SIGNAL + stopped_by;
    return status == LAMSTAR_CLOSED ? EXIT_BY_SIGNAL + SIGPIPE : (int)status;
}

static int run_with(const Command *command, Arguments *arguments, char **words) {
    Parsed parsed = arguments_parse(arguments, command, words);
    if (parsed == ARGUMENTS_BAD)
        return LAMSTAR_BAD_INPUT;
    if (parsed == ARGUMENTS_HELP) {
        print_help(command);
        return exit_status(flush_results());
    }
    if (would_overwrite_input(arguments))
        return LAMSTAR_BAD_INPUT;
    lamstar_context *context = arguments->context;
    lamstar_set_reporter(context, report_job, arguments);
    lamstar_set_trace(context, arguments->kept[KEPT_TRACE] ? write_to_file : NULL, stderr);
    if (!arguments->kept[KEPT_TRACE])
        watch_progress(context);
    handle_signals(command, arguments, on_signal);
    lamstar_status status = command->run(arguments);
    status = status ? status : flush_results();
    handle_signals(command, arguments, SIG_IGN); /* the context is about to go */
    if (stopped_by == SIGINT)
        complain("interrupted");
    const char *stats = arguments->kept[KEPT_STATS];
    if (stats || stopped_by == SIGINT)
        print_stats(context, stats ? stats : "on");
    return exit_status(status ? status : arguments->job_failure);
}

static int run_command_line(const Command *command, size_t count, char **words) {
    Arguments arguments = {.context = lamstar_context_new(),
                           .operands = calloc(count, sizeof(char *)),
                           .texts = calloc(count, sizeof(char *))};
    int status = LAMSTAR_LIMIT;
    if (arguments.context && arguments.operands && arguments.texts)
        status = run_with(command, &arguments, words);
    else
        complain("out of memory");
    free(arguments.operands);
    free(arguments.texts);
    lamstar_context_destroy(arguments.context);
    if (status == EXIT_BY_SIGNAL + SIGTERM && !arguments.kept[KEPT_SAVE] &&
        !arguments.kept[KEPT_CHECKPOINT]) {
        signal(SIGTERM, SIG_DFL); /* so that it ends as if it had not been caught */
        raise(SIGTERM);
    }
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return LAMSTAR_BAD_INPUT;
    }
    signal(SIGPIPE, SIG_IGN); /* a closed output is a status, so that peers can be told */
    signal(SIGXFSZ, SIG_IGN);
    bool wants_help = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
                      strcmp(argv[1], "help") == 0;
    Guess guess = {.typed = argv[wants_help && argc > 2 ? 2 : 1]};
    for (const Command *const *command = commands; *command; command++) {
        if (strcmp(guess.typed, (*command)->name) == 0)
            return run_command_line(*command, (size_t)argc,
                                    wants_help ? (char *[]){(char[]){"--help"}, NULL} : argv + 2);
        guess_try(&guess, (*command)->name);
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("lamstar %s\n", lamstar_version());
    } else if (wants_help && argc == 2) {
        print_usage(stdout);
    } else if (wants_help && strcmp(guess.typed, "--man") == 0) {
        print_manual();
    } else {
        guess_try(&guess, "--version");
        guess_try(&guess, "--help");
        complain("there is no command '%s'%s", guess.typed,
                 *guess.hint ? guess.hint : "; see 'lamstar --help'");
        return LAMSTAR_BAD_INPUT;
    }
    return exit_status(flush_results());
}
