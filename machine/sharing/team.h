/* Several threads on one graph. No node is ever in the reach of two, so the rules need no locks.
 *
 * While a thread is idle, a busy one looks for a part that the result will need later: an operand
 * that waits for its turn, or an entry of the agenda. If nothing else leads into that part, it puts
 * a FUTURE in its place, and the idle thread finds its weak head normal form. A thread that comes
 * to a FUTURE too early sets its own work aside, and is idle too. */
#ifndef MACHINE_SHARING_TEAM_H
#define MACHINE_SHARING_TEAM_H

#include "machine/sharing/graph.h"

/* Gives the graph a team of so many threads, its own among them. They start when there is work for
 * them. The caller ends the team even if this fails. */
bool team_begin(SharingGraph *graph, size_t size);
/* Adds the tallies of the others to the graph's own. */
void team_end(SharingGraph *graph);

/* As graph_reduce, for the graph that has begun the team. It counts the steps of all. */
bool team_reduce(SharingGraph *graph, uint64_t *steps);

/* The part is no longer wanted. */
void team_cancel(SharingGraph *graph, Node *future);

/* Any thread may record a failure in the evaluator that this gives, until it unlocks that. */
Evaluator *team_lock_failures(SharingGraph *graph);
void team_unlock_failures(SharingGraph *graph, bool has_recorded);

/* parting.c: the place of a part that another thread can have, or NULL. */
Wire *find_part_to_give(SharingGraph *graph);

#endif
