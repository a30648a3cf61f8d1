#include "algebra/form.h"

Form form_one(Context *context) {
    Word empty = {.context = context};
    return (Form){false, empty, empty, {empty, empty, empty}};
}

void form_destroy(Form *form) {
    word_destroy(&form->a);
    word_destroy(&form->b);
    for (size_t i = 0; i < COUNT_OF(form->scratch); i++)
        word_destroy(&form->scratch[i]);
}

bool form_set(Form *form, Span a, Span b) {
    form->is_zero = false;
    form->a.letters.count = form->b.letters.count = 0;
    return word_append_all(&form->a, a) && word_append_all(&form->b, b);
}

static void swap(Word *one, Word *other) {
    Word kept = *one;
    *one = *other;
    *other = kept;
}

/* a b* r* = a (rb)*, and a b* r = a r' b'*. */
bool form_multiply(Form *form, Span word, bool is_inverted) {
    Word *run = &form->scratch[0];
    run->letters.count = 0;
    for (size_t i = 0; !form->is_zero && i < word.length; i++)
        if (!context_poll(run->context) || !word_multiply(run, (Span){word.letters + i, 1}))
            return false;
    if (form->is_zero)
        return true;
    if (is_inverted) {
        swap(&form->b, run);
        return word_multiply(&form->b, word_span(run));
    }
    Product product =
        word_stable_form(word_span(run), word_span(&form->b), &form->scratch[1], &form->scratch[2]);
    form->is_zero = product == LAMSTAR_ZERO;
    if (product != LAMSTAR_STABLE)
        return form->is_zero;
    swap(&form->b, &form->scratch[2]);
    return word_multiply(&form->a, word_span(&form->scratch[1]));
}

void sum_print_term(void *printer, Span a, Span b) {
    SumPrinter *self = printer;
    output_string(self->out, self->has_terms ? " + " : "");
    self->has_terms = true;
    if (a.length || !b.length)
        word_print(self->out, a);
    if (!b.length)
        return;
    bool bare = b.length == 1 && b.letters[0].level == 0;
    output_string(self->out, a.length ? " " : "");
    output_string(self->out, bare ? "" : "(");
    word_print(self->out, b);
    output_string(self->out, bare ? "*" : ")*");
}

void sum_print_end(SumPrinter *printer) {
    output_string(printer->out, printer->has_terms ? "" : "0");
}
