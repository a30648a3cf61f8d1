/* Certificates of levels. LAMSTAR_TEST_SCALE multiplies the random terms. */
#include "core/levels/levels.h"
#include "tests/support/plain.h"
#include "tests/support/streams.h"

#define FUSION "2 (\\x t f.x f t) (\\t f.t)"
#define PARITY "(\\f i.(\\g.f (\\s z.s (i s z)) (i g))) (\\u.1) 1 (\\p a b.p b a) (\\a b.a)"

static Buffer *text;
static Buffer *expected;

static void start(const char *engine, uint64_t seed) {
    text = buffer_new();
    expected = buffer_new();
    random_seed(seed);
    set("engine", engine);
    set("print", "debruijn");
    set("max-steps", "30000000");
}

static void next_tower(void) {
    while (!plain_tower_case(2 + random_below(14), text, expected))
        continue;
}

static uint64_t count_of(const char *name, unsigned numeral, const char *rest, const char *result) {
    buffer_clear(text);
    buffer_add(text, "%u %s", numeral, rest);
    ck_assert_str_eq(run(text->text), result);
    return lamstar_stat(context, name);
}

START_TEST(towers_reach_the_plain_normal_form_with_and_without_levels) {
    unsigned whole = 0;
    unsigned mixed = 0;
    start("sharing", 400 + (uint64_t)_i);
    for (unsigned done = 0; done < scaled(10000); done++) {
        next_tower();
        set("levels", "auto");
        ck_assert_msg(strcmp(run(text->text), expected->text) == 0, "%s", text->text);
        bool has_boxes = lamstar_stat(context, "uncertified_lambdas");
        whole += !has_boxes;
        mixed += has_boxes && lamstar_stat(context, "certified_lambdas");
        set("levels", "off");
        ck_assert_msg(strcmp(run(text->text), expected->text) == 0, "%s", text->text);
    }
    ck_assert_uint_gt(whole, scaled(10000) / 20);
    ck_assert_uint_gt(mixed, scaled(10000) / 4);
}

/* These copy far more than the plain normaliser can follow. */
START_TEST(large_towers_start_as_they_do_on_the_lazy_engine) {
    start("lazy", 420 + (uint64_t)_i);
    set("max-size", "60");
    for (unsigned done = 0; done < scaled(3000); done++) {
        plain_tower(8 + random_below(25), text);
        set("engine", "lazy");
        set("max-steps", "5000");
        buffer_clear(expected);
        buffer_add(expected, "%s", run(text->text));
        if (skips(is_out_of_steps(expected->text), "lazy is out of steps", 40))
            continue;
        set("engine", "sharing");
        set("max-steps", "300000");
        const char *found = run(text->text);
        if (!skips(is_out_of_steps(found), "sharing is out of steps", 1))
            ck_assert_msg(strcmp(found, expected->text) == 0, "%s", text->text);
    }
}

/* A label that has lost a branch must not go on to the function of an application. */
START_TEST(a_label_stays_on_types_of_its_level_or_above) {
    start("sharing", 0);
    ck_assert_str_eq(run("(\\v.(\\w.w 2) 2 (\\u.v)) (2 (2 2) (\\z.z) ((\\d.d d) 2))"),
                     "\\.\\.\\.1 (1 (1 (1 0)))");
}

START_TEST(the_stream_machine_reaches_the_plain_normal_form_with_levels) {
    unsigned labelled = 0;
    start("stream", 410 + (uint64_t)_i);
    for (unsigned done = 0; done < scaled(2000); done++) {
        next_tower();
        set("strategy", done % 2 ? "needed" : "auto");
        set("threads", "off");
        set_number("units", done % 8 ? 1 : 3);
        const char *found = run(text->text);
        if (!skips(is_out_of_steps(found), "the machine is out of steps", 1))
            ck_assert_msg(strcmp(found, expected->text) == 0, "%s", text->text);
        labelled += lamstar_stat(context, "levels") > 1;
    }
    ck_assert_uint_gt(labelled, scaled(2000) / 10);
}

static bool is_forging;

/* The linker sends the library's call here. A forged certificate gives each λ a label of its own,
 * as a machine with no bookkeeping does. */
// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl*): the linker's names
bool __real_certificate_infer(Certificate *self, Context *own, Outside outside);
bool __wrap_certificate_infer(Certificate *self, Context *own, Outside outside) {
    if (!__real_certificate_infer(self, own, outside))
        return false;
    for (uint32_t at = 0; is_forging && at < self->term->nodes.count; at++)
        self->nodes[at].level = at;
    self->conflict = is_forging ? 0 : self->conflict;
    return true;
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl*)

START_TEST(the_same_terms_go_wrong_if_conflicts_are_ignored) {
    unsigned wrong = 0;
    is_forging = true;
    start("sharing", 400);
    set("max-steps", "20000");
    set("max-size", "20000");
    for (unsigned done = 0; done < 4000; done++) {
        next_tower();
        const char *found = run(text->text);
        wrong += !is_out_of_steps(found) && strcmp(found, expected->text) != 0;
    }
    is_forging = false;
    ck_assert_uint_gt(wrong, 10);
}

