#include "core/term.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

bool term_init(Term *term, Context *context) {
    *term = (Term){.context = context};
    return ARRAY_PUSH(context, term->nodes, (TermNode){.kind = TERM_CUT});
}

#define COPY_ARRAY(context, copy, original)                                                        \
    (!(original).count ||                                                                          \
     (ARRAY_RESERVE(context, copy, (original).count) &&                                            \
      memcpy((copy).at, (original).at, ((copy).count = (original).count) * sizeof *(copy).at)))

bool term_init_copy(Term *term, Context *context, const Term *original) {
    *term = (Term){context, .root = original->root, .has_data = original->has_data,
                   .is_partial = original->is_partial};
    return COPY_ARRAY(context, term->nodes, original->nodes) &&
           COPY_ARRAY(context, term->details, original->details) &&
           COPY_ARRAY(context, term->sites, original->sites) &&
           COPY_ARRAY(context, term->uses, original->uses) &&
           COPY_ARRAY(context, term->namings, original->namings) &&
           COPY_ARRAY(context, term->spellings, original->spellings) &&
           symbols_copy(context, &term->used_names, &original->used_names) &&
           symbols_copy(context, &term->files, &original->files) &&
           symbols_copy(context, &term->free_names, &original->free_names) &&
           symbols_copy(context, &term->constructors, &original->constructors);
}

TermRef term_graft(Term *term, const Term *other) {
    TermRef shift = (TermRef)term->nodes.count - 1;
    if (!term_reserve(term, other->nodes.count))
        return 0;
    for (size_t at = 1; at < other->nodes.count; at++) {
        TermNode node = other->nodes.at[at];
        if (node.kind == TERM_CONSTANT || node.kind == TERM_OPERATOR) {
            Detail detail = other->details.at[node.detail];
            detail.site = (Site){0};
            if (!term_leaf(term, node.kind, detail))
                return 0;
            continue;
        }
        node.body += shift;
        node.argument += node.kind == TERM_APPLY ? shift : 0;
        term->nodes.at[term->nodes.count++] = node;
    }
    return other->root + shift;
}

void term_destroy(Term *term) {
    MEMORY_FREE_ALL(term->context, term->nodes.at, term->details.at, term->sites.at, term->uses.at,
                    term->namings.at, term->spellings.at);
    symbols_destroy(term->context, &term->used_names);
    symbols_destroy(term->context, &term->files);
    symbols_destroy(term->context, &term->constructors);
    symbols_destroy(term->context, &term->free_names);
}

bool term_grow(Term *term, uint64_t nodes) {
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

bool term_name(Term *term, Naming naming, const char *spelling) {
    naming.start = term->spellings.count;
    const char *end = naming.is_hidden && *spelling ? "'" : "";
    return text_append(term->context, &term->spellings, spelling, strlen(spelling)) &&
           text_append(term->context, &term->spellings, end, strlen(end) + 1) &&
           ARRAY_PUSH(term->context, term->namings, naming);
}

Naming term_naming(const Term *term, TermRef binder) {
    for (size_t low = 0, high = term->namings.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (term->namings.at[middle].binder == binder)
            return term->namings.at[middle];
        if (term->namings.at[middle].binder < binder)
            low = middle + 1;
        else
            high = middle;
    }
    return (Naming){0};
}

TermRef term_let_binder(const Term *term, TermRef at) {
    TermNode node = term->nodes.at[at];
    return node.kind == TERM_APPLY && term_naming(term, node.function).kind == NAMES_LET
               ? node.function
               : 0;
}

TermRef term_fixed_function(const Term *term, TermRef at) {
    const TermNode *nodes = term->nodes.at;
    if (nodes[at].kind != TERM_APPLY || nodes[nodes[at].argument].kind != TERM_LAMBDA)
        return 0;
    TermNode call = nodes[nodes[nodes[at].argument].body];
    return call.kind == TERM_APPLY && term_naming(term, call.function).kind == NAMES_ITSELF
               ? call.function
               : 0;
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
        if (!ARRAY_PUSH(term->context, term->sites, (Site){0}))
            return false;
    term->sites.at[application] = site;
    return true;
}

bool term_set_use(Term *term, TermRef binder, Use use) {
    while (term->uses.count <= binder)
        if (!ARRAY_PUSH(term->context, term->uses, (Use){0}))
            return false;
    term->uses.at[binder] = use;
    return true;
}

const Site *term_site(const Term *term, TermRef application) {
    static const Site nowhere = {0};
    return application < term->sites.count ? &term->sites.at[application] : &nowhere;
}

bool term_check_whole(const Term *term, Context *context) {
    return !term->is_partial ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "this result has a cut or a <function> in it, so it cannot be evaluated again");
}

const char *term_leaf_spelling(const Term *term, TermNode leaf, char room[LEAF_SPELLING_CAPACITY]) {
    if (leaf.kind == TERM_FREE)
        return symbols_spelling(&term->free_names, leaf.name);
    if (leaf.kind == TERM_OPAQUE)
        return "<function>";
    const Detail *detail = &term->details.at[leaf.detail];
    if (leaf.kind == TERM_OPERATOR)
        return detail->primitive ? detail->primitive->name : operator_name(detail->op);
    if (detail->value.kind != VALUE_INTEGER)
        return detail->value.kind == VALUE_NIL ? "[]" : detail->value.number ? "true" : "false";
    snprintf(room, LEAF_SPELLING_CAPACITY, "%" PRId64, detail->value.number);
    return room;
}

bool fail_not_a_numeral(Context *context, bool is_cut) {
    return is_cut ? FAIL(context, LAMSTAR_LIMIT, "the result is cut short; raise --max-size")
                  : FAIL(context, LAMSTAR_FAILED,
                         "the result is not a Church numeral; --print term shows it");
}

static bool is_variable_of(TermNode node, TermRef binder) {
    return node.kind == TERM_BOUND && node.binder == binder;
}

bool term_numeral_value(const Term *term, Context *context, uint64_t *value) {
    const TermNode *nodes = term->nodes.at;
    TermRef binders[2] = {0};
    size_t lambdas = 0;
    TermRef at = term->root;
    for (; lambdas < 2 && nodes[at].kind == TERM_LAMBDA; at = nodes[at].body)
        binders[lambdas++] = at;
    for (*value = 0; lambdas == 2 && nodes[at].kind == TERM_APPLY &&
                     is_variable_of(nodes[nodes[at].function], binders[0]);
         ++*value)
        at = nodes[at].argument;
    return (lambdas == 2 && is_variable_of(nodes[at], binders[1])) ||
           fail_not_a_numeral(context, nodes[at].kind == TERM_CUT);
}
