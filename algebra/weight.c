#include "algebra/weight.h"

#include <string.h>

void monoid_init(Monoid *monoid, Context *context, lamstar_monoid_fn *custom, void *user) {
    *monoid = (Monoid){.custom = custom,
                       .user = user,
                       .scratch = {{.context = context}, {.context = context}},
                       .pool = {.context = context}};
}

void monoid_destroy(Monoid *monoid) {
    word_destroy(&monoid->scratch[0]);
    word_destroy(&monoid->scratch[1]);
    pool_destroy(&monoid->pool);
}

static bool fits_inline(Letter letter) {
    return !(letter.name >> NAME_BITS | letter.lift >> LIFT_BITS | letter.level >> LEVEL_BITS);
}

bool weight_pack(Monoid *monoid, Span word, Weight *weight) {
    if (word.length == 0) {
        *weight = WEIGHT_ONE;
        return true;
    }
    Letter first = word.letters[0];
    if (word.length == 1 && !monoid->custom && fits_inline(first)) {
        *weight = first.level << LEVEL_SHIFT | (uint64_t)first.lift << LIFT_SHIFT |
                  (uint64_t)first.name << NAME_SHIFT | 1;
        return true;
    }
    if (word.length > UINT32_MAX)
        return FAIL(monoid->pool.context, LAMSTAR_LIMIT, "one word takes more than 64 GiB");
    PooledWord *pooled = pool_take(&monoid->pool, pooled_size(word.length));
    if (!pooled)
        return false;
    *pooled = (PooledWord){.holders = 1, .length = (uint32_t)word.length};
    memcpy(pooled->letters, word.letters, word.length * sizeof(Letter));
    *weight = (uintptr_t)pooled;
    return true;
}

bool weight_import(Monoid *monoid, Span letters, Weight *weight) {
    if (monoid->custom)
        return weight_pack(monoid, letters, weight);
    Word *normal = &monoid->scratch[0];
    normal->letters.count = 0;
    return word_multiply(normal, letters) && weight_pack(monoid, word_span(normal), weight);
}

bool weight_raise(Monoid *monoid, Weight weight, uint64_t levels, Weight *raised) {
    Letter room;
    Word *word = &monoid->scratch[1];
    word->letters.count = 0;
    if (!word_append_all(word, weight_span(weight, &room)))
        return false;
    for (size_t i = 0; i < word->letters.count; i++)
        word->letters.at[i].level += levels;
    return weight_import(monoid, word_span(word), raised);
}

static Product custom_stable_form(Monoid *monoid, Span a, Span b) {
    Context *context = monoid->pool.context;
    Word *scratch = monoid->scratch;
    scratch[0].letters.count = scratch[1].letters.count = 0;
    context->error.status = LAMSTAR_OK;
    Product product = monoid->custom(monoid->user, a, b, &scratch[0], &scratch[1]);
    if (context->error.status != LAMSTAR_OK) /* a letter could not be appended */
        return LAMSTAR_NO_ANSWER;
    if (product == LAMSTAR_NO_ANSWER)
        error_set(context, LAMSTAR_FAILED, "the monoid gave no answer for a product");
    return product;
}

Product weight_stable_form_slow(Monoid *monoid, Weight a, Weight b, Residuals *residuals) {
    *residuals = (Residuals){WEIGHT_ONE, WEIGHT_ONE};
    if (a == WEIGHT_ONE || b == WEIGHT_ONE) {
        *residuals = (Residuals){weight_share(a), weight_share(b)};
        return LAMSTAR_STABLE;
    }
    Letter room[2];
    Span x = weight_span(a, &room[0]);
    Span y = weight_span(b, &room[1]);
    Word *scratch = monoid->scratch;
    monoid->letters_read += x.length + y.length;
    Product product = monoid->custom ? custom_stable_form(monoid, x, y)
                                     : word_stable_form(x, y, &scratch[0], &scratch[1]);
    if (product == LAMSTAR_STABLE && !(weight_pack(monoid, word_span(&scratch[0]), &residuals->a) &&
                                       weight_pack(monoid, word_span(&scratch[1]), &residuals->b)))
        return LAMSTAR_NO_ANSWER;
    return product;
}
