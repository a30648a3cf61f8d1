/* --trace takes one step at a time, and reads from the tally which rules that has applied. So the
 * rules themselves pay nothing for it. */
#include "machine/sharing/graph.h"

static const char *name_mux(const Node *node) {
    Mux mux = mux_of(node);
    uint64_t lift = mux.lifts[mux.branches >> 1];
    return mux.branches == BOTH_BRANCHES ? "fan"
           : lift == CROISSANT           ? "croissant"
           : lift == 1                   ? "half a fan"
                                         : "bracket";
}

static const char *name_of(Wire wire) {
    static const char *const names[] = {
        [NODE_LARGE] = "constant",      [NODE_CONS] = "cons",
        [NODE_NEUTRAL] = "application", [NODE_CLOSURE] = "lambda",
        [NODE_LAMBDA] = "lambda",       [NODE_THUNK] = "term",
        [NODE_APPLY] = "application",   [NODE_OPERATOR] = "operator",
        [NODE_SELECT] = "if",           [NODE_CROISSANTS] = "croissant",
        [NODE_FUTURE] = "term",         [NODE_SHARE] = "fan"};
    if (is_small(wire) || tag_of(wire) == TAG_VARIABLE)
        return tag_of(wire) == TAG_ATOM || tag_of(wire) == TAG_VARIABLE ? "variable" : "constant";
    const Node *node = node_at(wire);
    return node->kind == NODE_IN || node->kind == NODE_OUT ? name_mux(node) : names[node->kind];
}

/* The β that reads a λ of the result back has been taken off the tally beforehand. */
static void tell(SharingGraph *graph, const Tally *before, const char *const pair[2], Output *out) {
    enum { BETAS = 2 }; /* the rules that are always of the same pair */
    const Tally *after = &graph->tally;
    uint64_t reads = graph->is_entering && after->betas != before->betas;
    const struct {
        const char *name;
        uint64_t count;
    } rules[] = {{"read-back", reads},
                 {"beta", after->betas - before->betas - reads},
                 {"operation", after->operations - before->operations},
                 {"duplication", after->duplications - before->duplications},
                 {"crossing", after->crossings - before->crossings},
                 {"commutation", after->commutations - before->commutations},
                 {"annihilation", after->annihilations - before->annihilations},
                 {"absorption", after->absorptions - before->absorptions}};
    graph->is_entering &= !reads;
    for (size_t i = 0; i < COUNT_OF(rules); i++)
        for (uint64_t count = rules[i].count; count; count--)
            if (i < BETAS)
                output_format(out, "%s\n", rules[i].name);
            else
                output_format(out, "%s %s-%s\n", rules[i].name, pair[0], pair[1]);
}

bool graph_reduce_traced(SharingGraph *graph, uint64_t *steps) {
    const EngineSettings *settings = &graph->evaluator.settings->engine;
    bool is_done = graph_reduce(graph, &(uint64_t){0});
    Output out;
    output_open(&out, graph->evaluator.context, settings->trace, settings->trace_user);
    for (; !is_done && *steps && !graph->evaluator.input.is_waiting; --*steps) {
        Tally before = graph->tally;
        const char *pair[] = {graph->path.count ? name_of(ARRAY_LAST(graph->path)) : "root",
                              name_of(graph->focus)};
        is_done = graph_reduce(graph, &(uint64_t){1});
        tell(graph, &before, pair, &out);
        graph_require(graph, output_flush(&out));
    }
    return is_done;
}
