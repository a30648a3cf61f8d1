/* A term with data, cut into regions: the parts that an engine sets up only when they are needed.
 *
 * A *thunk* is a subterm that may not be needed, such as an argument or a branch. It is set up once
 * at most for each instance of the region around it.
 *
 * A *function* is a `rec` that may be a function, or a λ that a `def` names. It is set up afresh
 * for each call. Its free variables are passed to it after its arguments, so it needs no closure.
 */
#ifndef FRONTENDS_DATA_REGIONS_H
#define FRONTENDS_DATA_REGIONS_H

#include "frontends/data/flow.h"

/* Region 0 is the whole term, so 0 also serves for none. */
typedef uint32_t RegionRef;

typedef struct {
    TermRef root; /* of a function: the first of its λs */
    bool is_function;
    uint32_t arity;
    size_t first, count; /* of its free variables */
} Region;

/* What is known of one node of the term. */
typedef struct {
    RegionRef thunk;    /* that starts at this node */
    RegionRef function; /* that this binder's variable names */
} NodeRole;

/* A region comes after the one around it, and after each function that it calls. */
typedef struct {
    const Term *term;
    uint8_t *flow;
    NodeRole *roles;
    ARRAY(Region) all;
    ARRAY(TermRef) variables; /* their binders; none names a function */
} Regions;

/* The caller destroys the regions even if this fails. `exposed` is as for flow_analyse. */
bool regions_find(Regions *regions, const Term *term, bool exposed);
void regions_destroy(Regions *regions);

#endif
