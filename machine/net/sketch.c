#include "machine/net/sketch.h"

#include <inttypes.h>

typedef struct {
    const Net *net;
    Picture *picture;
    ARRAY(Port) agents; /* that have a node, but no wires yet */
} Sketch;

/* An empty name is a point on the wire between its two occurrences. A hole has the address of its
 * agent, so the key is the whole port. */
static uint32_t draw_port(Sketch *self, Port port, Mark mark) {
    Picture *picture = self->picture;
    const NetProgram *program = self->net->code.program;
    if (is_integer(port)) {
        output_format(&picture->label, "%" PRId64, integer_of(port));
        return picture_add(picture, (Look){.shape = SHAPE_END, .mark = mark});
    }
    bool is_new = true;
    uint32_t number = cell_of(port) ? picture_number(picture, port, &is_new) : ++picture->nodes;
    if (!is_new)
        return number;
    output_string(&picture->label, is_name(port) ? "" : net_agent_name(program, id_of(port)));
    picture_node(picture, number,
                 (Look){.shape = is_name(port) ? SHAPE_POINT : SHAPE_ROUND, .mark = mark});
    if (!is_name(port) && cell_of(port))
        picture->dot.failed |= !ARRAY_PUSH(picture->context, self->agents, port);
    return number;
}

static void draw_wire(Sketch *self, uint32_t from, Port to, size_t place) {
    to = follow(to);
    uint32_t number = draw_port(self, to, MARK_NONE);
    if (place)
        output_number(&self->picture->label, place);
    picture_line(self->picture,
                 (Line){from, number, .arrows = is_name(to) ? ARROW_NONE : ARROW_FORWARD});
}

/* The two sides of an Amb share a cell, whose first word is 0 once one has taken it. */
static bool draw_ports(Sketch *self) {
    while (self->agents.count && picture_is_sound(self->picture)) {
        Port agent = ARRAY_POP(self->agents);
        uint32_t number = draw_port(self, agent, MARK_NONE);
        size_t arity = id_of(agent) == ID_SIDE ? 2 : self->net->code.rows[id_of(agent)].arity;
        for (size_t i = 0; i < arity; i++)
            if (cell_of(agent)[i] || id_of(agent) != ID_SIDE)
                draw_wire(self, number, port_at(agent, i), arity > 1 ? i + 1 : 0);
    }
    memory_free(self->picture->context, self->agents.at);
    return picture_is_sound(self->picture);
}

bool net_sketch_term(const Net *net, Picture *picture, uint32_t parent, Port term) {
    Sketch self = {.net = net, .picture = picture};
    draw_wire(&self, parent, term, 0);
    return draw_ports(&self);
}

static void draw_pairs(Sketch *self, const Pair *pairs, size_t count) {
    for (size_t i = 0; i < count && picture_is_sound(self->picture); i++) {
        uint32_t left = draw_port(self, pairs[i].left, MARK_CURRENT);
        uint32_t right = draw_port(self, pairs[i].right, MARK_CURRENT);
        picture_line(self->picture, (Line){left, right, MARK_CURRENT, .arrows = ARROW_BOTH});
    }
}

bool net_sketch_pairs(const Net *net, Picture *picture) {
    Sketch self = {.net = net, .picture = picture};
    for (const Worker *worker = net->workers; worker < net->workers + net->worker_count; worker++)
        draw_pairs(&self, worker->bottom, (size_t)(worker->top - worker->bottom));
    draw_pairs(&self, net->spare_pairs.at, net->spare_pairs.count);
    return draw_ports(&self);
}
