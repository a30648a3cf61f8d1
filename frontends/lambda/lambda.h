/* The λ language: terms, numerals and lets, which may be recursive. A name that nothing binds is a
 * free variable, and so any text that parses is a term. */
#ifndef FRONTENDS_LAMBDA_LAMBDA_H
#define FRONTENDS_LAMBDA_LAMBDA_H

#include "frontends/syntax/syntax.h"

/* Adds the text to `syntax`. The root is 0 for a text with no term and no definition; a text of
 * definitions alone is a chain of lets that ends in 0. */
bool lambda_parse(Syntax *syntax, const char *text, Position start, Role role, SyntaxRef *root);

extern const Lexicon lambda_lexicon;

#endif
