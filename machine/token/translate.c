/* The call-by-value translation (Muroya and Ghica, Figure 6), in which only λs are boxes. */
#include "machine/token/graph.h"

/* An edge that still has to reach its variable's contraction. */
typedef struct {
    End edge;
    TermNode variable;
} Occurrence;

typedef struct {
    TermRef term;
    bool has_parts;
    size_t first_link, first_occurrence;
} Subterm;

typedef struct {
    Graph *graph;
    Context *context;
    ARRAY(Subterm) visits;
    ARRAY(End) outputs;
    ARRAY(Occurrence) occurrences;
} Translation;

/* The room for it has been reserved. */
static End add(Graph *graph, LinkKind kind, uint32_t count) {
    graph->links.at[graph->links.count] = (Link){.kind = kind, .count = count};
    return 2 * (End)graph->links.count++;
}

static End add_under(Graph *graph, LinkKind kind, End left, End right) {
    End link = add(graph, kind, 0);
    join(graph, left, link);
    if (right)
        join(graph, right, link + RIGHT);
    return link;
}

static bool reserve(Translation *self, size_t count) {
    Graph *graph = self->graph;
    return weak_has_room(&graph->weak, graph->links.count + count) &&
           ARRAY_RESERVE(self->context, graph->links, count);
}

static End translate_application(Translation *self) {
    Graph *graph = self->graph;
    End argument = ARRAY_POP(self->outputs);
    End axiom = add(graph, LINK_AXIOM, 0);
    End tensor = add_under(graph, LINK_TENSOR, argument, axiom + RIGHT);
    add_under(graph, LINK_CUT, ARRAY_POP(self->outputs),
              add_under(graph, LINK_DERELICTION, tensor, 0));
    return axiom;
}

static End translate_lambda(Translation *self, Subterm lambda) {
    Graph *graph = self->graph;
    End contraction = add(graph, LINK_CONTRACTION, 0);
    End par = add_under(graph, LINK_PAR, contraction, ARRAY_POP(self->outputs));
    size_t kept = lambda.first_occurrence;
    for (size_t i = kept; i < self->occurrences.count; i++) {
        Occurrence at = self->occurrences.at[i];
        if (at.variable.kind == TERM_BOUND && at.variable.binder == lambda.term) {
            join(graph, at.edge, contraction);
            link_at(graph, contraction)->count++;
        } else {
            self->occurrences.at[kept++] =
                (Occurrence){add_under(graph, LINK_WHY_NOT, at.edge, 0), at.variable};
        }
    }
    self->occurrences.count = kept;
    End bang = add_under(graph, LINK_BANG, par, 0);
    link_at(graph, bang)->count = (uint32_t)(graph->links.count - lambda.first_link);
    return bang;
}

static bool visit_later(Translation *self, TermRef term) {
    return ARRAY_PUSH(self->context, self->visits, (Subterm){.term = term});
}

static bool visit(Translation *self, Subterm at) {
    TermNode node = self->graph->weak.term->nodes.at[at.term];
    if (node.kind >= TERM_LAMBDA && !at.has_parts)
        return ARRAY_PUSH(
                   self->context, self->visits,
                   (Subterm){at.term, true, self->graph->links.count, self->occurrences.count}) &&
               (node.kind == TERM_LAMBDA || visit_later(self, node.argument)) &&
               visit_later(self, node.body);
    if (!reserve(self, 4 + (node.kind == TERM_LAMBDA ? self->occurrences.count - at.first_occurrence
                                                     : 0)))
        return false;
    End output = node.kind == TERM_APPLY    ? translate_application(self)
                 : node.kind == TERM_LAMBDA ? translate_lambda(self, at)
                                            : add(self->graph, LINK_AXIOM, 0);
    return ARRAY_PUSH(self->context, self->outputs, output) &&
           (at.has_parts ||
            ARRAY_PUSH(self->context, self->occurrences, (Occurrence){output + RIGHT, node}));
}

static bool translate(Translation *self) {
    Graph *graph = self->graph;
    if (!reserve(self, 1) || !visit_later(self, graph->weak.term->root))
        return false;
    add(graph, LINK_ROOT, 0);
    for (unsigned rounds = 0; self->visits.count;)
        if (!context_tick(self->context, &rounds) || !visit(self, ARRAY_POP(self->visits)))
            return false;
    if (!self->outputs.count || !reserve(self, self->occurrences.count))
        return false;
    for (size_t i = 0; i < self->occurrences.count; i++)
        join(graph, self->occurrences.at[i].edge,
             add(graph, LINK_FREE, self->occurrences.at[i].variable.name));
    join(graph, self->outputs.at[0], 0);
    graph->token = (Token){.edge = self->outputs.at[0], .is_rising = true};
    return true;
}

bool graph_translate(Graph *graph) {
    Translation self = {.graph = graph, .context = graph->weak.context};
    bool translated = translate(&self);
    MEMORY_FREE_ALL(self.context, self.visits.at, self.outputs.at, self.occurrences.at);
    return translated;
}
