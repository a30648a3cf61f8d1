/* The core term, which every language lowers to and every engine returns.
 *
 * Nodes lie in one array and refer to each other by index. A bound variable points at its λ, so a
 * subterm can be wrapped or dropped with no renumbering, and no name can be captured. */
#ifndef FRONTENDS_TERM_H
#define FRONTENDS_TERM_H

#include "base/symbols.h"

/* Index 0 is always a TERM_CUT, and also what a constructor returns on failure. */
typedef uint32_t TermRef;

typedef enum {
    TERM_CUT, /* a part that has not been read, because of --max-size */
    TERM_BOUND,
    TERM_FREE,
    TERM_LAMBDA,
    TERM_APPLY
} TermKind;

typedef struct {
    TermKind kind;
    union {
        TermRef binder;
        Symbol name;
        TermRef body;
        TermRef function;
    };
    TermRef argument;
} TermNode;

typedef struct {
    Context *context;
    ARRAY(TermNode) nodes;
    Symbols free_names; /* exactly those that occur */
    TermRef root;
} Term;

/* The caller destroys the term even if this fails. */
bool term_init(Term *term, Context *context);
void term_destroy(Term *term);

bool term_reserve(Term *term, uint64_t nodes);
TermRef term_bound(Term *term, TermRef binder);
TermRef term_free(Term *term, const char *name);
/* Its variables need the λ to exist, so its body is set later. */
TermRef term_lambda(Term *term);
TermRef term_apply(Term *term, TermRef function, TermRef argument);
TermRef term_numeral(Term *term, uint64_t value);
/* Turns λf.M into its least fixed point. */
TermRef term_fix(Term *term, TermRef function);

/* Writes a term as one line, in a format that --print names. */
bool term_print(const Term *term, int format, Output *out);

#endif
