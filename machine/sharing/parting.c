/* Which part of a graph can go to another thread. It must be closed, and all that leads to any of
 * its nodes must come from inside it. Values that lose no sharing by it are copied to make that so.
 */
#include "base/map.h"
#include "machine/sharing/team.h"

/* One search looks at no more places than that, and at no more nodes in all. */
enum { MOST_PLACES = 256, MOST_NODES = 4096 };

typedef struct {
    SharingGraph *graph;
    size_t nodes_left;
    size_t count;
    Wire *places[MOST_NODES];
} Search;

static bool visit_ports(Search *self, Node *node) {
    size_t first = node->kind == NODE_IN || node->kind == NODE_OUT ? AT_SOURCE : 0;
    if (node->kind == NODE_FUTURE || node->size >= self->nodes_left ||
        ((node->kind == NODE_IN || node->kind == NODE_SHARE) && node->state & MUX_BUSY))
        return false;
    self->nodes_left -= node->size;
    for (size_t i = first; i < node->size; i++)
        if (!is_small(node->ports[i]))
            self->places[self->count++] = &node->ports[i];
    return true;
}

static bool can_be_copied(const SharingGraph *graph, Wire value) {
    return is_small(value) || is_node(value, NODE_CONS) || is_node(value, NODE_LARGE) ||
           (is_node(value, NODE_CLOSURE) && !shares_work(graph, node_at(value)));
}

/* It goes only through nodes that have one user. */
static bool copy_values(Search *self, Wire *root) {
    self->count = 0;
    for (self->places[self->count++] = root; self->count;) {
        Wire *place = self->places[--self->count];
        Node *node = node_at(*place);
        while (is_node(*place, NODE_SHARE) && !node->state &&
               can_be_copied(self->graph, node->ports[0]))
            node = node_at(*place = mux_meet_shared(self->graph, node, node->ports[0]));
        if (tag_of(*place) == TAG_NODE && node->kind != NODE_SHARE && !visit_ports(self, node))
            return false;
    }
    return true;
}

static uint64_t users_of(const Node *node) {
    if (node->kind == NODE_LAMBDA)
        return node->state == LAMBDA_FRESH ? 2 : 1;
    if (node->kind == NODE_IN)
        return (node->state & BOTH_BRANCHES) == BOTH_BRANCHES ? 2 : 1;
    return node->kind == NODE_SHARE ? node->code : 1;
}

/* The map has each node of which some users have been met, with the number of the others. */
static bool is_apart(Search *self, Wire *root) {
    Context *context = self->graph->evaluator.context;
    Map unmet = {0};
    bool has_room = true;
    bool going = true;
    self->count = 0;
    for (self->places[self->count++] = root; going && has_room && self->count;) {
        Node *node = node_at(*self->places[--self->count]);
        uint64_t users = map_remove(&unmet, (uintptr_t)node);
        going = users || visit_ports(self, node);
        users = users ? users : users_of(node);
        has_room = users == 1 || map_set(context, &unmet, (uintptr_t)node, users - 1);
    }
    going = going && !unmet.count;
    map_destroy(context, &unmet);
    graph_require(self->graph, has_room);
    return going;
}

static bool can_be_given(Search *self, Wire *place) {
    return !is_value(*place) && copy_values(self, place) && !is_value(*place) &&
           is_apart(self, place);
}

/* The oldest work is likely to be the largest. All frames before the first wall are closed. */
Wire *find_part_to_give(SharingGraph *graph) {
    Search self;
    Evaluator *evaluator = &graph->evaluator;
    size_t count = evaluator->agenda.count;
    self.graph = graph;
    self.nodes_left = MOST_NODES;
    for (size_t i = count > MOST_PLACES ? count - MOST_PLACES : 0; i < count; i++)
        if (can_be_given(&self, &evaluator->agenda.at[i]))
            return &evaluator->agenda.at[i];
    count = graph->path.count < MOST_PLACES ? graph->path.count : MOST_PLACES;
    count = graph->walls.count && graph->walls.at[0] < count ? graph->walls.at[0] : count;
    for (size_t i = 0; i < count; i++) {
        Node *node = node_at(graph->path.at[i]);
        if (!is_node(graph->path.at[i], NODE_OPERATOR) ||
            !operator_computes(evaluator->term->details.at[node->code].op))
            continue;
        for (size_t port = node->state + 1U; port < node->size; port++)
            if (can_be_given(&self, &node->ports[port]))
                return &node->ports[port];
    }
    return NULL;
}
