#include "algebra/expression.h"
#include "algebra/weight.h"
#include "tests/support/harness.h"

#include <inttypes.h>

static const char *rewrite_into(Buffer *out, const char *expression) {
    buffer_clear(out);
    if (lamstar_algebra_rewrite(context, "test", expression, buffer_write, out))
        buffer_add(out, "%s", lamstar_error_message(context));
    return out->text;
}

static const char *const cases[][2] = {
    {"(!^2q)* w(1,2)", "w(1,2) (!^3q)*"}, /* Equation 2 */
    {"!(!q^*)w_{1,2}", "w(1,2) (!^3q)*"},
    {"p* p", "1"},
    {"p* q", "0"},
    {"p p*", "p p*"},
    {"w(1,2)* w(2,2)", "0"},
    {"w(1,2)* w(1,3)", "0"},
    {"!p w(0,0)", "w(0,0) p"},
    {"!p w(0,3)", "w(0,3) !^3p"},
    {"(p q)*", "(p q)*"},
    {"p* q*", "(q p)*"},
    {"!(p . !(q · 1))", "!p !!q"},
    {"!0 p", "0"},
    {"!1* 1", "1"},
    {"p**", "p"},
    {"p* !q", "0"},
    {"!q p", "!q p"},
    {"!q* !q p", "p"},
    {"(!^4000000000000q)* w(0,4000000000)", "w(0,4000000000) (!^4003999999999q)*"},
    {"", "test:1:1: expected 0, 1, p, q, w(NAME,LIFT), '!' or '(', found the end"},
    {"p (q", "test:1:5: expected ')', found the end"},
    {"p\n q)", "test:2:3: expected 0, 1, p, q, w(NAME,LIFT), '!' or '(', found ')'"},
    {"w1", "test:1:2: expected a name and a lift, as in w(1,2), found '1'"},
    {"w(1)", "test:1:4: expected ',' and a lift, found ')'"},
    {"10", "test:1:2: the only constants are 0 and 1"},
    {"(p + q)* (p + q)", "1 + 1"},
    {"(p q* + q p*) (p q* + q p*)", "p p* + q q*"},
    {"0 p + q + p* q", "q"},
    {"p +", "test:1:4: expected 0, 1, p, q, w(NAME,LIFT), '!' or '(', found the end"},
    {"w(1,4294967296)", "test:1:5: a lift can be at most 4294967295 here"},
    {"!^4611686018427387904 p w(1,2)", "a level has passed 2^62"},
};

START_TEST(expressions_have_the_known_stable_forms) {
    ck_assert_str_eq(rewrite_into(buffer_new(), cases[_i][0]), cases[_i][1]);
}

typedef struct {
    Letter letter;
    bool inverted;
} Factor;

static Letter random_letter(void) {
    unsigned name = random_below(5) ? LAMSTAR_W + random_below(4) : random_below(2);
    return (Letter){name, name >= LAMSTAR_W ? name - LAMSTAR_W : 0, random_below(7)};
}

static void add_factor(Buffer *out, Factor factor) {
    Letter letter = factor.letter;
    buffer_add(out, " !^%" PRIu64, letter.level);
    if (letter.name >= LAMSTAR_W)
        buffer_add(out, "w(%u,%u)", letter.name - LAMSTAR_W, letter.lift);
    else
        buffer_add(out, letter.name == LAMSTAR_P ? "p" : "q");
    buffer_repeat(out, "*", factor.inverted);
}

static void add_random_expression(Buffer *out, unsigned size) {
    if (size <= 1) {
        add_factor(out, (Factor){random_letter(), random_below(3) == 0});
        return;
    }
    unsigned left = 1 + random_below(size - 1);
    buffer_add(out, random_below(5) ? "(" : "!(");
    add_random_expression(out, left);
    add_random_expression(out, size - left);
    buffer_add(out, random_below(4) ? ")" : ")*");
}

/* In a law, a, b and c stand for expressions. */
static void instantiate(Buffer *out, const char *law, Buffer *const *values) {
    buffer_clear(out);
    for (; *law; law++) {
        if (*law >= 'a' && *law <= 'c')
            buffer_add(out, "(%s)", values[*law - 'a']->text);
        else
            buffer_write(out, law, 1);
    }
}

static const char *const laws[][2] = {
    {"1 a", "a"},
    {"a 1", "a"},
    {"a 0 b", "0"},
    {"a**", "a"},
    {"(a b)*", "b* a*"},
    {"!(a b)", "!a !b"},
    {"!(a*)", "(!a)*"},
    {"a p* p b", "a b"},
    {"a p* q b", "0"},
    {"a w(7,2)* w(7,2) b", "a b"},
    {"b !a w(7,0) c", "b w(7,0) a c"},
    {"b !a w(7,3) c", "b w(7,3) !!!a c"},
    {"a b c", "a b c"},
};

/* One side gets the parts as written and the other their printed stable forms. So the last law
 * says that the product is associative, and that printing loses nothing. */
