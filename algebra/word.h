/* algebra/ computes in Girard's Λ* and in dynamic monoids of the user's own. It knows nothing of
 * graphs or terms. Every word that it returns is normal, so two words are equal just if their
 * letters are.
 *
 * This header has the positive words of Λ*, and their stable forms (Lai et al., Definition 3).
 *
 * A word is a run of letters, each a generator under `level` !s. Commutation moves an exponential
 * generator to the left of any letter of a higher level, so in a normal word levels never fall:
 *
 *     p  w(1,2)  !q  !^3w(4,0)          levels 0, 0, 1, 3
 *
 * The stable form b*a = a'b'* is then one merge pass over the two words. Take a = p w(1,2) and
 * b = p !!q:
 *
 *     p against p             equal levels: the same generator cancels, and another gives 0
 *     w(1,2) against !!q      the lower letter moves to its own residual, a' = w(1,2), and the rest
 *                             of the other word shifts by lift - 1, to !^3q
 *     a is used up            the rest of b is its residual, b' = !^3q
 *
 * p and q have no commutation. Against a higher level they give 0, which never happens on an
 * encoded term. After a higher level they stay where they are: `!q p` is normal. */
#ifndef ALGEBRA_WORD_H
#define ALGEBRA_WORD_H

#include "base/text.h"

#include <lamstar/algebra.h>

typedef lamstar_letter Letter;
typedef lamstar_weight Span;
typedef lamstar_product Product;

/* The top of the integer range, less room for the shifts of one merge pass. */
#define MAX_LEVEL (UINT64_C(1) << 62)

/* Names from here up are not generators: see streams/agent.h. */
#define FIRST_AGENT_NAME UINT32_C(0xffffff00)

typedef struct lamstar_word {
    Context *context;
    ARRAY(Letter) letters;
} Word;

static inline Span word_span(const Word *word) {
    return (Span){word->letters.at, word->letters.count};
}

static inline Span span_after(Span word, size_t count) {
    return word.length > count ? (Span){word.letters + count, word.length - count} : (Span){0};
}

static inline bool letter_is_exponential(Letter letter) {
    return letter.name >= LAMSTAR_W;
}

static inline bool same_generator(Letter x, Letter y) {
    return x.name == y.name && x.lift == y.lift;
}

static inline bool word_append(Word *word, Letter letter) {
    return ARRAY_PUSH(word->context, word->letters, letter);
}

bool word_append_all(Word *word, Span letters);
void word_destroy(Word *word);

/* Multiplies a normal word on the right by any letters, and keeps it normal. */
bool word_multiply(Word *word, Span factor);

/* Overwrites the residuals so that b*a = a'b'*, in time linear in the normal words a and b. */
Product word_stable_form(Span a, Span b, Word *a_residual, Word *b_residual);

void word_print(Output *out, Span word);

#endif
