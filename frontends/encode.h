/* From a core term to actions. docs/machine.md gives the translation. */
#ifndef FRONTENDS_ENCODE_H
#define FRONTENDS_ENCODE_H

#include "frontends/term.h"
#include "streams/item.h"

/* Puts the terminals, the actions and the end, in time linear in the term. */
bool term_encode(const Term *term, Sink *sink);

#endif