START_TEST(the_laws_hold) {
    Buffer *written[3] = {buffer_new(), buffer_new(), buffer_new()};
    Buffer *stable[3] = {buffer_new(), buffer_new(), buffer_new()};
    Buffer *law = buffer_new();
    Buffer *left = buffer_new();
    Buffer *right = buffer_new();
    unsigned nonzero = 0;
    for (unsigned round = 0; round < 1000; round++) {
        for (size_t i = 0; i < 3; i++) {
            buffer_clear(written[i]);
            add_random_expression(written[i], 1 + random_below(4));
            rewrite_into(stable[i], written[i]->text);
        }
        instantiate(law, laws[_i][0], written);
        rewrite_into(left, law->text);
        instantiate(law, laws[_i][1], stable);
        ck_assert_str_eq(left->text, rewrite_into(right, law->text));
        nonzero += strcmp(left->text, "0") != 0;
    }
    ck_assert(nonzero > 100 || strcmp(laws[_i][1], "0") == 0);
}

typedef enum { NO_RULE, SWAPPED, CANCELLED, ZEROED } Applied;

/* The rules of Definition 3, on two neighbours. */
static Applied apply_rule(Factor *left, Factor *right) {
    bool opposed = left->inverted && !right->inverted;
    if (opposed && left->letter.level == right->letter.level)
        return left->letter.name == right->letter.name ? CANCELLED : ZEROED;
    Factor *lower = left->letter.level < right->letter.level ? left : right;
    Factor *higher = lower == left ? right : left;
    bool commutes = opposed || (left->inverted == right->inverted &&
                                lower->letter.level < higher->letter.level &&
                                lower == (left->inverted ? left : right));
    if (!commutes || lower->letter.name < LAMSTAR_W)
        return opposed ? ZEROED : NO_RULE;
    higher->letter.level = higher->letter.level + lower->letter.lift - 1;
    Factor kept = *left;
    *left = *right;
    *right = kept;
    return SWAPPED;
}

/* Returns false for 0. */
static bool rewrite_naively(Factor *factors, size_t *count) {
    for (size_t i = 0; i + 1 < *count;) {
        Applied applied = apply_rule(&factors[i], &factors[i + 1]);
        if (applied == ZEROED)
            return false;
        if (applied == CANCELLED) {
            *count -= 2;
            memmove(factors + i, factors + i + 2, (*count - i) * sizeof *factors);
        }
        i = applied == NO_RULE ? i + 1 : 0;
    }
    return true;
}

/* For a stable form as it is printed, whose only inverted group comes last. */
static size_t factors_of(const Expression *form, Factor *factors) {
    size_t count = 0;
    size_t i = 1;
    for (; form->at[i].kind == MARK_LETTER; i++)
        factors[count++] = (Factor){form->at[i].letter, form->at[i].inverted};
    for (size_t j = form->at[i].kind == MARK_OPEN ? form->at[i].next - 1 : i; j > i; j--)
        factors[count++] = (Factor){form->at[j].letter, form->at[i].inverted};
    return count;
}

static int compare_texts(const void *one, const void *other) {
    return strcmp(*(char *const *)one, *(char *const *)other);
}

/* Sorts the terms of a sum that may have 0 among them. */
static const char *sorted(Buffer *out, char *sum) {
    char *terms[64];
    size_t count = 0;
    for (char *next = sum; next; count += strcmp(terms[count], "0") != 0) {
        terms[count] = next;
        if ((next = strstr(next, " + "))) {
            *next = '\0';
            next += strlen(" + ");
        }
    }
    qsort(terms, count, sizeof *terms, compare_texts);
    buffer_clear(out);
    buffer_add(out, "sum");
    for (size_t i = 0; i < count; i++)
        buffer_add(out, ";%s", terms[i]);
    return out->text;
}

/* Each of three places has one of two products, or their sum. */
START_TEST(products_inverses_and_boxes_distribute_over_sums) {
    Buffer *parts[6];
    Buffer *text = buffer_new();
    Buffer *stable = buffer_new();
    Buffer *terms = buffer_new();
    Buffer *expected = buffer_new();
    unsigned sums = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        parts[i] = buffer_new();
    for (unsigned round = 0; round < 2000; round++) {
        for (size_t i = 0; i < COUNT_OF(parts); i++) {
            buffer_clear(parts[i]);
            add_random_expression(parts[i], 1 + random_below(2));
        }
        buffer_clear(terms);
        buffer_add(terms, "0");
        for (unsigned way = 0; way < 8; way++) {
            buffer_clear(text);
            buffer_add(text, "((%s) !(%s)*)* (%s)", parts[way & 1]->text,
                       parts[2 + (way >> 1 & 1)]->text, parts[4 + way / 4]->text);
            buffer_add(terms, " + %s", rewrite_into(stable, text->text));
        }
        buffer_clear(text);
        buffer_add(text, "((%s + %s) !(%s + %s)*)* (%s + %s)", parts[0]->text, parts[1]->text,
                   parts[2]->text, parts[3]->text, parts[4]->text, parts[5]->text);
        sums += strchr(rewrite_into(stable, text->text), '+') != NULL;
        ck_assert_str_eq(sorted(text, stable->text), sorted(expected, terms->text));
    }
    ck_assert_uint_gt(sums, 1000);
}

