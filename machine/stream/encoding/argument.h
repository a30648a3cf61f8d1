/* The result of one job as the argument in another (Lai et al., Remark 9).
 *
 * The edges of a pure result are actions already. They get fresh nodes and generators, and go one
 * box deeper. Nothing is read back, so a result that is vast as a term stays small. The tokens of a
 * value become the agents that they tell of. */
#ifndef MACHINE_STREAM_ENCODING_ARGUMENT_H
#define MACHINE_STREAM_ENCODING_ARGUMENT_H

#include "machine/stream/encoding/encoding.h"
#include "machine/stream/readback/reader.h"

/* It must not move once it has begun. */
typedef struct {
    Sink *sink;
    Opening opening;
    uint64_t next_node;
    bool admits_free_variables;
    /* For a pure result: */
    Map nodes; /* from its names to the new ones, with some marks */
    bool has_root;
    Word word;
    /* For a value: */
    Reader *reader;
    Result result;
    Symbols constructors;  /* of the function */
    ARRAY(uint64_t) holes; /* the nodes whose values are still to come, the next one last */
} Argument;

/* Begins a job in the sink, with the function applied to the result that `begin` begins. The
 * constructors are those that the function knows. The caller destroys the argument even if this
 * fails. */
bool argument_begin(Argument *argument, const Job *function, const Symbols *constructors,
                    const Item *begin, Sink *sink);
/* Takes any later item of that result, but for an END that tells of a failure. The sink's job must
 * be the argument's. It sets `*is_whole` once no more is needed, and leaves it to the caller to end
 * the job. */
bool argument_put(Argument *argument, const Item *item, bool *is_whole);
void argument_destroy(Argument *self);

#endif
