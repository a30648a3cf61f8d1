/* Deciding Definition 15. */
#include "base/random.h"
#include "tests/support/dumps.h"
#include "tests/support/streams.h"

#define TRIANGLE(a, b, c) #a "+ <- " #b "-\n" #b "+ <- " #c "-\n" #c "+ <- " #a "-\n"
#define HEXAGON "1+ <- 2-\n2+ <- 3-\n3+ <- 4-\n4+ <- 5-\n5+ <- 6-\n6+ <- 1-\n"
#define SAME(count) "isomorphic: " #count " edges and terminals\n"

static const char *const cases[][3] = {
    {"a+ <- b- p", "7- <- 8- p", SAME(1)},
    {"a+ <- b- p", "a+ <- b- q",
     "different: in job 1, only the first has the edge\n  a+ <- b- p\n"},
    {"terminal t+\nt+ <- a- p\na+ <- b+ q", "terminal u+\nu+ <- c- p\nc- <- d+ q",
     "different: in job 1, only the first has an edge with the surroundings of\n  t+ <- a- p\n"},
    {"a+ <- b- p", "dumped a+ <- b- p", "different"},
    {"a+ <- b- p\na+ <- c- q", "a+ <- b- p\na- <- c- q",
     "different: in job 1, only the first has the edge\n  a+ <- c- q\n"},
    {"a+ <- b-", "a+ <- b-\na+ <- b-",
     "different: in job 1, only the second has the edge\n  a+ <- b- 1\n"},
    {"terminal a+\na+ <- b-", "terminal a+\na- <- b-", "different"},
    {"terminal a+ x", "terminal a+ y",
     "different: in job 1, only the first has the edge\n  terminal a+ x\n"},
    {"a+ <- b-\ncomplete b\na+ <- b-", "a+ <- b-\na+ <- c-", SAME(2)},
    {"0", "0\ndone\n0", "different: only the second has a job 2\n"},
    /* Every node of these looks like every other, so only a search can tell. */
    {HEXAGON, TRIANGLE(1, 2, 3) TRIANGLE(4, 5, 6), "different"},
    {HEXAGON TRIANGLE(a, b, c) TRIANGLE(d, e, f),
     TRIANGLE(7, 8, 9)
         TRIANGLE(10, 11, 12) "a+ <- b-\nb+ <- c-\nc+ <- d-\nd+ <- e-\ne+ <- f-\nf+ <- a-\n",
     SAME(12)},
};

START_TEST(small_graphs_get_the_known_verdicts) {
    Buffer *verdict = buffer_new();
    lamstar_stream *first = text_stream(cases[_i][0]);
    lamstar_stream *second = text_stream(cases[_i][1]);
    bool agree = false;
    OK(lamstar_compare_dumps(first, second, &agree, buffer_write, verdict));
    ck_assert_msg(strstr(verdict->text, cases[_i][2]) == verdict->text, "%s", verdict->text);
    ck_assert_int_eq(agree, cases[_i][2][0] == 'i');
    lamstar_stream_destroy(first);
    lamstar_stream_destroy(second);
}

/* Gives the node another name, and for half of all nodes swaps the sides. */
static uint64_t disguise(uint64_t key) {
    return hash_mix(key / 2 + 1) ^ (key & 1);
}

static size_t differences(Graph *one, Graph *other, GraphEdge *first) {
    Difference difference;
    other->sorted = false;
    ck_assert(graph_compare(one, other, &difference));
    *first = difference.first;
    return difference.count;
}

START_TEST(one_changed_edge_or_polarity_is_caught_under_any_names) {
    Symbols labels = {0};
    Graph dumps[2];
    for (size_t i = 0; i < 2; i++) {
        graph_init(&dumps[i], context, &labels);
        run_into(&dumps[i], "2 2 a");
    }
    for (size_t i = 0; _i && i < dumps[1].edges.count; i++) {
        GraphEdge *edge = &dumps[1].edges.at[i];
        *edge =
            (GraphEdge){disguise(edge->target), disguise(edge->source), edge->label, edge->order};
    }
    GraphEdge first;
    ck_assert_uint_eq(differences(&dumps[0], &dumps[1], &first), 0);
    for (uint32_t change = 0; change < 4 * dumps[1].edges.count; change++) {
        GraphEdge *edge = &dumps[1].edges.at[change / 4];
        GraphEdge kept = *edge;
        edge->target ^= change % 4 == 0;
        edge->source ^= change % 4 == 1;
        edge->label = change % 4 == 2 ? !edge->label : edge->label;
        edge->source += change % 4 == 3 ? 1000 : 0;
        ck_assert_uint_gt(differences(&dumps[0], &dumps[1], &first), 0);
        ck_assert(_i || first.order == kept.order);
        for (edge = dumps[1].edges.at; edge->order != kept.order;)
            edge++;
        *edge = kept;
        ck_assert_uint_eq(differences(&dumps[0], &dumps[1], &first), 0);
    }
    graph_clear(&dumps[0]);
    graph_clear(&dumps[1]);
    symbols_destroy(context, &labels);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, small_graphs_get_the_known_verdicts, 0, COUNT_OF(cases));
    tcase_add_loop_test(tests, one_changed_edge_or_polarity_is_caught_under_any_names, 0, 2);
}
