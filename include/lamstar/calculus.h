/* The stream calculus (Lai et al., §2.3). Every operation is lazy, and so works on endless streams.
 *
 * The *elements* of a stream are its actions and null actions. Other items pass along with them.
 * A stream that has ended stands for nil from there on.
 *
 * A function that returns a stream takes over its operands, and destroys them with the result.
 * It returns NULL on failure, and also when an operand is NULL, so calls can nest unchecked. */
#ifndef LAMSTAR_CALCULUS_H
#define LAMSTAR_CALCULUS_H

#include <lamstar/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Null actions for ever. */
lamstar_stream *lamstar_stream_nil(lamstar_context *context);
/* A copy of `element` comes first, in the stream's first job. */
lamstar_stream *lamstar_stream_cons(const lamstar_item *element, lamstar_stream *stream);
/* Drops the first `count` elements; 1 gives the paper's shift (Definition 9). */
lamstar_stream *lamstar_stream_shift(lamstar_stream *stream, uint64_t count);
/* Keeps the first `count` elements, and ends the jobs that are then open: as failed if they name
 * a reading, since their result would be only a part. */
lamstar_stream *lamstar_stream_head(lamstar_stream *stream, uint64_t count);
/* Elements by turns (Definition 9). The jobs of the two stay apart, unless `one_job` is set. */
lamstar_stream *lamstar_stream_zip(lamstar_stream *first, lamstar_stream *second, bool one_job);
/* Removes the sub-stream `part` (Definition 10). */
lamstar_stream *lamstar_stream_strip(lamstar_stream *stream, lamstar_stream *part);
/* The polarised view: the actions whose target is the side opposite `base` (Definition 12). */
lamstar_stream *lamstar_stream_side_view(lamstar_stream *stream, lamstar_side base);
/* The zip of the views of a node's + side and - side (Definition 12). */
lamstar_stream *lamstar_stream_node_view(lamstar_stream *stream, uint64_t node);
/* The actions whose target is among `nodes`, which it copies (Definition 13). */
lamstar_stream *lamstar_stream_graph_view(lamstar_stream *stream, const uint64_t *nodes,
                                          size_t count);
/* The streamset of the stream's actions: each once, and no null action (Definition 14). */
lamstar_stream *lamstar_stream_set(lamstar_stream *stream);

typedef enum { LAMSTAR_BISIMILAR, LAMSTAR_BISIMILAR_TO_BOUND, LAMSTAR_DIFFERENT } lamstar_verdict;

/* Weak bisimulation (Definition 11), on at most `bound` elements of each stream. It borrows the
 * streams, and writes the verdict as a line, with the first difference if there is one. */
lamstar_status lamstar_stream_bisimilar(lamstar_stream *first, lamstar_stream *second,
                                        uint64_t bound, lamstar_verdict *verdict,
                                        lamstar_write_fn *write, void *user);

#ifdef __cplusplus
}
#endif
#endif
