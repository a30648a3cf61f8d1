/* This folder translates core terms into actions, and is the only one that knows how. The
 * translation takes time linear in the term, and marks each node complete once its last action is
 * out. docs/machine.md gives it for pure terms, and docs/data.md for terms with data. */
#ifndef MACHINE_STREAM_ENCODING_ENCODING_H
#define MACHINE_STREAM_ENCODING_ENCODING_H

#include "core/term.h"
#include "streams/item.h"

/* Puts the terminals, the actions and the end, in time linear in the term. */
bool term_encode(const Term *term, Sink *sink);

/* The same for a term that may have data, as a job that is read as a value. With `strong`, the
 * result has the normal forms of its functions. */
bool term_encode_data(const Term *term, bool strong, Sink *sink);

#endif
