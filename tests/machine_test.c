/* The machine on actions written out by hand. Tests with a loop run under both strategies. */
#include "algebra/expression.h"
#include "machine/stream/machine.h"
#include "tests/support/harness.h"

#define PLUS(node) ((lamstar_side){node, LAMSTAR_PLUS})
#define MINUS(node) ((lamstar_side){node, LAMSTAR_MINUS})

static lamstar_machine *machine;
static lamstar_sink *input, *output;
static Buffer *results;

/* For each side that the output has named: its terminal's label, and the words that lead to it. */
static char addresses[1024][256];

/* Writes each edge as "address ~ address" if it makes a link, and as "address" otherwise. */
static bool take_result(void *user, const lamstar_item *item) {
    (void)user;
    size_t target = side_key(lamstar_item_target(item));
    size_t source = side_key(lamstar_item_source(item));
    if (target >= COUNT_OF(addresses) || source >= COUNT_OF(addresses))
        return false;
    if (lamstar_item_kind(item) == LAMSTAR_TERMINAL)
        snprintf(addresses[target], sizeof *addresses, "%s", lamstar_item_label(item));
    if (lamstar_item_kind(item) == LAMSTAR_COMPLETE)
        addresses[target][0] = addresses[target ^ 1][0] = '\0';
    if (lamstar_item_kind(item) == LAMSTAR_END)
        buffer_add(results, "end");
    if (lamstar_item_kind(item) != LAMSTAR_ACTION)
        return true;
    size_t start = results->size;
    buffer_add(results, "%s", addresses[target]);
    if (lamstar_item_weight(item).length) {
        Output out;
        output_open(&out, context, buffer_write, results);
        output_char(&out, ' ');
        word_print(&out, lamstar_item_weight(item));
        output_flush(&out);
    }
    snprintf(addresses[source ^ 1], sizeof *addresses, "%s", results->text + start);
    buffer_add(results, *addresses[source] ? " ~ %s; " : "; ", addresses[source]);
    return true;
}

static void start_on(int strategy, lamstar_monoid_fn *monoid) {
    set("strategy", strategy ? "full" : "half");
    results = buffer_new();
    output = lamstar_sink_new(context, take_result, NULL);
    machine = lamstar_machine_new_on(context, output, monoid, NULL);
    input = lamstar_machine_input(machine);
}

static void start(int strategy) {
    start_on(strategy, NULL);
}

static void action(lamstar_side target, lamstar_side source, const char *word) {
    Expression parsed = {0};
    ck_assert(expression_parse(context, word, (Position){"test", 1, 1}, &parsed));
    Word letters = {.context = context};
    bool is_positive = false;
    ck_assert(expression_flatten(&parsed, &letters, &is_positive) && is_positive);
    OK(lamstar_put_action(input, target, source, word_span(&letters)));
    MEMORY_FREE_ALL(context, parsed.at, letters.letters.at);
}

static void stop(void) {
    lamstar_machine_destroy(machine);
    lamstar_sink_destroy(output);
}

static void finish(void) {
    OK(lamstar_put_end(input));
    OK(lamstar_machine_advance(machine, 100000));
    ck_assert(lamstar_machine_is_idle(machine));
    stop();
}

static size_t edges_at(lamstar_side side) {
    SideRef ref = map_get(&machine->open_nodes, side.node) | side.polarity;
    size_t count = 0;
    for (EdgeRef edge = machine->first.dump.sides.at[ref].edges; edge; count++)
        edge = machine->first.dump.edges.at[edge].next;
    return count;
}

START_TEST(example_1_has_one_edge_in_each_seminode) {
    enum { V1 = 1, V2, VT };
    start(0);
    action(PLUS(VT), MINUS(V1), "w(1,0)");
    action(MINUS(VT), PLUS(V2), "w(2,0)");
    OK(lamstar_machine_advance(machine, 100));
    ck_assert_uint_eq(edges_at(PLUS(VT)), 1);
    ck_assert_uint_eq(edges_at(MINUS(VT)), 1);
    ck_assert_uint_eq(edges_at(MINUS(V1)) + edges_at(PLUS(V2)), 0);
    finish();
    ck_assert_uint_eq(lamstar_stat(context, "nodes"), 3);
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 1);
    ck_assert_uint_eq(lamstar_stat(context, "zero_compositions"), 1);
}

