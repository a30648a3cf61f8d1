/* In these tests a stream is a string with one character an element: 0 is the null action, a to c
 * have the targets 1+, 2+ and 3+, and A to C the targets 1-, 2- and 3-. */
#include "tests/support/streams.h"

static lamstar_stream *stream_of(const char *elements) {
    Buffer *text = buffer_new();
    buffer_add(text, "job 1\n");
    for (; *elements; elements++)
        buffer_add(text, *elements == '0' ? "0\n" : "%d%c <- 9+ p\n", *elements & 0x1f,
                   *elements & 0x20 ? '+' : '-');
    return text_stream(text->text);
}

static const char *elements_of(lamstar_stream *stream) {
    static char elements[256];
    size_t count = 0;
    for (const lamstar_item *item = NULL;;) {
        OK(lamstar_stream_next(stream, &item));
        if (!item)
            break;
        lamstar_side target = lamstar_item_target(item);
        if (lamstar_item_kind(item) == LAMSTAR_NULL)
            elements[count++] = '0';
        if (lamstar_item_kind(item) == LAMSTAR_ACTION)
            elements[count++] =
                (char)((target.polarity == LAMSTAR_PLUS ? 0x60 : 0x40) + target.node);
    }
    elements[count] = '\0';
    lamstar_stream_destroy(stream);
    return elements;
}

#define EXPECT(stream, elements) ck_assert_str_eq(elements_of(stream), elements)

static lamstar_stream *cons(const char *element, lamstar_stream *tail) {
    lamstar_stream *line = stream_of(element);
    const lamstar_item *item = NULL;
    OK(lamstar_stream_next(line, &item));
    OK(lamstar_stream_next(line, &item));
    lamstar_stream *stream = lamstar_stream_cons(item, tail);
    lamstar_stream_destroy(line);
    return stream;
}

/* The elements, then nil. */
static lamstar_stream *endless(const char *elements) {
    lamstar_stream *stream = lamstar_stream_nil(context);
    for (size_t i = strlen(elements); i--;)
        stream = cons((char[]){elements[i], '\0'}, stream);
    return stream;
}

START_TEST(cons_shift_and_head_go_by_place) {
    EXPECT(lamstar_stream_head(lamstar_stream_nil(context), 3), "000");
    EXPECT(cons("a", stream_of("bc")), "abc");
    EXPECT(lamstar_stream_shift(stream_of("0abc"), 1), "abc");
    EXPECT(lamstar_stream_shift(stream_of("ab"), 5), "");
    EXPECT(lamstar_stream_head(stream_of("ab"), 5), "ab");
    EXPECT(lamstar_stream_head(lamstar_stream_shift(endless("abc"), 2), 3), "c00");
    ck_assert_str_eq(show(cons("a", text_stream("end"))), "job 1; 1+ <- 9+ p; done");
    ck_assert_str_eq(show(lamstar_stream_head(text_stream("terminal t+\n0\n0\n("), 1)),
                     "job 1; terminal t+; 0; done");
    ck_assert_ptr_null(cons("", stream_of("a")));
    ck_assert_ptr_null(lamstar_stream_zip(stream_of("a"), NULL, false));
}

/* Remark 4: zip(S, T)(2i) = S(i) and zip(S, T)(2i + 1) = T(i), where nil follows an end. */
START_TEST(zip_takes_elements_by_turns) {
    char parts[2][8] = {{0}};
    char expected[20] = "";
    random_seed(_i);
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0, length = random_below(7); i < length; i++)
            expected[2 * i + side] = parts[side][i] = "0abcABC"[random_below(7)];
    for (size_t i = sizeof expected - 1; i--;)
        if (!expected[i] && expected[i + 1])
            expected[i] = '0';
    EXPECT(lamstar_stream_zip(stream_of(parts[0]), stream_of(parts[1]), _i % 2), expected);
}

