/* What the lazy engine does to be fast: strictness, generations and tied knots. The sharing engine
 * does none of it, and is the oracle. */
#include "tests/support/harness.h"

static void add_operand(Buffer *out, unsigned depth, const char *const *functions);

static void add_call(Buffer *out, unsigned depth, const char *const *functions) {
    buffer_add(out, "(%s", functions[functions[1] ? random_below(2) : 0]);
    for (unsigned i = 0; i < 3; i++) {
        buffer_add(out, " ");
        add_operand(out, depth, functions);
    }
    buffer_add(out, ")");
}

/* Now and then it fails, is of the wrong type, is large, or never ends. */
static void add_operand(Buffer *out, unsigned depth, const char *const *functions) {
    static const char *const odd[] = {
        "(1 div 0)", "true", "(1 < 2)", "(loop 0)", "[1]", "head(nil)", "(9223372036854775806 + 1)",
        "\\v.v"};
    static const char *const tests[] = {"<", ">=", "==", "<>"};
    unsigned choice = random_below(depth ? 20 : 11);
    if (choice < 8) {
        buffer_add(out, "%c", "xyz"[random_below(3)]);
    } else if (choice < 10 || (choice == 10 && random_below(3))) {
        buffer_add(out, "%u", random_below(4));
    } else if (choice == 10) {
        buffer_add(out, "(%s)", odd[random_below(COUNT_OF(odd))]);
    } else if (choice < 14) {
        buffer_add(out, "(");
        add_operand(out, depth - 1, functions);
        buffer_add(out, random_below(3) ? " - 1)" : " * y)");
    } else if (choice < 17 && *functions) {
        add_call(out, depth - 1, functions);
    } else {
        for (unsigned part = 0; part < 4; part++) {
            buffer_add(out, " %s ",
                       (const char *[]){"(if", tests[random_below(COUNT_OF(tests))], "then",
                                        "else"}[part]);
            add_operand(out, part < 2 ? depth / 3 : depth - 1, functions);
        }
        buffer_add(out, ")");
    }
}

START_TEST(an_argument_that_is_computed_early_changes_no_value_and_no_fault) {
    Buffer *text = buffer_new();
    Buffer *expected = buffer_new();
    unsigned faults = 0;
    random_seed(400 + _i);
    set("lang", "bohm");
    set("native", _i ? "on" : "off");
    for (unsigned done = 0; done < scaled(2500);) {
        buffer_clear(text);
        buffer_add(text, "def loop = rec loop = \\n.(loop n);; def g = \\x.\\y.\\z.");
        add_operand(text, 3, (const char *[]){NULL, NULL});
        buffer_add(text, ";; def f = rec f = \\x.\\y.\\z.if y >= x then z else ");
        add_operand(text, 2, (const char *[]){"f", "g"});
        buffer_add(text, ";; (\\x.\\y.\\z.");
        add_call(text, 2, (const char *[]){"f", "g"});
        buffer_add(text, " 3 %s 2)", random_below(8) ? "1" : "false");
        set("engine", "sharing");
        set("max-steps", "5000");
        buffer_clear(expected);
        buffer_add(expected, "%s", run(text->text));
        if (skips(is_out_of_steps(expected->text), "the program does not end", 25))
            continue;
        set("engine", "lazy");
        set("max-steps", "1000000");
        const char *found = run(text->text);
        ck_assert_msg(strcmp(found, expected->text) == 0, "%s\ngave %s\nnot %s", text->text, found,
                      expected->text);
        faults += strstr(found, "error") != NULL;
        done++;
    }
    ck_assert_uint_gt(faults, scaled(2500) / 20);
}

START_TEST(a_strict_function_takes_no_heap) {
    set("lang", "bohm");
    set("engine", "lazy");
    ck_assert_str_eq(run("(rec t = \\x.\\y.\\z.if y >= x then z else (t (t x-1 y z) (t y-1 z x) (t "
                         "z-1 x y)) 18 12 6)"),
                     "7");
    ck_assert_uint_lt(lamstar_stat(context, "words_allocated"), 10);
}

/* The first list grows old as thunks. Each is then given a young value, from a deep stack. */
START_TEST(old_thunks_keep_their_young_values) {
    set("lang", "bohm");
    set("engine", "lazy");
    set("native", _i ? "on" : "off");
    ck_assert_str_eq(
        run("def cells = rec cells = \\n.if n == 0 then nil else [[n * n, n] | (cells n-1)];;"
            "def id = \\l.if isnil(l) then l else l;;"
            "def wrap = rec wrap = \\l.if isnil(l) then nil else [(id (id head(l))) | (wrap "
            "tail(l))];;"
            "def size = rec size = \\l.if isnil(l) then 0 else 1 + (size tail(l));;"
            "def sum = rec sum = \\l.if isnil(l) then 0 else (sum tail(l)) + head(head(l));;"
            "let l = (wrap (cells 300000)) in [(size l), (sum l), (size (cells 900000)), (sum l)]"),
        "[300000,9000045000050000,900000,9000045000050000]");
    ck_assert_uint_lt(lamstar_stat(context, "words_copied"),
                      2 * lamstar_stat(context, "words_allocated"));
}

START_TEST(each_spelling_of_a_fixed_point_keeps_its_normal_form) {
    static const char *const terms[] = {
        "(\\x.x x) (\\f n.n (\\m.s (f f m)) z) N",
        "(\\x.x x) (\\f n.n (\\m.s (f f m)) (f (\\a b.z) n (\\m.m) z)) N",
        "(\\x.x x) (\\y.(\\f n.n (\\m.s (f m)) z) (y y)) N",
        "(\\x.x x) (\\y.(\\f n.n (\\m.s (y y m) (f m)) z) (y y)) N",
        "(\\Y.Y (\\f n.n (\\m.s (f m)) z) N) (\\f.(\\x.f (x x)) (\\x.f (x x)))",
        "(\\Y F.Y (\\f n.n (\\m.s (f m)) (Y F)) N) (\\f.(\\x.x x) (\\x.f (x x))) (\\f.z)",
        "(\\f.(\\x.f (x x)) (\\x.f (x f))) (\\f n.n (\\m.s m) z) N",
        "(\\x.x x) (\\f n.n (\\m.s (f f m)) z)",
        "(\\a b c.c b a) s z (\\p q.p q) N"};
    Buffer *text = buffer_new();
    Buffer *expected = buffer_new();
    buffer_add(text, "let N = \\s z.s (\\s z.s (\\s z.z)) in %s", terms[_i]);
    set("max-size", "60");
    set("engine", "sharing");
    buffer_add(expected, "%s", run(text->text));
    ck_assert_ptr_null(strstr(expected->text, "error"));
    set("engine", "lazy");
    ck_assert_str_eq(run(text->text), expected->text);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_argument_that_is_computed_early_changes_no_value_and_no_fault, 0,
                        2);
    tcase_add_test(tests, a_strict_function_takes_no_heap);
    tcase_add_loop_test(tests, old_thunks_keep_their_young_values, 0, 2);
    tcase_add_loop_test(tests, each_spelling_of_a_fixed_point_keeps_its_normal_form, 0, 9);
}
