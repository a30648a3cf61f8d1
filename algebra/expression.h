/* Reading Λ* expressions. Since ! and * distribute over products, every expression flattens to a
 * run of letters, some of them inverted.
 *
 *     product = factor { ["." | "·"] factor }
 *     factor  = { "!" ["^" N] } ("0" | "1" | "p" | "q" | w | "(" product ")") { ["^"] "*" }
 *     w       = "w(" N "," N ")"  |  "w" ["_"] "{" N "," N "}" */
#ifndef ALGEBRA_EXPRESSION_H
#define ALGEBRA_EXPRESSION_H

#include "algebra/word.h"

typedef struct {
    Letter letter;
    bool inverted;
} Factor;

typedef struct {
    bool zero;
    ARRAY(Factor) factors;
} Expression;

/* Reads all of `text`, which starts at `start`. The caller frees the factors in any case. */
bool expression_parse(Context *context, const char *text, Position start, Expression *expression);

#endif
