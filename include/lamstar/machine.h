/* The sequential stream machine (Lai et al., Figures 16 and 17). */
#ifndef LAMSTAR_MACHINE_H
#define LAMSTAR_MACHINE_H

#include <lamstar/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lamstar_machine lamstar_machine;

/* A machine on Λ*, with the context's "strategy", "seed" and "optimise-one"; NULL on failure.
 * It puts its result into `output`, which it borrows and which may be NULL. */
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

#ifdef __cplusplus
}
#endif
#endif
