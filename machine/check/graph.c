#include "machine/check/graph.h"

#include "base/random.h"
#include "streams/wire/text.h"

#include <stdlib.h>
#include <string.h>

static uint64_t key_of(const Graph *graph, lamstar_side side) {
    uint64_t lives = map_get(&graph->lives, side.node);
    side.node = lives ? hash_mix(hash_mix(side.node) + lives) % FIRST_WORD_NAME : side.node;
    return side_key(side);
}

/* A label's bytes are the item's kind, and then its letters or its own label. */
static bool add_edge(Graph *graph, const Item *item) {
    Context *context = graph->sink.context;
    bool terminal = item->kind == LAMSTAR_TERMINAL;
    const char *bytes = terminal ? item->label : (const char *)item->weight.letters;
    size_t size = terminal && bytes ? strlen(bytes) : item->weight.length * sizeof(Letter);
    GraphEdge edge = {key_of(graph, item->target),
                      key_of(graph, terminal ? item->target : item->source), 0,
                      (uint32_t)graph->edges.count};
    graph->key.count = 0;
    graph->sorted = false;
    return text_append(context, &graph->key, &(char){(char)item->kind}, 1) &&
           (!size || text_append(context, &graph->key, bytes, size)) &&
           symbols_intern(context, graph->labels, graph->key.at, graph->key.count, &edge.label) &&
           ARRAY_PUSH(context, graph->edges, edge);
}

static bool put(Sink *sink, const Item *item) {
    Graph *graph = (Graph *)sink;
    if (item->kind == LAMSTAR_BEGIN && graph->begun)
        return FAIL(sink->context, LAMSTAR_BAD_INPUT, "the jobs of a dump must not overlap");
    graph->begun |= item->kind == LAMSTAR_BEGIN;
    graph->ended |= item->kind == LAMSTAR_END;
    graph->status = item->status;
    if (item->kind == LAMSTAR_COMPLETE)
        return map_set(sink->context, &graph->lives, item->target.node,
                       map_get(&graph->lives, item->target.node) + 1);
    return !(has_edge(item->kind) || item->kind == LAMSTAR_TERMINAL) || add_edge(graph, item);
}

void graph_init(Graph *graph, Context *context, Symbols *labels) {
    *graph = (Graph){.sink = {.context = context, .put = put}, .labels = labels};
}

void graph_clear(Graph *graph) {
    Context *context = graph->sink.context;
    memory_free(context, graph->edges.at);
    memory_free(context, graph->key.at);
    map_destroy(context, &graph->lives);
    graph_init(graph, context, graph->labels);
}

bool graph_read(Graph *graph, Stream *stream) {
    for (const Item *item = NULL; !graph->ended;) {
        if (!stream->next(stream, &item) || (item && !put(&graph->sink, item)))
            return false;
        if (!item)
            break;
    }
    return true;
}

void graph_print_edge(const Graph *graph, GraphEdge edge, Output *out) {
    const char *bytes = symbols_spelling(graph->labels, edge.label);
    size_t length = (graph->labels->entries.at[edge.label].size - 1) / sizeof(Letter);
    if (*bytes == LAMSTAR_TERMINAL) {
        output_string(out, "terminal ");
        side_print(out, side_of_key(edge.target));
        output_string(out, bytes[1] ? " " : "");
        output_string(out, bytes + 1);
        return;
    }
    if (*bytes != LAMSTAR_ACTION)
        output_string(out, *bytes == LAMSTAR_DUMPED ? "dumped " : "emitted ");
    Letter *letters = memory_new(out->context, (length + 1) * sizeof *letters);
    out->failed |= !letters;
    if (letters)
        element_print(
            out, &(Item){.target = side_of_key(edge.target),
                         .source = side_of_key(edge.source),
                         .weight = {memcpy(letters, bytes + 1, length * sizeof *letters), length}});
    memory_free(out->context, letters);
}

static int compare_edges(const void *left, const void *right) {
    const GraphEdge *one = left;
    const GraphEdge *other = right;
    if (one->target != other->target)
        return one->target < other->target ? -1 : 1;
    if (one->source != other->source)
        return one->source < other->source ? -1 : 1;
    return (one->label > other->label) - (one->label < other->label);
}

/* The first difference is the earliest edge that only the first graph has, if there is one. */
Difference graph_difference(Graph *one, Graph *other) {
    Graph *graphs[] = {one, other};
    for (size_t i = 0; i < 2; i++) {
        if (!graphs[i]->sorted && graphs[i]->edges.count)
            qsort(graphs[i]->edges.at, graphs[i]->edges.count, sizeof(GraphEdge), compare_edges);
        graphs[i]->sorted = true;
    }
    Difference difference = {0};
    for (size_t at[] = {0, 0}; at[0] < one->edges.count || at[1] < other->edges.count;) {
        int order = at[0] == one->edges.count ? 1 : -1;
        if (at[0] < one->edges.count && at[1] < other->edges.count)
            order = compare_edges(&one->edges.at[at[0]], &other->edges.at[at[1]]);
        size_t owner = order > 0;
        GraphEdge edge = graphs[owner]->edges.at[at[owner]++];
        at[1] += order == 0;
        if (order && (!difference.count++ || owner < difference.owner ||
                      (owner == difference.owner && edge.order < difference.first.order)))
            difference = (Difference){difference.count, owner, edge, false};
    }
    return difference;
}
