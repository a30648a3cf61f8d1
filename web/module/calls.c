/* One call runs one command on one text, through the public API. */
#include "web/module/host.h"

#include <lamstar/lamstar.h>
#include <stdlib.h>
#include <string.h>

typedef enum { COMMAND_RUN, COMMAND_STEPS, COMMAND_COSTS, COMMAND_DRAW } Command;

EXPORT(allocate) void *web_allocate(size_t size);
/* `words` has the text, and then each option's name and value. Each ends with a NUL, and an empty
 * name ends all. The call frees them. */
EXPORT(call) lamstar_status web_call(Command command, char *words);
EXPORT(choice) const char *web_choice(lamstar_choices choices, size_t index);

void *web_allocate(size_t size) {
    return malloc(size);
}

const char *web_choice(lamstar_choices choices, size_t index) {
    return lamstar_choice(choices, index, NULL);
}

static bool write_to(void *channel, const char *text, size_t size) {
    return host_write(*(Channel *)channel, text, size);
}

static void report(void *user, lamstar_status status, const char *message) {
    (void)user;
    host_write(status ? CHANNEL_ERROR : CHANNEL_NOTICE, message, strlen(message));
}

/* No term has these two characters. */
#define MARK "\x02"
#define UNMARK "\x03"

static lamstar_status take_job(Command command, const lamstar_job *job) {
    Channel output = CHANNEL_OUTPUT;
    switch (command) {
    case COMMAND_STEPS:
        return lamstar_job_steps(job, MARK, UNMARK, write_to, &output);
    case COMMAND_COSTS:
        return lamstar_job_costs(job, &(bool){false}, write_to, &output);
    default:
        return lamstar_job_run(job, write_to, &output);
    }
}

/* As on the command line, only the last job is drawn. */
static lamstar_status take_jobs(Command command, lamstar_program *program) {
    lamstar_job *last = NULL;
    lamstar_status status = LAMSTAR_OK;
    for (lamstar_job *job = NULL;
         !status && !(status = lamstar_program_next(program, &job)) && job;) {
        lamstar_job_destroy(last);
        last = job;
        status = command == COMMAND_DRAW ? LAMSTAR_OK : take_job(command, job);
    }
    if (!status && last && command == COMMAND_DRAW)
        status = lamstar_job_draw(last, "-");
    lamstar_job_destroy(last);
    return status;
}

static const char *after(const char *word) {
    return word + strlen(word) + 1;
}

static lamstar_status call_in(lamstar_context *context, Command command, const char *text) {
    static Channel trace = CHANNEL_TRACE;
    lamstar_status status = lamstar_set(context, "run-once", command == COMMAND_RUN ? "on" : "off");
    for (const char *name = after(text); !status && *name; name = after(after(name)))
        if (strcmp(name, "trace") == 0)
            lamstar_set_trace(context, write_to, &trace);
        else
            status = lamstar_set(context, name, after(name));
    lamstar_program *program = status ? NULL : lamstar_program_new(context);
    status = program ? lamstar_program_add_text(program, "program", text)
                     : lamstar_error_status(context);
    status = status ? status : take_jobs(command, program);
    lamstar_program_destroy(program);
    return status;
}

lamstar_status web_call(Command command, char *words) {
    lamstar_context *context = lamstar_context_new();
    lamstar_status status = LAMSTAR_LIMIT;
    if (context) {
        lamstar_set_reporter(context, report, NULL);
        status = call_in(context, command, words);
        if (status)
            report(NULL, status, lamstar_error_message(context));
        lamstar_stats_print(context, LAMSTAR_STATS_JSON, write_to, &(Channel){CHANNEL_STATISTICS});
    }
    lamstar_context_destroy(context);
    free(words);
    return status;
}
