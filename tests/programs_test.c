/* Random programs with data against the plain evaluator. LAMSTAR_TEST_SCALE multiplies them. */
#include "tests/support/dumps.h"
#include "tests/support/programs.h"
#include "tests/support/streams.h"

static Buffer *program;
static Buffer *expected;

static void start(uint64_t seed) {
    program = buffer_new();
    expected = buffer_new();
    random_seed(seed);
    programs_blame_values = true;
    set("lang", "bohm");
    set("max-steps", "100000000");
    set_number("max-size", PROGRAM_CELLS);
}

static void next_program(unsigned mistakes) {
    while (!plain_random_program(3 + random_below(200), mistakes, program, expected)) {
    }
}

START_TEST(typed_programs_give_the_plain_result_on_one_unit_and_on_three) {
    unsigned errors = 0;
    unsigned count = scaled(3000);
    start(10 + _i);
    set("units", _i < 2 ? "1" : "3");
    for (unsigned done = 0; done < count; done++) {
        next_program(0);
        set_any_machine();
        context->settings.machine.shuffled = _i > 0;
        expect_program_result(program, expected, run(program->text));
        errors += strstr(expected->text, "error") != NULL;
    }
    ck_assert_uint_gt(errors, count / 20);
    ck_assert_uint_lt(errors, count / 2);
}

START_TEST(a_wrong_type_is_an_error_just_where_the_plain_evaluator_finds_it) {
    start(20 + _i);
    set("units", _i ? "3" : "1");
    for (unsigned done = 0; done < scaled(3000); done++) {
        next_program(25);
        set_any_machine();
        set("optimise-one", done % 8 || program->size > 300 ? "on" : "off");
        expect_program_result(program, expected, run(program->text));
    }
}

START_TEST(a_pure_function_that_data_chooses_has_its_plain_normal_form) {
    start(30 + _i);
    set("units", _i ? "3" : "1");
    set("print", "debruijn");
    set("max-size", "1000000");
    for (unsigned done = 0; done < scaled(1500);) {
        if (!plain_case_with_data(3 + random_below(50), program, expected))
            continue;
        set_any_machine();
        expect_program_result(program, expected, run(program->text));
        done++;
    }
}

/* A machine reclaims an agent only if its ports' counts are right, on every unit. */
START_TEST(every_schedule_gives_the_same_dump_and_needed_a_part_of_it) {
    Symbols labels = {0};
    Graph graphs[2];
    unsigned spread = 0;
    start(40);
    graph_init(&graphs[0], context, &labels);
    graph_init(&graphs[1], context, &labels);
    for (unsigned done = 0; done < scaled(600);) {
        next_program(done % 2 ? 25 : 0);
        set("units", "1");
        set("max-steps", "20000");
        context->settings.machine.shuffled = false;
        const char *found = run_into(&graphs[0], program->text);
        if (skips(is_out_of_steps(found), "the machine does not fall idle", 2))
            continue;
        expect_program_result(program, expected, found);
        if (skips(strstr(expected->text, "error"), "a fault has ended the run before its dump", 60))
            continue;
        Difference difference;
        set_random_machine();
        set_number("units", 1 + random_below(4));
        set("max-steps", "1000000");
        expect_program_result(program, expected, run_into(&graphs[1], program->text));
        ck_assert(graph_compare(&graphs[0], &graphs[1], &difference));
        ck_assert_msg(!difference.count, "%.3000s", program->text);
        spread += lamstar_stat(context, "messages") > 0;
        set("strategy", "needed");
        expect_program_result(program, expected, run_into(&graphs[1], program->text));
        difference = graph_difference(&graphs[1], &graphs[0]);
        ck_assert_msg(!difference.count || difference.owner == 1, "%.3000s", program->text);
        set("strategy", "half");
        done++;
    }
    ck_assert_uint_gt(spread, scaled(100));
    graph_clear(&graphs[0]);
    graph_clear(&graphs[1]);
    symbols_destroy(context, &labels);
}

static Buffer *encode_programs(unsigned count) {
    Buffer *lines = buffer_new();
    Buffer *results = buffer_new();
    while (count) {
        next_program(0);
        if (!strstr(expected->text, "error")) {
            buffer_add(lines, "%s\n", program->text);
            buffer_add(results, "%s\n", expected->text);
            count--;
        }
    }
    encode_lines(lines->text, scratch("input"));
    return results;
}

START_TEST(programs_come_through_either_form_of_stream) {
    start(50);
    Buffer *results = encode_programs(400);
    OK(store(lamstar_reader_open(context, scratch("input")), scratch("copy"), _i));
    OK(reduce_files(NULL, scratch("copy"), scratch("results")));
    OK(store(lamstar_reader_open(context, scratch("results")), scratch("copy"), _i));
    ck_assert(strcmp(decode_file(scratch("copy")), results->text) == 0);
}

START_TEST(a_state_saved_at_any_step_resumes_on_any_machine) {
    start(60 + _i);
    Buffer *results = encode_programs(30);
    set("text", _i % 2 ? "on" : "off");
    ck_assert_str_eq(reduce_in_legs(40 + random_below(40), NULL), results->text);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, typed_programs_give_the_plain_result_on_one_unit_and_on_three, 0, 3);
    tcase_add_loop_test(tests, a_wrong_type_is_an_error_just_where_the_plain_evaluator_finds_it, 0,
                        2);
    tcase_add_loop_test(tests, a_pure_function_that_data_chooses_has_its_plain_normal_form, 0, 2);
    tcase_add_test(tests, every_schedule_gives_the_same_dump_and_needed_a_part_of_it);
    tcase_add_loop_test(tests, programs_come_through_either_form_of_stream, 0, 2);
    tcase_add_loop_test(tests, a_state_saved_at_any_step_resumes_on_any_machine, 0, 6);
}
