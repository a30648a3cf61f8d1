/* From result actions to the β-normal form, one subterm at a time, from left to right.
 *
 * One link can stand for many occurrences of a variable, so the links are not listed but asked:
 * a token goes up with the address of a subterm and comes down with its head. A token that finds
 * no edge waits where it is until more of the result has come. */
#ifndef FRONTENDS_READBACK_READBACK_H
#define FRONTENDS_READBACK_READBACK_H

#include "frontends/term.h"
#include "streams/item.h"

typedef struct Readback Readback;

typedef enum {
    READ_WHOLE,   /* the term is whole, or as large as --max-size allows */
    READ_WAITING, /* it needs more result actions */
    READ_PAUSED   /* it has had its share of time */
} ReadState;

Readback *readback_new(Context *context);
void readback_destroy(Readback *readback);

/* Takes the result actions. */
Sink *readback_sink(Readback *readback);
/* Reads for about a millisecond at most. Fails if it would wait on a stream that has ended. */
bool readback_advance(Readback *readback, ReadState *state);
const Term *readback_term(const Readback *readback);

#endif
