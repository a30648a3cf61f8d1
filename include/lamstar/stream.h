/* Streams of actions. Whatever consumes a stream is a sink, and a producer puts items into it. */
#ifndef LAMSTAR_STREAM_H
#define LAMSTAR_STREAM_H

#include <lamstar/algebra.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { LAMSTAR_PLUS, LAMSTAR_MINUS } lamstar_polarity;

/* One side of a node. The producer chooses node names, below 2^63; first use makes the node. */
typedef struct {
    uint64_t node;
    lamstar_polarity polarity;
} lamstar_side;

typedef struct lamstar_sink lamstar_sink;

/* An edge from `source` to `target` (Lai et al., Definition 6). The sink copies the weight. */
lamstar_status lamstar_put_action(lamstar_sink *sink, lamstar_side target, lamstar_side source,
                                  lamstar_weight weight);
/* The null action, which takes a step and changes nothing. */
lamstar_status lamstar_put_null(lamstar_sink *sink);
/* Makes a side terminal, so that the edges that lead to it are the result (Remark 8).
 * `label` names a free variable, and is NULL for the root of the result. */
lamstar_status lamstar_put_terminal(lamstar_sink *sink, lamstar_side side, const char *label);
/* No later item mentions this node, so it can be reclaimed. Its name may be used for a new one. */
lamstar_status lamstar_put_complete(lamstar_sink *sink, uint64_t node);
/* Ends the job, which completes every node. */
lamstar_status lamstar_put_end(lamstar_sink *sink);

/* What one of the calls above put. Later releases add kinds, so skip those you do not know. */
typedef struct lamstar_item lamstar_item;

typedef enum {
    LAMSTAR_ACTION,
    LAMSTAR_NULL,
    LAMSTAR_TERMINAL,
    LAMSTAR_COMPLETE,
    LAMSTAR_END
} lamstar_kind;

lamstar_kind lamstar_item_kind(const lamstar_item *item);
/* An action's target, a terminal side, or a side of a complete node. */
lamstar_side lamstar_item_target(const lamstar_item *item);
lamstar_side lamstar_item_source(const lamstar_item *item);
lamstar_weight lamstar_item_weight(const lamstar_item *item);
const char *lamstar_item_label(const lamstar_item *item);

/* The item lives until the function returns. Returning false fails the producer. */
typedef bool lamstar_item_fn(void *user, const lamstar_item *item);

/* A sink that calls `take` on each item; NULL on failure. The caller destroys it. */
lamstar_sink *lamstar_sink_new(lamstar_context *context, lamstar_item_fn *take, void *user);
void lamstar_sink_destroy(lamstar_sink *sink);

#ifdef __cplusplus
}
#endif
#endif
