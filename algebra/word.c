#include "algebra/word.h"

#include <string.h>

lamstar_status lamstar_word_append(lamstar_word *word, lamstar_letter letter) {
    return status_of(word->context, word_append(word, letter));
}

void word_destroy(Word *word) {
    memory_free(word->context, word->letters.at);
}

static bool level_overflows(Context *context) {
    return FAIL(context, LAMSTAR_FAILED, "a level has passed 2^62");
}

/* Commutation, !(u) w = w !^e(u), for as long as it applies. */
static bool multiply_by_letter(Word *word, Letter letter) {
    if (letter.level > MAX_LEVEL)
        return level_overflows(word->context);
    if (letter.name >= FIRST_AGENT_NAME)
        return FAIL(word->context, LAMSTAR_BAD_INPUT, "a generator's number is too large");
    if (!letter_is_exponential(letter) && letter.lift)
        return FAIL(word->context, LAMSTAR_BAD_INPUT, "p and q have no lift");
    if (!word_append(word, letter))
        return false;
    if (!letter_is_exponential(letter))
        return true;
    Letter *at = &ARRAY_LAST(word->letters);
    for (; at > word->letters.at && at[-1].level > letter.level; at--) {
        *at = at[-1];
        at->level = at->level + letter.lift - 1;
        if (at->level > MAX_LEVEL)
            return level_overflows(word->context);
    }
    *at = letter;
    return true;
}

bool word_append_all(Word *word, Span letters) {
    if (!letters.length)
        return true;
    if (!ARRAY_RESERVE(word->context, word->letters, letters.length))
        return false;
    memcpy(word->letters.at + word->letters.count, letters.letters,
           letters.length * sizeof(Letter));
    word->letters.count += letters.length;
    return true;
}

bool word_multiply(Word *word, Span factor) {
    for (size_t i = 0; i < factor.length; i++)
        if (!multiply_by_letter(word, factor.letters[i]))
            return false;
    return true;
}

/* What is left of one word in the merge pass. */
typedef struct {
    const Letter *at, *end;
    uint64_t shift; /* added to every level; it wraps round to stand for a negative number */
    uint64_t floor; /* a letter stored below this level stood in the way of one that has passed */
    Letter *residual;
} Rest;

static Letter first(const Rest *rest) {
    Letter letter = *rest->at;
    letter.level += rest->shift;
    return letter;
}

/* Only a p or q can lie below the floor, since only those follow a higher level. */
static bool is_blocked(const Rest *rest) {
    return rest->at->level < rest->floor;
}

static void commute(Rest *lower, Letter letter, Rest *higher) {
    *lower->residual++ = letter;
    lower->at++;
    int64_t floor = (int64_t)(letter.level - higher->shift) + 1;
    if (floor > (int64_t)higher->floor)
        higher->floor = (uint64_t)floor;
    higher->shift += (uint64_t)letter.lift - 1;
}

static Product merge(Rest *a, Rest *b) {
    while (a->at < a->end && b->at < b->end) {
        if (is_blocked(a) || is_blocked(b))
            return LAMSTAR_ZERO;
        Letter x = first(a);
        Letter y = first(b);
        if (x.level == y.level && same_generator(x, y)) {
            a->at++;
            b->at++;
        } else if (x.level < y.level && letter_is_exponential(x)) {
            commute(a, x, b);
        } else if (y.level < x.level && letter_is_exponential(y)) {
            commute(b, y, a);
        } else {
            return LAMSTAR_ZERO;
        }
    }
    for (Rest *rest = a->at < a->end ? a : b; rest->at < rest->end; rest->at++) {
        if (is_blocked(rest))
            return LAMSTAR_ZERO;
        *rest->residual++ = first(rest);
    }
    return LAMSTAR_STABLE;
}

static bool start(Rest *rest, Span word, Word *residual) {
    residual->letters.count = 0;
    if (!ARRAY_RESERVE(residual->context, residual->letters, word.length + 1))
        return false;
    *rest = (Rest){.at = word.letters,
                   .end = word.length ? word.letters + word.length : word.letters,
                   .residual = residual->letters.at};
    return true;
}

static bool finish(const Rest *rest, Word *residual) {
    residual->letters.count = (size_t)(rest->residual - residual->letters.at);
    for (size_t i = 0; i < residual->letters.count; i++)
        if (residual->letters.at[i].level > MAX_LEVEL)
            return level_overflows(residual->context);
    return true;
}

Product word_stable_form(Span a, Span b, Word *a_residual, Word *b_residual) {
    Rest a_rest;
    Rest b_rest;
    if (!start(&a_rest, a, a_residual) || !start(&b_rest, b, b_residual))
        return LAMSTAR_NO_ANSWER;
    if (merge(&a_rest, &b_rest) == LAMSTAR_ZERO)
        return LAMSTAR_ZERO;
    return finish(&a_rest, a_residual) && finish(&b_rest, b_residual) ? LAMSTAR_STABLE
                                                                      : LAMSTAR_NO_ANSWER;
}

static void letter_print(Output *out, Letter letter) {
    if (letter.level > 2) {
        output_string(out, "!^");
        output_number(out, letter.level);
    } else {
        output_bytes(out, "!!", letter.level);
    }
    if (!letter_is_exponential(letter)) {
        output_char(out, letter.name == LAMSTAR_P ? 'p' : 'q');
        return;
    }
    output_string(out, "w(");
    output_number(out, letter.name - LAMSTAR_W);
    output_char(out, ',');
    output_number(out, letter.lift);
    output_char(out, ')');
}

void word_print(Output *out, Span word) {
    if (!word.length)
        output_char(out, '1');
    for (size_t i = 0; i < word.length; i++) {
        if (i)
            output_char(out, ' ');
        letter_print(out, word.letters[i]);
    }
}
