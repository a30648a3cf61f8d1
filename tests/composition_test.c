/* A result as an argument, and execution formulas. LAMSTAR_TEST_SCALE multiplies the random terms.
 */
#include "tests/support/plain.h"
#include "tests/support/streams.h"

static void apply_to_results(const char *function, const char *results, const char *jobs) {
    lamstar_job *job = job_of(function);
    lamstar_stream *stream = lamstar_reader_open(context, results);
    lamstar_sink *writer = lamstar_writer_open(context, jobs);
    OK(lamstar_sink_close(writer, lamstar_job_apply(job, stream, writer)));
    lamstar_sink_destroy(writer);
    lamstar_stream_destroy(stream);
    lamstar_job_destroy(job);
}

/* The lazy engine is the oracle, since other tests compare that with the plain normaliser. */
START_TEST(a_function_of_a_result_has_the_normal_form_of_the_application) {
    Buffer *terms[] = {buffer_new(), buffer_new()};
    Buffer *whole = buffer_new();
    Buffer *expected = buffer_new();
    random_seed(300 + _i);
    for (unsigned done = 0; done < scaled(250);) {
        if (!plain_random_case(2 + random_below(20), terms[0], expected) ||
            !(_i ? plain_recursive_case : plain_random_case)(8 + random_below(25), terms[1],
                                                             expected))
            continue;
        buffer_clear(whole);
        buffer_add(whole, "(%s) (%s)", terms[0]->text, terms[1]->text);
        set("engine", "lazy");
        set("max-steps", "3000");
        for (const char *const *option =
                 (const char *[]){"strategy", "placement", "seed", "units", NULL};
             *option; option++)
            set(*option, NULL);
        buffer_clear(expected);
        buffer_add(expected, "%s\n", run(whole->text));
        if (skips(is_out_of_steps(expected->text), "the application has no normal form", 15))
            continue;
        set("engine", "stream");
        set("max-steps", "100000000");
        set("strategy", _i || done % 2 ? "needed" : "auto");
        encode_lines(terms[1]->text, scratch("input"));
        OK(reduce_files(NULL, scratch("input"), scratch("results")));
        apply_to_results(terms[0]->text, scratch("results"), scratch("input"));
        set_number("units", 1 + done++ % 3);
        set("threads", "off");
        OK(reduce_files(NULL, scratch("input"), scratch("results")));
        set("threads", NULL);
        ck_assert_msg(strcmp(decode_file(scratch("results")), expected->text) == 0, "%s",
                      whole->text);
    }
}

static lamstar_status find_formula(lamstar_stream *stream, Buffer *formula) {
    buffer_clear(formula);
    lamstar_status status = lamstar_execution_formula(stream, buffer_write, formula);
    lamstar_stream_destroy(stream);
    return status;
}

/* In the second graph, a path meets q* p, or else is not straight. */
START_TEST(the_formula_of_a_graph_by_hand_sums_its_straight_paths) {
    Buffer *formula = buffer_new();
    OK(find_formula(
        text_stream("terminal r+\nr+ <- a+ p\nc+ <- a- w(1,2)\nr+ <- b+ q\nc- <- b- !q\n"),
        formula));
    ck_assert_str_eq(formula->text, "p !!q (q w(1,2))* + q w(1,2) (p !!q)*\n");
    OK(find_formula(text_stream("terminal r+\nr+ <- a+ p\nc+ <- a- p\nr+ <- b+ q\nc- <- b- q\nr+ "
                                "<- d+ 1\nc+ <- d- p\n"),
                    formula));
    ck_assert_str_eq(formula->text, "0\n");
}

/* The machine's order of terminals is the input's, so the lines match too. */
START_TEST(the_machine_keeps_the_execution_formula) {
    Buffer *term = buffer_new();
    Buffer *before = buffer_new();
    Buffer *after = buffer_new();
    unsigned sums = 0;
    random_seed(310);
    set("until-idle", "on");
    set("max-steps", "20000");
    for (unsigned done = 0; done < scaled(500);) {
        if (!plain_random_case(3 + random_below(22), term, after))
            continue;
        set_random_machine();
        set("optimise-one", done % 4 ? "on" : "off");
        encode_lines(term->text, scratch("input"));
        lamstar_status status =
            find_formula(lamstar_reader_open(context, scratch("input")), before);
        status = status ? status : reduce_files(NULL, scratch("input"), scratch("results"));
        if (skips(status == LAMSTAR_LIMIT, "the graph is not small", 10))
            continue;
        OK(status);
        OK(find_formula(lamstar_reader_open(context, scratch("results")), after));
        ck_assert_msg(strcmp(before->text, after->text) == 0, "%s", term->text);
        sums += strchr(before->text, '+') != NULL;
        done++;
    }
    ck_assert_uint_gt(sums, scaled(500) / 4);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_function_of_a_result_has_the_normal_form_of_the_application, 0, 2);
    tcase_add_test(tests, the_formula_of_a_graph_by_hand_sums_its_straight_paths);
    tcase_add_test(tests, the_machine_keeps_the_execution_formula);
}
