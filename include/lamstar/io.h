/* Programs that read and write. Under the option "io" a job is a function from its input list to
 * its output list, for lamstar_job_run and lamstar_job_encode too. docs/io.md has the conventions.
 *
 * Here both lists are runs of integers: bits, bytes or numbers. Lines are their bytes, and a '\n'
 * after each. */
#ifndef LAMSTAR_IO_H
#define LAMSTAR_IO_H

#include <lamstar/program.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Gives the next item of the input, or returns false at its end. A run calls it on the caller's
 * thread, and only when the program needs that item. To fail, it calls lamstar_interrupt. */
typedef bool lamstar_input_fn(void *user, int64_t *item);

/* Jobs begun from now on read from the function, and not from the file that the option "input"
 * names. NULL turns that off. */
void lamstar_set_input(lamstar_context *context, lamstar_input_fn *read, void *user);

/* A running program, whose output is taken an item at a time. */
typedef struct lamstar_filter lamstar_filter;

/* Starts a job with the context's options, which must have "io"; NULL on failure. The job may be of
 * any context, and need not last if it has no primitives. The caller destroys the filter. */
lamstar_filter *lamstar_filter_new(lamstar_context *context, const lamstar_job *job);
void lamstar_filter_destroy(lamstar_filter *filter);

/* Runs until the program has its next item, or sets `*found` to false at the end of its output. The
 * option "timeout" is for each call. After a failure it fails so again. */
lamstar_status lamstar_filter_next(lamstar_filter *filter, int64_t *item, bool *found);

/* For each job of a stream of results, puts a job that applies `function` to that result. It passes
 * each part on as it comes, so a result may be endless. The option "io" is for the new job's
 * output.
 */
lamstar_status lamstar_job_apply(const lamstar_job *function, lamstar_stream *results,
                                 lamstar_sink *sink);

#ifdef __cplusplus
}
#endif
#endif
