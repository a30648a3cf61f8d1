/* The lazy and the sharing engine, their race, and λ-terms as nets. LAMSTAR_TEST_SCALE multiplies
 * the random cases.
 */
#include "tests/support/plain.h"
#include "tests/support/programs.h"

#define IDENTITIES " (\\x.x) (\\x.x)"

/* An engine, and its policy of collection. */
static const char *const setups[][2] = {{"lazy", NULL},       {"sharing", "eager"},
                                        {"sharing", "never"}, {"sharing", "40"},
                                        {"auto", NULL},       {"net", NULL}};
enum { NET = 5 }; /* which takes no data */

static Buffer *text;
static Buffer *expected;

static void start(int setup) {
    text = buffer_new();
    expected = buffer_new();
    random_seed(200 + (uint64_t)setup);
    set("engine", setups[setup][0]);
    if (setups[setup][1])
        set("collect", setups[setup][1]);
    set("max-steps", "100000000");
}

START_TEST(random_terms_reach_the_plain_normal_form) {
    start(_i);
    set("print", "debruijn");
    for (unsigned done = 0; done < scaled(10000);) {
        if (done % 50 ? !plain_random_case(3 + random_below(90), text, expected)
                      : !plain_deep_case(20 + random_below(100), text, expected))
            continue;
        expect_program_result(text, expected, run(text->text));
        done++;
    }
}

START_TEST(random_programs_give_the_plain_result) {
    start(_i);
    set("lang", "bohm");
    set_number("max-size", PROGRAM_CELLS);
    for (unsigned done = 0; done < scaled(6000);) {
        if (!plain_random_program(3 + random_below(250), done % 2 ? 25 : 0, text, expected))
            continue;
        expect_program_result(text, expected, run(text->text));
        done++;
    }
}

START_TEST(a_pure_function_that_data_chooses_has_its_plain_normal_form) {
    start(_i);
    set("lang", "bohm");
    set("print", "debruijn");
    for (unsigned done = 0; done < scaled(3000);) {
        if (!plain_case_with_data(3 + random_below(60), text, expected))
            continue;
        expect_program_result(text, expected, run(text->text));
        done++;
    }
}

/* Numerals applied to one another copy far more than a random term does. */
static void add_tower(Buffer *out, unsigned size) {
    static const char *const leaves[] = {"2",
                                         "2",
                                         "3",
                                         "1",
                                         "0",
                                         "(\\x.x x)",
                                         "(\\m n f.m (n f))",
                                         "(\\n f x.f (n f x))",
                                         "(\\n f x.n (\\g h.h (g f)) (\\u.x) (\\u.u))"};
    if (size == 1) {
        buffer_add(out, "%s", leaves[random_below(COUNT_OF(leaves))]);
        return;
    }
    unsigned left = 1 + random_below(size - 1);
    buffer_add(out, "(");
    add_tower(out, left);
    buffer_add(out, " ");
    add_tower(out, size - left);
    buffer_add(out, ")");
}

START_TEST(sharing_agrees_with_lazy_on_towers_of_numerals) {
    start(_i);
    set("max-size", "300");
    for (unsigned done = 0; done < scaled(1000);) {
        buffer_clear(text);
        buffer_clear(expected);
        add_tower(text, 2 + random_below(9));
        set("collect", NULL);
        set("engine", "lazy");
        set("max-steps", "20000");
        buffer_add(expected, "%s", run(text->text));
        if (skips(is_out_of_steps(expected->text), "lazy is out of steps", 12))
            continue;
        ck_assert_ptr_null(strstr(expected->text, "error"));
        set("engine", setups[_i][0]);
        if (setups[_i][1])
            set("collect", setups[_i][1]);
        set("max-steps", "3000000");
        const char *found = run(text->text);
        if (skips(is_out_of_steps(found), "the other engine is out of steps", 1))
            continue;
        expect_program_result(text, expected, found);
        done++;
    }
}

START_TEST(a_cut_result_is_what_the_stream_machine_prints) {
    start(0);
    for (unsigned done = 0; done < 1000;) {
        if (!plain_random_case(20 + random_below(40), text, expected))
            continue;
        set_number("max-size", random_below(12));
        set("engine", "stream");
        buffer_clear(expected);
        buffer_add(expected, "%s", run(text->text));
        set("engine", (const char *[]){"lazy", "sharing", "net"}[done++ % 3]);
        expect_program_result(text, expected, run(text->text));
    }
}

