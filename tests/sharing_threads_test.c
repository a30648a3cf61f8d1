/* The sharing engine, and λ-terms as nets, on several threads. These also run under TSan. */
#include "tests/support/plain.h"
#include "tests/support/programs.h"

#define FIB "def fib = rec f = \\n.if n < 2 then n else (f n-1) + (f n-2);; "
#define ENDLESS "(rec loop = \\n.(loop n) + (loop n+1) 0)"
#define SPINS "(rec spin = \\n.(spin n) 0)"

static Buffer *text;
static Buffer *expected;

static void start(const char *engine, int units) {
    text = buffer_new();
    expected = buffer_new();
    random_seed(500 + (uint64_t)units);
    set("engine", engine);
    set_number("units", (uint64_t)units);
    set("max-steps", "1000000000");
}

START_TEST(a_tree_of_calls_is_divided_with_no_work_done_twice) {
    start("sharing", 1);
    set("lang", "bohm");
    ck_assert_str_eq(run(FIB "(fib 24)"), "46368");
    uint64_t betas = lamstar_stat(context, "beta_steps");
    set_number("units", (uint64_t)_i);
    ck_assert_str_eq(run(FIB "(fib 24)"), "46368");
    ck_assert_uint_eq(lamstar_stat(context, "beta_steps"), betas);
    ck_assert_uint_gt(lamstar_stat(context, "parts_handed_over"), 0);
    ck_assert_uint_eq(lamstar_stat(context, "final_nodes"), 0);
}

START_TEST(a_shared_function_or_list_is_copied_for_another_thread) {
    start("sharing", 2);
    set("lang", "bohm");
    ck_assert_str_eq(
        run("(rec t = \\f.\\l.\\n.if n == 0 then (f head(l)) else (t f l n-1) + (t f l n-1) "
            "\\x.x+1 [2, 3] 14)"),
        "49152");
    ck_assert_uint_gt(lamstar_stat(context, "parts_handed_over"), 0);
}

/* An operand that another thread has begun is given up when an earlier one fails. */
START_TEST(the_first_fault_is_the_result_whichever_thread_finds_it) {
    start("sharing", _i);
    set("lang", "bohm");
    ck_assert_str_eq(run(FIB "[(fib 20) + ((fib 19) + head(nil)),\n1 div 0]"),
                     "[\nerror 1: test:1:87: the empty list has no head");
    ck_assert_ptr_nonnull(strstr(run(FIB "((fib 20) div 0) + " SPINS), "zero"));
    set("max-size", "2");
    ck_assert_str_eq(run(FIB "[(fib 20), (fib 21), " SPINS "]"), "[6765,10946,...]");
}

START_TEST(limits_stop_all_threads) {
    start("sharing", 3);
    set("lang", "bohm");
    set("max-steps", "300000");
    ck_assert_ptr_nonnull(strstr(run(FIB "(fib 15) + " SPINS), "--max-steps"));
    set("max-steps", NULL);
    set("max-memory", "4M");
    ck_assert_ptr_nonnull(strstr(run(FIB "(fib 15) + " ENDLESS), "--max-memory"));
    set("timeout", "0.05");
    ck_assert_ptr_nonnull(strstr(run(FIB "(fib 15) + " SPINS), "--timeout"));
}

/* Each part first takes enough steps for the next to be handed over. */
START_TEST(the_arguments_of_a_result_reach_the_plain_normal_form) {
    Buffer *part = buffer_new();
    Buffer *form = buffer_new();
    uint64_t handovers = 0;
    start(_i ? "net" : "sharing", 3);
    set("print", "debruijn");
    uint64_t wanted = _i ? 0 : scaled(60) / 2 + 1; /* on a busy host that takes more cases */
    for (unsigned done = 0; done < scaled(60) || (handovers < wanted && done < 1000); done++) {
        buffer_clear(text);
        buffer_clear(expected);
        buffer_add(text, "a");
        buffer_add(expected, "a");
        for (unsigned parts = 0; parts < 6;) {
            if (!plain_tower_case(2 + random_below(12), part, form))
                continue;
            buffer_add(text, " (2500 (\\x.x) (%s))", part->text);
            buffer_add(expected, strpbrk(form->text, " .") ? " (%s)" : " %s", form->text);
            parts++;
        }
        ck_assert_msg(strcmp(run(text->text), expected->text) == 0, "%s", text->text);
        handovers += lamstar_stat(context, "parts_handed_over");
    }
    ck_assert_uint_ge(handovers, wanted);
    set("max-size", "2");
    ck_assert_str_eq(run("a (3000 (\\x.x) b) " OMEGA), "a b ...");
}

START_TEST(random_programs_give_the_plain_result) {
    start("sharing", 2);
    set("lang", "bohm");
    set_number("max-size", PROGRAM_CELLS);
    for (unsigned done = 0; done < scaled(500);) {
        if (!plain_random_program(3 + random_below(250), done % 2 ? 25 : 0, text, expected))
            continue;
        expect_program_result(text, expected, run(text->text));
        done++;
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_tree_of_calls_is_divided_with_no_work_done_twice, 2, 5);
    tcase_add_test(tests, a_shared_function_or_list_is_copied_for_another_thread);
    tcase_add_loop_test(tests, the_first_fault_is_the_result_whichever_thread_finds_it, 1, 4);
    tcase_add_test(tests, limits_stop_all_threads);
    tcase_add_loop_test(tests, the_arguments_of_a_result_reach_the_plain_normal_form, 0, 2);
    tcase_add_test(tests, random_programs_give_the_plain_result);
}