/* The edges of Equation 3, with x1 of lift 0 and x2 of lift 1. */
START_TEST(example_2_leaves_one_link_between_bang_q_and_bang_p) {
    enum { AX1 = 1, AX2, AX3, AX4, CUT, T };
    start(_i);
    OK(lamstar_put_terminal(input, PLUS(T), "t"));
    action(PLUS(CUT), PLUS(AX1), "q w(1,0) q");
    action(PLUS(CUT), MINUS(AX1), "q w(2,1)");
    action(PLUS(CUT), PLUS(AX2), "q w(1,0) p");
    action(PLUS(CUT), MINUS(AX2), "p");
    action(MINUS(CUT), PLUS(AX3), "q !q");
    action(MINUS(CUT), MINUS(AX3), "q !p");
    action(MINUS(CUT), PLUS(AX4), "p");
    action(PLUS(T), MINUS(AX4), "1");
    finish();
    const char *link = strchr(results->text, '~');
    ck_assert_ptr_nonnull(link);
    ck_assert_ptr_eq(link, strrchr(results->text, '~'));
    ck_assert(strstr(results->text, "; t !p ~ t !q;") || strstr(results->text, "; t !q ~ t !p;"));
}

START_TEST(example_3_gives_the_residuals_of_equation_2) {
    enum { VT, VS, V1 };
    start(_i);
    OK(lamstar_put_terminal(input, MINUS(VS), "vs"));
    OK(lamstar_put_terminal(input, MINUS(V1), "v1"));
    action(MINUS(VT), MINUS(V1), "w(1,2)");
    action(PLUS(VT), MINUS(VS), "!!q");
    finish();
    ck_assert(strcmp(results->text, "v1 !^3q; vs w(1,2) ~ v1 !^3q; end") == 0 ||
              strcmp(results->text, "vs w(1,2); v1 !^3q ~ vs w(1,2); end") == 0);
}

START_TEST(the_optimisation_of_one_leaves_a_single_residual) {
    set("optimise-one", _i / 2 ? "on" : "off");
    start(_i % 2);
    OK(lamstar_put_terminal(input, PLUS(2), "b"));
    action(PLUS(0), PLUS(1), "p q");
    action(MINUS(0), PLUS(2), "p");
    finish();
    ck_assert_str_eq(results->text, "b q; end");
    ck_assert_uint_eq(lamstar_stat(context, "steps"), _i / 2 ? 3 : 4);
    ck_assert_uint_eq(lamstar_stat(context, "nodes"), _i / 2 ? 3 : 4);
}

START_TEST(the_trace_names_each_transition) {
    static const char *const expected[] = {"INIT 3 actions\n"
                                           "POP 0\n"
                                           "NENV\n"
                                           "POP 7- <- 8+ w(1,2)\n"
                                           "ENV 7\n"
                                           "HC 7- <- 8+ w(1,2)\n"
                                           "POP 7+ <- 9- !q\n"
                                           "ENV 7\n"
                                           "HC 7+ <- 9- !q\n"
                                           "  with 7- <- 8+ w(1,2)\n"
                                           "  gives 8+ <- _1+ !!q\n"
                                           "  gives 9- <- _1- w(1,2)\n"
                                           "POP 8+ <- _1+ !!q\n"
                                           "ENV 8\n"
                                           "HC 8+ <- _1+ !!q\n"
                                           "POP 9- <- _1- w(1,2)\n"
                                           "ENV 9\n"
                                           "HC 9- <- _1- w(1,2)\n",

                                           "INIT 3 actions\n"
                                           "NENV\n"
                                           "POP† 7\n"
                                           "HC 7- <- 8+ w(1,2)\n"
                                           "HC 7+ <- 9- !q\n"
                                           "  with 7- <- 8+ w(1,2)\n"
                                           "  gives 8+ <- _1+ !!q\n"
                                           "  gives 9- <- _1- w(1,2)\n"
                                           "POP† 9\n"
                                           "HC 9- <- _1- w(1,2)\n"
                                           "POP† 8\n"
                                           "HC 8+ <- _1+ !!q\n"
                                           "NENV _1\n"};
    Buffer *trace = buffer_new();
    lamstar_set_trace(context, buffer_write, trace);
    start(_i);
    OK(lamstar_put_null(input));
    action(MINUS(7), PLUS(8), "w(1,2)");
    action(PLUS(7), MINUS(9), "!q");
    finish();
    ck_assert_str_eq(trace->text, expected[_i]);
    ck_assert_uint_eq(lamstar_stat(context, "steps"), 5);
}

