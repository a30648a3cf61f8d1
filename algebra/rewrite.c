/* Any expression to a sum of stable forms. A term of the result is one way through the marks, which
 * takes one term of each sum that it comes to. The product so far is kept as a b*, and multiplied
 * by each run of positive or of inverted letters in turn. */
#include "algebra/expression.h"
#include "algebra/form.h"
#include "base/excerpt.h"

#include <string.h>

/* A sum with terms that are still to be tried, and the product before it. */
typedef struct {
    size_t bound; /* before the next of them */
    bool backwards;
    size_t letters, a_length; /* where the two words of that product are among those kept */
} Choice;

typedef struct {
    Context *context;
    const Mark *marks;
    Form form;
    Word run;
    bool run_is_inverted;
    size_t place;
    bool backwards; /* (ab)* = b*a*, so an inverted group is read from its end */
    ARRAY(Choice) choices;
    Word kept;
} Rewriter;

static bool end_run(Rewriter *self) {
    Letter *letters = self->run.letters.at;
    size_t count = self->run.letters.count;
    for (size_t i = 0; self->run_is_inverted && i < count / 2; i++) {
        Letter first = letters[i];
        letters[i] = letters[count - 1 - i];
        letters[count - 1 - i] = first;
    }
    self->run.letters.count = 0;
    return !count || form_multiply(&self->form, (Span){letters, count}, self->run_is_inverted);
}

static bool take_letter(Rewriter *self, Mark mark) {
    bool is_inverted = mark.inverted != self->backwards;
    if (is_inverted != self->run_is_inverted && !end_run(self))
        return false;
    self->run_is_inverted = is_inverted;
    return word_append(&self->run, mark.letter);
}

/* Goes into the term after a bound, and keeps the choice of the next if there is one. */
static bool enter_term(Rewriter *self, size_t bound) {
    size_t next = self->marks[bound].next;
    self->place = self->backwards ? next : bound;
    if (self->marks[next].kind != MARK_PLUS)
        return true;
    if (!end_run(self))
        return false;
    return self->form.is_zero ||
           (ARRAY_PUSH(self->context, self->choices,
                       (Choice){next, self->backwards, self->kept.letters.count,
                                self->form.a.letters.count}) &&
            word_append_all(&self->kept, word_span(&self->form.a)) &&
            word_append_all(&self->kept, word_span(&self->form.b)));
}

static bool take_bound(Rewriter *self, Mark mark) {
    Mark open = self->marks[mark.open];
    bool enters = mark.kind == (self->backwards ? MARK_CLOSE : MARK_OPEN);
    self->backwards ^= open.inverted;
    if (enters)
        return enter_term(self, mark.open);
    self->place = self->backwards ? mark.open : open.previous;
    return true;
}

static bool follow_way(Rewriter *self) {
    for (bool going = true; going;) {
        self->place += self->backwards ? SIZE_MAX : 1;
        Mark mark = self->marks[self->place];
        self->form.is_zero |= mark.kind == MARK_ZERO;
        if (self->form.is_zero || (mark.kind > MARK_OPEN && !mark.open))
            return end_run(self);
        going = mark.kind == MARK_LETTER ? take_letter(self, mark) : take_bound(self, mark);
    }
    return false;
}

bool expression_flatten(const Expression *expression, Word *letters, bool *is_positive) {
    Rewriter self = {.marks = expression->at, .place = 1};
    bool going = true;
    *is_positive = true;
    for (size_t i = 0; i < expression->count; i++)
        *is_positive &= self.marks[i].kind != MARK_ZERO && self.marks[i].kind != MARK_PLUS;
    for (; going && *is_positive && self.place + 1 < expression->count;
         self.place += self.backwards ? SIZE_MAX : 1) {
        Mark mark = self.marks[self.place];
        *is_positive = mark.kind != MARK_LETTER || mark.inverted == self.backwards;
        going =
            mark.kind == MARK_LETTER ? word_append(letters, mark.letter) : take_bound(&self, mark);
    }
    return going;
}

static bool take_next_choice(Rewriter *self) {
    Choice choice = ARRAY_POP(self->choices);
    Span words = span_after(word_span(&self->kept), choice.letters);
    self->kept.letters.count = choice.letters;
    self->backwards = choice.backwards;
    return context_poll(self->context) &&
           form_set(&self->form, (Span){words.letters, choice.a_length},
                    span_after(words, choice.a_length)) &&
           enter_term(self, choice.bound);
}

static bool rewrite(Rewriter *self, lamstar_form_fn *take, void *user) {
    for (bool going = enter_term(self, 0); going && follow_way(self);
         going = take_next_choice(self)) {
        if (!self->form.is_zero)
            take(user, word_span(&self->form.a), word_span(&self->form.b));
        if (!self->choices.count)
            return true;
    }
    return false;
}

lamstar_status lamstar_algebra_parse(lamstar_context *context, const char *origin,
                                     const char *expression, lamstar_form_fn *take, void *user) {
    Expression parsed = {0};
    excerpts_keep(context, (Position){origin, 1, 1}, expression, strlen(expression));
    bool done = expression_parse(context, expression, (Position){origin, 1, 1}, &parsed);
    Rewriter self = {context, parsed.at, form_one(context), .run.context = context,
                     .kept.context = context};
    done = done && rewrite(&self, take, user);
    form_destroy(&self.form);
    MEMORY_FREE_ALL(context, parsed.at, self.run.letters.at, self.kept.letters.at, self.choices.at);
    return status_of(context, done);
}

lamstar_status lamstar_algebra_stable_form(lamstar_context *context, lamstar_weight a,
                                           lamstar_weight b, lamstar_form_fn *take, void *user) {
    Form form = form_one(context);
    bool done = form_multiply(&form, b, true) && form_multiply(&form, a, false);
    if (done && !form.is_zero)
        take(user, word_span(&form.a), word_span(&form.b));
    form_destroy(&form);
    return status_of(context, done);
}

lamstar_status lamstar_algebra_rewrite(lamstar_context *context, const char *origin,
                                       const char *expression, lamstar_write_fn *write,
                                       void *user) {
    Output out;
    SumPrinter printer = {.out = &out};
    output_open(&out, context, write, user);
    lamstar_status status =
        lamstar_algebra_parse(context, origin, expression, sum_print_term, &printer);
    sum_print_end(&printer);
    return status ? status : status_of(context, output_flush(&out));
}
