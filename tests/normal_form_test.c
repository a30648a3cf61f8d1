/* Random terms against the plain normaliser. LAMSTAR_TEST_SCALE multiplies their number. */
#include "tests/support/plain.h"

/* Schedules 0 and 1 are the two strategies in order, and the others are shuffled. */
static void set_schedule(unsigned schedule) {
    set("strategy", schedule % 2 ? "full" : "half");
    set_number("seed", random_below(1000000));
    context->settings.machine.shuffled = schedule >= 2;
}

static void expect_normal_form(const Buffer *term, const Buffer *normal_form) {
    const char *result = run(term->text);
    ck_assert_msg(strcmp(result, normal_form->text) == 0, "%.1000s\ngave %.1000s\nnot %.1000s",
                  term->text, result, normal_form->text);
}

START_TEST(random_terms_reach_the_plain_normal_form) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "debruijn");
    set("max-steps", "100000000");
    random_seed(100 + _i);
    for (unsigned done = 0; done < scaled(3000);) {
        if (!plain_random_case(3 + random_below(70), term, normal_form))
            continue;
        set_schedule(_i);
        expect_normal_form(term, normal_form);
        done++;
    }
}

START_TEST(deep_and_wide_terms_reach_the_plain_normal_form) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "debruijn");
    for (unsigned done = 0; done < scaled(200);) {
        if (!plain_deep_case(20 + random_below(200), term, normal_form))
            continue;
        set_schedule(done++ % 4);
        expect_normal_form(term, normal_form);
    }
}

START_TEST(the_optimisation_of_one_changes_no_result) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "debruijn");
    set("optimise-one", "off");
    for (unsigned done = 0; done < 1000;) {
        if (!plain_random_case(3 + random_below(14), term, normal_form))
            continue;
        set_schedule(done++ % 4);
        expect_normal_form(term, normal_form);
        ck_assert_uint_eq(lamstar_stat(context, "optimised_ones"), 0);
    }
}

START_TEST(every_schedule_gives_the_same_counts) {
    static const char *const names[] = {"compositions", "zero_compositions", "steps", "nodes",
                                        "result_actions"};
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "none");
    set("max-steps", "50000");
    for (unsigned done = 0; done < scaled(1000);) {
        set_schedule(0);
        if (!plain_random_case(3 + random_below(70), term, normal_form))
            continue;
        const char *printed = run(term->text);
        if (skips(is_out_of_steps(printed), "the machine does not fall idle", 2))
            continue;
        ck_assert_str_eq(printed, "");
        uint64_t counts[COUNT_OF(names)];
        for (size_t i = 0; i < COUNT_OF(names); i++)
            counts[i] = lamstar_stat(context, names[i]);
        for (unsigned schedule = 1; schedule < 6; schedule++) {
            set_schedule(schedule);
            ck_assert_str_eq(run(term->text), "");
            for (size_t i = 0; i < COUNT_OF(names); i++)
                ck_assert_msg(lamstar_stat(context, names[i]) == counts[i], "%s of %s", names[i],
                              term->text);
            ck_assert_uint_eq(lamstar_stat(context, "cycles_left_to_half_combustion"), 0);
        }
        done++;
    }
}

START_TEST(a_printed_term_parses_to_the_same_term) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    for (unsigned done = 0; done < 1000;) {
        if (!plain_random_case(3 + random_below(40), term, normal_form))
            continue;
        set("print", "term");
        const char *printed = run(term->text);
        buffer_clear(term);
        buffer_add(term, "%s", printed);
        set("print", "debruijn");
        expect_normal_form(term, normal_form);
        done++;
    }
}

START_TEST(a_cut_term_is_a_prefix_of_the_whole) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    set("print", "debruijn");
    for (unsigned done = 0; done < 1000;) {
        if (!plain_random_case(20 + random_below(40), term, normal_form))
            continue;
        set_number("max-size", random_below(12));
        const char *result = run(term->text);
        const char *cut = strstr(result, "...");
        if (!cut) {
            ck_assert_str_eq(result, normal_form->text);
            continue;
        }
        ck_assert_mem_eq(result, normal_form->text, (size_t)(cut - result) - (cut > result));
        done++;
    }
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_terms_reach_the_plain_normal_form, 0, 4);
    tcase_add_test(tests, deep_and_wide_terms_reach_the_plain_normal_form);
    tcase_add_test(tests, the_optimisation_of_one_changes_no_result);
    tcase_add_test(tests, every_schedule_gives_the_same_counts);
    tcase_add_test(tests, a_printed_term_parses_to_the_same_term);
    tcase_add_test(tests, a_cut_term_is_a_prefix_of_the_whole);
}
