/* Girard's dynamic algebra Λ*, and dynamic monoids in general (Lai et al., Definitions 1 to 3). */
#ifndef LAMSTAR_ALGEBRA_H
#define LAMSTAR_ALGEBRA_H

#include <lamstar/context.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Generator names: the exponential generator w_i has the name LAMSTAR_W + i.
 * The 256 highest names are not generators. They spell agents: see docs/data.md. */
enum { LAMSTAR_P = 0, LAMSTAR_Q = 1, LAMSTAR_W = 2 };

/* A generator under `level` !s. Name and lift together identify it; p and q have lift 0. */
typedef struct {
    uint32_t name;
    uint32_t lift;
    uint64_t level;
} lamstar_letter;

/* A positive element, as a borrowed run of letters. The empty run is 1. */
typedef struct {
    const lamstar_letter *letters;
    size_t length;
} lamstar_weight;

/* A run of letters that grows. */
typedef struct lamstar_word lamstar_word;

/* Appends a letter as it is, with no rewriting. */
lamstar_status lamstar_word_append(lamstar_word *word, lamstar_letter letter);

typedef enum { LAMSTAR_ZERO, LAMSTAR_STABLE, LAMSTAR_NO_ANSWER } lamstar_product;

/* A dynamic monoid is its stable form condition. Given positive a and b, neither of them 1, the
 * function answers that b*a is 0, or appends to the empty words a' and b' so that b*a = a'b'*.
 * It may give the fields of a letter any meaning. LAMSTAR_NO_ANSWER fails the machine. */
typedef lamstar_product lamstar_monoid_fn(void *user, lamstar_weight a, lamstar_weight b,
                                          lamstar_word *a_residual, lamstar_word *b_residual);

/* Writes a Λ* expression as a sum of stable forms, or 0, with no newline. `origin` names the text
 * in error messages. */
lamstar_status lamstar_algebra_rewrite(lamstar_context *context, const char *origin,
                                       const char *expression, lamstar_write_fn *write, void *user);

/* Takes a stable form a b* as its two normal words, which last until it returns. */
typedef void lamstar_form_fn(void *user, lamstar_weight a, lamstar_weight b);

/* These two call `take` with a stable form, or do not call it if the answer is 0. The first reads
 * an expression, and calls it for each term if that has sums. The second finds the form of b*a, for
 * any positive words. */
lamstar_status lamstar_algebra_parse(lamstar_context *context, const char *origin,
                                     const char *expression, lamstar_form_fn *take, void *user);
lamstar_status lamstar_algebra_stable_form(lamstar_context *context, lamstar_weight a,
                                           lamstar_weight b, lamstar_form_fn *take, void *user);

#ifdef __cplusplus
}
#endif
#endif
