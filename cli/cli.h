/* What the commands share: their arguments, the terminal, and the way that they end. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <lamstar/lamstar.h>
#include <stdio.h>

/* The shell's convention for a command that SIGINT stopped. */
enum { EXIT_INTERRUPTED = 130 };

/* The groups of options that a command can take. */
enum { PROGRAM_OPTIONS = 1, ENGINE_OPTIONS = 2, MACHINE_OPTIONS = 4, PRINT_OPTIONS = 8 };

typedef struct {
    lamstar_context *context;
    const char **operands;
    size_t operand_count;
    const char **texts; /* from -e */
    size_t text_count;
    bool each_line;
    bool stats;
    lamstar_stats_format stats_format;
} Arguments;

typedef struct {
    const char *name;
    const char *operands;
    const char *summary;
    const char *details;
    const char *example;
    unsigned options;
    lamstar_status (*run)(const Arguments *arguments);
} Command;

extern const Command run_command, algebra_command;

typedef enum { ARGUMENTS_GOOD, ARGUMENTS_BAD, ARGUMENTS_HELP } Parsed;

/* Sets the library's options in the context, and keeps the rest. It reports its own errors. */
Parsed arguments_parse(Arguments *arguments, const Command *command, char **words);
void command_print_help(const Command *command);

/* A lamstar_write_fn whose `user` is a FILE. */
bool write_to_file(void *file, const char *text, size_t size);
/* Flushes stdout, and reports a failure. */
bool flush_results(void);

void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Reports the context's error unless the status is LAMSTAR_OK, and returns the status. */
lamstar_status report(const lamstar_context *context, lamstar_status status);

/* The files and the -e texts, or standard input if there are neither; NULL on failure. */
lamstar_program *program_of(const Arguments *arguments);

#endif
