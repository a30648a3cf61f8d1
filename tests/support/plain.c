#include "tests/support/plain.h"

#include <setjmp.h>

typedef struct Plain {
    enum { BOUND, FREE, LAMBDA, APPLY } kind;
    unsigned index;
    const struct Plain *left, *right;
} Plain;

/* The arena is the fuel: reduction gives up when it is full. */
static Plain arena[20000];
static size_t arena_used;
static jmp_buf out_of_fuel;

static const Plain *make(Plain node) {
    if (arena_used == COUNT_OF(arena))
        longjmp(out_of_fuel, 1);
    arena[arena_used] = node;
    return &arena[arena_used++];
}

static const Plain *bound(unsigned index) {
    return make((Plain){.kind = BOUND, .index = index});
}

static const Plain *lambda(const Plain *body) {
    return make((Plain){.kind = LAMBDA, .left = body});
}

static const Plain *apply(const Plain *function, const Plain *argument) {
    return make((Plain){.kind = APPLY, .left = function, .right = argument});
}

static const Plain *shift(const Plain *term, unsigned by, unsigned from) {
    if (term->kind == LAMBDA)
        return lambda(shift(term->left, by, from + 1));
    if (term->kind == APPLY)
        return apply(shift(term->left, by, from), shift(term->right, by, from));
    return term->kind == BOUND && term->index >= from ? bound(term->index + by) : term;
}

static const Plain *substitute(const Plain *term, unsigned index, const Plain *value) {
    if (term->kind == LAMBDA)
        return lambda(substitute(term->left, index + 1, value));
    if (term->kind == APPLY)
        return apply(substitute(term->left, index, value), substitute(term->right, index, value));
    if (term->kind == FREE || term->index < index)
        return term;
    return term->index == index ? shift(value, index, 0) : bound(term->index - 1);
}

static const Plain *weak_head(const Plain *term) {
    while (term->kind == APPLY) {
        const Plain *function = weak_head(term->left);
        if (function->kind != LAMBDA)
            return function == term->left ? term : apply(function, term->right);
        term = substitute(function->left, 0, term->right);
    }
    return term;
}

static const Plain *normalise(const Plain *term) {
    term = weak_head(term);
    if (term->kind == LAMBDA)
        return lambda(normalise(term->left));
    return term->kind == APPLY ? apply(normalise(term->left), normalise(term->right)) : term;
}

static void print(Buffer *out, const Plain *term, unsigned depth, bool named, bool bracketed) {
    buffer_repeat(out, "(", bracketed);
    if (term->kind == FREE) {
        buffer_add(out, "%c", "xyk"[term->index]);
    } else if (term->kind == BOUND) {
        buffer_add(out, named ? "v%u" : "%u", named ? depth - 1 - term->index : term->index);
    } else if (term->kind == LAMBDA) {
        buffer_add(out, named ? "\\v%u." : "\\.", depth);
        print(out, term->left, depth + 1, named, false);
    } else {
        print(out, term->left, depth, named, term->left->kind == LAMBDA);
        buffer_add(out, " ");
        print(out, term->right, depth, named, term->right->kind >= LAMBDA);
    }
    buffer_repeat(out, ")", bracketed);
}

/* Near binders are likelier, which makes for more copying. */
static const Plain *random_variable(unsigned depth) {
    if (!depth || random_below(12) == 0)
        return make((Plain){.kind = FREE, .index = random_below(3)});
    return bound(random_below(1 + random_below(depth)));
}

static const Plain *random_term(unsigned size, unsigned depth) {
    if (size <= 1)
        return random_variable(depth);
    unsigned choice = random_below(10);
    if (size == 2 || choice < (depth ? 3U : 1U))
        return lambda(random_term(size - 1, depth + 1));
    unsigned left = 1 + random_below(size - 2);
    const Plain *function =
        choice < 7 ? lambda(random_term(left, depth + 1)) : random_term(left, depth);
    return apply(function, random_term(size - 1 - left, depth));
}

/* Runs of λs and of arguments are sometimes longer than the encoder leaves in one word. */
static const Plain *random_nest(unsigned levels, unsigned depth) {
    if (!levels)
        return random_variable(depth);
    unsigned lambdas = random_below(random_below(25) ? 3 : 40);
    unsigned arguments = 1 + random_below(random_below(25) ? 3 : 40);
    unsigned deep = random_below(arguments);
    const Plain *term =
        random_below(2) ? bound(random_below(depth + lambdas)) : random_variable(depth + lambdas);
    for (unsigned i = 0; i < arguments; i++)
        term = apply(term, random_nest(i == deep ? levels - 1 : 0, depth + lambdas));
    while (lambdas--)
        term = lambda(term);
    return term;
}

static const Plain *random_deep_term(unsigned levels, unsigned depth) {
    const Plain *twice = lambda(lambda(apply(bound(1), apply(bound(1), bound(0)))));
    const Plain *body = lambda(random_nest(levels, depth + 2));
    return lambda(apply(apply(twice, body), bound(0)));
}

static const Plain *self_applied(const Plain *body) {
    return apply(lambda(body), lambda(body));
}

static const Plain *scott_numeral(unsigned number) {
    const Plain *term = lambda(lambda(bound(1)));
    while (number--)
        term = lambda(lambda(apply(bound(0), term)));
    return term;
}

