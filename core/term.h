/* core/ has what frontends and engines share, so that neither needs to know the other: the programs
 * that frontends make, their analyses, and results. It knows no syntax and no machine.
 *
 * The core term is what the languages lambda, bohm, pelcr and fun lower to, and what a result can
 * be built into. Programs of nets (net_program.h) and ρ-terms (rho.h) are trees of their own.
 *
 * Nodes lie in one array and refer to each other by index. A bound variable points at its λ, so a
 * subterm can be wrapped or dropped with no renumbering, and no name can be captured. A term is a
 * tree, except that the applications of a numeral share the node of their head.
 *
 * `let x = M in N` is (λx.N) M. An operator is a leaf, and is always applied to all its operands:
 * `a + b` is (+ a) b, and `if` and `cons` are operators too. A constructor with its fields is the
 * list [number, field…]. */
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
    /* Only a term with data has these. It has no free variables. */
    TERM_REC, /* binds its own value in its body */
    TERM_CONSTANT,
    TERM_OPERATOR,
    TERM_OPAQUE /* in a result, a function that has no pure normal form */
} TermKind;

typedef enum {
    LAMBDA_WRITTEN,
    LAMBDA_DEFINITION, /* of a let that a program's `def` made */
    LAMBDA_COPY        /* of a let that repeats another, and is no redex of the program's own */
} LambdaOrigin;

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
        LambdaOrigin origin;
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

/* One use of a bound variable, for messages. */
typedef struct {
    uint32_t name; /* 1 + its symbol, or 0 if nothing is known */
    Site site;
    /* The binder may be one that no program has written: that of the fixed-point combinator for a
     * recursive name, or the first λ of a numeral. */
    enum { USE_OF_VARIABLE, USE_OF_RECURSION, USE_OF_NUMERAL } kind;
} Use;

/* What a program has called a binder. No engine looks at it. */
typedef struct {
    TermRef binder;
    /* A recursive let has a second binder, which term_fix is given. A numeral's is its first λ. */
    enum { NAMES_VARIABLE, NAMES_LET, NAMES_ITSELF, NAMES_NUMERAL } kind;
    bool is_hidden; /* by a later definition of that name, so its spelling gets a prime */
    size_t start;   /* in `spellings`; the name is empty if a frontend has made it up */
} Naming;

typedef struct {
    Context *context;
    ARRAY(TermNode) nodes;
    ARRAY(Naming) namings; /* in the order of their binders */
    Text spellings;
    Symbols free_names; /* exactly those that occur */
    ARRAY(Detail) details;
    ARRAY(Site) sites; /* by node, for the applications of a program in a language with data */
    ARRAY(Use) uses;   /* by binder; they are kept only under --levels on */
    Symbols used_names;
    Symbols files;        /* that their sites are in */
    Symbols constructors; /* by number; if there are any, every list stands for one */
    TermRef root;
    bool has_data;
    bool is_partial; /* it has a TERM_CUT or a TERM_OPAQUE, and so cannot be evaluated */
} Term;

/* The caller destroys the term even if this fails. */
bool term_init(Term *term, Context *context);
void term_destroy(Term *term);

/* The same for a copy, which may be in another context. */
bool term_init_copy(Term *term, Context *context, const Term *original);
/* Adds the nodes of a closed term, with no sites, and gives its root; 0 on failure. */
TermRef term_graft(Term *term, const Term *other);

bool term_grow(Term *term, uint64_t nodes);

/* After this, so many nodes can be added with no failure. */
static inline bool term_reserve(Term *term, uint64_t nodes) {
    return LIKELY(nodes <= term->nodes.capacity - term->nodes.count &&
                  term->nodes.capacity <= UINT32_MAX) ||
           term_grow(term, nodes);
}

/* Each of these gives the new node, or 0 on failure. */
TermRef term_bound(Term *term, TermRef binder);
TermRef term_free(Term *term, const char *name);
/* Its variables need the λ to exist, so its body is set later. */
TermRef term_lambda(Term *term);
TermRef term_apply(Term *term, TermRef function, TermRef argument);
TermRef term_numeral(Term *term, uint64_t value);
/* Turns λf.M into its least fixed point. */
TermRef term_fix(Term *term, TermRef function);

/* A place for a subterm: a node, times two, and one more for its argument. 0 is the root. */
typedef uint64_t Hole;

/* The place of a body or a function. */
static inline Hole hole_in(TermRef node) {
    return 2 * (Hole)node;
}

static inline Hole argument_hole_in(TermRef node) {
    return hole_in(node) + 1;
}

static inline void term_fill(Term *term, Hole hole, TermRef subterm) {
    TermNode *node = &term->nodes.at[hole / 2];
    *(!hole ? &term->root : hole % 2 ? &node->argument : &node->body) = subterm;
}

/* Says where an application was written. */
bool term_set_site(Term *term, TermRef application, Site site);

/* The binder must be later than any that has a name. */
bool term_name(Term *term, Naming naming, const char *spelling);
/* Its `binder` is 0 if there is none. */
Naming term_naming(const Term *term, TermRef binder);

static inline const char *naming_spelling(const Term *term, Naming naming) {
    return naming.binder ? term->spellings.at + naming.start : "";
}

/* The λ of a let if `at` is one, and the λ that was given to term_fix if it is the value of a
 * recursive one. Otherwise they give 0. */
TermRef term_let_binder(const Term *term, TermRef at);
TermRef term_fixed_function(const Term *term, TermRef at);

bool term_set_use(Term *term, TermRef binder, Use use);

static inline Use term_use(const Term *term, TermRef binder) {
    return binder < term->uses.count ? term->uses.at[binder] : (Use){0};
}

/* The site is in no file if no program wrote that application. */
const Site *term_site(const Term *term, TermRef application);

/* Fails if the term is partial. */
bool term_check_whole(const Term *term, Context *context);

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

enum { LEAF_SPELLING_CAPACITY = 24 };

/* The name of a leaf that is neither bound nor cut. It may lie in `room`. */
const char *term_leaf_spelling(const Term *term, TermNode leaf, char room[LEAF_SPELLING_CAPACITY]);

/* The value of a Church numeral. Fails if the term is anything else. */
bool term_numeral_value(const Term *term, Context *context, uint64_t *value);
/* Fails as that does, and returns false. */
bool fail_not_a_numeral(Context *context, bool is_cut);

#endif
