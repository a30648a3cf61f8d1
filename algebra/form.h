/* Any element of Λ*, as 0 or as its stable form a b*, and formal sums of those. */
#ifndef ALGEBRA_FORM_H
#define ALGEBRA_FORM_H

#include "algebra/word.h"

typedef struct {
    bool is_zero;
    Word a, b;
    Word scratch[3];
} Form;

/* It is 1. */
Form form_one(Context *context);
void form_destroy(Form *form);
/* For normal words. */
bool form_set(Form *form, Span a, Span b);
/* Multiplies it on the right by a positive word, or by the inverse of one. It need not be normal.
 */
bool form_multiply(Form *form, Span word, bool is_inverted);

/* Writes the terms of a sum as they come, and "0" at the end if there were none. It starts zeroed
 * but for the output. */
typedef struct {
    Output *out;
    bool has_terms;
} SumPrinter;

/* A lamstar_form_fn. */
void sum_print_term(void *printer, Span a, Span b);
void sum_print_end(SumPrinter *printer);

#endif
