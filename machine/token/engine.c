#include "machine/token/graph.h"

static Label pass_only(Weak *weak) {
    return token_pass((Graph *)weak, &((Graph *)weak)->token);
}

static void destroy(Weak *weak) {
    Graph *graph = (Graph *)weak;
    stats_add(&weak->context->stats, "nodes", graph->links.count);
    MEMORY_FREE_ALL(weak->context, graph->links.at, graph->history.at, graph->pairs.at, graph);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    if (evaluation->settings->engine.order > ORDER_VALUE) {
        error_set(context, LAMSTAR_BAD_INPUT,
                  "that --order is for 'steps'; the token machine has need, name and value");
        return NULL;
    }
    Graph *graph = memory_new(context, sizeof *graph);
    if (!graph)
        return NULL;
    graph->weak =
        (Weak){.step = evaluation->settings->engine.order == ORDER_NAME ? pass_only : rewrite_step,
               .read_back = graph_read_back,
               .destroy = destroy};
    if (weak_init(&graph->weak, evaluation) && ARRAY_PUSH(context, graph->pairs, (Pair){0}) &&
        graph_translate(graph))
        return graph;
    weak_destroy(graph);
    return NULL;
}

static void by_need(EngineSettings *settings) {
    settings->order = ORDER_NEED;
}

static void by_value(EngineSettings *settings) {
    settings->order = ORDER_VALUE;
}

static void by_name(EngineSettings *settings) {
    settings->order = ORDER_NAME;
}

const Engine token_engine = {
    .name = "token",
    .summary = "the Dynamic GoI Machine; pure terms, to weak head normal form only",
    .ability = "pure λ-terms",
    .options = ENGINE_OPTIONS("order", "trace"),
    .takes = TAKES_PURE_TERMS,
    .is_weak = true,
    .trials = ENGINE_TRIALS({"token, need", "--order need", "b_transitions", by_need},
                            {"token, value", "--order value", "b_transitions", by_value},
                            {"token, name", "--order name", NULL, by_name}),
    .load = load,
    .advance = weak_advance,
    .destroy = weak_destroy,
    .sketch = graph_sketch};
