/* Reading Λ* expressions. Since ! distributes over all else, each letter gets its own level. What
 * is left is a run of marks, as they were written:
 *
 *     sum     = product { "+" product }
 *     product = factor { ["." | "·"] factor }
 *     factor  = { "!" ["^" N] } ("0" | "1" | "p" | "q" | w | "(" sum ")") { ["^"] "*" }
 *     w       = "w(" N "," N ")"  |  "w" ["_"] "{" N "," N "}" */
#ifndef ALGEBRA_EXPRESSION_H
#define ALGEBRA_EXPRESSION_H

#include "algebra/word.h"

/* The whole is in parentheses too. The opening one, each plus directly inside, and the closing one
 * form a ring, in which each lies between two terms of the sum. */
typedef struct {
    enum { MARK_LETTER, MARK_ZERO, MARK_OPEN, MARK_PLUS, MARK_CLOSE } kind;
    bool inverted;
    Letter letter;         /* an opening parenthesis keeps here the level of what it holds */
    size_t next, previous; /* in that ring */
    size_t open;           /* of that ring */
} Mark;

typedef ARRAY(Mark) Expression;

/* Reads all of `text`, which starts at `start`, over an earlier or a zeroed expression. The caller
 * frees the marks in any case. */
bool expression_parse(Context *context, const char *text, Position start, Expression *expression);

/* rewrite.c: appends its letters as they are, if it is a product of positive ones. */
bool expression_flatten(const Expression *expression, Word *letters, bool *is_positive);

#endif
