/* Terms as values: the calls of <lamstar/term.h>. LAMSTAR_TEST_SCALE multiplies the random cases.
 */
#include "tests/support/plain.h"
#include "tests/support/programs.h"

static const char *const engines[] = {"auto", "lazy", "sharing", "stream", "net", "token", "sam"};
enum { WITH_DATA = 4, STRONG = 5 };

static Buffer *shown;

static void start(const char *engine, const char *language) {
    shown = buffer_new();
    set("engine", engine);
    set("lang", language);
}

static lamstar_term *made(lamstar_term *term) {
    ck_assert_msg(term, "%s", lamstar_error_message(context));
    return term;
}

static lamstar_term *parsed(const char *text) {
    return made(lamstar_term_parse(context, "test", text));
}

/* These take their terms over. A NULL shows as the last error. */
static const char *show(lamstar_term *term) {
    buffer_clear(shown);
    if (!term || lamstar_term_print(context, term, buffer_write, shown))
        buffer_add(shown, "error %d: %s\n", lamstar_error_status(context),
                   lamstar_error_message(context));
    lamstar_term_destroy(term);
    shown->text[--shown->size] = '\0';
    return shown->text;
}

static lamstar_term *normalised(lamstar_term *term) {
    lamstar_term *result = term ? lamstar_term_normalise(context, term) : NULL;
    lamstar_term_destroy(term);
    return result;
}

static lamstar_term *applied(lamstar_term *function, lamstar_term *argument) {
    lamstar_term *result = lamstar_term_apply(context, function, argument);
    lamstar_term_destroy(function);
    lamstar_term_destroy(argument);
    return result;
}

/* "equal", the difference, or the error. */
static const char *compare(lamstar_term *first, lamstar_term *second, bool eta) {
    bool equal = false;
    buffer_clear(shown);
    lamstar_status status =
        lamstar_term_equal(context, first, second, eta, &equal, buffer_write, shown);
    if (status)
        buffer_add(shown, "error %d: %s", status, lamstar_error_message(context));
    ck_assert(equal == !shown->size);
    lamstar_term_destroy(first);
    lamstar_term_destroy(second);
    return equal ? "equal" : shown->text;
}

static void expect_start(const char *found, const char *start) {
    ck_assert_msg(strncmp(found, start, strlen(start)) == 0, "%.300s\ndoes not start %s", found,
                  start);
}

/* As --print debruijn has it, from what the public calls say of each part. */
static void spell(const lamstar_term *term, lamstar_part part, lamstar_part *binders, size_t depth,
                  Buffer *out) {
    lamstar_part_kind kind = lamstar_term_kind(term, part);
    if (kind == LAMSTAR_PART_LAMBDA) {
        binders[depth] = part;
        buffer_add(out, "\\.");
        spell(term, lamstar_term_child(term, part, 0), binders, depth + 1, out);
    } else if (kind == LAMSTAR_PART_APPLY) {
        lamstar_part argument = lamstar_term_child(term, part, 1);
        bool is_compound = lamstar_term_children(term, argument);
        spell(term, lamstar_term_child(term, part, 0), binders, depth, out);
        buffer_add(out, is_compound ? " (" : " ");
        spell(term, argument, binders, depth, out);
        buffer_add(out, is_compound ? ")" : "");
    } else if (kind == LAMSTAR_PART_FREE) {
        buffer_add(out, "%s", lamstar_term_name(term, part));
    } else {
        size_t index = 0;
        while (index < depth && binders[depth - 1 - index] != lamstar_term_binder(term, part))
            index++;
        buffer_add(out, "%zu", index);
    }
}

START_TEST(a_normal_form_has_the_plain_parts_on_every_engine) {
    static lamstar_part binders[1 << 16];
    Buffer *text = buffer_new();
    Buffer *expected = buffer_new();
    Buffer *found = buffer_new();
    start(engines[_i], "lambda");
    for (unsigned done = 0; done < scaled(1500);) {
        if (!plain_random_case(3 + random_below(60), text, expected))
            continue;
        set("engine", engines[_i]);
        lamstar_term *result = made(normalised(parsed(text->text)));
        set("engine", "lazy");
        result = _i < STRONG ? result : made(normalised(result));
        buffer_clear(found);
        spell(result, lamstar_term_root(result), binders, 0, found);
        ck_assert_msg(strcmp(found->text, expected->text) == 0, "%s\ngave %.300s", text->text,
                      found->text);
        lamstar_term_destroy(result);
        done++;
    }
}

