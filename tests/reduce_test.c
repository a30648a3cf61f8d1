/* Many jobs in one stream, and saved states. */
#include "tests/support/plain.h"
#include "tests/support/streams.h"

#define INPUT scratch("input")
#define STATE scratch("state")
#define RESULTS scratch("results")

static Buffer *encode_random_terms(unsigned count, unsigned size) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    Buffer *terms = buffer_new();
    Buffer *expected = buffer_new();
    set("print", "debruijn");
    while (count) {
        if (plain_random_case(3 + random_below(size), term, normal_form)) {
            buffer_add(terms, "%s\n", term->text);
            buffer_add(expected, "%s\n", normal_form->text);
            count--;
        }
    }
    encode_lines(terms->text, INPUT);
    return expected;
}

START_TEST(random_terms_come_through_one_reducer_or_two) {
    Buffer *expected = encode_random_terms(2000, 60);
    set("strategy", _i ? "full" : "half");
    OK(reduce_files(NULL, INPUT, RESULTS));
    ck_assert(strcmp(decode_file(RESULTS), expected->text) == 0);
    OK(reduce_files(NULL, RESULTS, scratch("again")));
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 0);
    ck_assert(strcmp(decode_file(scratch("again")), expected->text) == 0);
}

START_TEST(zipped_streams_with_the_same_names_do_not_clash) {
    encode_lines("(\\x y.y x) a b\n2 2 f", INPUT);
    encode_lines("(\\x y.x y) c d", scratch("other"));
    OK(store(lamstar_stream_zip(lamstar_reader_open(context, INPUT),
                                lamstar_reader_open(context, scratch("other")), false),
             scratch("both"), false));
    OK(reduce_files(NULL, scratch("both"), RESULTS));
    ck_assert_str_eq(decode_file(RESULTS), "b a\nc d\n\\x.f (f (f (f x)))\n");
}

static void ignore(void *user, lamstar_status status, const char *message) {
    (void)user;
    (void)status;
    (void)message;
}

START_TEST(an_endless_job_does_not_hold_up_later_ones) {
    encode_lines(OMEGA "\n(\\x.x) a\n(\\x y.y) " OMEGA "\n3 3 (\\x.x) b", INPUT);
    set("max-steps", "1000000");
    lamstar_set_reporter(context, ignore, NULL);
    OK(reduce_files(NULL, INPUT, RESULTS));
#define LIMIT "error 3: upstream: test:1: no result after 1000000 steps; raise --max-steps\n"
    ck_assert_str_eq(decode_file(RESULTS), LIMIT "a\n\\x.x\nb\n");
    set("unordered", "on");
    ck_assert_str_eq(decode_file(RESULTS), "2: a\n3: \\x.x\n4: b\n" LIMIT);
}

START_TEST(a_greedy_job_fails_alone) {
    Buffer *text = buffer_new();
    buffer_add(text, "(\\u.u u u) (\\u.u u u)\n");
    buffer_repeat(text, "4 4 (\\x.x) a\n", 2000);
    encode_lines(text->text, INPUT);
    set("max-memory", "1M");
    lamstar_set_reporter(context, ignore, NULL);
    OK(reduce_files(NULL, INPUT, RESULTS));
    set("max-memory", "1G");
    buffer_clear(text);
    buffer_add(text,
               "error 3: upstream: test:1: more than 1 MiB of memory needed; raise --max-memory\n");
    buffer_repeat(text, "a\n", 2000);
    ck_assert(strcmp(decode_file(RESULTS), text->text) == 0);
}

START_TEST(a_decoder_refuses_what_is_no_result) {
    encode_lines("(\\x.x) a", INPUT);
    ck_assert_ptr_nonnull(
        strstr(decode_file(INPUT), "error 2: test:1: an action leads to no terminal"));
    OK(store(text_stream("terminal 0+\n0+ <- 1+ q"), RESULTS, false));
    ck_assert_str_eq(decode_file(RESULTS), "error 1: job 1: the result is not the graph of a "
                                           "λ-term; 'decode --print graph' shows it\n");
}

START_TEST(resuming_gives_the_same_results_and_repeats_no_work) {
    random_seed(7 + _i);
    Buffer *expected = encode_random_terms(8, 25);
    set("until-idle", "on");
    OK(reduce_files(NULL, INPUT, RESULTS));
    uint64_t whole = lamstar_stat(context, "compositions");
    uint64_t steps = lamstar_stat(context, "steps");
    for (uint64_t legs = 2; legs < 20; legs *= 3) {
        uint64_t compositions = 0;
        ck_assert_str_eq(reduce_in_legs(steps / legs, &compositions), expected->text);
        ck_assert_uint_eq(compositions, whole);
    }
}

/* The job is longer than one turn of input, so the state is saved with nodes that are still open.
 */
START_TEST(a_job_that_is_half_read_resumes) {
    encode_lines("3000 (\\y.y) (2 2)", INPUT);
    ck_assert_str_eq(reduce_in_legs(1500 + 700 * _i, NULL), "\\x.\\y.x (x (x (x y)))\n");
}

START_TEST(automata_resume) {
    set("lang", "regex");
    set("words", "4");
    encode_lines("(a*|b)*c", INPUT);
    uint64_t compositions = 0;
    ck_assert_str_eq(reduce_in_legs(25, &compositions), "c\nac\nbc\naac\n");
}

START_TEST(a_state_that_needs_its_input_checks_it) {
    encode_lines("2 2\n3 3", INPUT);
    set("save", STATE);
    set("save-after", "10");
    ck_assert_int_eq(reduce_files(NULL, INPUT, RESULTS), LAMSTAR_LIMIT);
    ck_assert_ptr_nonnull(strstr(decode_file(RESULTS), "error 3: test:1: the job was suspended"));
    set("save-after", "1000000");
    ck_assert_int_eq(reduce_files(STATE, NULL, RESULTS), LAMSTAR_BAD_INPUT);
    ck_assert_int_eq(reduce_files(NULL, STATE, RESULTS), LAMSTAR_BAD_INPUT);
    encode_lines("2 3\n3 3", scratch("other"));
    ck_assert_int_eq(reduce_files(STATE, scratch("other"), RESULTS), LAMSTAR_BAD_INPUT);
    ck_assert_str_eq(lamstar_error_message(context),
                     "the input does not start as it did when the state was saved");
    OK(reduce_files(STATE, INPUT, RESULTS));
    set("print", "nat");
    ck_assert_str_eq(decode_file(RESULTS), "4\n27\n");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_terms_come_through_one_reducer_or_two, 0, 2);
    tcase_add_test(tests, zipped_streams_with_the_same_names_do_not_clash);
    tcase_add_test(tests, an_endless_job_does_not_hold_up_later_ones);
    tcase_add_test(tests, a_greedy_job_fails_alone);
    tcase_add_test(tests, a_decoder_refuses_what_is_no_result);
    tcase_add_loop_test(tests, resuming_gives_the_same_results_and_repeats_no_work, 0, 10);
    tcase_add_loop_test(tests, a_job_that_is_half_read_resumes, 0, 4);
    tcase_add_test(tests, automata_resume);
    tcase_add_test(tests, a_state_that_needs_its_input_checks_it);
}
