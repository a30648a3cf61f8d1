/* This folder reads the language of BOHM, a λ-calculus with integers, booleans and lists, as a
 * script. Every name must be defined before it is used, so its terms are closed. This header has
 * what the grammar builds with. */
#ifndef FRONTENDS_BOHM_BOHM_H
#define FRONTENDS_BOHM_BOHM_H

#include "frontends/syntax/script.h"

/* A pattern is a name for the whole value, and lets that select its parts. Nothing is checked until
 * a part is needed. */
typedef struct {
    Symbol name;
    Chain lets;
} Pattern;

bool pattern_nil(Parser *parser, Pattern *pattern);
bool pattern_cons(Parser *parser, Site site, Pattern head, Pattern tail, Pattern *pattern);

typedef struct {
    Symbol name;
    Symbol argument; /* the last string or number */
    size_t strings, numbers, names;
} Directive;

bool bohm_direct(Parser *parser, Site site, Directive directive);

extern const Dialect bohm_dialect;

#endif
