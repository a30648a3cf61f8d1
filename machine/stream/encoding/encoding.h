/* This folder translates core terms into actions, and is the only one that knows how. The
 * translation takes time linear in the term, and marks each node complete once its last action is
 * out. docs/machine.md gives it for pure terms, and docs/data.md for terms with data. */
#ifndef MACHINE_STREAM_ENCODING_ENCODING_H
#define MACHINE_STREAM_ENCODING_ENCODING_H

#include "streams/job.h"

/* Where the argument of a function goes, when that is still to come. Its value belongs at the +
 * side of `node`, one box deep. Later nodes, and generators from `first_name` on, are free for it.
 */
typedef struct {
    bool may_be_function; /* the caller says */
    uint64_t node;
    uint32_t first_name;
} Opening;

/* Puts the terminals and the actions, in time linear in the term. With an opening, the term is
 * applied to an argument there, and all other nodes are complete. `levels` is as --levels. */
bool term_encode(const Term *term, int levels, Opening *opening, Sink *sink);

/* The same for a term that may have data, as a job that is read as a value. With `strong`, the
 * result has the normal forms of its functions. */
bool term_encode_data(const Term *term, bool strong, Opening *opening, Sink *sink);

/* These put a value at the + side of a node, and complete that. A cell's head and tail are to be at
 * `parts` and at the node after it. */
bool encode_cell(Sink *sink, uint64_t node, uint64_t parts);
bool encode_scalar(Sink *sink, uint64_t node, Value value);

/* The mode of --levels for a run. One that is about the paper's graph keeps the paper's encoding.
 */
int levels_to_encode(const Settings *settings);

/* A job as items, which for one that reads go on as its input does. */
typedef struct {
    const Job *job;
    Sink *sink;
    InputCursor cursor;
    uint64_t items; /* of the input, that have been put */
    Opening opening;
    bool has_ended;
} Feed;

/* Begins the job, and ends it unless it reads. It borrows what it is given. */
bool feed_begin(Feed *feed, const Job *job, int levels, Input *input, Sink *sink);
/* Puts some of the input that is at hand, or the end. If there is neither, the cursor waits. */
bool feed_some(Feed *feed);

/* Puts a whole job, and waits for any input. If that is bad, the job ends as failed, and the
 * context's reporter hears of it. */
bool job_encode(const Job *job, int levels, Sink *sink);

/* Begins a job with that label, and puts its term. */
bool job_encode_term(const Job *job, JobLabel label, const char *origin, int levels,
                     Opening *opening, Sink *sink);

#endif
