/* Any expression to its stable form: keep the product so far as ab*, and multiply it by each run
 * of positive or of inverted letters in turn. */
#include "algebra/expression.h"
#include "base/excerpt.h"

#include <string.h>

typedef struct {
    bool zero;
    Word a, b;
    Word run, run_residual, b_residual;
} Rewriter;

static void swap(Word *one, Word *other) {
    Word kept = *one;
    *one = *other;
    *other = kept;
}

/* a b* r = a r' b'* */
static bool multiply_by_run(Rewriter *self) {
    Product product = word_stable_form(word_span(&self->run), word_span(&self->b),
                                       &self->run_residual, &self->b_residual);
    self->zero = product == LAMSTAR_ZERO;
    if (product != LAMSTAR_STABLE)
        return self->zero;
    swap(&self->b, &self->b_residual);
    return word_multiply(&self->a, word_span(&self->run_residual));
}

/* a b* r* = a (rb)* */
static bool multiply_by_inverted_run(Rewriter *self) {
    swap(&self->b, &self->run);
    return word_multiply(&self->b, word_span(&self->run));
}

static bool rewrite(Rewriter *self, const Expression *expression) {
    const Factor *factors = expression->factors.at;
    size_t count = expression->factors.count;
    self->zero = expression->zero;
    for (size_t start = 0, end = 0; start < count && !self->zero; start = end) {
        bool inverted = factors[start].inverted;
        while (end < count && factors[end].inverted == inverted)
            end++;
        self->run.letters.count = 0;
        for (size_t i = 0; i < end - start; i++) {
            const Factor *factor = &factors[inverted ? end - 1 - i : start + i];
            if (!context_poll(self->run.context) ||
                !word_multiply(&self->run, (Span){&factor->letter, 1}))
                return false;
        }
        if (!(inverted ? multiply_by_inverted_run(self) : multiply_by_run(self)))
            return false;
    }
    return true;
}

static Rewriter rewriter_for(Context *context) {
    Word empty = {.context = context};
    return (Rewriter){false, empty, empty, empty, empty, empty};
}

static lamstar_status finish(Rewriter *self, bool is_done, lamstar_form_fn *take, void *user) {
    Context *context = self->a.context;
    Word *words[] = {&self->a, &self->b, &self->run, &self->run_residual, &self->b_residual};
    if (is_done && !self->zero)
        take(user, word_span(&self->a), word_span(&self->b));
    for (size_t i = 0; i < COUNT_OF(words); i++)
        word_destroy(words[i]);
    return status_of(context, is_done);
}

lamstar_status lamstar_algebra_parse(lamstar_context *context, const char *origin,
                                     const char *expression, lamstar_form_fn *take, void *user) {
    Rewriter self = rewriter_for(context);
    Expression parsed = {0};
    excerpts_keep(context, (Position){origin, 1, 1}, expression, strlen(expression));
    bool done = expression_parse(context, expression, (Position){origin, 1, 1}, &parsed) &&
                rewrite(&self, &parsed);
    memory_free(context, parsed.factors.at);
    return finish(&self, done, take, user);
}

lamstar_status lamstar_algebra_stable_form(lamstar_context *context, lamstar_weight a,
                                           lamstar_weight b, lamstar_form_fn *take, void *user) {
    Rewriter self = rewriter_for(context);
    return finish(
        &self, word_multiply(&self.b, b) && word_multiply(&self.run, a) && multiply_by_run(&self),
        take, user);
}

typedef struct {
    Output out;
    bool is_stable;
} Printing;

static void print_stable_form(void *user, Span a, Span b) {
    Output *out = &((Printing *)user)->out;
    ((Printing *)user)->is_stable = true;
    if (a.length || !b.length)
        word_print(out, a);
    if (!b.length)
        return;
    bool bare = b.length == 1 && b.letters[0].level == 0;
    output_string(out, a.length ? " " : "");
    output_string(out, bare ? "" : "(");
    word_print(out, b);
    output_string(out, bare ? "*" : ")*");
}

lamstar_status lamstar_algebra_rewrite(lamstar_context *context, const char *origin,
                                       const char *expression, lamstar_write_fn *write,
                                       void *user) {
    Printing printing;
    printing.is_stable = false;
    output_open(&printing.out, context, write, user);
    lamstar_status status =
        lamstar_algebra_parse(context, origin, expression, print_stable_form, &printing);
    output_string(&printing.out, printing.is_stable ? "" : "0");
    return status ? status : status_of(context, output_flush(&printing.out));
}
