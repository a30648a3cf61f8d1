/* A term cut into regions: the parts that an engine sets up only when they are needed, each with a
 * list of its free variables.
 *
 * A *thunk* is a subterm that may not be needed. A *closure* is a run of λs. A *function* is a run
 * of λs, or a `rec`, that is called by its name and set up afresh for each call. Its free variables
 * are passed with its arguments, so the name itself needs no storage. */
#ifndef CORE_REGIONS_H
#define CORE_REGIONS_H

#include "core/term.h"

/* Region 0 is the whole term, so 0 also serves for none. */
typedef uint32_t RegionRef;

/* A longer run of λs goes on in a closure of its own. */
enum { MOST_PARAMETERS = 16 };

typedef struct {
    TermRef root; /* the first of its λs, if it has any */
    TermRef body; /* what follows those */
    bool is_function, is_recursive;
    bool feeds_recursion; /* it has some of its variables for a recursive function that it names */
    uint32_t arity;
    size_t first, count; /* of its free variables */
} Region;

/* What is known of one node of the term. */
typedef struct {
    RegionRef thunk;    /* that starts at this node */
    RegionRef closure;  /* likewise */
    RegionRef function; /* that this binder's variable names */
} NodeRole;

/* What an engine wants as regions. */
typedef struct {
    bool closures;
    bool arguments; /* and the parts of lists and the bodies of cycles, unless they are inert */
    bool operands;  /* after the first that can fail, and branches, unless they are inert */
    bool branches;  /* all of them */
    /* Asked of each let, with its λ and its value, and of each other `rec`, with itself twice. */
    bool (*is_function)(const void *user, TermRef binder, TermRef value);
    const void *user;
} RegionStyle;

/* A region comes after the one around it, and after each function that it calls. */
typedef struct {
    Context *context;
    const Term *term;
    NodeRole *roles;
    ARRAY(Region) all;
    ARRAY(TermRef) variables; /* their binders; none names a function */
} Regions;

/* The caller destroys the regions even if this fails. */
bool regions_find(Regions *regions, Context *context, const Term *term, RegionStyle style);
void regions_destroy(Regions *regions);

/* The function that a name or a `rec` stands for, or 0. */
RegionRef regions_function(const Regions *regions, TermRef head);

/* A head and the applications down to it. */
typedef struct {
    TermRef head;
    /* The innermost are last. The head takes the arguments of the last `taken` directly: as an
     * operator, as a function, or as the λs of lets. The `others` apply what that gives. */
    ARRAY(TermRef) applications;
    size_t others, taken;
} Spine;

/* Overwrites a spine, which starts zeroed and whose array the caller frees. */
bool regions_split_spine(const Regions *regions, TermRef term, Spine *spine);

/* The applications whose arguments the head takes. */
static inline const TermRef *spine_taken(const Spine *spine) {
    return spine->others ? spine->applications.at + spine->others : spine->applications.at;
}

#endif
