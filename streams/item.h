/* The items of a stream, and the sink that every consumer presents. */
#ifndef STREAMS_ITEM_H
#define STREAMS_ITEM_H

#include "algebra/word.h"

#include <lamstar/stream.h>

#define MAX_NODE_NAME (UINT64_MAX >> 1)

typedef struct lamstar_item {
    lamstar_kind kind;
    lamstar_side target, source;
    Span weight;
    const char *label;
} Item;

/* A consumer has a Sink as its first member, and casts back from it. */
typedef struct lamstar_sink Sink;
struct lamstar_sink {
    Context *context;
    bool (*put)(Sink *sink, const Item *item);
};

static inline lamstar_side side_opposite(lamstar_side side) {
    return (lamstar_side){side.node, side.polarity == LAMSTAR_PLUS ? LAMSTAR_MINUS : LAMSTAR_PLUS};
}

static inline uint64_t side_key(lamstar_side side) {
    return side.node << 1 | side.polarity;
}

static inline bool put_action(Sink *sink, lamstar_side target, lamstar_side source, Span weight) {
    return sink->put(sink, &(Item){LAMSTAR_ACTION, target, source, weight, NULL});
}

static inline bool put_terminal(Sink *sink, lamstar_side side, const char *label) {
    return sink->put(sink, &(Item){.kind = LAMSTAR_TERMINAL, .target = side, .label = label});
}

static inline bool put_complete(Sink *sink, uint64_t node) {
    return sink->put(sink, &(Item){.kind = LAMSTAR_COMPLETE, .target = {node, LAMSTAR_PLUS}});
}

static inline bool put_end(Sink *sink) {
    return sink->put(sink, &(Item){.kind = LAMSTAR_END});
}

#endif
