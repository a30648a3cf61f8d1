/* From program text to terms, and from terms to printed results. */
#ifndef LAMSTAR_PROGRAM_H
#define LAMSTAR_PROGRAM_H

#include <lamstar/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A list of inputs. Each sees the definitions of those before it. */
typedef struct lamstar_program lamstar_program;

/* One thing to evaluate, with the definitions that it needs. */
typedef struct lamstar_job lamstar_job;

/* Follows the context's "lang" and "each-line"; NULL on failure. The caller destroys it. */
lamstar_program *lamstar_program_new(lamstar_context *context);
void lamstar_program_destroy(lamstar_program *program);

/* Adds an input, to be read when its turn comes. The path "-" is standard input.
 * The strings are copied; `origin` names the text in error messages. */
lamstar_status lamstar_program_add_file(lamstar_program *program, const char *path);
lamstar_status lamstar_program_add_text(lamstar_program *program, const char *origin,
                                        const char *text);

/* Reads the next job, which the caller destroys; `*job` is NULL when the inputs are used up.
 * After a failure, the next call goes on with the next line ("each-line") or input. */
lamstar_status lamstar_program_next(lamstar_program *program, lamstar_job **job);

void lamstar_job_destroy(lamstar_job *job);

/* Evaluates a job on the context's "engine", under its limits, and writes the result as one line
 * in the form that "print" names. */
lamstar_status lamstar_job_run(const lamstar_job *job, lamstar_write_fn *write, void *user);

/* Puts the job's actions into a sink, and then its end. */
lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink);

#ifdef __cplusplus
}
#endif
#endif
