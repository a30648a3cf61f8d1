#include "core/term.h"

#include <string.h>

bool term_init(Term *term, Context *context) {
    *term = (Term){.context = context};
    return ARRAY_PUSH(context, term->nodes, (TermNode){.kind = TERM_CUT});
}

void term_destroy(Term *term) {
    MEMORY_FREE_ALL(term->context, term->nodes.at, term->details.at, term->sites.at);
    symbols_destroy(term->context, &term->files);
    symbols_destroy(term->context, &term->free_names);
}

bool term_reserve(Term *term, uint64_t nodes) {
    if (nodes > UINT32_MAX - term->nodes.count)
        return FAIL(term->context, LAMSTAR_LIMIT,
                    "a term has more than 2^32 nodes; no option raises that");
    return ARRAY_RESERVE(term->context, term->nodes, nodes);
}

static TermRef add(Term *term, TermNode node) {
    if (!term_reserve(term, 1))
        return 0;
    term->nodes.at[term->nodes.count] = node;
    return (TermRef)term->nodes.count++;
}

TermRef term_bound(Term *term, TermRef binder) {
    return add(term, (TermNode){.kind = TERM_BOUND, .binder = binder});
}

TermRef term_free(Term *term, const char *name) {
    TermNode node = {.kind = TERM_FREE};
    if (!symbols_intern(term->context, &term->free_names, name, strlen(name), &node.name))
        return 0;
    return add(term, node);
}

TermRef term_lambda(Term *term) {
    return add(term, (TermNode){.kind = TERM_LAMBDA});
}

TermRef term_apply(Term *term, TermRef function, TermRef argument) {
    return add(term, (TermNode){.kind = TERM_APPLY, .function = function, .argument = argument});
}

TermRef term_numeral(Term *term, uint64_t value) {
    if (!term_reserve(term, value < UINT32_MAX ? value + 4 : value))
        return 0;
    TermRef outer = term_lambda(term);
    TermRef inner = term_lambda(term);
    TermRef step = term_bound(term, outer);
    TermRef body = term_bound(term, inner);
    for (unsigned rounds = 0; value; value--) {
        if (!context_tick(term->context, &rounds))
            return 0;
        body = term_apply(term, step, body);
    }
    term->nodes.at[outer].body = inner;
    term->nodes.at[inner].body = body;
    return outer;
}

/* (λx.x x) (λy.F (y y)), which mentions F only once. */
TermRef term_fix(Term *term, TermRef function) {
    if (!term_reserve(term, 8))
        return 0;
    TermRef halves[2];
    for (size_t i = 0; i < 2; i++) {
        halves[i] = term_lambda(term);
        TermRef self = term_bound(term, halves[i]);
        TermRef body = term_apply(term, self, self);
        body = i ? term_apply(term, function, body) : body;
        term->nodes.at[halves[i]].body = body;
    }
    return term_apply(term, halves[0], halves[1]);
}

TermRef term_leaf(Term *term, TermKind kind, Detail detail) {
    TermNode node = {.kind = kind, .detail = (uint32_t)term->details.count};
    term->has_data = true;
    return ARRAY_PUSH(term->context, term->details, detail) ? add(term, node) : 0;
}

bool term_operation(const Term *term, TermRef at, Operation *operation) {
    const TermNode *nodes = term->nodes.at;
    TermRef head = at;
    size_t count = 0;
    for (; nodes[head].kind == TERM_APPLY && count < LAMSTAR_MAX_ARITY; count++)
        head = nodes[head].function;
    if (nodes[head].kind != TERM_OPERATOR ||
        detail_arity(&term->details.at[nodes[head].detail]) != count)
        return false;
    operation->detail = &term->details.at[nodes[head].detail];
    for (operation->count = count; count; at = nodes[at].function)
        operation->operands[--count] = nodes[at].argument;
    return true;
}

bool term_is_immediate(const Term *term, Operator op, TermRef operand) {
    TermNode node = term->nodes.at[operand];
    Fault unused;
    return node.kind == TERM_CONSTANT && op != OPERATOR_CONS &&
           term->details.at[node.detail].value.kind == VALUE_INTEGER &&
           operator_accepts(op, VALUE_INTEGER, &unused);
}

bool term_set_site(Term *term, TermRef application, Site site) {
    while (term->sites.count <= application)
        if (!ARRAY_PUSH(term->context, term->sites, site))
            return false;
    return true;
}
