/* The programs of Asperti, Giovannetti and Naletto, §7, as examples/ has them. */
#include "tests/support/harness.h"

#include <inttypes.h>
#include <stdarg.h>

static const char *run_example(const char *name, const char *format, ...) PRINTF_LIKE(2, 3);

static const char *run_example(const char *name, const char *format, ...) {
    char path[512];
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    snprintf(path, sizeof path, SOURCE_DIR "/examples/%s.bohm", name);
    lamstar_program *program = lamstar_program_new(context);
    OK(lamstar_program_add_file(program, path));
    OK(lamstar_program_add_text(program, "test", text));
    return run_program(program);
}

static void expect_number(const char *found, uint64_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, number);
    ck_assert_str_eq(found, digits);
}

static uint64_t choose(uint64_t n, uint64_t k) {
    return k ? choose(n - 1, k - 1) * n / k : 1;
}

/* Figures 12 to 15. Call by need takes exponential time, so it is spared the largest inputs. */
START_TEST(the_inputs_of_the_bohm_paper_give_their_values) {
    static const unsigned primes[][3] = {{2, 7, 1},  {2, 50, 0}, {4, 15, 0}, {5, 3500, 0},
                                         {6, 20, 0}, {7, 49, 0}, {3, 49, 1}, {10, 50, 0}};
    static const unsigned paths[][3] = {{5, 3, 2},    {5, 5, 4},   {10, 2, 6}, {15, 5, 10},
                                        {18, 17, 18}, {20, 5, 15}, {20, 20, 1}};
    static const char *const arrays[] = {[2] = "venti", [4] = "quaranta", "cinquanta", "sessanta"};
    static const unsigned ranks[][2] = {{20, 10}, {20, 20}, {40, 15}, {40, 30}, {40, 40},
                                        {50, 25}, {50, 40}, {50, 50}, {60, 60}};
    static const unsigned places[][2] = {{9, 5},   {13, 7},  {17, 9}, {20, 10},
                                         {23, 12}, {35, 18}, {40, 20}};
    static const char *const engines[] = {"stream", "stream", "sharing", "auto", "lazy"};
    size_t is_lazy = _i == 4;
    set("engine", engines[_i]);
    if (_i == 1) {
        set("units", "3");
        set("placement", "round-robin");
        set("threads", "off");
    }
    for (size_t i = 0; i < COUNT_OF(primes) - is_lazy; i++)
        expect_number(run_example("primes", "(prime %u %u)", primes[i][0], primes[i][1]),
                      primes[i][2]);
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        expect_number(
            run_example("closure", "(transclos %u g %u %u)", paths[i][0], paths[i][1], paths[i][2]),
            paths[i][1] > paths[i][2]);
    for (size_t i = 0; i < COUNT_OF(ranks); i++)
        expect_number(run_example("mergesort", "(mergesort %s 1 %u %u)", arrays[ranks[i][0] / 10],
                                  ranks[i][0], ranks[i][1]),
                      ranks[i][1]);
    for (size_t i = 0; i < COUNT_OF(places) - 2 * is_lazy; i++)
        expect_number(run_example("tartaglia", "(tartaglia %u %u)", places[i][0], places[i][1]),
                      choose(places[i][0], places[i][1] - 1));
    ck_assert_str_eq(run_example("quicksort", "(quicksort [3,1,4,1,5,9,2,6])"),
                     "[1,1,2,3,4,5,6,9]");
    ck_assert_str_eq(
        run_example("church", "[(count (factorial (church 6))), (count (fibonacci (church 12)))]"),
        "[720,144]");
}

/* With no sharing, twice the size would take the square of the steps. */
START_TEST(work_under_a_lambda_is_shared) {
    static const char *const cases[][3] = {
        {"tartaglia", "(tartaglia 20 10)", "(tartaglia 40 20)"},
        {"mergesort", "(mergesort sessanta 1 30 30)", "(mergesort sessanta 1 60 60)"},
        {"closure", "(transclos 20 g 20 1)", "(transclos 40 g 40 1)"},
        {"primes", "(prime 10 50)", "(prime 20 50)"}};
    set("engine", _i % 2 ? "sharing" : "stream");
    run_example(cases[_i / 2][0], "%s", cases[_i / 2][1]);
    uint64_t steps = lamstar_stat(context, "steps");
    run_example(cases[_i / 2][0], "%s", cases[_i / 2][2]);
    ck_assert_uint_lt(lamstar_stat(context, "steps"), 12 * steps);
}