START_TEST(a_late_terminal_gets_the_edges_that_came_before_it) {
    start(_i);
    action(MINUS(2), PLUS(3), "q");
    action(PLUS(1), PLUS(2), "p");
    OK(lamstar_put_complete(input, 2));
    OK(lamstar_put_complete(input, 3));
    OK(lamstar_machine_advance(machine, 100));
    ck_assert_str_eq(results->text, "");
    OK(lamstar_put_terminal(input, PLUS(1), "t"));
    finish();
    ck_assert_str_eq(results->text, "t p; t p q; end");
}

START_TEST(an_endless_input_of_complete_nodes_runs_in_flat_memory) {
    start(_i);
    OK(lamstar_put_terminal(input, PLUS(0), "t"));
    OK(lamstar_put_complete(input, 0));
    for (uint64_t node = 1; node < 30000; node += 3) {
        action(PLUS(node), PLUS(node + 1), "p w(1,2) !!p");
        action(MINUS(node), PLUS(node + 2), "p !w(2,1) !q");
        for (uint64_t i = 0; i < 3; i++)
            OK(lamstar_put_complete(input, node + i));
        OK(lamstar_machine_advance(machine, 100));
    }
    finish();
    ck_assert_uint_eq(lamstar_stat(context, "compositions"), 10000);
    ck_assert_uint_le(lamstar_stat(context, "peak_nodes"), 5);
    ck_assert_uint_lt(lamstar_stat(context, "peak_memory"), 20000);
}

START_TEST(a_term_leaves_no_node_and_no_edge_behind) {
    set("strategy", _i ? "full" : "half");
    lamstar_job *job = job_of("(\\x.x x) ((\\x.x x) 2) (\\a.b) c");
    machine = lamstar_machine_new(context, NULL);
    OK(lamstar_job_encode(job, lamstar_machine_input(machine)));
    OK(lamstar_machine_advance(machine, UINT64_MAX));
    const Dump *dump = &machine->first.dump;
    size_t nodes = dump->sides.count / 2 - 1;
    size_t edges = dump->edges.count - 1;
    for (SideRef node = dump->free_nodes; node; node = dump->sides.at[node].edges)
        nodes--;
    for (EdgeRef edge = dump->edges.free; edge; edge = dump->edges.at[edge].next)
        edges--;
    ck_assert_uint_eq(nodes + edges, 0);
    lamstar_machine_destroy(machine);
    lamstar_job_destroy(job);
}

START_TEST(a_cycle_of_actions_is_still_performed) {
    start(_i);
    OK(lamstar_put_terminal(input, PLUS(3), "t"));
    action(PLUS(1), PLUS(2), "p q");
    action(PLUS(2), PLUS(1), "q");
    action(MINUS(1), PLUS(3), "p");
    finish();
    ck_assert_str_eq(results->text, "t q; end");
    ck_assert_uint_eq(lamstar_stat(context, "cycles_left_to_half_combustion"), _i);
}