/* The term goes through a builder first, so the sites of its faults must survive a copy. */
START_TEST(a_program_normalises_to_its_plain_value) {
    Buffer *text = buffer_new();
    Buffer *expected = buffer_new();
    lamstar_builder *builder = lamstar_builder_new(context);
    start(engines[_i], "bohm");
    programs_blame_values = strcmp(engines[_i], "stream") == 0;
    set("max-steps", "1000000");
    set_number("max-size", PROGRAM_CELLS);
    for (unsigned done = 0; done < scaled(1500);) {
        if (!plain_random_program(3 + random_below(150), done % 2 * 25, text, expected))
            continue;
        if (skips(strstr(expected->text, "<function>"),
                  "the plain evaluator does not normalise functions", 10))
            continue;
        lamstar_term *term = parsed(text->text);
        lamstar_build_term(builder, term);
        lamstar_term_destroy(term);
        const char *found = show(normalised(made(lamstar_builder_finish_term(builder))));
        const char *error = strstr(expected->text, "error ");
        expect_start(found, error ? error : expected->text);
        ck_assert(error || strlen(found) == expected->size);
        done++;
    }
    lamstar_builder_destroy(builder);
}

START_TEST(two_terms_are_equal_just_if_their_plain_normal_forms_are) {
    Buffer *texts[] = {buffer_new(), buffer_new()};
    Buffer *forms[] = {buffer_new(), buffer_new()};
    unsigned equal = 0;
    start(engines[_i], "lambda");
    for (unsigned done = 0; done < scaled(2000);) {
        unsigned size = done % 2 ? 6 : 40;
        if (!plain_random_case(1 + random_below(size), texts[0], forms[0]) ||
            !plain_random_case(1 + random_below(size), texts[1], forms[1]))
            continue;
        bool is_same = strcmp(forms[0]->text, forms[1]->text) == 0;
        expect_start(compare(parsed(texts[0]->text), parsed(texts[1]->text), false),
                     is_same ? "equal" : "at part");
        expect_start(
            compare(parsed(texts[0]->text), made(normalised(parsed(texts[0]->text))), done % 4 < 2),
            "equal");
        equal += is_same;
        done++;
    }
    ck_assert_uint_ge(equal, scaled(2000) / 200);
}

/* Writes a normal form with an η-expansion at random places. Part number `*wrong` is changed. */
static void expand(const lamstar_term *term, lamstar_part part, unsigned *wrong, Buffer *out) {
    static unsigned fresh;
    lamstar_part_kind kind = lamstar_term_kind(term, part);
    unsigned name = random_below(4) ? 0 : ++fresh;
    if (name)
        buffer_add(out, "(\\e%u.", name);
    buffer_add(out, "(");
    if (kind == LAMSTAR_PART_LAMBDA)
        buffer_add(out, "\\v%u.", part);
    for (size_t i = 0; i < lamstar_term_children(term, part); i++)
        expand(term, lamstar_term_child(term, part, i), wrong, out);
    if (kind == LAMSTAR_PART_FREE)
        buffer_add(out, "%s", lamstar_term_name(term, part));
    if (kind == LAMSTAR_PART_BOUND)
        buffer_add(out, "v%u", lamstar_term_binder(term, part));
    buffer_add(out, "%s)", !lamstar_term_children(term, part) && (*wrong)-- == 0 ? " wrong" : "");
    if (name)
        buffer_add(out, random_below(2) ? " e%u)" : " (\\u.e%u u))", name);
}

START_TEST(eta_sees_through_expansions_and_through_nothing_else) {
    Buffer *text = buffer_new();
    Buffer *form = buffer_new();
    Buffer *sides[] = {buffer_new(), buffer_new()};
    start("lazy", "lambda");
    for (unsigned done = 0; done < scaled(4000);) {
        if (!plain_random_case(3 + random_below(40), text, form))
            continue;
        lamstar_term *term = made(normalised(parsed(text->text)));
        unsigned wrong[] = {UINT32_MAX, random_below(10)};
        for (size_t i = 0; i < 2; i++) {
            buffer_clear(sides[i]);
            expand(term, lamstar_term_root(term), &wrong[i], sides[i]);
        }
        bool is_changed = strstr(sides[1]->text, "wrong");
        expect_start(compare(parsed(sides[done % 2]->text), parsed(sides[!(done % 2)]->text), true),
                     is_changed ? "at part" : "equal");
        lamstar_term_destroy(term);
        done++;
    }
}