START_TEST(ten_times_the_depth_costs_ten_times_as_much) {
    static const char *const recursions[] = {
        "(rec f = \\k.if k == 0 then 0 else 1 + (f k-1) n)",
        "(rec f = \\k.\\sum.if k == 0 then sum else (f k-1 sum+1) n 0)",
        "(rec f = \\k.if k == 0 then 0 else (\\r.r + r - r + 1 (f k-1)) n)",
        "(rec f = \\g.\\k.if k == 0 then 0 else (g (f g k-1)) \\x.x+1 n)",
        "(length (genlist n))",
        "(rec f = \\k.\\[h|t].if k == 0 then h else (f k-1 t) n (rec g = \\k.[k|(g k+1)] 0))"};
    uint64_t costs[2][2];
    for (unsigned i = 0, depth = 10000; i < 2; i++, depth *= 10) {
        expect_number(run_example("quicksort", "def n = %u;; %s", depth, recursions[_i]), depth);
        costs[i][0] = lamstar_stat(context, "steps") + lamstar_stat(context, "compositions") +
                      lamstar_stat(context, "agent_interactions");
        costs[i][1] = lamstar_stat(context, "peak_nodes") + lamstar_stat(context, "peak_edges");
    }
    ck_assert_uint_le(costs[1][0], 11 * costs[0][0]);
    ck_assert_uint_le(costs[1][1], 11 * costs[0][1]);
}

/* Figures 16 to 19. */
static const unsigned church_inputs[] = {1, 2, 3, 5, 10, 15, 20};

START_TEST(the_inputs_of_the_figures_on_collection_give_their_values) {
    set("engine", _i == 3 ? "auto" : _i == 2 ? "lazy" : "sharing");
    if (_i == 1)
        set("collect", "never");
    for (size_t i = 0; i < COUNT_OF(church_inputs); i++) {
        unsigned n = church_inputs[i];
        ck_assert_str_eq(run_example("church", "((fibonacci (church %u)) I I)", n), "<function>");
        if (_i != 2 || n <= 10) /* the lazy engine makes all n! calls */
            ck_assert_str_eq(run_example("church", "(factorial (church %u) I 7)", n), "7");
    }
    Buffer *sorted = buffer_new();
    for (unsigned n = 1; n <= 30; n++) {
        sorted->size -= n > 1;
        buffer_add(sorted, "%c%u]", n > 1 ? ',' : '[', n);
        ck_assert_str_eq(run_example("quicksort", "(quicksort (genlist %u))", n), sorted->text);
    }
}

START_TEST(collection_cuts_the_peak_of_nodes) {
    static const char *const cases[][2] = {{"church", "(factorial (church 20) I I)"},
                                           {"church", "(fibonacci (church 20) I I)"},
                                           {"quicksort", "(quicksort (genlist 30))"}};
    static const char *const policies[] = {"eager", "never", "100"};
    uint64_t peaks[3];
    uint64_t finals[3];
    set("engine", "sharing");
    for (size_t i = 0; i < COUNT_OF(policies); i++) {
        set("collect", policies[i]);
        run_example(cases[_i][0], "%s", cases[_i][1]);
        peaks[i] = lamstar_stat(context, "peak_nodes");
        finals[i] = lamstar_stat(context, "final_nodes");
        ck_assert_int_eq(lamstar_stat(context, "garbage_operations") == 0, i == 1);
    }
    ck_assert_uint_lt(peaks[0], peaks[1]);
    ck_assert_uint_lt(peaks[2], peaks[1]);
    ck_assert_uint_lt(finals[0], finals[1]);
}

START_TEST(a_program_can_choose_its_policy_of_collection) {
    set("engine", "sharing");
    run_example("quicksort", "#option 0;; (quicksort (genlist 9))");
    ck_assert_uint_eq(lamstar_stat(context, "garbage_operations"), 0);
    run_example("quicksort", "#option 0;; #option 1;; (quicksort (genlist 9))");
    ck_assert_uint_gt(lamstar_stat(context, "garbage_operations"), 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_inputs_of_the_bohm_paper_give_their_values, 0, 5);
    tcase_add_loop_test(tests, work_under_a_lambda_is_shared, 0, 8);
    tcase_add_loop_test(tests, ten_times_the_depth_costs_ten_times_as_much, 0, 6);
    tcase_add_loop_test(tests, the_inputs_of_the_figures_on_collection_give_their_values, 0, 4);
    tcase_add_loop_test(tests, collection_cuts_the_peak_of_nodes, 0, 3);
    tcase_add_test(tests, a_program_can_choose_its_policy_of_collection);
}
