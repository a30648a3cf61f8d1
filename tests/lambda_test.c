/* The λ language, its encoding, and the ways to print a result. */
#include "tests/support/harness.h"

static const char *const cases[][2] = {
    {"(\\x.x x) (\\f.\\x.f (f x))", "\\x.\\y.x (x (x (x y)))"},
    {"λa.λb.b a", "\\x.\\y.y x"},
    {"\\a b.b a", "\\x.\\y.y x"},
    {"\\a\\b.b a", "\\x.\\y.y x"},
    {"λaλb c.a", "\\x.\\y.\\z.x"},
    {"f \\a.a b", "f (\\x.x b)"},
    {"f let a = b in a c", "f (b c)"},
    {"\\a.\\a.a", "\\x.\\y.y"},
    {"a -- b\n c--d", "a c"},
    {"(\\α∘β.α∘β été) 函数", "函数 été"},
    {"(\\if then.if then) x' _0", "x' _0"},
    {"(\\lets inn.inn lets) a 2b", "2b a"},
    {"let a = f; b = a a in b a", "f f f"},
    {"let a = f; in a", "f"},
    {"let a = b; b = c in a b", "b c"},
    {"let a = f in let a = g in a", "g"},
    {"let a = let b = f in b b; c = a in c", "f f"},
    {"let f = \\f.f in f", "\\x.x"},
    {"let go = \\n.n z (\\m.s (go m)); Z = \\a b.a; S = \\n a b.b n in go (S (S Z))", "s (s z)"},
    {"(\\x.\\y.x y) y", "\\x.y x"},
    {"\\a.\\b.\\c.x z a b c", "\\y.\\a.\\b.x z y a b"},
    {"\\f.(\\g.\\x.g x) f", "\\x.\\y.x y"},
    {"\\f.(\\g.g) f", "\\x.x"},
    {"0", "\\x.\\y.y"},
    {"03", "\\x.\\y.x (x (x y))"},
    {"\\2.2", "\\x.x"},
    {"let 1 = one in 2 1", "\\x.one (one x)"},
    {"(\\x.\\y.y) " OMEGA, "\\x.x"},
    {"", "error 2: test:1:1: expected a term, found the end"},
    {"(a\n\n", "error 2: test:1:3: expected a term or ')', found the end"},
    {"λé.\n  é )", "error 2: test:2:5: expected a term or the end, found ')'"},
    {"\\in.in", "error 2: test:1:2: expected a name, found 'in'"},
    {"\\x y", "error 2: test:1:5: expected a name, '\\' or '.', found the end"},
    {"let a = b", "error 2: test:1:10: expected a term, ';' or 'in', found the end; definitions "
                  "need a term, after 'in' or from -e"},
    {"let a b", "error 2: test:1:7: expected '=', found 'b'"},
    {"a + b", "error 2: test:1:3: expected a term or the end, found '+'"},
    {"a \x01", "error 2: test:1:3: expected a term or the end, found the control character U+0001"},
    {"caf\xe9", "error 2: test:1:4: the byte 0xE9 is not UTF-8; save the text as UTF-8"},
    {"a -- caf\xe9", "a"},
};

START_TEST(programs_give_the_known_results) {
    ck_assert_str_eq(run(cases[_i][0]), cases[_i][1]);
}

START_TEST(an_unused_definition_is_not_reduced) {
    set("print", "none");
    set("max-steps", "1000");
    ck_assert_str_eq(run("let loop = loop; also = loop loop; a = b in a"), "");
}

static const char *run_inputs(const char *first, const char *second) {
    lamstar_program *program = lamstar_program_new(context);
    OK(lamstar_program_add_text(program, "first", first));
    OK(lamstar_program_add_text(program, "second", second));
    return run_program(program);
}

START_TEST(later_inputs_see_earlier_definitions) {
    ck_assert_str_eq(run_inputs("let a = f; b = a c;", "let c = g in b c"), "f c g");
    ck_assert_str_eq(run_inputs("let a = f in let b = g in a", "b a"), "f\ng f");
    ck_assert_str_eq(run_inputs("-- nothing", "a"), "a");
    ck_assert_str_eq(run_inputs("let a = f; b = )", "a"),
                     "error 2: first:1:16: expected a term, found ')'\na");
}

