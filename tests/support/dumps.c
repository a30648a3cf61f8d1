#include "tests/support/dumps.h"

const char *run_into(Graph *dump, const char *text) {
    graph_clear(dump);
    lamstar_set_dump(context, &dump->sink);
    const char *result = run(text);
    lamstar_set_dump(context, NULL);
    return result;
}

unsigned expect_isomorphic_dumps(unsigned count, unsigned units, unsigned schedules) {
    Buffer *term = buffer_new();
    Buffer *normal_form = buffer_new();
    Symbols labels = {0};
    Graph dumps[2];
    graph_init(&dumps[0], context, &labels);
    graph_init(&dumps[1], context, &labels);
    unsigned spread = 0;
    set("print", "debruijn");
    while (count) {
        set("units", "1");
        set("max-steps", "5000");
        if (!plain_random_case(10 + random_below(60), term, normal_form) ||
            strstr(run_into(&dumps[0], term->text), "error"))
            continue;
        count--;
        set_number("units", units);
        set("max-steps", "100000000");
        for (unsigned i = 0; i < schedules; i++) {
            set_random_machine();
            ck_assert_str_eq(run_into(&dumps[1], term->text), normal_form->text);
            ck_assert_msg(dumps[1].ended && !dumps[1].status &&
                              !graph_difference(&dumps[0], &dumps[1]).count,
                          "%s", term->text);
            ck_assert_uint_eq(lamstar_stat(context, "cycles_left_to_half_combustion"), 0);
            spread += units > 1 && lamstar_stat(context, "most_steps_on_a_unit") <
                                       lamstar_stat(context, "steps");
        }
    }
    graph_clear(&dumps[0]);
    graph_clear(&dumps[1]);
    symbols_destroy(context, &labels);
    return spread;
}