/* Asperti, Giovannetti and Naletto, §2.1. It has four families of redexes. */
START_TEST(levys_term_takes_four_beta_steps_at_any_size) {
    start(1);
    for (size_t n = 2; n <= 200; n *= 10) {
        buffer_clear(text);
        buffer_add(text, "(\\x.x (\\i.i)");
        buffer_repeat(text, " x", n);
        buffer_add(text, ") (\\y.(\\x.");
        buffer_repeat(text, " x", n);
        buffer_add(text, ") (y a))");
        ck_assert_mem_eq(run(text->text), "a a", 3);
        ck_assert_uint_eq(lamstar_stat(context, "beta_steps"), 4);
    }
}

START_TEST(optimal_sharing_answers_what_no_lazy_machine_can) {
    set("engine", _i ? "auto" : "sharing");
    ck_assert_str_eq(run("10 2 2" IDENTITIES), "\\x.x");
    ck_assert_uint_lt(lamstar_stat(context, "beta_steps"), 100);
    ck_assert_uint_lt(lamstar_stat(context, "interactions"), 10000);
    ck_assert_str_eq(run("2 5 5" IDENTITIES), "\\x.x");
}

#define COUNTDOWN "(rec f = \\n.\\sum.if n == 0 then sum else "

START_TEST(tail_calls_and_streamed_lists_run_in_flat_memory) {
    static const char *const programs[][2] = {
        {COUNTDOWN "(f n-1 sum+1) 1000000 0)", "1000000"},
        {COUNTDOWN "(f n-1 sum+n*n mod 2) 1000000 0)", "500000"},
        {COUNTDOWN "(head([\\x.x]) (f n-1 sum+1)) 1000000 0)", "1000000"},
        {"(rec nth = \\k.\\l.if k == 0 then head(l) else if isnil(l) then 0 else (nth k-1 tail(l))"
         " 1000000 (rec from = \\k.[k | (from k+1)] 0))",
         "1000000"},
        {"(rec from = \\k.if k == 300000 then nil else [k | (from k+1)] 0)", "[0,1,2,"}};
    start(_i % 2);
    set("lang", "bohm");
    set("max-memory", "2M");
    ck_assert_mem_eq(run(programs[_i / 2][0]), programs[_i / 2][1], strlen(programs[_i / 2][1]));
}

START_TEST(a_deep_recursion_and_a_large_normal_form_need_no_deep_stack) {
    start(_i);
    set("print", "nat");
    ck_assert_str_eq(run("6 10"), "1000000");
    set("lang", "bohm");
    ck_assert_str_eq(run("(rec f = \\n.if n == 0 then 0 else 1 + (f n-1) 1000000)"), "1000000");
}

START_TEST(limits_stop_each_engine) {
    start(_i);
    set("max-steps", "300000");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--max-steps"));
    set("max-steps", "100000000000");
    set("max-memory", "3M");
    ck_assert_ptr_nonnull(strstr(run("(\\u.u u u) (\\u.u u u)"), "--max-memory"));
    set("max-memory", "1G");
    set("timeout", "0.05");
    ck_assert_ptr_nonnull(strstr(run(OMEGA), "--timeout"));
}

/* Each limit makes a different allocation fail. */
START_TEST(a_lack_of_memory_is_an_error_wherever_it_strikes) {
    static const char program[] =
        "def twice = \\f.\\x.(f (f x));; [(twice twice twice \\x.x*3 1), twice, head(nil)]";
    start(_i);
    set("lang", "bohm");
    set("strong", "on");
    lamstar_job *job = job_of(program);
    unsigned failures = 0;
    for (size_t extra = 0;; extra += 64, failures++) {
        set_number("max-memory", context->memory_total + extra);
        buffer_clear(text);
        if (lamstar_job_run(job, buffer_write, text) != LAMSTAR_LIMIT)
            break;
        ck_assert_ptr_nonnull(strstr(lamstar_error_message(context), "--max-memory"));
    }
    ck_assert_str_eq(text->text, "[43046721,\\x.\\y.x (x y),\n");
    ck_assert_uint_gt(failures, 50);
    lamstar_job_destroy(job);
}