START_TEST(the_merge_pass_agrees_with_the_rules_applied_one_by_one) {
    Buffer *text = buffer_new();
    Buffer *stable = buffer_new();
    unsigned nonzero = 0;
    for (unsigned round = 0; round < 30000; round++) {
        Factor factors[10];
        size_t count = 1 + random_below(COUNT_OF(factors));
        size_t turn = random_below(COUNT_OF(factors));
        buffer_clear(text);
        for (size_t i = 0; i < count; i++) {
            factors[i] = (Factor){random_letter(), round % 2 ? i < turn : random_below(2)};
            add_factor(text, factors[i]);
        }
        Expression found = {0};
        ck_assert(expression_parse(context, rewrite_into(stable, text->text), (Position){"", 1, 1},
                                   &found));
        bool is_zero = strcmp(stable->text, "0") == 0;
        ck_assert_msg(rewrite_naively(factors, &count) != is_zero, "%s", text->text);
        nonzero += !is_zero;
        Factor printed[COUNT_OF(factors)];
        ck_assert(factors_of(&found, printed) == count || is_zero);
        for (size_t i = 0; !is_zero && i < count; i++)
            ck_assert_msg(!memcmp(&factors[i].letter, &printed[i].letter, sizeof(Letter)) &&
                              factors[i].inverted == printed[i].inverted,
                          "%s", text->text);
        memory_free(context, found.at);
    }
    ck_assert_uint_gt(nonzero, 5000);
}

/* Each w passes every q, so rewriting one pair at a time would take 10^11 steps. */
START_TEST(long_words_and_deep_nesting_have_no_cap) {
    enum { LENGTH = 300000 };
    Buffer *text = buffer_new();
    Buffer *expected = buffer_new();
    buffer_repeat(text, "(", 1000000);
    buffer_repeat(text, "!q ", LENGTH);
    buffer_repeat(text, ")", 1000000);
    buffer_add(text, "*");
    buffer_repeat(text, "w(1,2) ", LENGTH);
    buffer_repeat(expected, "w(1,2) ", LENGTH);
    buffer_add(expected, "(!^300001q");
    buffer_repeat(expected, " !^300001q", LENGTH - 1);
    buffer_add(expected, ")*");
    ck_assert(strcmp(rewrite_into(buffer_new(), text->text), expected->text) == 0);
}

static uint64_t near_a_bound(unsigned bits) {
    return random_below(2) ? random_below(4) : (1U << bits) - 2 + random_below(4);
}

static void expect_same(Monoid *monoid, Weight weight, const Word *word) {
    Letter room;
    Span span = weight_span(weight, &room);
    ck_assert_uint_eq(span.length, word->letters.count);
    ck_assert_mem_eq(span.letters, word->letters.at, span.length * sizeof(Letter));
    weight_release(monoid, weight);
}

START_TEST(inline_weights_agree_with_words_at_the_bounds_of_their_fields) {
    Monoid monoid;
    monoid_init(&monoid, context, NULL, NULL);
    Word rest[2] = {{.context = context}, {.context = context}};
    for (unsigned round = 0; round < 20000; round++) {
        Letter letters[2];
        Weight weights[2];
        for (size_t i = 0; i < 2; i++) {
            uint32_t name = (uint32_t)near_a_bound(NAME_BITS);
            letters[i] = (Letter){name, name >= LAMSTAR_W ? (uint32_t)near_a_bound(LIFT_BITS) : 0,
                                  near_a_bound(LEVEL_BITS)};
            ck_assert(weight_import(&monoid, (Span){&letters[i], 1}, &weights[i]));
        }
        Residuals found;
        Product product = weight_stable_form(&monoid, weights[0], weights[1], &found);
        ck_assert_int_eq(product, word_stable_form((Span){&letters[0], 1}, (Span){&letters[1], 1},
                                                   &rest[0], &rest[1]));
        if (product == LAMSTAR_STABLE) {
            expect_same(&monoid, found.a, &rest[0]);
            expect_same(&monoid, found.b, &rest[1]);
        }
    }
    word_destroy(&rest[0]);
    word_destroy(&rest[1]);
    monoid_destroy(&monoid);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, expressions_have_the_known_stable_forms, 0, COUNT_OF(cases));
    tcase_add_loop_test(tests, the_laws_hold, 0, COUNT_OF(laws));
    tcase_add_test(tests, products_inverses_and_boxes_distribute_over_sums);
    tcase_add_test(tests, the_merge_pass_agrees_with_the_rules_applied_one_by_one);
    tcase_add_test(tests, long_words_and_deep_nesting_have_no_cap);
    tcase_add_test(tests, inline_weights_agree_with_words_at_the_bounds_of_their_fields);
}
