/* Numbers, automata, and the API for frontends. */
#include "tests/support/streams.h"

#include <regex.h>

static const char *const cases[][3] = {
    {"nat", "succ (succ 3)", "5"},
    {"nat", "0", "0"},
    {"nat", "succ 0 -- one", "1"},
    {"nat", "pred pred succ 1", "0"},
    {"nat", "add 4000000000 (1 + 0 + 2)", "4000000003"},
    {"nat", "pred 4611686018427387903", "4611686018427387902"},
    {"nat", "pred 0", "error 1: test:1: the result is no number: 0 has no predecessor"},
    {"nat", "succ (pred 0)", "error 1: test:1: the result is no number: 0 has no predecessor"},
    {"nat", "succ 4611686018427387903", "error 1: test:1: a level has passed 2^62"},
    {"nat", "succ", "error 2: test:1:5: expected an expression, found the end"},
    {"nat", "1 2", "error 2: test:1:3: expected '+' or the end, found '2'"},
    {"nat", "add succ 1", "error 2: test:1:5: expected a number, found 'succ'"},
    {"regex", "b|a|ab?", "a\nb\nab"},
    {"regex", "(é|a)*", "\na\né\naa\naé"},
    {"regex", "-- digits\n\n^\\d{2,}$\n", "00\n01\n02\n03\n04"},
    {"regex", "[^ -\"]\\.", "#.\n$.\n%.\n&.\n'."},
    {"regex", "[]-]()", "-\n]"},
    {"regex", "[[:cntrl:]]x*|y", "y\n\x7f\n\x7fx\n\x7fxx\n\x7fxxx"},
    {"regex", "a(b", "error 2: test:1:4: expected ')', found the end"},
    {"regex", "a|*", "error 2: test:1:3: expected a character, a class or '(', found '*'"},
    {"regex", "[b-a]", "error 2: test:1:2: this range ends before it starts"},
    {"regex", "a{3,2}", "error 2: test:1:2: the second count is below the first"},
    {"regex", "a^", "error 2: test:1:2: an anchor can stand only at an end of the pattern"},
    {"regex", "a\nb", "error 2: test:2:1: a pattern is one line; for several use --each-line"},
    /* The automaton of the paper's Figure 14. */
    {"automaton", "start 0\naccept 1\n0 a 1\n1 [ab] 1", "a\naa\nab\naaa\naab"},
    {"automaton", "start: s t # two\naccept: u\ns eps t\nt ε s\ns x u dead\ndead y dead", "x"},
    {"automaton", "start s\naccept\ns a s", ""},
    {"automaton", "s a s", "error 2: test:1:1: the table has no line 'start STATE'"},
    {"automaton", "start s\ns a\n\naccept s",
     "error 2: test:2:4: expected a state, found the end of the line"},
    {"automaton", "start start", "error 2: test:1:7: 'start' and 'accept' cannot name a state"},
};

START_TEST(programs_give_the_known_results) {
    set("lang", cases[_i / 2][0]);
    set("strategy", _i % 2 ? "full" : "half");
    set("words", "5");
    ck_assert_str_eq(run(cases[_i / 2][1]), cases[_i / 2][2]);
}

START_TEST(random_arithmetic_is_right) {
    Buffer *text = buffer_new();
    set("lang", "nat");
    for (unsigned round = 0; round < 300; round++) {
        unsigned long value = 40 + random_below(1000);
        buffer_clear(text);
        unsigned long start = value;
        for (unsigned steps = random_below(40); steps--;) {
            unsigned kind = random_below(3);
            unsigned constant = random_below(100000);
            buffer_add(text, kind == 2 ? "add %u " : kind ? "succ " : "pred ", constant);
            value = kind == 2 ? value + constant : kind ? value + 1 : value - 1;
        }
        buffer_add(text, "%lu", start);
        set_number("seed", round);
        set("optimise-one", text->size < 60 ? "off" : "on");
        ck_assert_uint_eq(strtoul(run(text->text), NULL, 10), value);
    }
}

/* Over a, b and c. With `open_ended` it may match other characters too. */
static void add_pattern(Buffer *out, unsigned size, bool open_ended) {
    static const char *const atoms[] = {"a",  "b", "c",    "[ab]",       "[b-c]",
                                        "()", ".", "[^a]", "[[:lower:]]"};
    static const char *const repeats[] = {"*", "+", "?", "{2}", "{0,2}", "{1,}"};
    if (size <= 1) {
        buffer_add(out, "%s", atoms[random_below(open_ended ? 9 : 6)]);
    } else {
        unsigned left = 1 + random_below(size - 1);
        buffer_add(out, "(");
        add_pattern(out, left, open_ended);
        buffer_repeat(out, "|", random_below(3) == 0);
        add_pattern(out, size - left, open_ended);
        buffer_add(out, ")");
    }
    if (random_below(3) == 0)
        buffer_add(out, "%s", repeats[random_below(random_below(3) ? 3 : 6)]);
}

static void compile_random_pattern(Buffer *pattern, bool open_ended, regex_t *posix) {
    buffer_clear(pattern);
    buffer_add(pattern, "^");
    add_pattern(pattern, 1 + random_below(7), open_ended);
    buffer_add(pattern, "$");
    ck_assert_int_eq(regcomp(posix, pattern->text, REG_EXTENDED | REG_NOSUB), 0);
    set("lang", "regex");
    set_random_machine();
    set_number("units", 1 + random_below(3));
}

