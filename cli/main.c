/* Chooses the command, and turns its status into the exit status. */
#include "cli.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

static const Command *const commands[] = {&run_command, &algebra_command};

enum { COMMAND_COUNT = sizeof commands / sizeof commands[0] };

static lamstar_context *volatile running;
static volatile sig_atomic_t interrupted;

static void on_interrupt(int signal_number) {
    (void)signal_number;
    interrupted = true;
    lamstar_interrupt(running);
}

/* A read that waits must return, so there is no SA_RESTART. */
static void catch_interrupts(lamstar_context *context) {
    running = context;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = on_interrupt}, NULL);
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
        return flush_results() ? LAMSTAR_OK : LAMSTAR_FAILED;
    }
    catch_interrupts(arguments->context);
    lamstar_status status = command->run(arguments);
    signal(SIGINT, SIG_IGN); /* the context is about to go */
    if (interrupted)
        complain("interrupted");
    if (arguments->stats || interrupted)
        lamstar_stats_print(arguments->context, arguments->stats_format, write_to_file, stderr);
    return interrupted ? EXIT_INTERRUPTED : (int)status;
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
    return flush_results() ? LAMSTAR_OK : LAMSTAR_FAILED;
}
