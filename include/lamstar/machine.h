/* The stream machine, on one unit or on several (Lai et al., Figures 16 to 19). */
#ifndef LAMSTAR_MACHINE_H
#define LAMSTAR_MACHINE_H

#include <lamstar/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lamstar_machine lamstar_machine;

/* A machine on Λ*, shaped by the context's options when its job begins; NULL on failure.
 * It puts its result into `output`, which may be NULL. It borrows that sink,
 * and nothing else may put items there until its job has ended. */
lamstar_machine *lamstar_machine_new(lamstar_context *context, lamstar_sink *output);

/* The same machine on the caller's own dynamic monoid. */
lamstar_machine *lamstar_machine_new_on(lamstar_context *context, lamstar_sink *output,
                                        lamstar_monoid_fn *monoid, void *user);

/* Adds the machine's counters to the context's statistics, and frees it. */
void lamstar_machine_destroy(lamstar_machine *machine);

/* The machine's control stream, which it owns. Input and steps may alternate. */
lamstar_sink *lamstar_machine_input(lamstar_machine *machine);

/* Performs up to `steps` actions, and fewer if the machine falls idle. After an interruption it
 * can go on; after any other failure it can only be destroyed. */
lamstar_status lamstar_machine_advance(lamstar_machine *machine, uint64_t steps);

/* Whether no transition applies until more input comes. */
bool lamstar_machine_is_idle(const lamstar_machine *machine);

/* Machines begun from now on put every edge that they dump into `sink`, as a job each, with names
 * that do not depend on the schedule. They borrow the sink. NULL turns that off. */
void lamstar_set_dump(lamstar_context *context, lamstar_sink *sink);

/* Joins this process to others, if the option "peers" lists them or an MPI launcher started them.
 * `number` is its place in "peers", from 1. The first returns at once, and its machines then have a
 * unit on each process. Any other serves the first until that leaves, and then sets `*served`. */
lamstar_status lamstar_units_join(lamstar_context *context, size_t number, bool *served);

/* Stops the other processes, or the threads that "units" has started. Destroy the machines first.
 * Destroying the context does the same. */
lamstar_status lamstar_units_leave(lamstar_context *context);

/* Runs each job of `input` on a machine of its own, by turns, while it reads, and puts the results
 * into `output` as they arise. It closes `output` only if it saves and stops.
 *
 * `saved` is NULL or a state to resume. The items that the state had read from `input` are then
 * skipped, and `input` may be NULL if those were all.
 *
 * With the option "checkpoint" it goes on from the latest one in that folder. Set that before the
 * writer is opened, and put nothing else into it. With "server" that server does the work. */
lamstar_status lamstar_reduce(lamstar_stream *saved, lamstar_stream *input, lamstar_sink *output);

/* Binds `address`, and reduces the jobs of any number of clients, within the limits that the
 * options set. A client is a context with the option "server". The log goes to the reporter, as
 * notices. It runs until lamstar_interrupt, and then tells each client and returns LAMSTAR_OK. */
lamstar_status lamstar_serve(lamstar_context *context, const char *address);

/* Makes lamstar_reduce write its state where the option "save" or "checkpoint" says. With `stop` it
 * then suspends its jobs, and returns LAMSTAR_INTERRUPTED. A unit that serves another process asks
 * that to stop so, or to go on without it. It is safe in a signal handler. */
void lamstar_request_save(lamstar_context *context, bool stop);

#ifdef __cplusplus
}
#endif
#endif
