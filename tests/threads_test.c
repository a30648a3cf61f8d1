/* Units on threads of their own. These also run under TSan. */
#include "tests/support/dumps.h"
#include "tests/support/streams.h"

START_TEST(random_terms_give_isomorphic_dumps) {
    static const unsigned units[] = {2, 3, 8};
    bool synchronous = _i % 2;
    random_seed(70 + _i);
    set("threads", "on");
    set("mode", synchronous ? "sync" : "async");
    ck_assert_uint_gt(expect_isomorphic_dumps(synchronous ? 8 : 40, units[_i / 2], 4), 3);
}

START_TEST(recursive_terms_reach_the_plain_normal_form_under_needed) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    random_seed(90 + _i);
    set("threads", "on");
    set("print", "debruijn");
    set_number("units", 2 + _i);
    for (unsigned done = 0; done < scaled(100);) {
        if (!plain_recursive_case(8 + random_below(40), term, normal_form))
            continue;
        set_random_machine();
        set("strategy", "needed");
        ck_assert_str_eq(run(term->text), normal_form->text);
        done++;
    }
}

START_TEST(arguments_that_share_nothing_are_reduced_on_different_units) {
    Buffer *text = buffer_new();
    buffer_add(text, "a");
    buffer_repeat(text, " (2 3 2 (\\x.x) b)", 2);
    set("units", "2");
    set("strategy", "needed");
    ck_assert_str_eq(run(text->text), "a b b");
    ck_assert_uint_lt(4 * lamstar_stat(context, "most_steps_on_a_unit"),
                      3 * lamstar_stat(context, "steps"));
}

/* Both units flood each other, which would deadlock queues that block. */
START_TEST(heavy_traffic_both_ways_gives_the_sequential_count) {
    static const char text[] = "(\\x.x x) ((\\x.x x) 2)";
    set("print", "none");
    set("optimise-one", "off");
    set("placement", _i % 2 ? "load" : "round-robin");
    set_number("units", 2 + _i / 2);
    ck_assert_str_eq(run(text), "");
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 173888);
    ck_assert_uint_gt(lamstar_stat(context, "messages"), lamstar_stat(context, "batches"));
}

START_TEST(limits_stop_all_units_and_leave_them_usable) {
    set("units", "3");
    set("placement", "round-robin");
    set("max-steps", "5000");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--max-steps"));
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 500);
    set("max-steps", "1000000000");
    set("max-memory", "2M");
    ck_assert_ptr_nonnull(strstr(run("9 9 9"), "--max-memory"));
    set("max-memory", "1G");
    set("timeout", "0.05");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--timeout"));
    set("timeout", "1000");
    ck_assert_str_eq(run("(\\x y.y) " OMEGA " (2 f a)"), "f (f a)");
}

START_TEST(reclaiming_keeps_up_with_an_endless_run) {
    set("units", "2");
    set("strategy", _i ? "full" : "half");
    set("print", "none");
    set("max-steps", "3000000");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--max-steps"));
    ck_assert_uint_lt(lamstar_stat(context, "peak_edges"), 150000);
}

