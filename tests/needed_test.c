/* The strategy `needed`, and how `auto` turns to it. LAMSTAR_TEST_SCALE multiplies the random
 * terms. */
#include "machine/stream/machine.h"
#include "tests/support/dumps.h"
#include "tests/support/streams.h"

#define FIB "let fib = \\n.atMost n 1 n (plus (fib (pred n)) (fib (pred (pred n)))) in fib "
#define Y_IN_BOHM "def Y = \\f.(\\x.(f (x x)) \\x.(f (x x)));;"

static Buffer *term;
static Buffer *normal_form;

static void start(uint64_t seed) {
    term = buffer_new();
    normal_form = buffer_new();
    random_seed(seed);
    set("print", "debruijn");
    set("max-steps", "100000000");
}

/* Two in three have a fixed point or an Ω, or both. */
static void next_term(void) {
    for (bool found = false; !found;)
        found = random_below(3) ? plain_recursive_case(8 + random_below(40), term, normal_form)
                                : plain_random_case(3 + random_below(70), term, normal_form);
}

static void expect_normal_form(const char *result) {
    ck_assert_msg(strcmp(result, normal_form->text) == 0, "%.1000s\ngave %.1000s\nnot %.1000s",
                  term->text, result, normal_form->text);
}

static void set_needed_on(unsigned units) {
    set_random_machine();
    set("strategy", "needed");
    set_number("units", units);
}

START_TEST(random_terms_reach_the_plain_normal_form) {
    start(200 + _i);
    for (unsigned done = 0; done < scaled(_i ? 500 : 3500); done++) {
        next_term();
        set_needed_on(1 + _i);
        set("mode", _i == 3 ? "sync" : "async");
        context->settings.machine.shuffled = _i || done % 2;
        expect_normal_form(run(term->text));
    }
}

START_TEST(its_dump_is_part_of_that_of_half_combustion) {
    Symbols labels = {0};
    Graph dumps[2];
    unsigned smaller = 0;
    start(210);
    graph_init(&dumps[0], context, &labels);
    graph_init(&dumps[1], context, &labels);
    for (unsigned done = 0; done < scaled(1000);) {
        if (!plain_random_case(10 + random_below(60), term, normal_form))
            continue;
        set("strategy", "half");
        set("units", "1");
        set("max-steps", "5000");
        if (skips(is_out_of_steps(run_into(&dumps[0], term->text)), "half does not fall idle", 5))
            continue;
        set_needed_on(1 + done++ % 3);
        expect_normal_form(run_into(&dumps[1], term->text));
        Difference difference = graph_difference(&dumps[1], &dumps[0]);
        ck_assert_msg(dumps[1].ended && (!difference.count || difference.owner == 1), "%s",
                      term->text);
        smaller += difference.count > 0;
    }
    ck_assert_uint_gt(smaller, scaled(1000) / 10);
    graph_clear(&dumps[0]);
    graph_clear(&dumps[1]);
    symbols_destroy(context, &labels);
}

/* Half combustion takes a few steps between any two slices. */
static void run_by_turns(lamstar_machine *machine) {
    while (!machine->output_ended) {
        machine->strategy.may_turn = false;
        if (machine_is_needed(machine))
            ck_assert(machine_command(machine, COMMAND_END_NEEDED));
        machine->strategy.may_ask = false;
        OK(lamstar_machine_advance(machine, 1 + random_below(20)));
        machine->strategy.may_turn = true;
        OK(lamstar_machine_advance(machine, 1 + random_below(400)));
    }
}

START_TEST(a_machine_can_turn_from_either_strategy_to_the_other_at_any_step) {
    Buffer *printed = buffer_new();
    start(220 + _i);
    for (unsigned done = 0; done < scaled(300); done++) {
        next_term();
        set_needed_on(1 + 2 * _i);
        buffer_clear(printed);
        lamstar_job *job = job_of(term->text);
        lamstar_sink *decoder = lamstar_decoder_new(context, buffer_write, printed);
        lamstar_machine *machine = lamstar_machine_new(context, decoder);
        OK(lamstar_job_encode(job, lamstar_machine_input(machine)));
        run_by_turns(machine);
        OK(lamstar_sink_close(decoder, LAMSTAR_OK));
        buffer_add(normal_form, "\n");
        expect_normal_form(printed->text);
        lamstar_machine_destroy(machine);
        lamstar_sink_destroy(decoder);
        lamstar_job_destroy(job);
    }
}

START_TEST(a_state_resumes_under_any_strategy) {
    Buffer *terms = buffer_new();
    Buffer *results = buffer_new();
    start(230 + _i);
    for (unsigned count = 0; count < 6; count++) {
        next_term();
        buffer_add(terms, "%s\n", term->text);
        buffer_add(results, "%s\n", normal_form->text);
    }
    encode_lines(terms->text, scratch("input"));
    ck_assert_str_eq(reduce_in_legs(100 + random_below(200), NULL), results->text);
}

START_TEST(recursion_needs_no_flag_on_any_number_of_units) {
    set("prelude", "on");
    set("print", "nat");
    set("max-memory", "200M");
    set_number("units", 1 + _i % 3);
    set("mode", _i == 4 ? "sync" : "async");
    set("threads", _i == 5 ? "off" : "auto");
    ck_assert_str_eq(run(FIB "7"), "13");
    ck_assert_uint_gt(lamstar_stat(context, "needed_nodes"), 0);
}

