/* streams/ has all that carries actions from a producer to a consumer, within a process or between
 * processes. It never composes them. This header has the items of a stream, the sink that every
 * consumer presents, and the stream that yields items on demand.
 *
 * Every item but LAST_JOB and SAVED lies between the BEGIN and the END of its job. Jobs may
 * overlap, and are numbered from 1 as they begin. Readers make their input keep to that. */
#ifndef STREAMS_ITEM_H
#define STREAMS_ITEM_H

#include "streams/agent.h"
#include "streams/reading.h"

#include <lamstar/stream.h>

/* Node names: plain numbers, then the words of the text form, then those of saved states. */
#define FIRST_WORD_NAME (UINT64_C(1) << 62)
#define FIRST_SAVED_NAME (UINT64_C(3) << 61)
#define MAX_NODE_NAME (UINT64_MAX >> 1)

/* The END of a job that a saved state goes on with. */
#define SUSPENDED LAMSTAR_INTERRUPTED

/* How long a reader that has all that it needs lets a stream run on, so as to check its end. */
#define LINGER_SECONDS 1.0

typedef struct lamstar_item {
    lamstar_kind kind;
    lamstar_status status; /* of an END */
    uint64_t job;
    lamstar_side target, source;
    Span weight;
    const char *label;
    const char *origin; /* of a BEGIN */
    uint64_t number;    /* BEGIN: the job that it resumes, or 0. SAVED: how many items were read */
    uint64_t digest;    /* SAVED: of those items */
} Item;

/* A consumer has a Sink as its first member, and casts back from it. Only `put` is required. */
typedef struct lamstar_sink Sink;
struct lamstar_sink {
    Context *context;
    bool (*put)(Sink *sink, const Item *item);
    bool (*flush)(Sink *sink);
    /* `fault` is NULL, or why the producer gave up. */
    bool (*close)(Sink *sink, const Error *fault);
    void (*destroy)(Sink *sink);
    /* A sink has both of these or neither. The first appends bytes that say where it is now, and
     * makes all before that place last. With them the second, in this process or a later one, takes
     * back all that came after, or fails if this is not that output. */
    bool (*tell)(Sink *sink, Text *place);
    bool (*go_back)(Sink *sink, const char *place, size_t size);
    bool can_unwrite; /* no reader has what going back takes away */
    uint64_t job;     /* that the put_ functions add to; 0 between jobs */
    uint64_t jobs_begun;
    bool satisfied; /* it has failed only so as to stop the stream, of which it needs no more */
};

/* Likewise the first member of a producer. */
struct Mark;
typedef struct lamstar_stream Stream;
struct lamstar_stream {
    Context *context;
    /* `*item` is NULL at the end, and on every call after it. */
    bool (*next)(Stream *stream, const Item **item);
    void (*destroy)(Stream *stream);
    /* A stream whose writer can send again has both of these. The first, before any item, starts it
     * at a mark. It then lets the writer forget only what lies before a mark given to the second.
     */
    void (*seek)(Stream *stream, const struct Mark *mark);
    bool (*secure)(Stream *stream, const struct Mark *mark);
};

static inline lamstar_side side_opposite(lamstar_side side) {
    return (lamstar_side){side.node, side.polarity == LAMSTAR_PLUS ? LAMSTAR_MINUS : LAMSTAR_PLUS};
}

static inline uint64_t side_key(lamstar_side side) {
    return side.node << 1 | side.polarity;
}

static inline lamstar_side side_of_key(uint64_t key) {
    return (lamstar_side){key >> 1, key & 1 ? LAMSTAR_MINUS : LAMSTAR_PLUS};
}

/* An item has no empty string, only NULL. */
static inline const char *or_null(const char *string) {
    return string && *string ? string : NULL;
}

static inline bool has_edge(lamstar_kind kind) {
    return kind == LAMSTAR_ACTION || kind == LAMSTAR_DUMPED || kind == LAMSTAR_EMITTED;
}

static inline bool is_of_a_job(const Item *item) {
    return item->kind != LAMSTAR_LAST_JOB && item->kind != LAMSTAR_SAVED;
}

/* An element in the sense of the calculus. The end of a stream counts these. */
static inline bool is_element(const Item *item) {
    return has_edge(item->kind) || item->kind == LAMSTAR_NULL;
}

/* Overwrites `key` with bytes that are equal just for equal elements of the same job. */
bool element_key(Context *context, const Item *item, Text *key);

static inline bool put_begin(Sink *sink, const char *reading, const char *origin,
                             uint64_t resumes) {
    sink->job = ++sink->jobs_begun;
    return sink->put(sink, &(Item){.kind = LAMSTAR_BEGIN,
                                   .job = sink->job,
                                   .label = reading,
                                   .origin = origin,
                                   .number = resumes});
}

static inline bool put_edge(Sink *sink, lamstar_kind kind, lamstar_side target, lamstar_side source,
                            Span weight) {
    return sink->put(
        sink,
        &(Item){
            .kind = kind, .job = sink->job, .target = target, .source = source, .weight = weight});
}

static inline bool put_action(Sink *sink, lamstar_side target, lamstar_side source, Span weight) {
    return put_edge(sink, LAMSTAR_ACTION, target, source, weight);
}

/* An agent has no source, and its item repeats the target there. */
static inline bool put_agent(Sink *sink, lamstar_side target, Span agent) {
    return put_action(sink, target, target, agent);
}

static inline bool put_null(Sink *sink) {
    return sink->put(sink, &(Item){.kind = LAMSTAR_NULL, .job = sink->job});
}

static inline bool put_terminal(Sink *sink, lamstar_side side, const char *label) {
    return sink->put(
        sink, &(Item){.kind = LAMSTAR_TERMINAL, .job = sink->job, .target = side, .label = label});
}

static inline bool put_complete(Sink *sink, uint64_t node) {
    return sink->put(
        sink, &(Item){.kind = LAMSTAR_COMPLETE, .job = sink->job, .target = {node, LAMSTAR_PLUS}});
}

static inline bool put_outcome(Sink *sink, lamstar_status status, const char *message) {
    Item item = {.kind = LAMSTAR_END, .job = sink->job, .status = status, .label = message};
    sink->job = 0;
    return sink->put(sink, &item);
}

static inline bool put_end(Sink *sink) {
    return put_outcome(sink, LAMSTAR_OK, NULL);
}

static inline bool sink_flush(Sink *sink) {
    return !sink->flush || sink->flush(sink);
}

#endif
