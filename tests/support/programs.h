/* The oracle for data: random typed programs in BOHM's language, and a plain call-by-need
 * evaluator. It shares no code with the library. */
#ifndef TESTS_SUPPORT_PROGRAMS_H
#define TESTS_SUPPORT_PROGRAMS_H

#include "tests/support/harness.h"

/* How many list cells the expected text shows. A test sets --max-size to this. */
enum { PROGRAM_CELLS = 12 };

/* An application of what is no function fails where that value was made, not where it is applied.
 */
extern bool programs_blame_values;

/* Writes a program of about `size` nodes, on one line, and how what `run` gives for it starts: all
 * of a value, or an error up to its position. One part in `mistakes`, if that is not 0, has the
 * wrong type. Returns false if a bounded amount of evaluation does not finish. */
bool plain_random_program(unsigned size, unsigned mistakes, Buffer *program, Buffer *expected);

/* Fails the test unless `found` is as `expected` says. */
void expect_program_result(const Buffer *program, const Buffer *expected, const char *found);

#endif
