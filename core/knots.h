/* A pure term has recursion only by self-application, and lets only as redexes. This finds the
 * usual spellings of both, so that an engine can call such a function directly. */
#ifndef CORE_KNOTS_H
#define CORE_KNOTS_H

#include "core/term.h"

/* Turns each fixed point of a function into a `rec`, and each redex of several λs into nested lets.
 * The normal form stays the same. Nodes that are no longer used stay in the array. */
bool term_tie_knots(Term *term);

#endif
