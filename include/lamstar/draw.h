/* Pictures of machines. docs/draw.md explains them. */
#ifndef LAMSTAR_DRAW_H
#define LAMSTAR_DRAW_H

#include <lamstar/term.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Runs a job on the context's "engine" as far as its "step", and draws the graph. `destination` is
 * a path or "-". The option "format", or else the path's extension, says in what form. For SVG and
 * HTML it starts Graphviz's `dot`. */
lamstar_status lamstar_job_draw(const lamstar_job *job, const char *destination);

/* The same for the first job of a stream, such as a dump. Each edge is a step. */
lamstar_status lamstar_stream_draw(lamstar_stream *stream, const char *destination);

/* Writes a term of any context as a tree, in the context's "format", which is DOT by default. */
lamstar_status lamstar_term_draw(lamstar_context *context, const lamstar_term *term,
                                 lamstar_write_fn *write, void *user);

#ifdef __cplusplus
}
#endif
#endif
