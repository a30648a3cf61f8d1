/* Several units by turns on one thread. */
#include "tests/support/dumps.h"

#define TERM "(\\x.x x) ((\\x.x x) 2)"

START_TEST(random_terms_give_isomorphic_dumps_under_every_schedule) {
    static const unsigned units[] = {1, 2, 3, 8};
    random_seed(50 + _i);
    set("mode", _i % 2 ? "sync" : "async");
    unsigned spread = expect_isomorphic_dumps(150, units[_i / 2], 6);
    ck_assert(_i < 2 || spread > 450);
}

/* With no names to carry, the units run their plain loops. */
START_TEST(random_terms_reach_the_plain_normal_form) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "debruijn");
    for (unsigned done = 0; done < 3000;) {
        if (!plain_random_case(3 + random_below(70), term, normal_form))
            continue;
        set_random_machine();
        set_number("units", 2 + done++ % 7);
        ck_assert_msg(strcmp(run(term->text), normal_form->text) == 0, "%s", term->text);
    }
}

static Buffer *trace_of(const char *text) {
    Buffer *trace = buffer_new();
    lamstar_set_trace(context, buffer_write, trace);
    set("print", "none");
    ck_assert_str_eq(run(text), "");
    return trace;
}

/* Remark 11, first claim. */
START_TEST(the_schedule_1_with_all_nodes_on_unit_1_is_the_sequential_machine) {
    set("strategy", _i ? "full" : "half");
    Buffer *sequential = trace_of(TERM);
    Buffer *expected = buffer_new();
    char *rest = NULL;
    for (char *line = strtok_r(sequential->text, "\n", &rest); line;
         line = strtok_r(NULL, "\n", &rest))
        buffer_add(expected, "1: %s\n", line);
    set("units", "3");
    set("placement", "first");
    set("schedule", "1");
    ck_assert_uint_gt(expected->size, 10000);
    ck_assert(strcmp(trace_of(TERM)->text, expected->text) == 0);
}

/* Remark 11, second claim. */
START_TEST(the_round_robin_schedule_is_the_synchronous_machine) {
    static const char *const placements[] = {"load", "local", "round-robin"};
    set("units", "3");
    set("strategy", _i % 2 ? "full" : "half");
    set("placement", placements[_i / 2]);
    set("mode", "sync");
    Buffer *synchronous = trace_of(TERM);
    ck_assert_ptr_nonnull(strstr(synchronous->text, "\n3: HC"));
    ck_assert_uint_lt(lamstar_stat(context, "rounds"), lamstar_stat(context, "steps"));
    set("mode", "async");
    set("schedule", "1,2,3");
    ck_assert(strcmp(trace_of(TERM)->text, synchronous->text) == 0);
    set("schedule", "1,3,3,2");
    ck_assert(strcmp(trace_of(TERM)->text, synchronous->text) != 0);
}

START_TEST(a_seed_replays_its_run) {
    set("units", "4");
    set("seed", "5");
    Buffer *first = trace_of(TERM);
    ck_assert(strcmp(trace_of(TERM)->text, first->text) == 0);
    set("seed", "6");
    ck_assert(strcmp(trace_of(TERM)->text, first->text) != 0);
}

START_TEST(a_schedule_must_name_units_and_reach_all_work) {
    set("units", "2");
    set("schedule", "1,3");
    ck_assert_ptr_nonnull(strstr(run(TERM), "error 2: test:1: --schedule takes units from 1 to 2"));
    set("schedule", "1");
    ck_assert_ptr_null(strstr(run(TERM), "error"));
    set("placement", "round-robin");
    ck_assert_str_eq(run(TERM),
                     "error 2: test:1: unit 2 has work, but --schedule never gives it a turn");
}

START_TEST(omega_runs_in_flat_memory_on_several_units) {
    random_seed(_i);
    set_random_machine();
    set("units", "3");
    set("max-steps", "600000");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--max-steps"));
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 30000); /* most are in stock */
    ck_assert_uint_lt(lamstar_stat(context, "peak_edges"), 500);
}

START_TEST(placement_by_load_shares_the_work_with_few_messages) {
    set("units", "2");
    set("mode", "sync");
    set("print", "none");
    run("(\\x.x x) ((\\x.x x) 3)");
    uint64_t steps = lamstar_stat(context, "steps");
    uint64_t messages = lamstar_stat(context, "messages");
    ck_assert_uint_lt(lamstar_stat(context, "rounds"), steps * 6 / 10);
    set("placement", "round-robin");
    run("(\\x.x x) ((\\x.x x) 3)");
    ck_assert_uint_lt(messages, lamstar_stat(context, "messages") / 2);
}

START_TEST(any_memory_limit_gives_the_result_or_a_clean_error) {
    set("units", "3");
    set("print", "nat");
    for (uint64_t limit = 2000;; limit += limit / 50) {
        random_seed(_i);
        set_random_machine();
        set_number("max-memory", limit);
        const char *result = run("3 3");
        ck_assert_uint_eq(context->memory_used, 0);
        if (strcmp(result, "27") == 0)
            break;
        ck_assert_msg(strstr(result, "--max-memory"), "%s", result);
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_terms_give_isomorphic_dumps_under_every_schedule, 0, 8);
    tcase_add_test(tests, random_terms_reach_the_plain_normal_form);
    tcase_add_loop_test(tests, the_schedule_1_with_all_nodes_on_unit_1_is_the_sequential_machine, 0,
                        2);
    tcase_add_loop_test(tests, the_round_robin_schedule_is_the_synchronous_machine, 0, 6);
    tcase_add_test(tests, a_seed_replays_its_run);
    tcase_add_test(tests, a_schedule_must_name_units_and_reach_all_work);
    tcase_add_loop_test(tests, omega_runs_in_flat_memory_on_several_units, 0, 8);
    tcase_add_test(tests, placement_by_load_shares_the_work_with_few_messages);
    tcase_add_loop_test(tests, any_memory_limit_gives_the_result_or_a_clean_error, 0, 4);
}
