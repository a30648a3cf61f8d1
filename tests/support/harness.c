#include "tests/support/harness.h"

#include "base/random.h"

#include <inttypes.h>
#include <limits.h>
#include <stdarg.h>

lamstar_context *context;

static Buffer buffers[64];
static size_t buffer_count;
static Buffer *printed;
static uint64_t random_state;

Buffer *buffer_new(void) {
    ck_assert_uint_lt(buffer_count, COUNT_OF(buffers));
    Buffer *buffer = &buffers[buffer_count++];
    *buffer = (Buffer){0};
    buffer_clear(buffer);
    return buffer;
}

void buffer_clear(Buffer *buffer) {
    buffer->size = 0;
    buffer_write(buffer, "", 0);
}

bool buffer_write(void *buffer, const char *text, size_t size) {
    Buffer *self = buffer;
    if (self->size + size >= self->capacity) {
        self->capacity = 2 * (self->size + size) + 1;
        self->text = realloc(self->text, self->capacity);
    }
    if (!self->text)
        abort();
    memcpy(self->text + self->size, text, size);
    self->size += size;
    self->text[self->size] = '\0';
    return true;
}

void buffer_add(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    int size = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (size < 0)
        abort();
    buffer_write(buffer, text, (size_t)size);
    free(text);
}

void buffer_repeat(Buffer *buffer, const char *text, size_t times) {
    while (times--)
        buffer_write(buffer, text, strlen(text));
}

void set(const char *option, const char *value) {
    OK(lamstar_set(context, option, value));
}

void set_number(const char *option, uint64_t value) {
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, value);
    set(option, text);
}

void random_seed(uint64_t seed) {
    random_state = seed;
}

unsigned random_below(unsigned bound) {
    return (unsigned)(random_next(&random_state) % bound);
}

unsigned scaled(unsigned count) {
#ifdef __SANITIZE_ADDRESS__
    count /= 4; /* each takes that much longer */
#endif
    const char *scale = getenv("LAMSTAR_TEST_SCALE");
    char *end = NULL;
    double factor = scale ? strtod(scale, &end) : 1;
    if (!(factor > 0 && factor * count < UINT_MAX) || (end && *end))
        ck_abort_msg("LAMSTAR_TEST_SCALE must be a number above 0, not '%s'", scale);
    return factor * count < 1 ? 1 : (unsigned)(factor * count);
}

static struct Skips {
    const char *reason;
    uint64_t cases, skipped;
    unsigned percent;
} all_skips[8];

/* A few cases prove nothing about a share. */
static void expect_few(const struct Skips *counted) {
    enum { BY_CHANCE = 10 };
    if (counted->skipped > counted->cases * counted->percent / 100 + BY_CHANCE)
        ck_abort_msg("%" PRIu64 " of %" PRIu64 " cases were skipped, over %u%%: %s",
                     counted->skipped, counted->cases, counted->percent, counted->reason);
}

/* It looks as it goes, since a test that skips every case would otherwise never end. */
bool skips(bool is_skipped, const char *reason, unsigned percent) {
    struct Skips *counted = all_skips;
    while (counted->reason && counted->reason != reason)
        if (++counted == all_skips + COUNT_OF(all_skips))
            abort();
    *counted = (struct Skips){reason, counted->cases + 1, counted->skipped + is_skipped, percent};
    expect_few(counted);
    return is_skipped;
}

bool is_out_of_steps(const char *result) {
    const char *error = strstr(result, "error ");
    return error && strncmp(error, "error 3: ", strlen("error 3: ")) == 0 &&
           strstr(error, "--max-steps");
}

void set_random_machine(void) {
    static const char *const placements[] = {"load", "load", "local", "round-robin"};
    set("strategy", random_below(2) ? "full" : "half");
    set("placement", placements[random_below(COUNT_OF(placements))]);
    set_number("seed", random_below(1000000));
}

void set_any_machine(void) {
    set_random_machine();
    if (!random_below(3))
        set("strategy", "needed");
}

static lamstar_program *program_of(const char *text) {
    lamstar_program *program = lamstar_program_new(context);
    ck_assert_ptr_nonnull(program);
    OK(lamstar_program_add_text(program, "test", text));
    return program;
}

lamstar_job *job_of(const char *text) {
    lamstar_program *program = program_of(text);
    lamstar_job *job = NULL;
    OK(lamstar_program_next(program, &job));
    lamstar_program_destroy(program);
    return job;
}

const char *run_program(lamstar_program *program) {
    buffer_clear(printed);
    context->stats.count = 0;
    for (bool more = true; more;) {
        lamstar_job *job = NULL;
        lamstar_status status = lamstar_program_next(program, &job);
        more = job || status;
        if (job)
            status = lamstar_job_run(job, buffer_write, printed);
        if (status)
            buffer_add(printed, "error %d: %s\n", status, lamstar_error_message(context));
        lamstar_job_destroy(job);
    }
    lamstar_program_destroy(program);
    if (printed->size)
        printed->text[--printed->size] = '\0';
    return printed->text;
}

const char *run(const char *text) {
    return run_program(program_of(text));
}

static void set_up(void) {
    context = lamstar_context_new();
    set("engine", "stream");
    printed = buffer_new();
    random_seed(1);
}

static void tear_down(void) {
    for (struct Skips *at = all_skips; at < all_skips + COUNT_OF(all_skips) && at->reason; at++) {
        printf("skipped %" PRIu64 " of %" PRIu64 ": %s\n", at->skipped, at->cases, at->reason);
        *at = (struct Skips){0};
    }
    fflush(stdout);
    OK(lamstar_units_leave(context));
    ck_assert_uint_eq(context->memory_total, 0);
    lamstar_context_destroy(context);
    while (buffer_count)
        free(buffers[--buffer_count].text);
}

int main(int argc, char **argv) {
    (void)argc;
    TCase *tests = tcase_create("all");
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_set_timeout(tests, 300);
    add_tests(tests);
    Suite *suite = suite_create(argv[0]);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed != 0;
}
