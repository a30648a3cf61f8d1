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

static void print_stable_form(Output *out, Span a, Span b) {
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
    Word empty = {.context = context};
    Rewriter self = {false, empty, empty, empty, empty, empty};
    Expression parsed = {0};
    excerpts_keep(context, (Position){origin, 1, 1}, expression, strlen(expression));
    bool done = expression_parse(context, expression, (Position){origin, 1, 1}, &parsed) &&
                rewrite(&self, &parsed);
    if (done) {
        Output out;
        output_open(&out, context, write, user);
        if (self.zero)
            output_char(&out, '0');
        else
            print_stable_form(&out, word_span(&self.a), word_span(&self.b));
        done = output_flush(&out);
    }
    Word *words[] = {&self.a, &self.b, &self.run, &self.run_residual, &self.b_residual};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        word_destroy(words[i]);
    memory_free(context, parsed.factors.at);
    return status_of(context, done);
}
