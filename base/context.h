/* base/ has what every other folder stands on: the context, memory, errors, settings and text. It
 * knows nothing of terms, words or machines.
 *
 * The context is the library's one state object, so there are no globals. A function that can fail
 * returns false or NULL, after it has recorded the reason in the context. Its callers only pass
 * that on, and the public function at the top turns it into a status. */
#ifndef BASE_CONTEXT_H
#define BASE_CONTEXT_H

#include "base/compiler.h"
#include "base/progress.h"
#include "base/settings.h"
#include "base/stats.h"

#include <lamstar/context.h>
#include <stdatomic.h>

typedef lamstar_context Context;

/* Lines and columns count from 1, and a column is a code point. */
typedef struct {
    const char *origin;
    uint64_t line;
    uint64_t column;
} Position;

enum { ERROR_CAPACITY = 1024 };

typedef struct {
    lamstar_status status;
    bool located;
    bool wants_more; /* a text has ended too soon */
    char message[ERROR_CAPACITY];
} Error;

#define NO_JOB_AT_WORK SIZE_MAX

typedef enum { SAVE_NOT_ASKED, SAVE_AND_GO_ON, SAVE_AND_STOP } SaveRequest;

struct lamstar_context {
    Settings settings;
    struct KeptString *kept_strings; /* of the settings */
    Stats stats;
    Error error;
    size_t memory_used;
    /* The threads of one machine have a context each, and count their memory in the first one. */
    Context *account;
    atomic_size_t memory_total, memory_peak;
    size_t memory_reserved; /* a part of the limit that the work in hand may not use */
    /* A server's limits for one client, and for the job at work: see memory.c. */
    uint64_t client_memory, job_memory; /* 0 for none */
    size_t job_memory_base;             /* the part of `memory_used` that is not that job's */
    double created;
    double deadline, timeout; /* both are 0 when no timed run is under way */
    atomic_bool interrupted;
    lamstar_watch_fn *watch;
    void *watch_user;
    double watch_due;
    lamstar_report_fn *report;
    void *report_user;
    LiveLine live_line;
    struct Excerpts *excerpts;
    atomic_int save_request;
    bool saving;          /* the limit on memory does not stop a save */
    bool giving_up;       /* a writer is closing with nothing left that is worth a long wait */
    struct Chore *chores; /* see wait.h */
    double chores_done;
    struct Network *network; /* the other units, once there are any */
    lamstar_status (*leave_network)(Context *context);
    bool (*has_all_units)(Context *context);
    struct Primitive *primitives;
    void (*free_primitives)(Context *context);
    struct Client *idle_client; /* a connection to a server, kept for the next job */
    void (*close_client)(struct Client *client);
    bool halted; /* a unit is lost, so no further job can run */
};

/* A context for another thread, under the same limit on memory. */
Context *context_new_sharing(Context *parent);

void error_set(Context *context, lamstar_status status, const char *format, ...) PRINTF_LIKE(3, 4);

void error_append(Context *context, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts a position before the last error, unless it has one or the position has no origin.
 * Column 0 stands for a whole line. */
void error_locate(Context *context, Position position);

/* The same for a place in words, such as "terms.lam:3". */
void error_locate_in(Context *context, const char *place);
/* The same for a job: its origin, or else its number. */
void error_locate_job(Context *context, const char *origin, uint64_t job);
/* Marks the last error as one that more text could mend. It returns false. */
bool error_want_more(Context *context);
/* Hands the last error to the reporter, so that work can go on. Fails if there is none. */
bool error_report(Context *context);
void context_notice(Context *context, const char *message);

/* Macros, so that compilers and analysers see that the value is false. */
#define FAIL(context, status, ...) (error_set(context, status, __VA_ARGS__), (bool)false)
#define FAIL_AT(context, position, ...)                                                            \
    (error_set(context, LAMSTAR_BAD_INPUT, __VA_ARGS__), error_locate(context, position),          \
     (bool)false)

static inline lamstar_status status_of(const Context *context, bool succeeded) {
    return succeeded ? LAMSTAR_OK : context->error.status;
}

double clock_seconds(void);

/* Gives the work that follows so many seconds, or with 0 as long as it takes. */
void context_set_timeout(Context *context, double seconds);

/* These return false. */
bool fail_out_of_steps(Context *context, uint64_t max_steps);
bool fail_out_of_time(Context *context, double timeout);

/* Fails once the user has interrupted or the time is up. Every long loop calls it. */
bool context_poll(Context *context);

/* The same for a loop of cheap rounds, which counts them in `rounds`. */
static inline bool context_tick(Context *context, unsigned *rounds) {
    return (++*rounds & 0x3fffU) != 0 || context_poll(context);
}

#endif