START_TEST(a_reducer_runs_many_jobs_and_saves_them) {
    random_seed(_i);
    set_random_machine();
    set("threads", "on");
    set("units", "3");
    set("print", "nat");
    encode_lines("(\\x y.y) " OMEGA " 7\n3 3\n(\\x.x x) 4\n2 2 2\n5", scratch("input"));
    OK(reduce_files(NULL, scratch("input"), scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")), "7\n27\n256\n16\n5\n");
    encode_lines("300 (\\x.x) (4 4)", scratch("input"));
    set("save", scratch("state"));
    set("save-after", "1500");
    ck_assert_int_eq(reduce_files(NULL, scratch("input"), scratch("results")), LAMSTAR_LIMIT);
    set("save-after", "100000000");
    OK(reduce_files(scratch("state"), scratch("input"), scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")), "256\n");
}

START_TEST(an_endless_job_of_complete_nodes_is_reclaimed) {
    static const lamstar_letter letters[] = {{LAMSTAR_W, 2, 0}, {LAMSTAR_Q, 0, 1}};
    set("units", "3");
    set("strategy", _i % 2 ? "full" : "half");
    set("placement", _i / 2 ? "local" : "round-robin");
    lamstar_machine *machine = lamstar_machine_new(context, NULL);
    lamstar_sink *input = lamstar_machine_input(machine);
    for (uint64_t node = 0; node < 30000; node += 3) {
        for (unsigned i = 0; i < 2; i++)
            OK(lamstar_put_action(input, (lamstar_side){node, i},
                                  (lamstar_side){node + 1 + i, LAMSTAR_PLUS},
                                  (lamstar_weight){&letters[i], 1}));
        for (uint64_t i = 0; i < 3; i++)
            OK(lamstar_put_complete(input, node + i));
        if (node % 150 == 147)
            OK(lamstar_machine_advance(machine, UINT64_MAX));
    }
    ck_assert(lamstar_machine_is_idle(machine));
    lamstar_machine_destroy(machine);
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 10000);
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 10000);
}

START_TEST(automata_run_on_threads) {
    random_seed(_i);
    set_random_machine();
    set("threads", "on");
    set("units", "3");
    set("lang", "regex");
    set("words", "4");
    ck_assert_str_eq(run("((a*|b)*)*c"), "c\nac\nbc\naac");
}

#define POWER "def d = \\f.\\x.(f (f x));; def ten = \\f.\\x.(d f (d d (d f) x));; "

static const char *winner(void) {
    for (size_t i = 0; i < context->stats.count; i++)
        if (strcmp(context->stats.at[i].name, "winner") == 0)
            return context->stats.at[i].text;
    return "none";
}

/* The lazy engine prints the start of the list, and only the sharing engine can print its end. */
START_TEST(a_race_prints_each_part_of_a_list_once) {
    Buffer *expected = buffer_new();
    set("engine", "auto");
    set("lang", "bohm");
    for (unsigned i = 0; i < 40000; i++)
        buffer_add(expected, "%c%u", i ? ',' : '[', i);
    buffer_add(expected, ",7,\nerror 1: test:2:1: the empty list has no head");
    const char *found = run(
        POWER "(rec f = \\n.if n < 40000 then [n|(f n+1)] else [(ten d d \\x.x 7),\nhead(nil)] 0)");
    ck_assert_msg(strcmp(found, expected->text) == 0, "%s", found + strlen(found) - 99);
    ck_assert_str_eq(winner(), "sharing");
}

/* The loser would take all the memory, or all the steps. */
START_TEST(an_engine_that_reaches_a_limit_drops_out_of_a_race) {
    set("engine", "auto");
    set("max-memory", "8M");
    ck_assert_str_eq(run("13 2 2 (\\x.x) (\\x.x)"), "\\x.x");
    ck_assert_str_eq(winner(), "sharing");
    set("lang", "bohm");
    set("max-steps", "700000");
    ck_assert_str_eq(run("(rec f = \\n.if n == 0 then 0 else 1 + (f n-1) 150000)"), "150000");
    ck_assert_str_eq(winner(), "lazy");
}

/* Under each limit lazy can go on for ever, and leave sharing less than the 1.2 MB that it needs.
 */
START_TEST(a_starved_engine_gets_its_turn_although_the_other_never_ends) {
    set("engine", "auto");
    set("timeout", "60");
    for (uint64_t kibibytes = 2500; kibibytes <= 4000; kibibytes += 250) {
        set_number("max-memory", kibibytes << 10);
        ck_assert_str_eq(run("13 2 2 (\\x.x) (\\x.x)"), "\\x.x");
        ck_assert_str_eq(winner(), "sharing");
    }
}

static bool count_down(void *user, int64_t *item) {
    *item = --*(int64_t *)user;
    return *item >= 0;
}

/* Each item takes enough steps for the rival to start, and only sharing gets past the last. */
START_TEST(both_engines_of_a_race_read_each_item) {
    Buffer *expected = buffer_new();
    int64_t left = 3000;
    for (int64_t item = left; item--;)
        buffer_add(expected, item ? "%d\n" : "%d", (int)item);
    set("engine", "auto");
    set("lang", "bohm");
    set("io", "numbers");
    lamstar_set_input(context, count_down, &left);
    ck_assert_str_eq(run(POWER "rec f = \\l.if isnil(l) then nil else [if head(l) == 0 then "
                               "(ten d d \\x.x 0) else (d ten \\x.x head(l)) | (f tail(l))]"),
                     expected->text);
    ck_assert_int_eq(left, -1);
}

START_TEST(programs_with_data_run_on_threads) {
    set("lang", "bohm");
    set("units", "3");
    set("placement", _i ? "round-robin" : "load");
    ck_assert_str_eq(run("(rec f = \\n.if n < 2 then n else (f n-1) + (f n-2) 19)"), "4181");
}

/* An operand that another unit has begun is given up when an earlier one fails. */
START_TEST(idle_threads_take_calls_in_few_messages) {
    set("lang", "bohm");
    set_number("units", 2 + (uint64_t)_i);
    ck_assert_str_eq(run("def fib = rec f = \\n.if n < 2 then n else (f n-1) + (f n-2);; (fib 22)"),
                     "17711");
    ck_assert_uint_lt(100 * lamstar_stat(context, "messages"), lamstar_stat(context, "steps"));
    ck_assert_ptr_nonnull(
        strstr(run("def fib = rec f = \\n.if n < 2 then n else (f n-1) + (f n-2);;"
                   "((fib 18) div 0) + (rec loop = \\n.1 + (loop n) 0)"),
               "zero"));
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, idle_threads_take_calls_in_few_messages, 0, 3);
    tcase_add_test(tests, a_race_prints_each_part_of_a_list_once);
    tcase_add_test(tests, an_engine_that_reaches_a_limit_drops_out_of_a_race);
    tcase_add_test(tests, a_starved_engine_gets_its_turn_although_the_other_never_ends);
    tcase_add_test(tests, both_engines_of_a_race_read_each_item);
    tcase_add_loop_test(tests, programs_with_data_run_on_threads, 0, 2);
    tcase_add_loop_test(tests, random_terms_give_isomorphic_dumps, 0, 6);
    tcase_add_loop_test(tests, recursive_terms_reach_the_plain_normal_form_under_needed, 0, 2);
    tcase_add_test(tests, arguments_that_share_nothing_are_reduced_on_different_units);
    tcase_add_loop_test(tests, heavy_traffic_both_ways_gives_the_sequential_count, 0, 4);
    tcase_add_test(tests, limits_stop_all_units_and_leave_them_usable);
    tcase_add_loop_test(tests, reclaiming_keeps_up_with_an_endless_run, 0, 2);
    tcase_add_loop_test(tests, a_reducer_runs_many_jobs_and_saves_them, 0, 6);
    tcase_add_loop_test(tests, an_endless_job_of_complete_nodes_is_reclaimed, 0, 4);
    tcase_add_loop_test(tests, automata_run_on_threads, 0, 6);
}
