/* Checks that machines agree (Lai et al., §4). */
#ifndef LAMSTAR_CHECK_H
#define LAMSTAR_CHECK_H

#include <lamstar/program.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Runs a job on the sequential machine and on parallel ones, and compares their dumps and results.
 * Then it compares the results of the other engines. It writes a table of each. It follows the
 * options "units", "seeds" and the limits.
 *
 * `against` is NULL, or a stream whose next job is the dump to compare with. On a difference it
 * writes `command`, followed by the options that replay the run. */
lamstar_status lamstar_job_check(const lamstar_job *job, lamstar_stream *against,
                                 const char *command, bool *agree, lamstar_write_fn *write,
                                 void *user);

/* Writes one table for a pure term: the β-steps to its normal form by name, by value and by need,
 * and those of optimal reduction with its bookkeeping. It compares the results too. */
lamstar_status lamstar_job_costs(const lamstar_job *job, bool *agree, lamstar_write_fn *write,
                                 void *user);

/* Decides whether two dumps, or two saved states, are isomorphic job by job (Definitions 15 and
 * 16). It borrows the streams, and writes the verdict, with the first edge that differs. */
lamstar_status lamstar_compare_dumps(lamstar_stream *first, lamstar_stream *second, bool *agree,
                                     lamstar_write_fn *write, void *user);

/* Writes the execution formula of each job of a stream: the sum of the stable forms of all its
 * paths between two terminals. It uses no machine. The limits on steps and time are for each job.
 */
lamstar_status lamstar_execution_formula(lamstar_stream *graphs, lamstar_write_fn *write,
                                         void *user);

#ifdef __cplusplus
}
#endif
#endif
