/* A free variable is no error, but a word that is nearly a defined name is likely a slip. */
#ifndef FRONTENDS_SYNTAX_SLIPS_H
#define FRONTENDS_SYNTAX_SLIPS_H

#include "frontends/syntax/definitions.h"

/* An index of the defined names, so that a word which is near none costs no search. It has a hash
 * of each name, and of each name less one letter. It starts zeroed, and is filled when it is
 * needed. */
typedef struct {
    Map hashes;
    size_t indexed; /* how many definitions it has */
} Slips;

void slips_destroy(Context *context, Slips *slips);

/* Gives a notice for each such word in the term. The first `lasting` definitions will never go. */
void slips_notice(Slips *slips, const Definitions *definitions, size_t lasting,
                  const Syntax *syntax, const Term *term, Position start);

#endif