/* Y (\f n. n BASE (\m. (\r s. STEP) (f m) (f m))) NUMERAL, or (\o. TERM) Ω, or an application. */
static const Plain *random_recursion(unsigned size, unsigned depth) {
    unsigned choice = random_below(5);
    if (size < 8)
        return random_term(size, depth);
    if (choice == 0) {
        const Plain *term = shift(random_recursion(size - 4, depth), 1, 0);
        return apply(lambda(term), self_applied(apply(bound(0), bound(0))));
    }
    if (choice == 1)
        return apply(lambda(random_term(size / 3, depth + 1)), random_recursion(size / 2, depth));
    const Plain *y = lambda(self_applied(apply(bound(1), apply(bound(0), bound(0)))));
    const Plain *call = apply(bound(2), bound(0));
    const Plain *step = shift(lambda(lambda(random_recursion(size / 3, depth + 2))), 3, 0);
    const Plain *base = shift(random_term(size / 4, depth), 2, 0);
    const Plain *body = apply(apply(bound(0), base), lambda(apply(apply(step, call), call)));
    return apply(apply(y, lambda(lambda(body))), scott_numeral(random_below(4)));
}

static const Plain *church_numeral(unsigned number) {
    const Plain *term = bound(0);
    while (number--)
        term = apply(bound(1), term);
    return lambda(lambda(term));
}

static const Plain *random_combinator(void) {
    const Plain *composed = apply(bound(2), apply(bound(1), bound(0)));
    const Plain *chained = apply(bound(1), apply(apply(bound(2), bound(1)), bound(0)));
    const Plain *swapped = apply(apply(bound(2), bound(0)), bound(1));
    switch (random_below(10)) {
    case 0:
    case 1:
        return lambda(apply(bound(0), bound(0)));
    case 2:
        return lambda(
            lambda(lambda((const Plain *[]){composed, chained, swapped}[random_below(3)])));
    case 3:
        return church_numeral(random_below(4));
    case 4:
        return random_term(2 + random_below(8), 0);
    default:
        return church_numeral(2);
    }
}

/* Many of its redexes are lets of a combinator, which a certificate may copy. */
static const Plain *random_tower(unsigned size, unsigned depth) {
    if (size <= 1)
        return depth && random_below(3) ? random_variable(depth) : random_combinator();
    unsigned left = 1 + random_below(size - 1);
    switch (random_below(6)) {
    case 0:
        return lambda(random_tower(size - 1, depth + 1));
    case 1:
        return apply(lambda(random_tower(size - 1, depth + 1)), random_combinator());
    case 2:
        return apply(lambda(random_tower(left, depth + 1)), random_tower(size - left, depth));
    default:
        return apply(random_tower(left, depth), random_tower(size - left, depth));
    }
}

static const char GIVES_UP[] = "the plain normaliser has found no normal form";
enum { MOST_GIVEN_UP = 50 };

static bool write_case(const Plain *(*generate)(unsigned, unsigned), unsigned size, Buffer *term,
                       Buffer *normal_form) {
    buffer_clear(term);
    buffer_clear(normal_form);
    arena_used = 0;
    if (setjmp(out_of_fuel))
        return !skips(true, GIVES_UP, MOST_GIVEN_UP);
    const Plain *plain = generate(size, 0);
    print(term, plain, 0, true, false);
    print(normal_form, normalise(plain), 0, false, false);
    return !skips(false, GIVES_UP, MOST_GIVEN_UP);
}

bool plain_random_case(unsigned size, Buffer *term, Buffer *normal_form) {
    return write_case(random_term, size, term, normal_form);
}

bool plain_deep_case(unsigned depth, Buffer *term, Buffer *normal_form) {
    return write_case(random_deep_term, depth, term, normal_form);
}

bool plain_recursive_case(unsigned size, Buffer *term, Buffer *normal_form) {
    return write_case(random_recursion, size, term, normal_form);
}

bool plain_tower_case(unsigned size, Buffer *term, Buffer *normal_form) {
    return write_case(random_tower, size, term, normal_form);
}

void plain_tower(unsigned size, Buffer *term) {
    buffer_clear(term);
    arena_used = 0;
    print(term, random_tower(size, 0), 0, true, false);
}

static const Plain *close_over(const Plain *term, unsigned depth) {
    if (term->kind == LAMBDA)
        return lambda(close_over(term->left, depth + 1));
    if (term->kind == APPLY)
        return apply(close_over(term->left, depth), close_over(term->right, depth));
    return term->kind == FREE ? bound(depth) : term;
}

static void print_with_data(Buffer *out, const Plain *term, unsigned depth) {
    static const char *const wrappers[][2] = {
        {"(if 1 < 2 then ", " else 0)"},
        {"(head(tail([0, ", "])))"},
        {"(rec f = \\n.if n == 0 then ", " else (f n-1) 2)"},
        {"(let g = rec f = \\n.if n == 0 then ",
         " else (f n-1) in (\\p.(p \\a.(p \\b.(b 1))) \\y.(y g)))"},
        {"(", ")"}};
    const char *const *wrapper = wrappers[depth && random_below(6) ? 4 : random_below(4)];
    buffer_add(out, "%s(", wrapper[0]);
    if (term->kind == BOUND) {
        buffer_add(out, "v%u", depth - 1 - term->index);
    } else if (term->kind == LAMBDA) {
        buffer_add(out, "\\v%u.", depth);
        print_with_data(out, term->left, depth + 1);
    } else {
        print_with_data(out, term->left, depth);
        buffer_add(out, " ");
        print_with_data(out, term->right, depth);
    }
    buffer_add(out, ")%s", wrapper[1]);
}

static const Plain *latest_closed_term;

static const Plain *random_closed_term(unsigned size, unsigned depth) {
    const Plain *term =
        random_below(2) ? random_term(size, depth) : random_tower(1 + size / 5, depth);
    return latest_closed_term = lambda(close_over(term, 0));
}

bool plain_case_with_data(unsigned size, Buffer *term, Buffer *normal_form) {
    if (!write_case(random_closed_term, size, term, normal_form))
        return false;
    buffer_clear(term);
    print_with_data(term, latest_closed_term, 0);
    return true;
}
