#include "machine/token/graph.h"

static Label pass_only(Weak *weak) {
    return token_pass((Graph *)weak, &((Graph *)weak)->token);
}

static void destroy(Weak *weak) {
    Graph *graph = (Graph *)weak;
    stats_add(&weak->context->stats, "nodes", graph->links.count);
    MEMORY_FREE_ALL(weak->context, graph->links.at, graph->history.at, graph->pairs.at, graph);
}

static void *load(Context *context, const Job *job) {
    Graph *graph = memory_new(context, sizeof *graph);
    if (!graph)
        return NULL;
    graph->weak = (Weak){.step = context->options.order == ORDER_NAME ? pass_only : rewrite_step,
                         .read_back = graph_read_back,
                         .destroy = destroy};
    if (weak_init(&graph->weak, context, job) && ARRAY_PUSH(context, graph->pairs, (Pair){0}) &&
        graph_translate(graph))
        return graph;
    weak_destroy(graph);
    return NULL;
}

const Engine token_engine = {.name = "token",
                             .takes = TAKES_PURE_TERMS,
                             .load = load,
                             .advance = weak_advance,
                             .print = weak_print,
                             .destroy = weak_destroy,
                             .sketch = graph_sketch};
