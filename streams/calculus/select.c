/* Operations that go by what an element is: strip, the views and streamset. */
#include "streams/calculus/operation.h"

/* A stream less some of its items. */
typedef struct Filter Filter;
struct Filter {
    Operation operation;
    bool (*decide)(Filter *filter, const Item *item, bool *keep);
    const Item *part; /* strip: the element to remove next, once it is known */
    bool part_known;
    lamstar_side target; /* a side's view */
};

static bool next_of_filter(Stream *stream, const Item **item) {
    Filter *self = (Filter *)stream;
    for (bool keep = false; !keep;) {
        if (!pull(self->operation.operands[0], item))
            return false;
        keep = !*item || !(*item)->job || is_job_boundary(*item);
        if (!keep && !self->decide(self, *item, &keep))
            return false;
    }
    return true;
}

static Filter *filter_new(bool (*decide)(Filter *, const Item *, bool *), size_t count,
                          Stream *first, Stream *second) {
    Filter *self = operation_new(sizeof *self, next_of_filter, count, first, second);
    if (self)
        self->decide = decide;
    return self;
}

static bool decide_strip(Filter *self, const Item *item, bool *keep) {
    Operation *operation = &self->operation;
    bool same = false;
    *keep = true;
    if (!is_element(item))
        return true;
    if ((!self->part_known && !pull_element(operation->operands[1], &self->part)) ||
        !same_element(operation->stream.context, item, self->part, operation->keys, &same))
        return false;
    *keep = self->part_known = !same;
    return true;
}

lamstar_stream *lamstar_stream_strip(lamstar_stream *stream, lamstar_stream *part) {
    return (Stream *)filter_new(decide_strip, 2, stream, part);
}

static bool decide_side_view(Filter *self, const Item *item, bool *keep) {
    *keep = has_edge(item->kind) && side_key(item->target) == side_key(self->target);
    return true;
}

lamstar_stream *lamstar_stream_side_view(lamstar_stream *stream, lamstar_side base) {
    Filter *self = filter_new(decide_side_view, 1, stream, NULL);
    if (self)
        self->target = side_opposite(base);
    return (Stream *)self;
}

/* Terminal tags and completions of the graph's own nodes stay. */
static bool decide_graph_view(Filter *self, const Item *item, bool *keep) {
    *keep = item->kind != LAMSTAR_NULL && map_get(&self->operation.maps[0], item->target.node);
    return true;
}

lamstar_stream *lamstar_stream_graph_view(lamstar_stream *stream, const uint64_t *nodes,
                                          size_t count) {
    Operation *self = (Operation *)filter_new(decide_graph_view, 1, stream, NULL);
    bool stored = self;
    for (size_t i = 0; stored && i < count; i++)
        stored = map_set(self->stream.context, &self->maps[0], nodes[i], 1);
    return operation_if(self, stored);
}

static bool decide_set(Filter *self, const Item *item, bool *keep) {
    Operation *operation = &self->operation;
    Context *context = operation->stream.context;
    *keep = !is_element(item);
    return !has_edge(item->kind) ||
           (element_key(context, item, &operation->keys[0]) &&
            symbols_add(context, &operation->seen, &operation->keys[0], keep));
}

lamstar_stream *lamstar_stream_set(lamstar_stream *stream) {
    return (Stream *)filter_new(decide_set, 1, stream, NULL);
}

/* Zips two views of one stream. The actions of the view that is ahead wait on the tape. Where the
 * job changes, the other view is nil, and they come out between null actions. */
typedef struct {
    Operation operation;
    lamstar_polarity wanted; /* of the next target */
    uint64_t job;
    size_t taken; /* from the tape */
    bool holding;
    const Item *held; /* the item that ended the job's run, or NULL for the end of the stream */
} NodeView;

static bool yield_in_turn(NodeView *self, Item made, const Item **item) {
    self->wanted = self->wanted == LAMSTAR_PLUS ? LAMSTAR_MINUS : LAMSTAR_PLUS;
    return yield(&self->operation, made, item);
}

/* Yields the first waiting action if it is its turn, or a null action if none other will come. */
static bool yield_waiting(NodeView *self, const Item **item) {
    Tape *tape = &self->operation.tape;
    if (self->taken == tape->records.count) {
        tape_clear(tape);
        self->taken = 0;
        return false;
    }
    Item waiting = tape_item(tape, self->taken, self->job);
    if (waiting.target.polarity == self->wanted) {
        self->taken++;
        return yield_in_turn(self, waiting, item);
    }
    return self->holding &&
           yield_in_turn(self, (Item){.kind = LAMSTAR_NULL, .job = self->job}, item);
}

static bool next_of_node_view(Stream *stream, const Item **item) {
    NodeView *self = (NodeView *)stream;
    Tape *tape = &self->operation.tape;
    while (!yield_waiting(self, item)) {
        if (!self->holding && !pull(self->operation.operands[0], &self->held))
            return false;
        const Item *next = *item = self->held;
        bool ends_run = !next || next->job != self->job || next->kind == LAMSTAR_END;
        self->holding = ends_run && self->taken < tape->records.count;
        if (self->holding)
            continue;
        if (ends_run) {
            self->wanted = LAMSTAR_MINUS;
            self->job = next ? next->job : 0;
        }
        if (!next || !next->job || is_job_boundary(next))
            return true;
        if (has_edge(next->kind) && next->target.polarity == self->wanted)
            return yield_in_turn(self, *next, item);
        if (has_edge(next->kind) && !tape_put(tape, next))
            return false;
    }
    return true;
}

lamstar_stream *lamstar_stream_node_view(lamstar_stream *stream, uint64_t node) {
    return operation_new(sizeof(NodeView), next_of_node_view, 1,
                         lamstar_stream_graph_view(stream, &node, 1), NULL);
}