/* What a run prints, and its steps. */
static void describe_run(Buffer *out, const char *native) {
    set("native", native);
    buffer_clear(out);
    buffer_add(out, "%s", run(text->text));
    buffer_add(out, " in %lu steps", (unsigned long)lamstar_stat(context, "steps"));
}

START_TEST(native_code_takes_the_same_steps_to_the_same_result) {
    Buffer *found = buffer_new();
    bool has_data = _i == 2;
    start(_i == 1 ? NET : 0);
    set("lang", has_data ? "bohm" : "lambda");
    set_number("max-size", PROGRAM_CELLS);
    for (unsigned done = 0; done < scaled(_i == 1 ? 600 : 4000);) {
        if (has_data ? !plain_random_program(3 + random_below(250), done % 2 * 25, text, expected)
                     : !plain_deep_case(20 + random_below(100), text, expected))
            continue;
        set_number("max-steps", done++ % 3 ? 100000000 : 1 + random_below(60));
        describe_run(expected, "off");
        ck_assert_uint_eq(lamstar_stat(context, "native_bytes"), 0);
        describe_run(found, "on");
        ck_assert_msg(strcmp(found->text, expected->text) == 0, "%s\n%s\n%s", text->text,
                      found->text, expected->text);
    }
#ifdef __x86_64__
    set("max-steps", "100000000");
    run(has_data ? "1 + 1" : "2 2");
    ck_assert_uint_gt(lamstar_stat(context, "native_bytes"), 0);
#endif
}

START_TEST(an_option_of_one_engine_selects_it) {
    set("engine", "auto");
    set("order", "name");
    ck_assert_str_eq(run("\\x.(\\y.y) x"), "\\x.(\\y.y) x");
    set("engine", "lazy");
    ck_assert_str_eq(run("a"), "error 2: --order is for --engine token, not lazy");
    set("engine", "auto");
    set("units", "2");
    ck_assert_str_eq(run("a"), "error 2: --units is for --engine sharing|stream|net, not token");
}

START_TEST(an_engine_says_what_it_cannot_run) {
    set("engine", "sam");
    set("lang", "bohm");
    ck_assert_str_eq(run("\\x.x;; 1"), "<function>\nerror 2: test:1: --engine sam runs only pure "
                                       "λ-terms; leave it out to have one chosen");
    set("engine", "lazy");
    set("lang", "nat");
    ck_assert_str_eq(
        run("1"),
        "error 2: test:1: --engine lazy runs only terms; leave it out to have one chosen");
    set("engine", "auto");
    ck_assert_str_eq(run("1"), "1");
}

void add_tests(TCase *tests) {
    int all = COUNT_OF(setups);
    tcase_add_loop_test(tests, random_terms_reach_the_plain_normal_form, 0, all);
    tcase_add_loop_test(tests, random_programs_give_the_plain_result, 0, NET);
    tcase_add_loop_test(tests, a_pure_function_that_data_chooses_has_its_plain_normal_form, 0, NET);
    tcase_add_loop_test(tests, sharing_agrees_with_lazy_on_towers_of_numerals, 1, 4);
    tcase_add_loop_test(tests, sharing_agrees_with_lazy_on_towers_of_numerals, NET, all);
    tcase_add_test(tests, a_cut_result_is_what_the_stream_machine_prints);
    tcase_add_test(tests, levys_term_takes_four_beta_steps_at_any_size);
    tcase_add_loop_test(tests, optimal_sharing_answers_what_no_lazy_machine_can, 0, 2);
    tcase_add_loop_test(tests, tail_calls_and_streamed_lists_run_in_flat_memory, 0, 10);
    tcase_add_loop_test(tests, a_deep_recursion_and_a_large_normal_form_need_no_deep_stack, 0, 2);
    tcase_add_loop_test(tests, limits_stop_each_engine, 0, all);
    tcase_add_loop_test(tests, a_lack_of_memory_is_an_error_wherever_it_strikes, 0, NET);
    tcase_add_loop_test(tests, native_code_takes_the_same_steps_to_the_same_result, 0, 3);
    tcase_add_test(tests, an_option_of_one_engine_selects_it);
    tcase_add_test(tests, an_engine_says_what_it_cannot_run);
}
