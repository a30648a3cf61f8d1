/* The public face of items and sinks. What comes in here is checked; inner producers are not. */
#include "streams/item.h"

static bool check_side(Context *context, lamstar_side side) {
    if (side.node > MAX_NODE_NAME)
        return FAIL(context, LAMSTAR_BAD_INPUT, "a node's name must be below 2^63");
    if (side.polarity != LAMSTAR_PLUS && side.polarity != LAMSTAR_MINUS)
        return FAIL(context, LAMSTAR_BAD_INPUT, "a polarity must be + or -");
    return true;
}

static lamstar_status put_checked(Sink *sink, const Item *item) {
    Context *context = sink->context;
    return status_of(context, check_side(context, item->target) &&
                                  check_side(context, item->source) && sink->put(sink, item));
}

lamstar_status lamstar_put_action(lamstar_sink *sink, lamstar_side target, lamstar_side source,
                                  lamstar_weight weight) {
    return put_checked(
        sink,
        &(Item){.kind = LAMSTAR_ACTION, .target = target, .source = source, .weight = weight});
}

lamstar_status lamstar_put_null(lamstar_sink *sink) {
    return put_checked(sink, &(Item){.kind = LAMSTAR_NULL});
}

lamstar_status lamstar_put_terminal(lamstar_sink *sink, lamstar_side side, const char *label) {
    return put_checked(sink, &(Item){.kind = LAMSTAR_TERMINAL, .target = side, .label = label});
}

lamstar_status lamstar_put_complete(lamstar_sink *sink, uint64_t node) {
    return put_checked(sink, &(Item){.kind = LAMSTAR_COMPLETE, .target = {node, LAMSTAR_PLUS}});
}

lamstar_status lamstar_put_end(lamstar_sink *sink) {
    return put_checked(sink, &(Item){.kind = LAMSTAR_END});
}

lamstar_kind lamstar_item_kind(const lamstar_item *item) {
    return item->kind;
}

lamstar_side lamstar_item_target(const lamstar_item *item) {
    return item->target;
}

lamstar_side lamstar_item_source(const lamstar_item *item) {
    return item->source;
}

lamstar_weight lamstar_item_weight(const lamstar_item *item) {
    return item->weight;
}

const char *lamstar_item_label(const lamstar_item *item) {
    return item->label;
}

typedef struct {
    Sink sink;
    lamstar_item_fn *take;
    void *user;
} CallbackSink;

static bool call_back(Sink *sink, const Item *item) {
    CallbackSink *self = (CallbackSink *)sink;
    return self->take(self->user, item) ||
           FAIL(sink->context, LAMSTAR_FAILED, "the sink refused an item");
}

lamstar_sink *lamstar_sink_new(lamstar_context *context, lamstar_item_fn *take, void *user) {
    CallbackSink *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (CallbackSink){{context, call_back}, take, user};
    return &self->sink;
}

void lamstar_sink_destroy(lamstar_sink *sink) {
    if (sink && sink->put == call_back)
        memory_free(sink->context, sink);
}