START_TEST(zip_keeps_jobs_apart_unless_asked) {
    static const char text[] = "1+ <- 2+\ncomplete 2";
    ck_assert_str_eq(
        show(lamstar_stream_zip(text_stream(text), text_stream(text), false)),
        "job 1; 1+ <- 2+ 1; job 2; 1+ <- 2+ 1; job 1; complete 2; done; job 2; complete 2; done");
    ck_assert_str_eq(show(lamstar_stream_zip(text_stream(text), text_stream(text), true)),
                     "job 1; 1+ <- 2+ 1; 1+ <- 2+ 1; done");
    EXPECT(lamstar_stream_head(lamstar_stream_zip(endless("ab"), endless("C"), false), 6),
           "aCb000");
}

START_TEST(strip_removes_a_sub_stream) {
    EXPECT(lamstar_stream_strip(stream_of("abcabc"), stream_of("ba")), "acbc");
    EXPECT(lamstar_stream_strip(stream_of("a0b00c"), lamstar_stream_nil(context)), "abc");
    EXPECT(lamstar_stream_strip(lamstar_stream_zip(stream_of("ab"), stream_of("CC"), false),
                                stream_of("CC")),
           "ab");
    EXPECT(lamstar_stream_strip(stream_of("0ab0"), stream_of("b")), "0a");
    EXPECT(lamstar_stream_head(lamstar_stream_strip(endless("a0bc"), endless("")), 3), "abc");
}

START_TEST(views_select_by_target) {
    EXPECT(lamstar_stream_side_view(stream_of("aA0bAB"), (lamstar_side){1, LAMSTAR_PLUS}), "AA");
    EXPECT(lamstar_stream_graph_view(stream_of("aA0bCcB"), (uint64_t[]){3, 1}, 2), "aACc");
    EXPECT(lamstar_stream_node_view(stream_of("aab0AAA"), 1), "AaAaA");
    EXPECT(lamstar_stream_node_view(stream_of("aaaA"), 1), "Aa0a0a");
    EXPECT(lamstar_stream_node_view(stream_of("AAA"), 1), "A0A0A");
    EXPECT(lamstar_stream_head(lamstar_stream_node_view(endless("baA"), 1), 2), "Aa");
    ck_assert_str_eq(show(lamstar_stream_node_view(text_stream("1+ <- 2+\ndone\n1- <- 2+"), 1)),
                     "job 1; 0; 1+ <- 2+ 1; done; job 2; 1- <- 2+ 1; done");
}

START_TEST(a_streamset_has_each_action_once) {
    EXPECT(lamstar_stream_set(stream_of("a0baAb")), "abA");
    EXPECT(lamstar_stream_head(lamstar_stream_set(endless("aab")), 2), "ab");
}

static const char *compare(lamstar_stream *first, lamstar_stream *second,
                           lamstar_verdict expected) {
    Buffer *line = buffer_new();
    lamstar_verdict verdict = LAMSTAR_BISIMILAR;
    OK(lamstar_stream_bisimilar(first, second, 100, &verdict, buffer_write, line));
    ck_assert_int_eq(verdict, expected);
    lamstar_stream_destroy(first);
    lamstar_stream_destroy(second);
    return line->text;
}

START_TEST(weak_bisimulation_ignores_null_actions) {
    ck_assert_str_eq(compare(stream_of("0a00b"), stream_of("ab0"), LAMSTAR_BISIMILAR),
                     "bisimilar: 2 actions agree\n");
    ck_assert_str_eq(compare(endless("a"), endless("0a"), LAMSTAR_BISIMILAR_TO_BOUND),
                     "bisimilar up to the bound of 100: 1 action agrees\n");
    ck_assert_str_eq(compare(endless("ab"), endless("a0B"), LAMSTAR_DIFFERENT),
                     "different at action 2: 2+ <- 9+ p against 2- <- 9+ p\n");
    ck_assert_str_eq(compare(stream_of("a"), endless("ab"), LAMSTAR_DIFFERENT),
                     "different at action 2: nil against 2+ <- 9+ p\n");
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, cons_shift_and_head_go_by_place);
    tcase_add_loop_test(tests, zip_takes_elements_by_turns, 0, 40);
    tcase_add_test(tests, zip_keeps_jobs_apart_unless_asked);
    tcase_add_test(tests, strip_removes_a_sub_stream);
    tcase_add_test(tests, views_select_by_target);
    tcase_add_test(tests, a_streamset_has_each_action_once);
    tcase_add_test(tests, weak_bisimulation_ignores_null_actions);
}