START_TEST(a_fixed_point_combinator_works_with_data) {
    set("lang", "bohm");
    set("strategy", _i % 2 ? "needed" : "auto");
    set("max-memory", "200M");
    set_number("units", 1 + _i / 2);
    ck_assert_str_eq(run(Y_IN_BOHM "(Y \\f.\\n.if n < 2 then n else (f n-1) + (f n-2) 15)"), "610");
    ck_assert_str_eq(run(Y_IN_BOHM "(Y \\f.\\n.if n == 0 then 1 else n * (f n-1) 15)"),
                     "1307674368000");
    ck_assert_uint_gt(lamstar_stat(context, "needed_nodes"), 0);
}

START_TEST(what_is_dropped_is_never_reduced) {
    set("strategy", "needed");
    set("print", "none");
    ck_assert_str_eq(run("(\\x y.x) a " OMEGA), "");
    ck_assert_uint_lt(lamstar_stat(context, "compositions"), 20);
}

START_TEST(loops_and_endless_results_hold_few_nodes) {
    static const char *const texts[][2] = {
        {"lambda", OMEGA},
        {"lambda", "(\\x.a (x x)) (\\x.a (x x))"},
        {"bohm", "(rec f = \\n.if n < 0 then 0 else (\\k.(f n+1) \\z.z) 0)"},
        {"bohm", "(rec f = \\n.[n | (f n+1)] 0)"}};
    set("strategy", "needed");
    set("lang", texts[_i][0]);
    set("max-steps", "200000");
    ck_assert(is_out_of_steps(run(texts[_i][1])));
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 100);
}

START_TEST(a_loop_that_drops_a_redex_at_each_turn_is_collected) {
    set("strategy", "needed");
    set("lang", "bohm");
    set_number("units", 1 + _i);
    set("threads", "off");
    set("max-steps", "3000000");
    ck_assert_str_eq(
        run("(rec f = \\n.if n == 0 then 7 else (\\k.if (k \\q.true) then (f n-1) else 0 "
            "\\p.(p (\\y.(y y) \\v.v))) 40000)"),
        "7");
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 40000);
}

/* A turn lies one box deeper than the last, and drops the w's that lead to that one. If they
 * stayed, 600 turns would hold 180,000 nodes or more. */
START_TEST(a_loop_by_a_fixed_point_combinator_holds_only_the_way_to_its_turn) {
    set("strategy", "needed");
    set_number("units", 1 + _i / 2);
    set("placement", "round-robin");
    set("threads", "off");
    set("lang", _i % 2 ? "bohm" : "lambda");
    ck_assert_str_eq(run(_i % 2 ? Y_IN_BOHM "(Y \\f.\\n.if n == 0 then 7 else (f n-1) 600)"
                                : "let l = \\n.n (\\m.l m) a in l (600 (\\p s z.s p) (\\s z.z))"),
                     _i % 2 ? "7" : "a");
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 20000);
}

START_TEST(reduce_still_ends_on_a_result_that_is_too_large_to_read) {
    encode_lines("(\\t.t (t 4)) (\\n.n n)", scratch("input"));
    OK(reduce_files(NULL, scratch("input"), scratch("results")));
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 2269197);
    ck_assert_uint_gt(lamstar_stat(context, "needed_nodes"), 0);
}

START_TEST(auto_turns_back_when_needed_swells_the_graph) {
    lamstar_program *program = lamstar_program_new(context);
    set("lang", "bohm");
    set("max-memory", "30M");
    OK(lamstar_program_add_file(program, SOURCE_DIR "/bench/programs/scott.bohm"));
    OK(lamstar_program_add_text(program, "test", "(sum (insertionsort (falling 0 70 empty)))"));
    ck_assert_str_eq(run_program(program), "2415");
    ck_assert_uint_gt(lamstar_stat(context, "needed_nodes"), 0);
}

START_TEST(work_on_one_part_buys_no_time_for_reading_a_vast_one) {
    set("prelude", "on");
    set("max-memory", "60M");
    encode_lines("pair (3 4 pred (3 5)) (4 4 4)", scratch("input"));
    OK(reduce_files(NULL, scratch("input"), scratch("results")));
    ck_assert_uint_gt(lamstar_stat(context, "needed_nodes"), 0);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_terms_reach_the_plain_normal_form, 0, 4);
    tcase_add_test(tests, its_dump_is_part_of_that_of_half_combustion);
    tcase_add_loop_test(tests, a_machine_can_turn_from_either_strategy_to_the_other_at_any_step, 0,
                        2);
    tcase_add_loop_test(tests, a_state_resumes_under_any_strategy, 0, 6);
    tcase_add_loop_test(tests, recursion_needs_no_flag_on_any_number_of_units, 0, 6);
    tcase_add_loop_test(tests, a_fixed_point_combinator_works_with_data, 0, 4);
    tcase_add_test(tests, what_is_dropped_is_never_reduced);
    tcase_add_loop_test(tests, loops_and_endless_results_hold_few_nodes, 0, 4);
    tcase_add_loop_test(tests, a_loop_that_drops_a_redex_at_each_turn_is_collected, 0, 2);
    tcase_add_loop_test(tests, a_loop_by_a_fixed_point_combinator_holds_only_the_way_to_its_turn, 0,
                        4);
    tcase_add_test(tests, auto_turns_back_when_needed_swells_the_graph);
    tcase_add_test(tests, work_on_one_part_buys_no_time_for_reading_a_vast_one);
    tcase_add_test(tests, reduce_still_ends_on_a_result_that_is_too_large_to_read);
}
