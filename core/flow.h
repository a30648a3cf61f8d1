/* Which values of a term may be functions, or lists with a function in them. */
#ifndef CORE_FLOW_H
#define CORE_FLOW_H

#include "core/term.h"

/* Flags for a node: of its own value, and of the variable that it binds. */
enum { VALUE_MAY_BE_FUNCTION = 1, VARIABLE_MAY_BE_FUNCTION = 2 };

/* An array of flags, which the caller frees. With `exposed`, anything may be done to a function
 * that is the term's value. It takes about linear time. */
uint8_t *flow_analyse(const Term *term, bool exposed);

#endif
