/* From a graph to the term that it stands for. After rewrites, a variable that has a value is on a
 * cut with it. Without them, a token goes from its λ to the argument that that λ was given. */
#include "machine/token/graph.h"

/* A subgraph to read. With no edge, it is the end of a λ, whose ⅋ gets back its earlier binder. */
typedef struct {
    End edge;
    PairRef boxes;    /* the signatures of the boxes around the subgraph that was asked for */
    uint32_t lambdas; /* that have been read since */
    Hole hole;
    End par;
    TermRef earlier;
} Unread;

typedef struct {
    Graph *graph;
    Weak *weak;
    TermRef *binders; /* by ⅋-node */
    ARRAY(Unread) readings;
    unsigned rounds;
} Reader;

static bool read_later(Reader *self, Unread like, End edge, Hole hole) {
    return ARRAY_PUSH(self->weak->context, self->readings,
                      (Unread){edge, like.boxes, like.lambdas, hole, 0, 0});
}

/* The token ends on the left of a tensor, once it has used up its stack of sides. */
static bool read_argument_later(Reader *self, Token token, Hole hole) {
    while (token.sides)
        if (!context_tick(self->weak->context, &self->rounds) ||
            token_pass(self->graph, &token) == BROKEN)
            return false;
    return read_later(self, (Unread){.boxes = token.boxes}, token.edge, hole);
}

static bool read_variable(Reader *self, Unread at, End end) {
    Graph *graph = self->graph;
    uint32_t doors = 0;
    for (; link_at(graph, end)->kind == LINK_WHY_NOT; doors++)
        end = end_below(graph, end);
    if (link_at(graph, end)->kind == LINK_FREE)
        return weak_add_free(self->weak, at.hole, link_at(graph, end)->count);
    End binder = end_below(graph, end);
    if (link_at(graph, binder)->kind == LINK_CUT)
        return read_later(self, (Unread){0}, end_above(graph, binder ^ 1), at.hole);
    if (doors < at.lambdas)
        return weak_add_bound(self->weak, at.hole, self->binders[binder / 2]);
    Token token = {.edge = binder, .boxes = at.boxes};
    for (; doors > at.lambdas; doors--)
        token.boxes = graph->pairs.at[token.boxes].rest;
    return pair_push(graph, &token.sides, LEFT) && read_argument_later(self, token, at.hole);
}

static bool read_lambda(Reader *self, Unread at) {
    End par = end_above(self->graph, at.edge);
    TermRef *binder = &self->binders[par / 2];
    at.lambdas++;
    return ARRAY_PUSH(self->weak->context, self->readings,
                      (Unread){.par = par, .earlier = *binder}) &&
           (*binder = weak_add_lambda(self->weak, at.hole)) &&
           read_later(self, at, end_above(self->graph, par + RIGHT), hole_in(*binder));
}

static bool read_next(Reader *self, Unread at) {
    Graph *graph = self->graph;
    if (!at.edge) {
        self->binders[at.par / 2] = at.earlier;
        return true;
    }
    if (link_at(graph, at.edge)->kind == LINK_BANG)
        return read_lambda(self, at);
    End tensor = end_below(graph, at.edge ^ 1) & ~1U;
    if (link_at(graph, tensor)->kind != LINK_TENSOR)
        return read_variable(self, at, tensor);
    End cut = end_below(graph, end_below(graph, tensor));
    TermRef node = weak_add_application(self->weak, at.hole);
    return node && read_later(self, at, end_above(graph, tensor + LEFT), argument_hole_in(node)) &&
           read_later(self, at, end_above(graph, cut ^ 1), hole_in(node));
}

/* The token has an `r` for each argument of the free variable. It goes back with an `l` for one. */
static bool start_at_free_variable(Reader *self) {
    Graph *graph = self->graph;
    Token back = graph->token;
    Hole hole = 0;
    size_t count = 0;
    back.is_rising = true;
    for (PairRef side = back.sides; side; side = graph->pairs.at[side].rest)
        count++;
    while (count--) {
        TermRef node = weak_add_application(self->weak, hole);
        bool going = node;
        back.sides = 0;
        for (size_t i = 0; going && i <= count; i++)
            going = pair_push(graph, &back.sides, i ? RIGHT : LEFT);
        if (!going || !read_argument_later(self, back, argument_hole_in(node)))
            return false;
        hole = hole_in(node);
    }
    return !self->weak->room ||
           weak_add_free(self->weak, hole, link_at(graph, end_below(graph, back.edge))->count);
}

static bool start(Reader *self) {
    const Token *token = &self->graph->token;
    if (self->weak->settings->engine.order != ORDER_NAME)
        return read_later(self, (Unread){0}, end_above(self->graph, 0), 0);
    return token->is_rising ? read_later(self, (Unread){.boxes = token->boxes}, token->edge, 0)
                            : start_at_free_variable(self);
}

bool graph_read_back(Weak *weak) {
    Reader self = {.graph = (Graph *)weak, .weak = weak};
    self.graph->keeps_pairs = true;
    self.binders = memory_new(weak->context, self.graph->links.count * sizeof *self.binders);
    bool going = self.binders && start(&self);
    while (going && self.readings.count && weak->room)
        going =
            context_tick(weak->context, &self.rounds) && read_next(&self, ARRAY_POP(self.readings));
    MEMORY_FREE_ALL(weak->context, self.binders, self.readings.at);
    return going;
}
