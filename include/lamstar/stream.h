/* Streams of actions. Whatever consumes a stream is a sink, and a producer puts items into it.
 * Whatever yields one on demand is a lamstar_stream. docs/streams.md explains the items. */
#ifndef LAMSTAR_STREAM_H
#define LAMSTAR_STREAM_H

#include <lamstar/algebra.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { LAMSTAR_PLUS, LAMSTAR_MINUS } lamstar_polarity;

/* One side of a node. The producer chooses node names, below 2^62; first use makes the node. */
typedef struct {
    uint64_t node;
    lamstar_polarity polarity;
} lamstar_side;

typedef struct lamstar_sink lamstar_sink;

/* Begins a job, to which the next items belong. `reading` says how to print its result: "term",
 * "value", "nat", "words" or "accept". `origin` names it in messages. Either may be NULL, and an
 * item with no job open begins one with neither. */
lamstar_status lamstar_put_begin(lamstar_sink *sink, const char *reading, const char *origin);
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

/* Ends the job as one that failed with the context's last error. */
lamstar_status lamstar_put_failure(lamstar_sink *sink);

/* Ends the job as the end of another has: with LAMSTAR_FAILED, LAMSTAR_BAD_INPUT or LAMSTAR_LIMIT,
 * and a message that may be NULL. */
lamstar_status lamstar_put_outcome(lamstar_sink *sink, lamstar_status status, const char *message);

/* What one of the calls above put. Later releases add kinds, so skip those you do not know. */
typedef struct lamstar_item lamstar_item;

typedef enum {
    LAMSTAR_ACTION,
    LAMSTAR_NULL,
    LAMSTAR_TERMINAL,
    LAMSTAR_COMPLETE,
    LAMSTAR_END,
    LAMSTAR_BEGIN,
    LAMSTAR_LAST_JOB,
    /* Only saved states have these. */
    LAMSTAR_SAVED,
    LAMSTAR_DUMPED,
    LAMSTAR_EMITTED
} lamstar_kind;

lamstar_kind lamstar_item_kind(const lamstar_item *item);
/* A stream numbers its jobs from 1, in the order in which they begin. */
uint64_t lamstar_item_job(const lamstar_item *item);
/* How a job ended. */
lamstar_status lamstar_item_status(const lamstar_item *item);
/* An action's target, a terminal side, or a side of a complete node. */
lamstar_side lamstar_item_target(const lamstar_item *item);
lamstar_side lamstar_item_source(const lamstar_item *item);
lamstar_weight lamstar_item_weight(const lamstar_item *item);
/* A terminal's label, a job's reading, or the message of a failed job; or NULL. */
const char *lamstar_item_label(const lamstar_item *item);

/* The origin of a job that begins, or NULL. */
const char *lamstar_item_origin(const lamstar_item *item);

/* The item lives until the function returns. Returning false fails the producer. */
typedef bool lamstar_item_fn(void *user, const lamstar_item *item);

/* A sink that calls `take` on each item; NULL on failure. The caller destroys it. */
lamstar_sink *lamstar_sink_new(lamstar_context *context, lamstar_item_fn *take, void *user);

/* A sink that writes the wire format, or the text form under the option "text"; NULL on failure.
 * `destination` is a path, "-" for standard output, "tcp://…" or "ipc://…". It batches items, and
 * sends them when the batch is full, on a flush, and whenever the context waits for input. */
lamstar_sink *lamstar_writer_open(lamstar_context *context, const char *destination);

lamstar_status lamstar_sink_flush(lamstar_sink *sink);

/* Ends the stream. A writer on ZeroMQ waits until the reader has confirmed the count. Any `status`
 * but LAMSTAR_OK tells the reader of the context's last error instead. Returns the first failure.
 */
lamstar_status lamstar_sink_close(lamstar_sink *sink, lamstar_status status);

/* Does nothing to a sink that a machine or a job owns. A stream that was not closed is cut. */
void lamstar_sink_destroy(lamstar_sink *sink);

typedef struct lamstar_stream lamstar_stream;

/* Reads either form from a path, "-", "tcp://…" or "ipc://…"; NULL on failure. Streams that follow
 * one another in a file, or come from several "writers", are merged with their jobs kept apart. */
lamstar_stream *lamstar_reader_open(lamstar_context *context, const char *source);
/* Reads the text form from a string. It borrows both strings. */
lamstar_stream *lamstar_stream_of_text(lamstar_context *context, const char *origin,
                                       const char *text);
void lamstar_stream_destroy(lamstar_stream *stream);

/* Waits for the next item, which lives until the next call. `*item` is NULL at the end. */
lamstar_status lamstar_stream_next(lamstar_stream *stream, const lamstar_item **item);
/* Puts all of a stream into a sink, after the jobs that it has had. It does not close the sink. */
lamstar_status lamstar_stream_copy(lamstar_stream *stream, lamstar_sink *sink);

/* The node that the text form writes as `name`: a number, or a word such as "cut". */
lamstar_status lamstar_node_named(lamstar_context *context, const char *name, uint64_t *node);

/* Writes a new CURVE key pair to two new files, for the options "key", "allow" and "server-key". */
lamstar_status lamstar_keygen(lamstar_context *context, const char *secret_path,
                              const char *public_path);

#ifdef __cplusplus
}
#endif
#endif
