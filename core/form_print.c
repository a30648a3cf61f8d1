/* Prints a pure term. A binder is named by its level, from x, y, z, a, b, … w, x1, y1, …, less the
 * names that are free in the term. So equal terms print alike, whichever engine made them. */
#include "core/printer.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

/* An application whose arguments are being printed. */
typedef struct {
    uint32_t arguments; /* that are still to begin */
    uint32_t level;
    uint64_t closers; /* the parentheses that close after its last argument */
} Open;

typedef struct {
    Context *context;
    const Result *result;
    Output *out;
    bool is_nameless;
    Map occurs;               /* the free variables of this form */
    ARRAY(uint64_t) ordinals; /* of the name at each level */
    ARRAY(Open) open;
    uint32_t level;
    uint64_t closers; /* the parentheses that close after the part in hand */
} FormPrinter;

size_t binder_spelling(uint64_t ordinal, char name[BINDER_NAME_CAPACITY]) {
    name[0] = "xyzabcdefghijklmnopqrstuvw"[ordinal % 26];
    if (ordinal < 26)
        return 1;
    return 1 + (size_t)snprintf(name + 1, BINDER_NAME_CAPACITY - 1, "%lu",
                                (unsigned long)(ordinal / 26));
}

static bool choose_name(FormPrinter *self) {
    uint64_t ordinal = self->ordinals.count ? ARRAY_LAST(self->ordinals) + 1 : 0;
    char name[BINDER_NAME_CAPACITY];
    Symbol clash = 0;
    while (self->occurs.count &&
           symbols_find(self->result->variables, name, binder_spelling(ordinal, name), &clash) &&
           map_get(&self->occurs, clash))
        ordinal++;
    return ARRAY_PUSH(self->context, self->ordinals, ordinal);
}

static void print_name(FormPrinter *self, uint64_t level) {
    char name[BINDER_NAME_CAPACITY];
    assert(level < self->ordinals.count);
    output_bytes(self->out, name, binder_spelling(self->ordinals.at[level], name));
}

static bool print_binder(FormPrinter *self) {
    output_char(self->out, '\\');
    if (!self->is_nameless) {
        if (self->level == self->ordinals.count && !choose_name(self))
            return false;
        print_name(self, self->level);
    }
    output_char(self->out, '.');
    self->level++;
    return true;
}

static void print_variable(FormPrinter *self, Event variable) {
    if (variable.kind == EVENT_FREE)
        output_string(self->out, event_name(self->result, variable));
    else if (self->is_nameless)
        output_number(self->out, self->level - 1 - (uint64_t)variable.number);
    else
        print_name(self, (uint64_t)variable.number);
}

static void open_parenthesis(FormPrinter *self) {
    output_char(self->out, '(');
    self->closers++;
}

static void close_parentheses(FormPrinter *self) {
    for (; self->closers; self->closers--)
        output_char(self->out, ')');
}

static bool open_application(FormPrinter *self, uint32_t arguments) {
    Open open = {arguments, self->level, self->closers};
    self->closers = 0;
    return ARRAY_PUSH(self->context, self->open, open);
}

/* The last argument takes over from its application, so a numeral needs no stack. */
static void begin_argument(FormPrinter *self, Event argument) {
    Open *open = &ARRAY_LAST(self->open);
    self->level = open->level;
    if (!--open->arguments)
        self->closers = ARRAY_POP(self->open).closers;
    output_char(self->out, ' ');
    if (argument.parts)
        open_parenthesis(self);
}

/* Nothing after a cut is shown, but for the parentheses that are open. */
static void print_cut(FormPrinter *self) {
    output_string(self->out, "...");
    while (self->open.count)
        self->closers += ARRAY_POP(self->open).closers;
    close_parentheses(self);
}

static bool print_event(FormPrinter *self, const Event *event) {
    switch (event->kind) {
    case EVENT_LAMBDA:
        return print_binder(self);
    case EVENT_CUT:
        print_cut(self);
        return true;
    case EVENT_REDEX:
        if (!open_application(self, event->parts - 1))
            return false;
        if (event[1].kind == EVENT_LAMBDA)
            open_parenthesis(self);
        return true;
    default:
        print_variable(self, *event);
        if (event->parts && !open_application(self, event->parts))
            return false;
        close_parentheses(self);
        if (self->open.count)
            begin_argument(self, event[1]);
        return true;
    }
}

static bool print_numeral(const Result *result, const Event *form, size_t count, Output *out) {
    uint64_t value = 0;
    const Event *end = form_read_numeral(form, &value);
    if (!end) {
        output_number(out, value);
        return true;
    }
    Reduced reduced;
    bool is_near =
        form_reduce_eta(result, form, count, &reduced) && reduced_is_numeral(&reduced, &value);
    reduced_destroy(&reduced);
    fail_not_a_numeral(result->context, end->kind == EVENT_CUT);
    if (is_near)
        error_append(result->context, "; it is %" PRIu64 " only up to η", value);
    return false;
}

static bool check_closed(const Result *result, const Event *form, size_t count) {
    for (const Event *event = form; event < form + count; event++) {
        if (event->kind == EVENT_CUT)
            return fail_not_a_numeral(result->context, true);
        if (event->kind == EVENT_FREE)
            return FAIL(result->context, LAMSTAR_FAILED,
                        "binary λ-calculus has no free variables, and the result has '%.80s'",
                        event_name(result, *event));
    }
    return true;
}

/* A λ is 00, an application 01, and the variable of the nth λ around it n ones and a 0. Each part
 * that is still to come has its level in `open`. */
static bool print_bits(FormPrinter *self, const Event *event) {
    bool is_lambda = event->kind == EVENT_LAMBDA;
    for (uint32_t i = event->kind == EVENT_REDEX; i < event->parts; i++)
        output_string(self->out, is_lambda ? "00" : "01");
    if (event->kind == EVENT_BOUND) {
        for (int64_t level = event->number; level < self->level; level++)
            output_char(self->out, '1');
        output_char(self->out, '0');
    }
    if (event->parts && !ARRAY_PUSH(self->context, self->open,
                                    (Open){event->parts, .level = self->level + is_lambda}))
        return false;
    if (self->open.count) {
        self->level = ARRAY_LAST(self->open).level;
        self->open.count -= !--ARRAY_LAST(self->open).arguments;
    }
    return true;
}

bool form_print(const Result *result, const Event *form, size_t count, int format, Output *out) {
    Context *context = out->context;
    if (format == PRINT_NAT)
        return print_numeral(result, form, count, out);
    FormPrinter self = {context, result, out, .is_nameless = format == PRINT_DEBRUIJN};
    bool going = format != PRINT_BLC || check_closed(result, form, count);
    unsigned rounds = 0;
    for (size_t i = 0; going && result->variables && result->variables->entries.count && i < count;
         i++)
        going = form[i].kind != EVENT_FREE ||
                map_set(context, &self.occurs, (uint64_t)form[i].number, true);
    for (size_t i = 0; going && i < count; i++)
        going = !out->failed && context_tick(context, &rounds) &&
                (format == PRINT_BLC ? print_bits : print_event)(&self, form + i);
    map_destroy(context, &self.occurs);
    MEMORY_FREE_ALL(context, self.ordinals.at, self.open.at);
    return going;
}
