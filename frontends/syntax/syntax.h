/* This folder has what the languages share: the scanner, the syntax that the languages of terms
 * parse to, its lowering to a core term, and sessions of definitions.
 *
 * Syntax is a program as written, before its names are resolved. Nodes are only ever added at the
 * end of its array, so a session forgets a text by cutting the array short. */
#ifndef FRONTENDS_SYNTAX_SYNTAX_H
#define FRONTENDS_SYNTAX_SYNTAX_H

#include "frontends/language.h"
#include "frontends/syntax/scanner.h"

/* 0 is no node. */
typedef uint32_t SyntaxRef;

typedef enum {
    SYNTAX_NAME,
    SYNTAX_LAMBDA,
    SYNTAX_APPLY,
    SYNTAX_LET,        /* whose value can mention its own name, by a fixed-point combinator */
    SYNTAX_PLAIN_LET,  /* whose value cannot */
    SYNTAX_DEFINITION, /* the same, at the top of a program */
    SYNTAX_REC,
    SYNTAX_CONSTANT,
    SYNTAX_OPERATOR, /* applied to all its operands */
    SYNTAX_PRIMITIVE /* a name that no binder hides */
} SyntaxKind;

typedef struct {
    SyntaxKind kind;
    union {
        Symbol name;
        uint32_t site; /* 1 + the detail of an application that a program wrote, or 0 */
    };
    union {
        SyntaxRef operand; /* an argument, or a let's value */
        uint32_t detail;   /* of a constant or an operator; of a name, or 0 if it has no position */
    };
    SyntaxRef body; /* of a binder; the function of an application */
} SyntaxNode;

typedef struct {
    Context *context;
    ARRAY(SyntaxNode) nodes;
    ARRAY(Detail) details;
    Symbols symbols;
    Symbols files;
    ARRAY(struct Binding) bindings; /* by symbol, for lowering, which leaves them zeroed */
    Map hidden;                     /* the lets of definitions that a later one hides */
    bool has_data;                  /* an unbound name may be a primitive's */
} Syntax;

/* The caller destroys the syntax even if this fails. */
bool syntax_init(Syntax *syntax, Context *context);
void syntax_destroy(Syntax *syntax);

/* These give 0 on failure, or when they are given a part that is 0. */
SyntaxRef syntax_add(Syntax *syntax, SyntaxNode node);
SyntaxRef syntax_leaf(Syntax *syntax, SyntaxKind kind, Symbol name, Detail detail);
SyntaxRef syntax_apply(Syntax *syntax, Site site, SyntaxRef function, SyntaxRef argument);
SyntaxRef syntax_constant(Syntax *syntax, Site site, ValueKind kind, int64_t number);
/* It takes as many of the operands as the operator has. */
SyntaxRef syntax_operation(Syntax *syntax, Site site, Operator op, const SyntaxRef operands[3]);
/* `and` or `or`, as an `if`. */
SyntaxRef syntax_connective(Syntax *syntax, Site site, bool is_and, SyntaxRef left,
                            SyntaxRef right);

/* Adds a node with the nth of the names that no program and no caller can spell. As a string, such
 * a name is empty. */
SyntaxRef syntax_add_hidden(Syntax *syntax, SyntaxKind kind, uint32_t number, SyntaxRef body);

static inline Position syntax_position(const Syntax *syntax, Site site) {
    return site_position(&syntax->files, site);
}

/* Nested binders, the last of which has no body yet. With none, both are 0. */
typedef struct {
    SyntaxRef first, last;
} Chain;

SyntaxRef chain_enclose(Syntax *syntax, Chain chain, SyntaxRef body);
Chain chain_join(Syntax *syntax, Chain outer, Chain inner);

/* Resolves names, and turns lets and numerals into plain λ-terms. */
bool syntax_lower(Syntax *syntax, SyntaxRef root, Term *term);

/* raise.c: adds the nodes of a whole term. Its free variables become names like any other. */
SyntaxRef syntax_raise(Syntax *syntax, const Term *term);

/* What a builder has made: an expression, or with a name the value of a definition. */
struct Built {
    const Syntax *syntax;
    SyntaxRef root;
    const char *name; /* may be NULL */
};

/* Renumbers a site from one table of files to another. */
bool site_move(Context *context, const Symbols *from, Symbols *to, Site *site);

#endif