START_TEST(a_comparison_stops_at_the_first_difference_and_a_limit_is_no_verdict) {
    start(engines[_i], "lambda");
    set("max-steps", "200000");
    ck_assert_str_eq(compare(parsed("a " OMEGA), parsed("b " OMEGA), false),
                     "at part 1, the first has the free variable a with 1 argument and the second "
                     "has the free variable b with 1 argument\n"
                     "  a ...\n  b ...\n");
    expect_start(compare(parsed("a b " OMEGA), parsed("a c " OMEGA), true), "at part 2");
    expect_start(compare(parsed("let s = a s in s"), parsed("100 a b"), false), "at part 101");
    expect_start(compare(parsed("\\x.f x"), parsed("f"), false), "at part 1, the first has a λ");
    expect_start(compare(parsed("a " OMEGA), parsed("a " OMEGA), false),
                 "error 3: test:1: no result after");
    expect_start(compare(parsed("a b"), parsed("a " OMEGA), false), "error 3");
    set("max-size", "3");
    expect_start(compare(parsed("3 a b"), parsed("3 a c"), false),
                 "error 3: they agree as far as --max-size");
}

START_TEST(a_comparison_holds_neither_normal_form) {
    start(engines[_i / 2], "lambda");
    set("max-memory", "8M");
    ck_assert_str_eq(compare(parsed("6 10"), parsed("3 100"), _i % 2), "equal");
    expect_start(compare(parsed("6 10 f a"), parsed("3 100 f b"), _i % 2), "at part 1000001");
    expect_start(show(normalised(parsed("6 10"))), "error 3");
}

START_TEST(data_is_compared_by_value) {
    start(engines[_i], "bohm");
    ck_assert_str_eq(
        compare(parsed("[1+1, \\x.x, true]"), parsed("[2, (\\f.f \\y.y), 1 < 2]"), false), "equal");
    ck_assert_str_eq(compare(parsed("[1, 2, 3]"), parsed("[1, -2, 1 div 0]"), true),
                     "at part 4, the first has the integer 2 and the second has the integer -2\n  "
                     "[1,2,...]\n  [1,-2,...]\n");
    expect_start(compare(parsed("\\x.x+1"), parsed("1"), true), "at part 1");
    expect_start(compare(parsed("\\x.x+1"), parsed("\\x.x+1"), false),
                 "error 2: a function with data");
    expect_start(compare(parsed("[1]"), parsed("[1 div 0]"), false),
                 "error 1: test:1:4: division by zero");
    set("lang", "fun");
    ck_assert_str_eq(compare(parsed("type T = A | B(T); B(A)"),
                             parsed("type T = B(T) | A; (fn x. B(x)) A"), false),
                     "equal");
    expect_start(
        compare(parsed("type T = A | B(T); B(A)"), parsed("type T = B(T) | A; B(B(A))"), false),
        "at part 3, the first has the constructor A and the second has the constructor B\n  B(A");
}

START_TEST(a_weak_engine_gives_no_verdict) {
    start("token", "lambda");
    expect_start(compare(parsed("\\x.(\\y.y) x"), parsed("\\x.x"), false),
                 "error 2: --engine token stops at a weak");
    ck_assert_str_eq(show(normalised(parsed("\\x.(\\y.y) x"))), "\\x.(\\y.y) x");
}

