/* The core term, which every language lowers to and every engine returns.
 *
 * Nodes lie in one array and refer to each other by index. A bound variable points at its λ, so a
 * subterm can be wrapped or dropped with no renumbering, and no name can be captured.
 *
 * `let x = M in N` is (λx.N) M. An operator is a leaf, and is always applied to all its operands:
 * `a + b` is (+ a) b, and `if` and `cons` are operators too. */
#ifndef CORE_TERM_H
#define CORE_TERM_H

#include "base/symbols.h"
#include "core/operator.h"

/* Index 0 is always a TERM_CUT, and also what a constructor returns on failure. */
typedef uint32_t TermRef;

typedef enum {
    TERM_CUT, /* a part that has not been read, because of --max-size */
    TERM_BOUND,
    TERM_FREE,
    TERM_LAMBDA,
    TERM_APPLY,
    /* Only a term with data has these. It has no free variables, and shares no nodes. */
    TERM_REC, /* binds its own value in its body */
    TERM_CONSTANT,
    TERM_OPERATOR
} TermKind;

typedef struct {
    TermKind kind;
    union {
        TermRef binder;
        Symbol name;
        TermRef body;
        TermRef function;
        uint32_t detail; /* of a constant or an operator */
    };
    union {
        TermRef argument;
        uint32_t is_definition; /* the λ of a let that a program's `def` made */
    };
} TermNode;

typedef struct {
    Site site;
    Operator op;
    Value value;                /* an integer, a boolean or nil */
    const Primitive *primitive; /* for OPERATOR_PRIMITIVE */
} Detail;

static inline unsigned detail_arity(const Detail *detail) {
    return detail->primitive ? detail->primitive->arity : operator_arity(detail->op);
}

static inline bool detail_apply(const Detail *detail, const Value *operands, Value *result,
                                Fault *fault) {
    return detail->primitive ? primitive_apply(detail->primitive, operands, result, fault)
                             : operator_apply(detail->op, operands, result, fault);
}

typedef struct {
    Context *context;
    ARRAY(TermNode) nodes;
    Symbols free_names; /* exactly those that occur */
    ARRAY(Detail) details;
    ARRAY(Site) sites; /* by node, for the applications of a program in a language with data */
    Symbols files;     /* that their sites are in */
    TermRef root;
    bool has_data;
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

/* For the newest node. */
bool term_set_site(Term *term, TermRef application, Site site);

/* Only an application that has one can find that its function is none. */
static inline const Site *term_site(const Term *term, TermRef application) {
    return &term->sites.at[application];
}

/* A constant or an operator. */
TermRef term_leaf(Term *term, TermKind kind, Detail detail);

typedef struct {
    const Detail *detail;
    size_t count;
    TermRef operands[LAMSTAR_MAX_ARITY];
} Operation;

/* Whether a node is an operator with exactly its operands. */
bool term_operation(const Term *term, TermRef at, Operation *operation);

/* Whether an operand is a plain integer, of an operator that computes with integers. */
bool term_is_immediate(const Term *term, Operator op, TermRef operand);

/* Writes a pure term as one line, in a format that --print names. */
bool term_print(const Term *term, int format, Output *out);

#endif