START_TEST(accepting_agrees_with_regexec) {
    Buffer *pattern = buffer_new();
    Buffer *words = buffer_new();
    Buffer *expected = buffer_new();
    unsigned accepted = 0;
    set("accept", scratch("words"));
    for (unsigned round = 0; round < 400; round++) {
        regex_t posix;
        compile_random_pattern(pattern, true, &posix);
        buffer_clear(words);
        buffer_clear(expected);
        for (unsigned i = 0; i < 20; i++) {
            size_t start = words->size;
            for (unsigned length = random_below(7); length--;)
                buffer_add(words, "%c", "aabbccdX"[random_below(8)]);
            bool matches = regexec(&posix, words->text + start, 0, NULL, 0) == 0;
            accepted += matches;
            buffer_add(words, "\n");
            buffer_add(expected, "%s%s", i ? "\n" : "", matches ? "accept" : "reject");
        }
        write_file(scratch("words"), words->text, words->size);
        ck_assert_msg(strcmp(run(pattern->text), expected->text) == 0, "%s", pattern->text);
        regfree(&posix);
    }
    ck_assert_uint_gt(accepted, 1000);
}

/* The nth word over a, b and c, shortest first. */
static void spell(unsigned number, char *word) {
    size_t length = 0;
    for (; number; number = (number - 1) / 3) {
        memmove(word + 1, word, length++);
        *word = (char)('a' + (number - 1) % 3);
    }
    word[length] = '\0';
}

START_TEST(the_listed_words_agree_with_regexec) {
    enum { LONGEST = 5, WORDS = 364 };
    Buffer *pattern = buffer_new();
    Buffer *expected = buffer_new();
    Buffer *found = buffer_new();
    for (unsigned round = 0; round < 400; round++) {
        regex_t posix;
        compile_random_pattern(pattern, false, &posix);
        buffer_clear(expected);
        unsigned count = 0;
        for (unsigned number = 0; number < WORDS; number++) {
            char word[LONGEST + 1];
            spell(number, word);
            if (regexec(&posix, word, 0, NULL, 0) == 0 && ++count)
                buffer_add(expected, "%s\n", word);
        }
        set_number("words", count + 1);
        buffer_clear(found);
        buffer_add(found, "%s\n", run(pattern->text));
        ck_assert_msg(
            strncmp(found->text, expected->text, expected->size) == 0 &&
                (found->size == expected->size || found->size > expected->size + LONGEST + 1),
            "%s", pattern->text);
        regfree(&posix);
    }
}

/* Each letter doubles the paths, so they must be merged. */
START_TEST(an_ambiguous_pattern_accepts_a_long_word) {
    Buffer *words = buffer_new();
    buffer_repeat(words, "a", 5000);
    buffer_add(words, "\ncaf\xe9\nab");
    write_file(scratch("words"), words->text, words->size);
    set("lang", "regex");
    set("accept", scratch("words"));
    const char *result = run("((a|a)*)*");
    ck_assert_mem_eq(result, "accept\nerror 2: ", 16);
    ck_assert_ptr_nonnull(
        strstr(result, "words:2:4: the byte 0xE9 is not UTF-8; save the text as UTF-8\nreject"));
}

static const char *result_of(lamstar_job *job) {
    Buffer *printed = buffer_new();
    ck_assert_msg(job, "%s", lamstar_error_message(context));
    OK(lamstar_job_run(job, buffer_write, printed));
    lamstar_job_destroy(job);
    return printed->text;
}

START_TEST(a_builder_makes_terms_and_refuses_broken_ones) {
    lamstar_builder *builder = lamstar_builder_new(context);
    lamstar_build_apply(builder);
    lamstar_build_name(builder, "a");
    ck_assert_ptr_null(lamstar_builder_finish(builder));
    ck_assert_str_eq(lamstar_error_message(context), "a term lacks one of its parts");
    ck_assert_ptr_null(lamstar_builder_finish(builder));
    lamstar_build_name(builder, "2");
    lamstar_build_name(builder, "n");
    lamstar_build_name(builder, "f");
    lamstar_build_apply(builder);
    lamstar_build_lambda(builder, "unused");
    lamstar_build_let(builder, "n");
    ck_assert_str_eq(result_of(lamstar_builder_finish(builder)), "\\x.\\y.f (f y)\n");
    lamstar_builder_destroy(builder);
}

START_TEST(a_job_can_be_made_of_actions) {
    lamstar_job *job = lamstar_job_new(context);
    lamstar_stream *items =
        text_stream("job 1 as nat\nterminal t+\nc+ <- n+ !!!q\nc- <- t+ w(1,2)");
    OK(lamstar_stream_copy(items, lamstar_job_input(job)));
    lamstar_stream_destroy(items);
    ck_assert_str_eq(result_of(job), "3\n");
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, programs_give_the_known_results, 0, 2 * COUNT_OF(cases));
    tcase_add_test(tests, random_arithmetic_is_right);
    tcase_add_test(tests, accepting_agrees_with_regexec);
    tcase_add_test(tests, the_listed_words_agree_with_regexec);
    tcase_add_test(tests, an_ambiguous_pattern_accepts_a_long_word);
    tcase_add_test(tests, a_builder_makes_terms_and_refuses_broken_ones);
    tcase_add_test(tests, a_job_can_be_made_of_actions);
}
