/* The one term printer. A binder is named by its depth, from x, y, z, a, b, … w, x1, y1, …, less
 * the names that are free in the term. So equal terms print alike, whichever engine made them. */
#include "core/term.h"

#include <assert.h>
#include <stdio.h>

typedef struct {
    TermRef node; /* CLOSE stands for a closing parenthesis */
    uint32_t depth;
} Pending;

#define CLOSE UINT32_MAX

typedef struct {
    const Term *term;
    Output *out;
    bool nameless;
    uint32_t *depth_of;       /* each λ that has been printed */
    ARRAY(uint64_t) ordinals; /* of the name at each depth */
    ARRAY(Pending) pending;   /* arguments to come */
} Printer;

enum { NAME_CAPACITY = 24 };

static size_t spell(uint64_t ordinal, char name[NAME_CAPACITY]) {
    name[0] = "xyzabcdefghijklmnopqrstuvw"[ordinal % 26];
    if (ordinal < 26)
        return 1;
    return 1 + (size_t)snprintf(name + 1, NAME_CAPACITY - 1, "%lu", (unsigned long)(ordinal / 26));
}

static bool choose_name(Printer *self) {
    uint64_t ordinal = self->ordinals.count ? ARRAY_LAST(self->ordinals) + 1 : 0;
    char name[NAME_CAPACITY];
    Symbol clash = 0;
    while (symbols_find(&self->term->free_names, name, spell(ordinal, name), &clash))
        ordinal++;
    return ARRAY_PUSH(self->term->context, self->ordinals, ordinal);
}

static void print_name(Printer *self, uint32_t depth) {
    char name[NAME_CAPACITY];
    assert(depth < self->ordinals.count);
    output_bytes(self->out, name, spell(self->ordinals.at[depth], name));
}

static bool print_binder(Printer *self, TermRef lambda, uint32_t depth) {
    self->depth_of[lambda] = depth;
    output_char(self->out, '\\');
    if (!self->nameless) {
        if (depth == self->ordinals.count && !choose_name(self))
            return false;
        print_name(self, depth);
    }
    output_char(self->out, '.');
    return true;
}

/* Nothing after the cut is shown, but for the parentheses that are open. */
static void print_cut(Printer *self) {
    output_string(self->out, "...");
    while (self->pending.count)
        if (ARRAY_POP(self->pending).node == CLOSE)
            output_char(self->out, ')');
}

static void print_leaf(Printer *self, TermNode leaf, uint32_t depth) {
    if (leaf.kind == TERM_CUT)
        print_cut(self);
    else if (leaf.kind == TERM_FREE)
        output_string(self->out, symbols_spelling(&self->term->free_names, leaf.name));
    else if (self->nameless)
        output_number(self->out, depth - 1 - self->depth_of[leaf.binder]);
    else
        print_name(self, self->depth_of[leaf.binder]);
}

static bool open_parenthesis(Printer *self) {
    output_char(self->out, '(');
    return ARRAY_PUSH(self->term->context, self->pending, (Pending){.node = CLOSE});
}

/* Prints down to the leftmost leaf, and leaves the arguments on the way pending. */
static bool print_leftmost(Printer *self, Pending at) {
    const TermNode *nodes = self->term->nodes.at;
    for (;;) {
        TermNode node = nodes[at.node];
        if (node.kind == TERM_LAMBDA) {
            if (!print_binder(self, at.node, at.depth++))
                return false;
            at.node = node.body;
        } else if (node.kind == TERM_APPLY) {
            if (!ARRAY_PUSH(self->term->context, self->pending, (Pending){node.argument, at.depth}))
                return false;
            at.node = node.function;
            if (nodes[at.node].kind == TERM_LAMBDA && !open_parenthesis(self))
                return false;
        } else {
            print_leaf(self, node, at.depth);
            return true;
        }
    }
}

static bool print_all(Printer *self) {
    if (!print_leftmost(self, (Pending){self->term->root, 0}))
        return false;
    for (unsigned rounds = 0; self->pending.count;) {
        if (self->out->failed || !context_tick(self->term->context, &rounds))
            return false;
        Pending next = ARRAY_POP(self->pending);
        output_char(self->out, next.node == CLOSE ? ')' : ' ');
        if (next.node == CLOSE)
            continue;
        TermKind kind = self->term->nodes.at[next.node].kind;
        bool compound = kind == TERM_LAMBDA || kind == TERM_APPLY;
        if ((compound && !open_parenthesis(self)) || !print_leftmost(self, next))
            return false;
    }
    return true;
}

static bool print_term(const Term *term, bool nameless, Output *out) {
    Printer self = {.term = term, .out = out, .nameless = nameless};
    self.depth_of = memory_new(term->context, term->nodes.count * sizeof *self.depth_of);
    bool printed = self.depth_of && print_all(&self);
    memory_free(term->context, self.depth_of);
    memory_free(term->context, self.ordinals.at);
    memory_free(term->context, self.pending.at);
    return printed;
}

static bool is_variable_of(TermNode node, TermRef binder) {
    return node.kind == TERM_BOUND && node.binder == binder;
}

static bool print_numeral(const Term *term, Output *out) {
    const TermNode *nodes = term->nodes.at;
    TermRef binders[2] = {0};
    size_t lambdas = 0;
    TermRef at = term->root;
    for (; lambdas < 2 && nodes[at].kind == TERM_LAMBDA; at = nodes[at].body)
        binders[lambdas++] = at;
    uint64_t value = 0;
    while (lambdas == 2 && nodes[at].kind == TERM_APPLY &&
           is_variable_of(nodes[nodes[at].function], binders[0])) {
        at = nodes[at].argument;
        value++;
    }
    if (nodes[at].kind == TERM_CUT)
        return FAIL(term->context, LAMSTAR_LIMIT, "the result is cut short; raise --max-size");
    if (lambdas < 2 || !is_variable_of(nodes[at], binders[1]))
        return FAIL(term->context, LAMSTAR_FAILED,
                    "the result is not a Church numeral; --print term shows it");
    output_number(out, value);
    return true;
}

bool term_print(const Term *term, int format, Output *out) {
    if (!(format == PRINT_NAT ? print_numeral(term, out)
                              : print_term(term, format == PRINT_DEBRUIJN, out)))
        return false;
    output_char(out, '\n');
    return output_flush(out);
}