START_TEST(a_result_can_be_applied_and_evaluated_again) {
    uint64_t value = 0;
    start(engines[_i], "lambda");
    lamstar_term *nine = made(normalised(applied(made(normalised(parsed("1 2"))), parsed("3"))));
    OK(lamstar_term_numeral(context, nine, &value));
    ck_assert_uint_eq(value, 9);
    set("lang", "bohm");
    ck_assert_str_eq(show(normalised(applied(applied(nine, parsed("\\n.n*2")), parsed("1")))),
                     "512");
    ck_assert_str_eq(show(normalised(applied(parsed("\\l.tail(l)"),
                                             made(normalised(parsed("[1, \\x.x, [2|3]]")))))),
                     "[\\x.x,[2|3]]");
    expect_start(show(normalised(made(normalised(parsed("[\\x.x+1]"))))),
                 "error 2: this result has a cut or a <function>");
    ck_assert_str_eq(show(normalised(applied(parsed("1"), parsed("2")))),
                     _i == 3 ? "error 1: test:1:1: an integer is applied as if it were a function"
                             : "error 1: an integer is applied as if it were a function");
    set("lang", "fun");
    ck_assert_str_eq(show(normalised(applied(parsed("type N = Z | S(N); fn n. S(n)"),
                                             made(normalised(parsed("type N = Z | S(N); S(Z)")))))),
                     "S(S(Z))");
    expect_start(show(applied(parsed("type N = Z; fn n. n"), parsed("type M = Y; Y"))),
                 "error 2: the terms were read under different");
}

START_TEST(the_parts_of_data_can_be_inspected) {
    start("auto", "bohm");
    lamstar_term *term = parsed("rec f = [7 - 2 | f]");
    lamstar_part rec = lamstar_term_root(term);
    lamstar_part cell = lamstar_term_child(term, rec, 0);
    lamstar_part difference = lamstar_term_child(term, cell, 0);
    ck_assert_int_eq(lamstar_term_kind(term, rec), LAMSTAR_PART_REC);
    ck_assert_int_eq(lamstar_term_kind(term, cell), LAMSTAR_PART_CONS);
    ck_assert_uint_eq(lamstar_term_binder(term, lamstar_term_child(term, cell, 1)), rec);
    ck_assert_str_eq(lamstar_term_name(term, difference), "subtract");
    ck_assert_int_eq(lamstar_term_number(term, lamstar_term_child(term, difference, 1)), 2);
    ck_assert_uint_eq(lamstar_term_child(term, difference, 2), 0);
    ck_assert_int_eq(lamstar_term_kind(term, UINT32_MAX), LAMSTAR_PART_CUT);
    ck_assert_str_eq(show(term), "rec (\\x.cons (subtract 7 2) x)");
    set("lang", "fun");
    term = made(normalised(parsed("type T = L | N(T, Bool); N(L, True)")));
    ck_assert_int_eq(lamstar_term_kind(term, lamstar_term_root(term)), LAMSTAR_PART_CONSTRUCTOR);
    ck_assert_uint_eq(lamstar_term_children(term, lamstar_term_root(term)), 2);
    ck_assert_str_eq(lamstar_term_name(term, lamstar_term_child(term, lamstar_term_root(term), 1)),
                     "True");
    lamstar_term_destroy(term);
}

/* The words are postfix: \x binds, @ applies, =x is a let, *x a rec, #3 an integer and %add an
 * operator. */
static lamstar_builder *build(lamstar_builder *builder, const char *words) {
    char word[32];
    for (int size = 0; sscanf(words, "%31s%n", word, &size) == 1; words += size) {
        if (*word == '#')
            lamstar_build_integer(builder, strtoll(word + 1, NULL, 10));
        else if (*word == '@' || *word == '[')
            (*word == '@' ? lamstar_build_apply : lamstar_build_nil)(builder);
        else if (*word == '\\' || *word == '=')
            (*word == '=' ? lamstar_build_let : lamstar_build_lambda)(builder, word + 1);
        else if (*word == '*' || *word == '%')
            (*word == '*' ? lamstar_build_rec : lamstar_build_operator)(builder, word + 1);
        else
            lamstar_build_name(builder, word);
    }
    return builder;
}

static const char *show_built(lamstar_builder *builder, const char *words) {
    return show(normalised(lamstar_builder_finish_term(build(builder, words))));
}

START_TEST(a_builder_makes_data_and_reports_its_first_mistake) {
    start(engines[_i], "lambda");
    lamstar_builder *builder = lamstar_builder_new(context);
    ck_assert_str_eq(
        show_built(builder,
                   "n #0 %equal #1 n f n #1 %subtract @ %multiply %if \\n *f #5 @ [] %cons"),
        "[120]");
    ck_assert_str_eq(show_built(builder, "3 n #2 %multiply \\n @ #1 @"), "8");
    ck_assert_str_eq(show_built(builder, "#1 #0 %div"), "error 1: division by zero");
    ck_assert_str_eq(show_built(builder, "#1 %add %nothing"),
                     "error 2: a term lacks one of its parts");
    ck_assert_str_eq(show_built(builder, "#1 %mismatch"),
                     "error 2: there is no operator and no primitive 'mismatch'");
    ck_assert_str_eq(show_built(builder, "a #1 @"),
                     "error 2: a term with data cannot have the free variable 'a'");
    set("max-size", "3");
    ck_assert_str_eq(show_built(builder, "a x @ x =x"), "a (a (a ...))");
    lamstar_term *open = parsed("\\y.x y");
    lamstar_build_term(builder, open);
    lamstar_term_destroy(open);
    ck_assert_str_eq(show(lamstar_builder_finish_term(build(builder, "\\x"))), "\\x.\\y.x y");
    lamstar_builder_destroy(builder);
}

