/* What the C tests share. Each test gets a fresh context, and must leave it holding no memory.
 * Its engine is the stream machine. */
#ifndef TESTS_SUPPORT_HARNESS_H
#define TESTS_SUPPORT_HARNESS_H

#include "base/context.h"

#include <check.h>
#include <lamstar/lamstar.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OMEGA "((\\u.u u) (\\u.u u))"

extern lamstar_context *context;

#define OK(call) ck_assert_msg((call) == LAMSTAR_OK, "%s", lamstar_error_message(context))

/* Each test file defines this. */
void add_tests(TCase *tests);

/* A string that grows. The harness frees it when the test ends. */
typedef struct {
    char *text;
    size_t size, capacity;
} Buffer;

Buffer *buffer_new(void);
void buffer_clear(Buffer *buffer);
/* A lamstar_write_fn. */
bool buffer_write(void *buffer, const char *text, size_t size);
void buffer_add(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_repeat(Buffer *buffer, const char *text, size_t times);

void set(const char *option, const char *value);
void set_number(const char *option, uint64_t value);
void random_seed(uint64_t seed);
unsigned random_below(unsigned bound);

/* A number of random cases, times LAMSTAR_TEST_SCALE, which may be a fraction. It is never 0. */
unsigned scaled(unsigned count);

/* Returns `is_skipped`, and counts it under a reason, which must be a string literal. The test
 * fails if more than `percent` of the cases that are counted under one reason are skipped. */
bool skips(bool is_skipped, const char *reason, unsigned percent);

/* Whether `run` has stopped at --max-steps. Any other error is a result to check, and never a skip.
 */
bool is_out_of_steps(const char *result);

/* Picks half or full combustion, a placement and a seed. */
void set_random_machine(void);
/* The same, but a third of the time with the strategy `needed`. */
void set_any_machine(void);

/* The text's only job. */
lamstar_job *job_of(const char *text);

/* What a run prints without its last newline, or "error N: message". It lasts until the next call,
 * and the statistics are those of this run alone. */
const char *run(const char *text);
const char *run_program(lamstar_program *program);

#endif
