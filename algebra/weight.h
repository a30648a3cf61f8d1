/* Weights as the machine keeps them: a positive element of its monoid in 64 bits.
 *
 *     0                                   the identity
 *     level:22  lift:20  name:21  1       one letter of Λ*, inline
 *     an even address                     any other word, shared by a count, in a pool
 *
 * Nearly every residual of a long run is one small letter, so the usual product is a few integer
 * operations. All else goes through one slow path, which is where a user's monoid plugs in. Its
 * letters are never inline, so the fast path does not ask which monoid it is on. */
#ifndef ALGEBRA_WEIGHT_H
#define ALGEBRA_WEIGHT_H

#include "algebra/word.h"
#include "base/pool.h"

typedef uint64_t Weight;

enum { WEIGHT_ONE = 0 };
enum { NAME_BITS = 21, LIFT_BITS = 20, LEVEL_BITS = 22 };
enum { NAME_SHIFT = 1, LIFT_SHIFT = NAME_SHIFT + NAME_BITS, LEVEL_SHIFT = LIFT_SHIFT + LIFT_BITS };

typedef struct {
    uint32_t holders;
    uint32_t length;
    Letter letters[];
} PooledWord;

/* A dynamic monoid, with the storage for its elements. */
typedef struct {
    lamstar_monoid_fn *custom; /* NULL for Λ* */
    void *user;
    uint64_t letters_read; /* by the slow path; a measure of time */
    Word scratch[2];
    Pool pool;
} Monoid;

typedef struct {
    Weight a, b;
} Residuals;

void monoid_init(Monoid *monoid, Context *context, lamstar_monoid_fn *custom, void *user);
void monoid_destroy(Monoid *monoid);

/* Keeps any letters just as they are. */
bool weight_pack(Monoid *monoid, Span word, Weight *weight);
/* Takes letters from outside. For Λ* it checks them, and makes a word normal. */
bool weight_import(Monoid *monoid, Span letters, Weight *weight);
/* A word of Λ* under more !s, of which there may be 2^62. It borrows `weight`. */
bool weight_raise(Monoid *monoid, Weight weight, uint64_t levels, Weight *raised);

static inline bool weight_is_pooled(Weight weight) {
    return !(weight & 1) && weight != WEIGHT_ONE;
}

static inline PooledWord *weight_pooled(Weight weight) {
    return (PooledWord *)(uintptr_t)weight; // NOLINT(performance-no-int-to-ptr)
}

static inline size_t pooled_size(size_t length) {
    return sizeof(PooledWord) + length * sizeof(Letter);
}

static inline Letter weight_letter(Weight weight) {
    return (Letter){.name = (weight >> NAME_SHIFT) & ((1U << NAME_BITS) - 1),
                    .lift = (weight >> LIFT_SHIFT) & ((1U << LIFT_BITS) - 1),
                    .level = weight >> LEVEL_SHIFT};
}

/* An inline letter is unpacked into `room`. */
static inline Span weight_span(Weight weight, Letter *room) {
    if (weight_is_pooled(weight))
        return (Span){weight_pooled(weight)->letters, weight_pooled(weight)->length};
    *room = weight_letter(weight);
    return (Span){room, weight & 1};
}

static inline Weight weight_share(Weight weight) {
    if (weight_is_pooled(weight))
        weight_pooled(weight)->holders++;
    return weight;
}

HOT_INLINE void weight_release(Monoid *monoid, Weight weight) {
    if (UNLIKELY(weight_is_pooled(weight))) {
        PooledWord *word = weight_pooled(weight);
        if (--word->holders == 0)
            pool_give(&monoid->pool, word, pooled_size(word->length));
    }
}

Product weight_stable_form_slow(Monoid *monoid, Weight a, Weight b, Residuals *residuals);

/* b*a = a'b'*. It borrows a and b, and the caller owns the residuals. */
HOT_INLINE Product weight_stable_form(Monoid *monoid, Weight a, Weight b, Residuals *residuals) {
    if (LIKELY(a & b & 1)) {
        if (a == b) {
            *residuals = (Residuals){WEIGHT_ONE, WEIGHT_ONE};
            return LAMSTAR_STABLE;
        }
        Letter lower = weight_letter(a < b ? a : b);
        uint64_t higher = weight_letter(a < b ? b : a).level;
        if (lower.level == higher || !letter_is_exponential(lower))
            return LAMSTAR_ZERO;
        if (LIKELY((higher + lower.lift - 1) >> LEVEL_BITS == 0)) {
            uint64_t shift = ((uint64_t)lower.lift - 1) << LEVEL_SHIFT;
            *residuals = (Residuals){a < b ? a : a + shift, a < b ? b + shift : b};
            return LAMSTAR_STABLE;
        }
    }
    Residuals slow; /* apart, so that the fast path's residuals stay in registers */
    Product product = weight_stable_form_slow(monoid, a, b, &slow);
    *residuals = slow;
    return product;
}

#endif
