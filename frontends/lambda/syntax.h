/* The λ language as written, before its names are resolved. */
#ifndef FRONTENDS_LAMBDA_SYNTAX_H
#define FRONTENDS_LAMBDA_SYNTAX_H

#include "frontends/language.h"
#include "frontends/scanner.h"

/* 0 is no node. */
typedef uint32_t SyntaxRef;

typedef enum { SYNTAX_NAME, SYNTAX_LAMBDA, SYNTAX_APPLY, SYNTAX_LET } SyntaxKind;

typedef struct {
    SyntaxKind kind;
    Symbol name;
    SyntaxRef operand; /* an argument, or a let's value */
    SyntaxRef body;    /* of a λ or a let; the function of an application */
} SyntaxNode;

typedef struct {
    Context *context;
    ARRAY(SyntaxNode) nodes;
    Symbols symbols;
} Syntax;

/* The caller destroys the syntax even if this fails. */
bool syntax_init(Syntax *syntax, Context *context);
void syntax_destroy(Syntax *syntax);
/* 0 on failure. */
SyntaxRef syntax_add(Syntax *syntax, SyntaxNode node);

/* Nested λs or lets, the last of which has no body yet. */
typedef struct {
    SyntaxRef first, last;
} Chain;

/* Adds the text to `syntax`. The root is 0 for a text with no term and no definition; a text of
 * definitions alone is a chain of lets that ends in 0. */
bool lambda_parse(Syntax *syntax, const char *text, Position start, Role role, SyntaxRef *root);

/* Resolves names, and turns lets and numerals into plain λ-terms. */
bool lambda_lower(const Syntax *syntax, SyntaxRef root, Term *term);

#endif