START_TEST(composed_functions_fuse_with_or_without_a_certificate) {
    start("sharing", 0);
    set("levels", _i ? "off" : "on");
    uint64_t few = count_of("interactions", 100, FUSION, "\\.\\.1");
    uint64_t nodes = lamstar_stat(context, "peak_nodes");
    ck_assert_uint_lt(count_of("interactions", 1000, FUSION, "\\.\\.1"), 11 * few);
    ck_assert_uint_lt(lamstar_stat(context, "peak_nodes"), 11 * nodes);
    if (!_i)
        ck_assert_uint_eq(lamstar_stat(context, "crossings") + lamstar_stat(context, "absorptions"),
                          0);
    few = count_of("interactions", 40, PARITY, "\\.\\.1");
    ck_assert_uint_lt(count_of("interactions", 80, PARITY, "\\.\\.1"), 5 * few);
}

/* Its result doubles 16 times, and a door that sank would double with it. */
START_TEST(the_start_of_a_vast_result_takes_little_bookkeeping) {
    start("sharing", 0);
    set("levels", "off");
    set("max-size", "60");
    ck_assert_mem_eq(run("2 (\\x.x x) 2 (\\f x.(\\y.y y) (f x))"), "\\.\\.1 0 (1 0) (", 14);
    ck_assert_uint_lt(lamstar_stat(context, "interactions"), 5000);
}

/* 10^10 is 3 modulo 13. */
START_TEST(a_modular_power_needs_no_certificate) {
    start("sharing", 0);
    set("print", "nat");
    ck_assert_str_eq(
        run("(\\n m.m (\\c d.c (\\e.d (\\f g.f (e f g)) e)) (\\c.c 0) (\\c.n (m (\\d e f.d "
            "(\\g.e g f)) (\\d.d) (\\d e.e d)) (m (\\d e.d) (\\d.d) (\\d.d)))) (10 10) 13"),
        "3");
    ck_assert_uint_gt(lamstar_stat(context, "uncertified_lambdas"), 0);
    ck_assert_uint_lt(lamstar_stat(context, "interactions"), 100000);
}

START_TEST(a_tower_goes_through_a_pipeline) {
    start("stream", 0);
    set("max-memory", "100M");
    encode_lines("12 2 2 (\\x.x) (\\x.x)\n(\\x.x x) (12 2 2 (\\x.x) (\\x.x))", scratch("input"));
    set_number("units", 1 + 2 * (uint64_t)_i);
    set("threads", "off");
    OK(reduce_files(NULL, scratch("input"), scratch("results")));
    ck_assert_str_eq(decode_file(scratch("results")), "\\.0\n\\.0\n");
}

static const char *const verdicts[][3] = {
    {"lambda", "2 2 2", NULL},
    {"lambda", "\\x.x x", NULL},
    {"lambda", "(\\x.x x) (\\y.y y)",
     "test:1:16: there is no certificate of levels: 'y' is used more than once"},
    {"lambda", "let d = \\f x.f (f x) in d d d a b", NULL},
    {"lambda", "(\\g.g 2) (\\n.(\\twice.\n  twice twice) n)",
     "test:1:7: there is no certificate of levels: '2' may be applied"},
    {"lambda", "let loop = \\n.n a loop in b (loop 0)",
     "test:1:19: there is no certificate of levels: 'loop' is recursive"},
    {"bohm", "(rec f = \\n.\\g.if n == 0 then [(g 1)] else (f n-1 \\x.(g (g x))) 3 \\x.x+1)", NULL},
    {"bohm", "(\\x.(x x) \\y.(y y))", "test:1:17: there is no certificate of levels: 'y'"}};

START_TEST(levels_on_refuses_a_term_and_points_at_the_variable) {
    static const char *const engines[] = {"auto", "sharing", "stream"};
    start(engines[_i], 0);
    set("levels", "on");
    for (size_t i = 0; i < COUNT_OF(verdicts); i++) {
        set("lang", verdicts[i][0]);
        const char *found = run(verdicts[i][1]);
        ck_assert_msg(verdicts[i][2] ? strstr(found, "error 2: ") && strstr(found, verdicts[i][2])
                                     : !strstr(found, "error"),
                      "%s: %s", verdicts[i][1], found);
    }
}

START_TEST(a_deep_term_is_certified_when_that_is_asked_for) {
    start("sharing", 0);
    set("levels", "on");
    buffer_repeat(text, "(\\x.", 100000);
    buffer_add(text, "x");
    buffer_repeat(text, ") (\\y.y)", 100000);
    ck_assert_str_eq(run(text->text), "\\.0");
    ck_assert_uint_eq(lamstar_stat(context, "certified_lambdas"), 200000);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, towers_reach_the_plain_normal_form_with_and_without_levels, 0, 2);
    tcase_add_test(tests, the_stream_machine_reaches_the_plain_normal_form_with_levels);
    tcase_add_test(tests, large_towers_start_as_they_do_on_the_lazy_engine);
    tcase_add_test(tests, a_label_stays_on_types_of_its_level_or_above);
    tcase_add_test(tests, the_same_terms_go_wrong_if_conflicts_are_ignored);
    tcase_add_loop_test(tests, composed_functions_fuse_with_or_without_a_certificate, 0, 2);
    tcase_add_test(tests, the_start_of_a_vast_result_takes_little_bookkeeping);
    tcase_add_test(tests, a_modular_power_needs_no_certificate);
    tcase_add_loop_test(tests, a_tower_goes_through_a_pipeline, 0, 2);
    tcase_add_loop_test(tests, levels_on_refuses_a_term_and_points_at_the_variable, 0, 3);
    tcase_add_test(tests, a_deep_term_is_certified_when_that_is_asked_for);
}
