/* β-reduction as it is done by hand. docs/steps.md explains it. */
#ifndef LAMSTAR_STEPS_H
#define LAMSTAR_STEPS_H

#include <lamstar/program.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lamstar_steps lamstar_steps;

/* Copies a pure term, which may be of another context, and takes the context's "order" and limits.
 * It returns NULL on failure. */
lamstar_steps *lamstar_steps_new(lamstar_context *context, const lamstar_job *job);
void lamstar_steps_destroy(lamstar_steps *steps);

/* Gives the term, and at each later call the term after one more β-step. The line has no end, and
 * lasts until the next call. It is NULL when the order has no step left. A term that repeats is
 * given, and the next call is then a LAMSTAR_LIMIT. */
lamstar_status lamstar_steps_next(lamstar_steps *steps, const char **line);

/* Writes all the lines of a job. The two marks go around what each next step rewrites: a redex, or
 * a name whose definition has one. */
lamstar_status lamstar_job_steps(const lamstar_job *job, const char *mark, const char *unmark,
                                 lamstar_write_fn *write, void *user);

#ifdef __cplusplus
}
#endif
#endif