static const char *query(lamstar_environment *environment, const char *text) {
    return show(normalised(lamstar_environment_parse(environment, "query", text)));
}

START_TEST(definitions_last_and_those_of_a_query_do_not) {
    start("auto", "lambda");
    lamstar_environment *environment = lamstar_environment_new(context);
    lamstar_builder *builder = lamstar_builder_new_in(environment);
    OK(lamstar_environment_define(environment, "first", "let k = \\x y.x; one = k a"));
    OK(lamstar_environment_define(environment, "second", "let k = \\x y.y"));
    ck_assert_int_eq(lamstar_environment_define(environment, "bad", "let k = b; m = ("),
                     LAMSTAR_BAD_INPUT);
    ck_assert_str_eq(query(environment, "let k = c in k (one b)"), "c a");
    ck_assert_str_eq(query(environment, "k m (one b)"), "a");
    ck_assert_str_eq(show_built(builder, "k b @ one @"), "\\x.a");
    OK(lamstar_builder_define(build(builder, "#1 [] %cons"), "list"));
    ck_assert_str_eq(query(environment, "k list list"), "[1]");
    ck_assert_str_eq(query(environment, " -- nothing"),
                     "error 2: query: expected a term, found none");
    lamstar_builder_destroy(builder);
    lamstar_environment_destroy(environment);
    set("lang", "bohm");
    environment = lamstar_environment_new(context);
    builder = lamstar_builder_new_in(environment);
    OK(lamstar_environment_define(environment, "first", "def double = \\n.2*n;;"));
    OK(lamstar_builder_define(build(builder, "Double #4 @"), "Eight"));
    ck_assert_str_eq(query(environment, "eight;; 2"),
                     "error 2: query:1: expected one term, found another");
    ck_assert_str_eq(query(environment, "(double eight)"), "16");
    ck_assert_str_eq(show_built(builder, "#1 l %cons l %tail %head =l"), "1");
    ck_assert_str_eq(show_built(builder, "doubel"),
                     "error 2: 'doubel' is not defined; did you mean 'double'?");
    lamstar_builder_destroy(builder);
    lamstar_environment_destroy(environment);
    set("lang", "rho");
    ck_assert_str_eq(show(lamstar_term_parse(context, "test", "A")),
                     "error 2: test: a program in the rho language is no term");
}

/* The most memory that a query holds is a measure of its cost that does not vary from run to run.
 */
static size_t cost_of_queries(int which, unsigned definitions) {
    static const char *const texts[][4] = {
        {"lambda", "let ", "d%u = \\x.x;", "let own%u = \\x.x in d7 own%u other"},
        {"bohm", "", "def d%u = \\x.x;;", "def own%u = 1;; (d7 own%u)"},
        {"fun", "", "let d%u = fn x. x;", "(fn own%u. d7 own%u) True"}};
    Buffer *text = buffer_new();
    set("lang", texts[which][0]);
    buffer_add(text, "%s", texts[which][1]);
    for (unsigned i = 0; i < definitions; i++)
        buffer_add(text, texts[which][2], i);
    lamstar_environment *environment = lamstar_environment_new(context);
    OK(lamstar_environment_define(environment, "definitions", text->text));
    size_t held = 0;
    for (unsigned i = 1000; i < 3000; i++) {
        char origin[32];
        snprintf(origin, sizeof origin, "query %u", i);
        buffer_clear(text);
        buffer_add(text, texts[which][3], i, i);
        lamstar_term_destroy(
            made(normalised(lamstar_environment_parse(environment, origin, text->text))));
        if (i == 1010) {
            held = context->memory_total;
            lamstar_stats_reset(context);
        }
    }
    ck_assert_uint_eq(context->memory_total, held);
    lamstar_environment_destroy(environment);
    return lamstar_stat(context, "peak_memory") - held;
}

