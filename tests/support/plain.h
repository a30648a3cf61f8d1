/* The oracle: random λ-terms, and normal-order reduction by substitution on de Bruijn indices.
 * It shares no code with the library. */
#ifndef TESTS_SUPPORT_PLAIN_H
#define TESTS_SUPPORT_PLAIN_H

#include "tests/support/harness.h"

/* Writes a random term of about `size` nodes, and its normal form as `--print debruijn` has it.
 * Returns false if a bounded amount of reduction does not find one. */
bool plain_random_case(unsigned size, Buffer *term, Buffer *normal_form);

/* The same for a term that nests `depth` arguments deep, under a few redexes that copy it. */
bool plain_deep_case(unsigned depth, Buffer *term, Buffer *normal_form);

/* The same for a term with recursions by Y that branch, and with Ω as an argument that is dropped.
 */
bool plain_recursive_case(unsigned size, Buffer *term, Buffer *normal_form);

/* The same for a term that is rich in numerals and self-application. */
bool plain_tower_case(unsigned size, Buffer *term, Buffer *normal_form);

/* Such a term alone, of up to some hundred nodes, for when it is too much for this normaliser. */
void plain_tower(unsigned size, Buffer *term);

/* A closed term in BOHM's language, some of whose parts an `if`, a list or a `rec` gives. */
bool plain_case_with_data(unsigned size, Buffer *term, Buffer *normal_form);

#endif
