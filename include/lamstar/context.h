/* The context: options, limits, the last error and statistics. Every other object belongs to one
 * context and must be destroyed before it. One thread uses a context at a time. */
#ifndef LAMSTAR_CONTEXT_H
#define LAMSTAR_CONTEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The values up to LAMSTAR_LIMIT are also the exit statuses of the `lamstar` program. */
typedef enum {
    LAMSTAR_OK = 0,
    LAMSTAR_FAILED = 1,
    LAMSTAR_BAD_INPUT = 2,
    LAMSTAR_LIMIT = 3,
    LAMSTAR_INTERRUPTED = 4,
    LAMSTAR_CLOSED = 5 /* whoever took the output wants no more */
} lamstar_status;

typedef struct lamstar_context lamstar_context;

/* Takes text from the library, in pieces of any size. An empty piece comes before a wait, and is
 * the time to flush. Returning false fails the call, as LAMSTAR_CLOSED if errno is EPIPE. */
typedef bool lamstar_write_fn(void *user, const char *text, size_t size);

const char *lamstar_version(void);

/* Returns NULL when memory is short. The caller destroys the context. */
lamstar_context *lamstar_context_new(void);
void lamstar_context_destroy(lamstar_context *context);

/* Sets an option by its name on the command line, without the dashes: ("max-steps", "1000").
 * An option that takes no value there takes "on" or "off" here. NULL is the default. */
lamstar_status lamstar_set(lamstar_context *context, const char *option, const char *value);

/* The values that "lang" and "engine" take, and the engines that have pictures. */
typedef enum { LAMSTAR_LANGUAGES, LAMSTAR_ENGINES, LAMSTAR_DRAWN_ENGINES } lamstar_choices;

/* The name of one of those, counted from 0, or NULL past the last. It also gives a line about it,
 * unless `summary` is NULL. The strings last for ever. */
const char *lamstar_choice(lamstar_choices choices, size_t index, const char **summary);

/* Machines made from now on write one line for each transition. NULL turns that off. */
void lamstar_set_trace(lamstar_context *context, lamstar_write_fn *write, void *user);

/* Hears of a job that has failed while the others go on. LAMSTAR_OK marks a mere notice. */
typedef void lamstar_report_fn(void *user, lamstar_status status, const char *message);

/* Without a reporter, the first job that fails also fails the call. */
void lamstar_set_reporter(lamstar_context *context, lamstar_report_fn *report, void *user);

/* Makes the running call, or the next long one, return LAMSTAR_INTERRUPTED.
 * It is safe in a signal handler and from another thread. */
void lamstar_interrupt(lamstar_context *context);

/* Is called up to 50 times a second while a call works or waits. It may call lamstar_interrupt, and
 * nothing else on that context. It serves a host that must notice signals itself. */
typedef void lamstar_watch_fn(void *user);
void lamstar_set_watch(lamstar_context *context, lamstar_watch_fn *watch, void *user);

/* The last failure, as "file:line:column: what went wrong" when it has a position.
 * The context owns the text, until the next failure. */
const char *lamstar_error_message(const lamstar_context *context);
lamstar_status lamstar_error_status(const lamstar_context *context);

/* A counter, totalled over the runs and machines that have ended; 0 for an unknown name. */
uint64_t lamstar_stat(const lamstar_context *context, const char *name);

typedef enum { LAMSTAR_STATS_TEXT, LAMSTAR_STATS_JSON } lamstar_stats_format;

lamstar_status lamstar_stats_print(lamstar_context *context, lamstar_stats_format format,
                                   lamstar_write_fn *write, void *user);

#ifdef __cplusplus
}
#endif
#endif