START_TEST(each_line_is_a_program_of_its_own) {
    set("each-line", "on");
    ck_assert_str_eq(run("let a = f in a\n\n  -- none\n(\r\na"),
                     "f\nerror 2: test:4:2: expected a term, found the end\na");
}

START_TEST(each_line_forgets_its_names) {
    Buffer *text = buffer_new();
    for (unsigned i = 0; i < 20000; i++)
        buffer_add(text, "let a%u = b%u in a%u\n", i, i, i);
    set("each-line", "on");
    ck_assert_ptr_nonnull(strstr(run(text->text), "b19998\nb19999"));
    ck_assert_uint_lt(lamstar_stat(context, "peak_memory"), text->size + 50000);
}

START_TEST(results_print_in_each_form) {
    set("print", "debruijn");
    ck_assert_str_eq(run("\\a b.a (\\c.c b f)"), "\\.\\.1 (\\.0 1 f)");
    set("print", "nat");
    ck_assert_str_eq(run("0"), "0");
    ck_assert_str_eq(run("2 2 2 2"), "65536");
    static const char *const others[] = {"\\x.x x", "\\x y.x", "\\x y.y (x y)", "\\x y z.z", "f"};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        ck_assert_str_eq(run(others[i]), "error 1: test:1: the result is not a Church numeral; "
                                         "--print term shows it");
}

START_TEST(binders_run_past_the_alphabet) {
    Buffer *text = buffer_new();
    buffer_repeat(text, "\\v.", 28);
    buffer_add(text, "v x1");
    ck_assert_ptr_nonnull(strstr(run(text->text), "\\v.\\w.\\y1.\\z1.z1 x1"));
}

/* The expected counts come from a separate model of the machine. */
START_TEST(compositions_are_as_many_as_in_the_model) {
    set("print", "none");
    set("strategy", _i % 2 ? "full" : "half");
    if (_i >= 2)
        set_number("seed", _i);
    run("(\\x.x x) ((\\x.x x) 3)");
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 13423);
    run("(\\x.x x) ((\\x.x x) 2)");
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 478);
    set("optimise-one", "off");
    run("(\\x.x x) ((\\x.x x) 2)");
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 173888);
}

static bool count_letters(void *count, const lamstar_item *item) {
    *(size_t *)count += 1 + lamstar_item_weight(item).length;
    return true;
}

/* Each shape is: n times the first piece, the second, and n times the third. */
static const char *const shapes[][3] = {
    {"\\v%u.", "f", " v%u"},  {"", "f", " a%u"},     {"f (", "x", ")"},
    {"\\v%u.v0 (", "x", ")"}, {"(", "f", " a%u) b"}, {"let a%u = f in a%u (", "x", ")"}};

static size_t size_of_stream(const char *const *shape, unsigned n) {
    Buffer *text = buffer_new();
    for (unsigned i = 0; i < n; i++)
        buffer_add(text, shape[0], i, i);
    buffer_add(text, "%s", shape[1]);
    for (unsigned i = 0; i < n; i++)
        buffer_add(text, shape[2], i);
    size_t size = 0;
    lamstar_job *job = job_of(text->text);
    lamstar_sink *sink = lamstar_sink_new(context, count_letters, &size);
    OK(lamstar_job_encode(job, sink));
    lamstar_sink_destroy(sink);
    lamstar_job_destroy(job);
    return size;
}

START_TEST(the_encoding_is_linear_in_the_term) {
    size_t small = size_of_stream(shapes[_i], 1000);
    ck_assert_uint_gt(small, 1000);
    ck_assert_uint_lt(size_of_stream(shapes[_i], 100000), 102 * small);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, programs_give_the_known_results, 0, COUNT_OF(cases));
    tcase_add_test(tests, an_unused_definition_is_not_reduced);
    tcase_add_test(tests, later_inputs_see_earlier_definitions);
    tcase_add_test(tests, each_line_is_a_program_of_its_own);
    tcase_add_test(tests, each_line_forgets_its_names);
    tcase_add_test(tests, results_print_in_each_form);
    tcase_add_test(tests, binders_run_past_the_alphabet);
    tcase_add_loop_test(tests, compositions_are_as_many_as_in_the_model, 0, 6);
    tcase_add_loop_test(tests, the_encoding_is_linear_in_the_term, 0, COUNT_OF(shapes));
}
