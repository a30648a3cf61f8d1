/* The public face of items, sinks and streams. What comes in here is checked; inner producers are
 * not. */
#include "streams/item.h"

#include <string.h>

static bool check_side(Context *context, lamstar_side side) {
    if (side.node > MAX_NODE_NAME)
        return FAIL(context, LAMSTAR_BAD_INPUT, "a node's name is too large");
    if (side.polarity != LAMSTAR_PLUS && side.polarity != LAMSTAR_MINUS)
        return FAIL(context, LAMSTAR_BAD_INPUT, "a polarity must be + or -");
    return true;
}

static bool in_a_job(Sink *sink) {
    return sink->job || put_begin(sink, NULL, NULL, 0);
}

lamstar_status lamstar_put_begin(lamstar_sink *sink, const char *reading, const char *origin) {
    return status_of(sink->context, (!sink->job || put_end(sink)) &&
                                        put_begin(sink, or_null(reading), or_null(origin), 0));
}

lamstar_status lamstar_put_action(lamstar_sink *sink, lamstar_side target, lamstar_side source,
                                  lamstar_weight weight) {
    Context *context = sink->context;
    return status_of(context, check_side(context, target) && check_side(context, source) &&
                                  in_a_job(sink) && put_action(sink, target, source, weight));
}

lamstar_status lamstar_put_null(lamstar_sink *sink) {
    return status_of(sink->context, in_a_job(sink) && put_null(sink));
}

lamstar_status lamstar_put_terminal(lamstar_sink *sink, lamstar_side side, const char *label) {
    return status_of(sink->context, check_side(sink->context, side) && in_a_job(sink) &&
                                        put_terminal(sink, side, or_null(label)));
}

lamstar_status lamstar_put_complete(lamstar_sink *sink, uint64_t node) {
    return status_of(sink->context, check_side(sink->context, (lamstar_side){node, LAMSTAR_PLUS}) &&
                                        in_a_job(sink) && put_complete(sink, node));
}

lamstar_status lamstar_put_end(lamstar_sink *sink) {
    return status_of(sink->context, in_a_job(sink) && put_end(sink));
}

/* Only three statuses say what went wrong with a program. */
static Error fault_of(const Context *context) {
    Error fault = context->error;
    if (fault.status == LAMSTAR_OK || fault.status > LAMSTAR_LIMIT)
        fault.status = LAMSTAR_FAILED;
    return fault;
}

lamstar_status lamstar_put_outcome(lamstar_sink *sink, lamstar_status status, const char *message) {
    bool is_known = (status >= LAMSTAR_FAILED && status <= LAMSTAR_LIMIT) ||
                    FAIL(sink->context, LAMSTAR_BAD_INPUT, "a job fails with the status 1, 2 or 3");
    return status_of(sink->context,
                     is_known && in_a_job(sink) && put_outcome(sink, status, or_null(message)));
}

lamstar_status lamstar_put_failure(lamstar_sink *sink) {
    Error fault = fault_of(sink->context);
    return lamstar_put_outcome(sink, fault.status, fault.message);
}

lamstar_status lamstar_sink_flush(lamstar_sink *sink) {
    return status_of(sink->context, sink_flush(sink));
}

lamstar_status lamstar_sink_close(lamstar_sink *sink, lamstar_status status) {
    Context *context = sink->context;
    if (status == LAMSTAR_OK)
        return status_of(context, (!sink->job || put_end(sink)) &&
                                      (!sink->close || sink->close(sink, NULL)));
    Error first = context->error;
    Error fault = fault_of(context);
    context->giving_up = status > LAMSTAR_LIMIT || !sink->jobs_begun || context->halted;
    if (sink->close)
        sink->close(sink, &fault);
    context->giving_up = false;
    context->error = first;
    return status;
}

void lamstar_sink_destroy(lamstar_sink *sink) {
    if (sink && sink->destroy)
        sink->destroy(sink);
}

lamstar_status lamstar_stream_next(lamstar_stream *stream, const lamstar_item **item) {
    return status_of(stream->context, stream->next(stream, item));
}

lamstar_status lamstar_stream_copy(lamstar_stream *stream, lamstar_sink *sink) {
    uint64_t earlier_jobs = sink->jobs_begun;
    for (const Item *item = NULL; stream->next(stream, &item);) {
        if (!item)
            return LAMSTAR_OK;
        sink->jobs_begun += item->kind == LAMSTAR_BEGIN;
        Item copy;
        if (earlier_jobs && item->job) {
            copy = *item;
            copy.job += earlier_jobs;
            item = &copy;
        }
        if (!sink->put(sink, item))
            break;
    }
    return status_of(stream->context, sink->satisfied);
}

void lamstar_stream_destroy(lamstar_stream *stream) {
    if (stream)
        stream->destroy(stream);
}

bool element_key(Context *context, const Item *item, Text *key) {
    uint64_t head[] = {item->job, side_key(item->target), side_key(item->source)};
    key->count = 0;
    return text_append(context, key, (const char *)head,
                       item->kind == LAMSTAR_NULL ? 0 : sizeof head) &&
           (!item->weight.length || text_append(context, key, (const char *)item->weight.letters,
                                                item->weight.length * sizeof(Letter)));
}

uint64_t lamstar_item_job(const lamstar_item *item) {
    return item->job;
}

lamstar_status lamstar_item_status(const lamstar_item *item) {
    return item->status;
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

const char *lamstar_item_origin(const lamstar_item *item) {
    return item->origin;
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

static void destroy_callback(Sink *sink) {
    memory_free(sink->context, sink);
}

lamstar_sink *lamstar_sink_new(lamstar_context *context, lamstar_item_fn *take, void *user) {
    CallbackSink *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (CallbackSink){
        {.context = context, .put = call_back, .destroy = destroy_callback}, take, user};
    return &self->sink;
}
