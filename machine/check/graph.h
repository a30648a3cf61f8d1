/* A dump in memory, to be compared with another. */
#ifndef MACHINE_CHECK_GRAPH_H
#define MACHINE_CHECK_GRAPH_H

#include "base/symbols.h"
#include "streams/item.h"

/* A label stands for an edge's weight, and for whether it is dumped, pending or emitted.
 * A terminal tag is kept as a loop with a label of its own. */
typedef struct {
    uint64_t target, source; /* keys of sides */
    Symbol label;
    uint32_t order; /* in which it came */
} GraphEdge;

/* As a sink it takes the items of one job. */
typedef struct {
    Sink sink;
    Symbols *labels; /* shared by the graphs that are compared */
    ARRAY(GraphEdge) edges;
    bool sorted;
    Map lives; /* how often each name has been completed, and so freed for another node */
    Text key;
    bool begun, ended;
    lamstar_status status; /* of the job's end */
} Graph;

void graph_init(Graph *graph, Context *context, Symbols *labels);
/* Frees what it holds, and leaves it empty. */
void graph_clear(Graph *graph);
/* Reads the next job of a stream into an empty graph, which stays unbegun if there is none. */
bool graph_read(Graph *graph, Stream *stream);
void graph_print_edge(const Graph *graph, GraphEdge edge, Output *out);

typedef struct {
    size_t count; /* of the edges that only one graph has */
    size_t owner; /* of the first of them: 0 or 1 */
    GraphEdge first;
    bool by_surroundings; /* the names differ, and the edge is only near the difference */
} Difference;

/* Compares by the nodes' names. It sorts the edges. */
Difference graph_difference(Graph *one, Graph *other);

/* Whether some renaming of nodes, which may also swap the two sides of any, makes the graphs equal.
 * `difference->count` is 0 if so. */
bool graph_compare(Graph *one, Graph *other, Difference *difference);

#endif
