/* Runs whose dumps are kept, to be compared. */
#ifndef TESTS_SUPPORT_DUMPS_H
#define TESTS_SUPPORT_DUMPS_H

#include "machine/check/graph.h"
#include "tests/support/plain.h"

/* Runs a text until idle into an emptied graph, and returns what it prints. */
const char *run_into(Graph *dump, const char *text);

/* Runs `count` random terms on the sequential machine, and then on `units` units under `schedules`
 * random schedules each. Their dumps must be isomorphic and their results right. Returns how many
 * of those runs did work on more than one unit. */
unsigned expect_isomorphic_dumps(unsigned count, unsigned units, unsigned schedules);

#endif