START_TEST(a_query_pays_only_for_what_it_uses_and_leaves_nothing) {
    start("auto", "lambda");
    ck_assert_uint_eq(cost_of_queries(_i, 20000), cost_of_queries(_i, 10));
}

static void negate(void *user, lamstar_call *call) {
    (void)user;
    lamstar_return_integer(call, -lamstar_call_integer(call, 0));
}

START_TEST(a_term_of_another_context_runs_under_this_one) {
    lamstar_context *other = lamstar_context_new();
    start(engines[_i], "lambda");
    ck_assert(!lamstar_set(other, "lang", _i < WITH_DATA ? "bohm" : "fun") &&
              !lamstar_set(other, "max-steps", "0") &&
              !lamstar_define_primitive(other, "minus", 1, negate, NULL));
    lamstar_term *term =
        lamstar_term_parse(other, "other", _i < WITH_DATA ? "(minus 3)" : "(fn x. x) True");
    size_t held = other->memory_total;
    lamstar_stats_reset(other);
    if (_i < WITH_DATA)
        expect_start(show(lamstar_term_normalise(context, term)),
                     "error 2: the term needs a primitive 'minus'");
    OK(lamstar_define_primitive(context, "minus", 1, negate, NULL));
    ck_assert_str_eq(show(lamstar_term_normalise(context, term)), _i < WITH_DATA ? "-3" : "True");
    ck_assert_uint_eq(lamstar_stat(other, "peak_memory"), held);
    lamstar_term_destroy(term);
    lamstar_context_destroy(other);
}

START_TEST(deep_terms_need_no_deep_stack) {
    start("lazy", "lambda");
    lamstar_term *large = made(normalised(parsed("\\f.6 10 (\\a x.f a x)")));
    lamstar_term *again =
        made(normalised(applied(parsed("\\x.x"), made(lamstar_term_normalise(context, large)))));
    OK(lamstar_term_print(context, again, buffer_write, shown));
    ck_assert_uint_gt(shown->size, 10000000);
    ck_assert_str_eq(compare(large, again, true), "equal");
}

START_TEST(a_check_leaves_the_settings_as_they_are) {
    bool agree = false;
    start("auto", "lambda");
    lamstar_term *term = parsed("2 2");
    OK(lamstar_job_check(lamstar_term_job(term), NULL, "", &agree, buffer_write, shown));
    ck_assert(agree && !context->settings.engine.options[0]);
    ck_assert_ptr_eq(lamstar_job_term(lamstar_term_job(term)), term);
    lamstar_term_destroy(term);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_normal_form_has_the_plain_parts_on_every_engine, 0,
                        COUNT_OF(engines));
    tcase_add_loop_test(tests, a_program_normalises_to_its_plain_value, 0, WITH_DATA);
    tcase_add_loop_test(tests, two_terms_are_equal_just_if_their_plain_normal_forms_are, 0, STRONG);
    tcase_add_test(tests, eta_sees_through_expansions_and_through_nothing_else);
    tcase_add_loop_test(tests, a_comparison_stops_at_the_first_difference_and_a_limit_is_no_verdict,
                        0, STRONG);
    tcase_add_loop_test(tests, a_comparison_holds_neither_normal_form, 0, 4);
    tcase_add_loop_test(tests, data_is_compared_by_value, 0, WITH_DATA);
    tcase_add_test(tests, a_weak_engine_gives_no_verdict);
    tcase_add_loop_test(tests, a_result_can_be_applied_and_evaluated_again, 0, WITH_DATA);
    tcase_add_test(tests, the_parts_of_data_can_be_inspected);
    tcase_add_loop_test(tests, a_builder_makes_data_and_reports_its_first_mistake, 0, WITH_DATA);
    tcase_add_test(tests, definitions_last_and_those_of_a_query_do_not);
    tcase_add_loop_test(tests, a_query_pays_only_for_what_it_uses_and_leaves_nothing, 0, 3);
    tcase_add_loop_test(tests, a_term_of_another_context_runs_under_this_one, 0, STRONG);
    tcase_add_test(tests, deep_terms_need_no_deep_stack);
    tcase_add_test(tests, a_check_leaves_the_settings_as_they_are);
}
