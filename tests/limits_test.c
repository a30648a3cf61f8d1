/* Runs that do not end, results that do not fit, and options. */
#include "tests/support/harness.h"

#define GROWING "((\\u.u u u) (\\u.u u u))"

START_TEST(omega_runs_in_flat_memory_until_the_step_limit) {
    set("strategy", _i ? "full" : "half");
    set("max-steps", "2000000");
    ck_assert_str_eq(run(OMEGA),
                     "error 3: test:1: no result after 2000000 steps; raise --max-steps");
    ck_assert_uint_eq(lamstar_stat(context, "steps"), 2000000);
    ck_assert_uint_lt(lamstar_stat(context, "peak_memory"), 100000);
}

START_TEST(a_limit_that_is_just_enough_gives_the_result) {
    set("strategy", _i ? "full" : "half");
    set("print", "none");
    run("2 2");
    uint64_t steps = lamstar_stat(context, "steps");
    set_number("max-steps", steps);
    ck_assert_str_eq(run("2 2"), "");
    set_number("max-steps", steps - 1);
    ck_assert_ptr_nonnull(strstr(run("2 2"), "--max-steps"));
}

START_TEST(a_growing_run_stops_at_the_memory_limit) {
    set("max-memory", "1M");
    ck_assert_str_eq(run(GROWING),
                     "error 3: test:1: more than 1 MiB of memory needed; raise --max-memory");
    ck_assert_ptr_nonnull(strstr(run("100000000"), "--max-memory"));
    ck_assert_ptr_nonnull(strstr(run("100000000000000000000000"), "error 3"));
    ck_assert_uint_le(lamstar_stat(context, "peak_memory"), 1 << 20);
}

/* Every allocation that raises the peak fails in turn. */
START_TEST(any_memory_limit_gives_the_result_or_a_clean_error) {
    const char *text = "let k = \\a b.a; r = \\n.n x (\\m.r m) in k (3 3 f (r k)) y";
    Buffer *whole = buffer_new();
    set("strategy", _i ? "full" : "half");
    set("max-size", "20");
    buffer_add(whole, "%s", run(text));
    unsigned failures = 0;
    for (uint64_t limit = 2000;; limit += limit / 50, failures++) {
        set_number("max-memory", limit);
        const char *result = run(text);
        ck_assert_uint_eq(context->memory_used, 0);
        if (strcmp(result, whole->text) == 0)
            break;
        ck_assert_msg(strstr(result, "error 3: ") == result && strstr(result, "--max-memory"), "%s",
                      result);
    }
    ck_assert_uint_gt(failures, 50);
}

START_TEST(the_timeout_and_an_interruption_stop_a_run) {
    set("timeout", "0.05");
    ck_assert_str_eq(run(OMEGA), "error 3: test:1: no result after 0.05 s; raise --timeout");
    set("timeout", "1000");
    lamstar_interrupt(context);
    ck_assert_str_eq(run(OMEGA), "error 4: interrupted");
    ck_assert_str_eq(run("a"), "a");
}

START_TEST(endless_work_does_not_starve_the_result) {
    set("strategy", _i % 2 ? "full" : "half");
    if (_i >= 2)
        set_number("seed", _i);
    set("print", "nat");
    set("max-steps", "10000000");
    ck_assert_str_eq(run("(\\a b c.b) " OMEGA " (3 3) " GROWING), "27");
}

START_TEST(max_size_cuts_the_term_and_marks_the_cut) {
    static const char *const cuts[] = {"...",
                                       "\\x....",
                                       "\\x.f ...",
                                       "\\x.f (\\y....)",
                                       "\\x.f (\\y.y ...)",
                                       "\\x.f (\\y.y x) ...",
                                       "\\x.f (\\y.y x) x"};
    for (size_t size = 0; size < COUNT_OF(cuts); size++) {
        set_number("max-size", size);
        ck_assert_str_eq(run("\\a.f (\\b.b a) a"), cuts[size]);
    }
    set("print", "nat");
    ck_assert_str_eq(run("3"), "3");
    ck_assert_str_eq(run("4"), "error 3: test:1: the result is cut short; raise --max-size");
}

START_TEST(the_start_of_a_huge_or_infinite_term_prints) {
    set("max-size", "5");
    ck_assert_str_eq(run("(\\x.x x) ((\\x.x x) 3)"), "\\x.\\y.x (x (x ...))");
    ck_assert_str_eq(run("let s = cons a s in s"), "cons a (cons a (cons ...))");
    ck_assert_str_eq(run("let k = \\a.k in k"), "\\x.\\y.\\z.\\a.\\b....");
}

START_TEST(options_take_only_their_own_values) {
    static const char *const bad[][2] = {{"print", "terms"},
                                         {"print", ""},
                                         {"max-steps", "-1"},
                                         {"max-steps", "1e3"},
                                         {"timeout", "0"},
                                         {"timeout", "nan"},
                                         {"max-memory", "1X"},
                                         {"max-memory", "0"},
                                         {"colour", "red"},
                                         {"strategy", "half|"},
                                         {"seed", "18446744073709551616"}};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        ck_assert_int_eq(lamstar_set(context, bad[i][0], bad[i][1]), LAMSTAR_BAD_INPUT);
        ck_assert_ptr_nonnull(strstr(lamstar_error_message(context), bad[i][0]));
    }
    ck_assert_str_eq(run("\\a.a"), "\\x.x");
    set("max-memory", "1.5GiB");
    ck_assert_uint_eq(context->settings.limits.max_memory, 1610612736);
    set("max-memory", "64kb");
    ck_assert_uint_eq(context->settings.limits.max_memory, 65536);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, omega_runs_in_flat_memory_until_the_step_limit, 0, 2);
    tcase_add_loop_test(tests, a_limit_that_is_just_enough_gives_the_result, 0, 2);
    tcase_add_test(tests, a_growing_run_stops_at_the_memory_limit);
    tcase_add_loop_test(tests, any_memory_limit_gives_the_result_or_a_clean_error, 0, 2);
    tcase_add_test(tests, the_timeout_and_an_interruption_stop_a_run);
    tcase_add_loop_test(tests, endless_work_does_not_starve_the_result, 0, 6);
    tcase_add_test(tests, max_size_cuts_the_term_and_marks_the_cut);
    tcase_add_test(tests, the_start_of_a_huge_or_infinite_term_prints);
    tcase_add_test(tests, options_take_only_their_own_values);
}