START_TEST(advancing_by_single_steps_is_exact) {
    set("strategy", _i ? "full" : "half");
    lamstar_job *job = job_of("2 2");
    machine = lamstar_machine_new(context, NULL);
    OK(lamstar_job_encode(job, lamstar_machine_input(machine)));
    for (uint64_t steps = 0; !lamstar_machine_is_idle(machine); steps++) {
        ck_assert_uint_eq(machine->first.counters.steps, steps);
        OK(lamstar_machine_advance(machine, 1));
    }
    lamstar_machine_destroy(machine);
    lamstar_job_destroy(job);
}

START_TEST(bad_items_are_refused) {
    start(0);
    ck_assert_int_eq(lamstar_put_complete(input, UINT64_MAX), LAMSTAR_BAD_INPUT);
    ck_assert_int_eq(lamstar_put_terminal(input, (lamstar_side){0, 2}, "t"), LAMSTAR_BAD_INPUT);
    Letter lifted = {.name = LAMSTAR_P, .lift = 1};
    ck_assert_int_eq(lamstar_put_action(input, PLUS(0), PLUS(1), (Span){&lifted, 1}),
                     LAMSTAR_BAD_INPUT);
    ck_assert_str_eq(lamstar_error_message(context), "p and q have no lift");
    stop();
    start(0);
    OK(lamstar_put_end(input));
    ck_assert_int_eq(lamstar_put_null(input), LAMSTAR_BAD_INPUT);
    stop();
}

/* Any two letters commute here, where Λ* would give 0. It gives up on longer words. */
static lamstar_product all_commute(void *user, lamstar_weight a, lamstar_weight b,
                                   lamstar_word *a_residual, lamstar_word *b_residual) {
    (void)user;
    if (a.length > 1)
        return LAMSTAR_NO_ANSWER;
    OK(lamstar_word_append(a_residual, a.letters[0]));
    OK(lamstar_word_append(b_residual, b.letters[0]));
    return LAMSTAR_STABLE;
}

START_TEST(a_custom_monoid_decides_the_products) {
    start_on(_i, all_commute);
    OK(lamstar_put_terminal(input, PLUS(2), "b"));
    action(PLUS(0), PLUS(1), "p");
    action(MINUS(0), PLUS(2), "q");
    finish();
    ck_assert_str_eq(results->text, "b p; end");
    start_on(_i, all_commute);
    action(PLUS(0), PLUS(1), "p p");
    action(MINUS(0), PLUS(2), "q");
    OK(lamstar_put_end(input));
    ck_assert_int_eq(lamstar_machine_advance(machine, 10), LAMSTAR_FAILED);
    ck_assert_int_eq(lamstar_machine_advance(machine, 10), LAMSTAR_FAILED);
    stop();
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, example_1_has_one_edge_in_each_seminode);
    tcase_add_loop_test(tests, example_2_leaves_one_link_between_bang_q_and_bang_p, 0, 2);
    tcase_add_loop_test(tests, example_3_gives_the_residuals_of_equation_2, 0, 2);
    tcase_add_loop_test(tests, the_optimisation_of_one_leaves_a_single_residual, 0, 4);
    tcase_add_loop_test(tests, the_trace_names_each_transition, 0, 2);
    tcase_add_loop_test(tests, a_late_terminal_gets_the_edges_that_came_before_it, 0, 2);
    tcase_add_loop_test(tests, an_endless_input_of_complete_nodes_runs_in_flat_memory, 0, 2);
    tcase_add_loop_test(tests, a_term_leaves_no_node_and_no_edge_behind, 0, 2);
    tcase_add_loop_test(tests, a_cycle_of_actions_is_still_performed, 0, 2);
    tcase_add_loop_test(tests, advancing_by_single_steps_is_exact, 0, 2);
    tcase_add_test(tests, bad_items_are_refused);
    tcase_add_loop_test(tests, a_custom_monoid_decides_the_products, 0, 2);
}
