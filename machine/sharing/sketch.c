#include "machine/sharing/sketch.h"

#include <inttypes.h>

typedef struct {
    const SharingGraph *graph;
    Picture *picture;
    Map below;           /* from a node on the path to its source, which its port no longer is */
    ARRAY(Node *) nodes; /* that have a number, but are not drawn yet */
    ARRAY(Target) ports;
} Sketch;

void sketch_line(Picture *picture, uint32_t from, Target to, unsigned branch, Mark mark) {
    picture_line(picture,
                 (Line){from, to.number, to.is_variable ? MARK_BACK : mark,
                        .arrows = to.is_variable ? ARROW_FORWARD : ARROW_NONE, .branch = branch});
}

Target sketch_value(Picture *picture, Value value, Mark mark) {
    if (value.kind == VALUE_INTEGER)
        output_format(&picture->label, "%" PRId64, value.number);
    else
        output_string(&picture->label, value.kind == VALUE_NIL     ? "nil"
                                       : value.kind == VALUE_FAULT ? "fault"
                                       : value.number              ? "true"
                                                                   : "false");
    return (Target){.number = picture_add(picture, (Look){.shape = SHAPE_END, .mark = mark})};
}

/* A variable whose λ has been read to its end leads to the first node, which is the result's. */
Target sketch_atom(const SharingGraph *graph, Picture *picture, Atom atom, Mark mark) {
    const Evaluator *evaluator = &graph->evaluator;
    if (atom % 2 == 0)
        return (Target){
            .number = atom / 2 < evaluator->binders.count ? evaluator->binders.at[atom / 2] : 1,
            .is_variable = true};
    output_string(&picture->label,
                  symbols_spelling(&graph->evaluator.term->free_names, (Symbol)(atom / 2)));
    return (Target){.number = picture_add(picture, (Look){.shape = SHAPE_END, .mark = mark})};
}

void sketch_operator_name(const SharingGraph *graph, Picture *picture, uint32_t detail) {
    const Detail *at = &graph->evaluator.term->details.at[detail];
    output_string(&picture->label, at->primitive ? at->primitive->name : operator_name(at->op));
}

static Target reach(Sketch *self, Wire wire) {
    Picture *picture = self->picture;
    if (tag_of(wire) == TAG_ATOM)
        return sketch_atom(self->graph, picture, wire >> 3, MARK_NONE);
    if (wire == ERASED) {
        output_string(&picture->label, "ε");
        return (Target){.number = picture_add(picture, (Look){.shape = SHAPE_END})};
    }
    if (is_small(wire) || is_node(wire, NODE_LARGE))
        return sketch_value(picture, wire_value(wire), MARK_NONE);
    bool is_new = false;
    Node *node = node_at(wire);
    uint32_t number = picture_number(picture, (uintptr_t)node, &is_new);
    picture->dot.failed |= is_new && !ARRAY_PUSH(picture->context, self->nodes, node);
    return (Target){.number = number,
                    .is_variable = tag_of(wire) == TAG_VARIABLE && node->state != LAMBDA_BOUND};
}

static size_t source_of(const Node *node) {
    return node->kind == NODE_IN ? AT_SOURCE : node->kind == NODE_SHARE ? 0 : principal_of(node);
}

static Target reach_port(Sketch *self, const Node *node, size_t port) {
    Wire below = map_get(&self->below, (uintptr_t)node);
    return reach(self, below && port == source_of(node) ? below : node->ports[port]);
}

/* A mux shows its index, and then the lift of each branch that it has; or else its label. */
static Shape name_mux(Picture *picture, const Node *node) {
    Mux mux = mux_of(node);
    output_format(&picture->label, mux.index & LABEL ? "level %" PRIu64 : "%" PRIu64 ":",
                  mux.index & ~(uint64_t)LABEL);
    for (unsigned branch = 0; branch < 2; branch++)
        if (mux.branches >> branch & 1 && !(mux.index & LABEL))
            output_format(&picture->label, " %" PRIu64, mux.lifts[branch]);
    return node->kind == NODE_IN ? SHAPE_FAN_IN : SHAPE_FAN_OUT;
}

static Shape name_node(const Sketch *self, const Node *node) {
    Output *label = &self->picture->label;
    switch (node->kind) {
    case NODE_IN:
    case NODE_OUT:
        return node->state & MUX_SPLIT ? SHAPE_POINT : name_mux(self->picture, node);
    case NODE_SHARE:
        return SHAPE_FAN_IN;
    case NODE_CROISSANTS:
        output_format(label, "%" PRIu32 " × croissant", node->code);
        return SHAPE_BOX;
    case NODE_OPERATOR:
        sketch_operator_name(self->graph, self->picture, node->code);
        return SHAPE_ROUND;
    case NODE_LAMBDA:
        output_string(label, "λ");
        return node->state == LAMBDA_BOUND ? SHAPE_POINT : SHAPE_ROUND;
    default:
        output_string(label, node->kind == NODE_CONS ? "cons" : "@");
        return SHAPE_ROUND;
    }
}

static bool draw_node(Sketch *self, const Node *node) {
    Picture *picture = self->picture;
    uint32_t number = (uint32_t)map_get(&picture->numbers, (uintptr_t)node);
    Wire below = map_get(&self->below, (uintptr_t)node);
    size_t first = node->kind == NODE_IN || node->kind == NODE_OUT ? AT_SOURCE : 0;
    self->ports.count = 0;
    for (size_t i = first; i < node->size; i++)
        if ((node->kind != NODE_OUT || node->state >> (i - first) & 1) &&
            !ARRAY_PUSH(picture->context, self->ports, reach_port(self, node, i)))
            return false;
    if (node->kind == NODE_THUNK || node->kind == NODE_CLOSURE || node->kind == NODE_SELECT)
        return sketch_code(self->graph, picture, node, number, self->ports.at);
    picture_node(picture, number,
                 (Look){.shape = name_node(self, node), .mark = below ? MARK_CURRENT : MARK_NONE});
    for (size_t i = 0; i < self->ports.count; i++)
        sketch_line(picture, number, self->ports.at[i], branch_of(i, self->ports.count),
                    below && first + i == source_of(node) ? MARK_CURRENT : MARK_NONE);
    return true;
}

bool sharing_sketch(Evaluator *evaluator, Picture *picture, const uint32_t *parents) {
    const SharingGraph *graph = (SharingGraph *)evaluator;
    Sketch self = {.graph = graph, .picture = picture};
    bool going = true;
    for (size_t i = 0; going && i < graph->path.count; i++)
        going = map_set(picture->context, &self.below, (uintptr_t)node_at(graph->path.at[i]),
                        i + 1 < graph->path.count ? graph->path.at[i + 1] : graph->focus);
    if (graph->is_under_way)
        sketch_line(picture, parents[evaluator->agenda.count],
                    reach(&self, graph->path.count ? graph->path.at[0] : graph->focus), 0,
                    MARK_CURRENT);
    for (size_t i = evaluator->agenda.count; i-- && picture_is_sound(picture);)
        sketch_line(picture, parents[i], reach(&self, evaluator->agenda.at[i]), 0, MARK_NONE);
    while (going && self.nodes.count)
        going = picture_is_sound(picture) && draw_node(&self, ARRAY_POP(self.nodes));
    map_destroy(picture->context, &self.below);
    MEMORY_FREE_ALL(picture->context, self.nodes.at, self.ports.at);
    return going && picture_is_sound(picture);
}
