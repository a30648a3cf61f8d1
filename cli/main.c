/* Chooses the command, and turns its status into the exit status. */
#include "cli.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const Command *const commands[] = {&run_command,    &encode_command,  &reduce_command,
                                          &decode_command, &check_command,   &unit_command,
                                          &stream_command, &algebra_command, &keygen_command};

enum { COMMAND_COUNT = sizeof commands / sizeof commands[0] };

/* The shell's convention for a command that a signal has stopped. */
enum { EXIT_BY_SIGNAL = 128 };

static lamstar_context *volatile running;
static volatile sig_atomic_t stopped_by;

static void on_signal(int number) {
    if (number != SIGUSR1)
        stopped_by = number;
    if (number == SIGINT)
        lamstar_interrupt(running);
    else
        lamstar_request_save(running, number == SIGTERM);
}

/* A write that waits must return, so there is no SA_RESTART. */
static void handle_signals(const Arguments *arguments, void (*handler)(int)) {
    struct sigaction action = {.sa_handler = handler};
    running = arguments->context;
    sigaction(SIGINT, &action, NULL);
    if (arguments->kept[KEPT_SAVE]) {
        sigaction(SIGTERM, &action, NULL);
        sigaction(SIGUSR1, &action, NULL);
    }
}

static int exit_status(lamstar_status status) {
    if (stopped_by == SIGINT || status == LAMSTAR_INTERRUPTED)
        return EXIT_BY_SIGNAL + stopped_by;
    return status == LAMSTAR_CLOSED ? EXIT_BY_SIGNAL + SIGPIPE : (int)status;
}

static void print_usage(FILE *file) {
    fputs("Usage: lamstar COMMAND [ARGUMENT...]\n\n"
          "Abstract machines for optimal reduction, on streams of actions.\n\nCommands:\n",
          file);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(file, "  %-10s%s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'lamstar COMMAND --help' lists a command's options.\n", file);
}

static int run_with(const Command *command, Arguments *arguments, char **words) {
    Parsed parsed = arguments_parse(arguments, command, words);
    if (parsed == ARGUMENTS_BAD)
        return LAMSTAR_BAD_INPUT;
    if (parsed == ARGUMENTS_HELP) {
        command_print_help(command);
        return exit_status(flush_results());
    }
    if (would_overwrite_input(arguments))
        return LAMSTAR_BAD_INPUT;
    lamstar_context *context = arguments->context;
    lamstar_set_reporter(context, report_job, arguments);
    lamstar_set_trace(context, arguments->kept[KEPT_TRACE] ? write_to_file : NULL, stderr);
    handle_signals(arguments, on_signal);
    lamstar_status status = command->run(arguments);
    status = status ? status : flush_results();
    handle_signals(arguments, SIG_IGN); /* the context is about to go */
    if (stopped_by == SIGINT)
        complain("interrupted");
    const char *stats = arguments->kept[KEPT_STATS];
    if (stats || stopped_by == SIGINT)
        lamstar_stats_print(
            context, stats && strcmp(stats, "json") == 0 ? LAMSTAR_STATS_JSON : LAMSTAR_STATS_TEXT,
            write_to_file, stderr);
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
    return status;
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return LAMSTAR_BAD_INPUT;
    }
    signal(SIGPIPE, SIG_IGN); /* a closed output is a status, so that peers can be told */
    const char *name = argv[1];
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        if (strcmp(name, commands[i]->name) == 0)
            return run_command_line(commands[i], (size_t)argc, argv + 2);
    if (strcmp(name, "--version") == 0) {
        printf("lamstar %s\n", lamstar_version());
    } else if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 ||
               strcmp(name, "help") == 0) {
        print_usage(stdout);
    } else {
        complain("there is no command '%s'; see 'lamstar --help'", name);
        return LAMSTAR_BAD_INPUT;
    }
    return exit_status(flush_results());
}
