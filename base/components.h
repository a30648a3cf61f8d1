/* The strong components of a directed graph. */
#ifndef BASE_COMPONENTS_H
#define BASE_COMPONENTS_H

#include "base/memory.h"

typedef struct {
    uint32_t to;
    uint32_t next; /* 1 + the arc before it from the same vertex, or 0 */
} Arc;

typedef struct {
    Context *context;
    uint32_t size;
    uint32_t *last_arc; /* by vertex, as `next` */
    ARRAY(Arc) arcs;
    /* digraph_condense fills these. One vertex of each component stands for it. */
    uint32_t *leaders; /* by vertex */
    /* All vertices. Those of a component lie together, after all others that they lead to. */
    uint32_t *order;
} Digraph;

/* The caller destroys the graph even if this fails. */
bool digraph_init(Digraph *graph, Context *context, uint32_t size);
void digraph_destroy(Digraph *graph);

static inline bool digraph_add(Digraph *graph, uint32_t from, uint32_t to) {
    if (!ARRAY_PUSH(graph->context, graph->arcs, (Arc){to, graph->last_arc[from]}))
        return false;
    graph->last_arc[from] = (uint32_t)graph->arcs.count;
    return true;
}

bool digraph_condense(Digraph *graph);

#endif
