/* cli/ is the lamstar program, with one file for each command. It is the only code that prints or
 * exits, and it uses the library through the public API alone. Results go to stdout, and all else
 * to stderr.
 *
 * This header has what the commands share: their arguments, the terminal, and the way that they
 * end. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <lamstar/lamstar.h>
#include <stdio.h>

/* The groups of options that a command can take. */
enum {
    PROGRAM_OPTIONS = 1 << 0,
    ENGINE_OPTIONS = 1 << 1,
    MACHINE_OPTIONS = 1 << 2,
    PRINT_OPTIONS = 1 << 3,
    READER_OPTIONS = 1 << 4,
    WRITER_OPTIONS = 1 << 5,
    REDUCE_OPTIONS = 1 << 6,
    DECODE_OPTIONS = 1 << 7,
    CALCULUS_OPTIONS = 1 << 8,
    UNIT_OPTIONS = 1 << 9,
    CHECK_OPTIONS = 1 << 10,
    RUN_OPTIONS = 1 << 11,
    DRAW_OPTIONS = 1 << 12,
    REPL_OPTIONS = 1 << 13,
    EQUAL_OPTIONS = 1 << 14,
    ENCODE_OPTIONS = 1 << 15,
    ALGEBRA_OPTIONS = 1 << 16,
    SERVE_OPTIONS = 1 << 17,
    STEPS_OPTIONS = 1 << 18
};

/* The options that the program looks at itself. */
typedef enum {
    NOT_KEPT,
    KEPT_TEXT,
    KEPT_EACH_LINE,
    KEPT_ACCEPT,
    KEPT_TRACE,
    KEPT_STATS,
    KEPT_OUTPUT,
    KEPT_SAVE,
    KEPT_CHECKPOINT,
    KEPT_RESUME,
    KEPT_COUNT,
    KEPT_BOUND,
    KEPT_ONE_JOB,
    KEPT_LOAD,
    KEPT_DUMP,
    KEPT_DUMPS,
    KEPT_AGAINST,
    KEPT_LANG,
    KEPT_ONE,
    KEPT_STRONG,
    KEPT_PRELUDE,
    KEPT_STREAM,
    KEPT_ETA,
    KEPT_SCAN,
    KEPT_IO,
    KEPT_INPUT,
    KEPT_APPLY,
    KEPT_GRAPH,
    KEPT_NAMES,
    KEPT_COSTS,
    KEPT_OPTIONS
} Kept;

typedef struct {
    lamstar_context *context;
    const char **operands;
    size_t operand_count;
    const char **texts; /* from -e */
    size_t text_count;
    const char *kept[KEPT_OPTIONS]; /* NULL if it was not given */
    lamstar_status job_failure;     /* the first that the library has reported */
} Arguments;

typedef struct {
    const char *name;
    const char *operands;
    const char *summary;
    const char *details;
    const char *example;
    unsigned options;
    size_t most_operands;
    bool lists_choices; /* its help describes each language and each engine */
    lamstar_status (*run)(Arguments *arguments);
} Command;

extern const Command run_command, encode_command, reduce_command, decode_command, check_command,
    unit_command, stream_command, algebra_command, keygen_command, repl_command, draw_command,
    equal_command, serve_command, steps_command;

typedef enum { ARGUMENTS_GOOD, ARGUMENTS_BAD, ARGUMENTS_HELP } Parsed;

/* Sets the library's options in the context, and keeps the rest. It reports its own errors. */
Parsed arguments_parse(Arguments *arguments, const Command *command, char **words);

typedef struct {
    const char *name;
    const char *value; /* NULL if it takes none */
    unsigned groups;
    bool library; /* it goes to lamstar_set */
    Kept kept;
    const char *help; /* NULL if it is the choices that the library lists */
} Option;

/* Each list ends with a NULL name, or a NULL. */
extern const Option options[];
extern const Command *const commands[];

void print_usage(FILE *file);
void print_help(const Command *command);
void print_manual(void);

/* The name that a mistyped word was probably meant to be. It starts zeroed but for `typed`. */
typedef struct {
    const char *typed;
    size_t slips;
    char hint[96]; /* "; did you mean …?", or empty */
} Guess;

void guess_try(Guess *guess, const char *name);

/* Whether Ctrl-C has been pressed since the last call. */
bool take_interruption(void);

/* A lamstar_write_fn whose `user` is a FILE. */
bool write_to_file(void *file, const char *text, size_t size);
/* The same, for a result that must not wait in a buffer while the next one takes its time. */
bool write_and_flush(void *file, const char *text, size_t size);
/* Flushes stdout, and reports a failure. */
lamstar_status flush_results(void);

bool has_colour(FILE *file);
/* On stderr. `form` is the value of --stats. */
void print_stats(lamstar_context *context, const char *form);
/* Lets long runs show a live line, if stderr is a terminal. */
void watch_progress(lamstar_context *context);

void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Reports the context's error unless the status is a quiet one, and returns the status. */
lamstar_status report(lamstar_context *context, lamstar_status status);
/* A lamstar_report_fn whose `user` is the Arguments. */
void report_job(void *arguments, lamstar_status status, const char *message);

/* Adds the --load file, the operands and the -e texts. */
lamstar_status add_inputs(const Arguments *arguments, lamstar_program *program);
/* The same, and standard input if there is no operand and no text. The program may be NULL after a
 * failure. */
lamstar_status add_inputs_or_stdin(const Arguments *arguments, lamstar_program *program);
/* Calls `take` on each job of the files and the -e texts, or of standard input if there are
 * neither. It reports only the failures that do not end the command, which `skip` may pass on. */
typedef lamstar_status JobFunction(void *user, const lamstar_job *job);
lamstar_status each_job(Arguments *arguments, JobFunction *take, JobFunction *skip, void *user);
/* What `steps` does with a job. */
JobFunction show_steps;

/* Of the first operand, in either case. */
bool has_extension(const Arguments *arguments, const char *wanted);
/* These return NULL after a failure, which the context has. A missing operand is "-". */
lamstar_stream *open_source(const Arguments *arguments, size_t operand);
lamstar_sink *open_destination(const Arguments *arguments);
/* Ends the stream as `status` says, destroys the sink, which may be NULL, and reports a failure. */
lamstar_status close_sink(const Arguments *arguments, lamstar_sink *sink, lamstar_status status);
/* Runs `work` as the first unit, with the dump going where --dump says, or serves as another unit.
 */
lamstar_status run_on_units(Arguments *arguments, lamstar_status (*work)(Arguments *arguments));
/* Whether -o names a file that is also an input, which it reports. */
bool would_overwrite_input(const Arguments *arguments);

#endif
