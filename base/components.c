/* Gabow's search, on stacks of its own. */
#include "base/components.h"

#define FINISHED UINT32_MAX

typedef struct {
    uint32_t vertex, untried;
} Visit;

/* No stack can hold more than all vertices, so each has its room from the start. */
typedef struct {
    Digraph *graph;
    uint32_t *places; /* by vertex: 0 if it is unseen, 1 + its place in `open`, or FINISHED */
    uint32_t *open;   /* the vertices whose components are not yet known */
    uint32_t *starts; /* the places at which those may begin */
    Visit *visits;
    uint32_t open_count, start_count, visit_count, finished_count;
} Search;

bool digraph_init(Digraph *graph, Context *context, uint32_t size) {
    *graph = (Digraph){context, size, .last_arc = memory_new(context, size * sizeof(uint32_t))};
    return graph->last_arc;
}

void digraph_destroy(Digraph *graph) {
    MEMORY_FREE_ALL(graph->context, graph->last_arc, graph->arcs.at, graph->leaders, graph->order);
}

static void come_to(Search *self, uint32_t vertex) {
    uint32_t place = self->places[vertex];
    while (place && place != FINISHED && self->starts[self->start_count - 1] > place)
        self->start_count--;
    if (place)
        return;
    self->open[self->open_count++] = vertex;
    self->starts[self->start_count++] = self->places[vertex] = self->open_count;
    self->visits[self->visit_count++] = (Visit){vertex, self->graph->last_arc[vertex]};
}

static void leave(Search *self, uint32_t vertex) {
    uint32_t place = self->places[vertex];
    if (self->starts[self->start_count - 1] != place)
        return;
    for (self->start_count--; self->open_count >= place;) {
        uint32_t member = self->open[--self->open_count];
        self->places[member] = FINISHED;
        self->graph->leaders[member] = vertex;
        self->graph->order[self->finished_count++] = member;
    }
}

static void search_from(Search *self, uint32_t start) {
    for (come_to(self, start); self->visit_count;) {
        Visit *visit = &self->visits[self->visit_count - 1];
        if (visit->untried) {
            Arc arc = self->graph->arcs.at[visit->untried - 1];
            visit->untried = arc.next;
            come_to(self, arc.to);
        } else {
            leave(self, self->visits[--self->visit_count].vertex);
        }
    }
}

bool digraph_condense(Digraph *graph) {
    Context *context = graph->context;
    size_t bytes = graph->size * sizeof(uint32_t);
    Search self = {.graph = graph};
    bool has_room = (graph->leaders = memory_resize(context, NULL, bytes)) &&
                    (graph->order = memory_resize(context, NULL, bytes)) &&
                    (self.places = memory_new(context, bytes)) &&
                    (self.open = memory_resize(context, NULL, bytes)) &&
                    (self.starts = memory_resize(context, NULL, bytes)) &&
                    (self.visits = memory_resize(context, NULL, graph->size * sizeof(Visit)));
    for (uint32_t vertex = 0; has_room && vertex < graph->size; vertex++)
        search_from(&self, vertex);
    MEMORY_FREE_ALL(context, self.places, self.open, self.starts, self.visits);
    return has_room;
}
