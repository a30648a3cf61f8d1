/* Looking inside a term, and printing it. */
#include "api/api.h"
#include "core/printer.h"

void lamstar_term_destroy(lamstar_term *term) {
    lamstar_job_destroy((Job *)term);
}

const lamstar_job *lamstar_term_job(const lamstar_term *term) {
    return &term->job;
}

const lamstar_term *lamstar_job_term(const lamstar_job *job) {
    return job_has_term(job) ? (const lamstar_term *)job : NULL;
}

lamstar_status lamstar_term_print(lamstar_context *context, const lamstar_term *term,
                                  lamstar_write_fn *write, void *user) {
    Output out;
    output_open(&out, context, write, user);
    return status_of(context, term_print(&term->job.term, context->settings.output.print, &out));
}

lamstar_status lamstar_term_numeral(lamstar_context *context, const lamstar_term *term,
                                    uint64_t *value) {
    return status_of(context, term_numeral_value(&term->job.term, context, value));
}

/* A part as callers see it, to whom an operator and its applications are one part. */
typedef struct {
    lamstar_part_kind kind;
    const char *name;
    int64_t number;
    TermRef binder;
    Operation children; /* for a constructor, `operands[1]` is the list of them */
} View;

static bool is_cell(const Term *term, TermRef at, Operation *cell) {
    return term_operation(term, at, cell) && cell->detail->op == OPERATOR_CONS;
}

static View view_of_operation(const Term *term, Operation operation) {
    const Detail *detail = operation.detail;
    TermNode first = term->nodes.at[operation.operands[0]];
    if (detail->op != OPERATOR_CONS)
        return (View){LAMSTAR_PART_OPERATION,
                      detail->primitive ? detail->primitive->name : operator_name(detail->op),
                      .children = operation};
    Value number = first.kind == TERM_CONSTANT ? term->details.at[first.detail].value
                                               : (Value){.kind = VALUE_NIL};
    if (number.kind != VALUE_INTEGER || (uint64_t)number.number >= term->constructors.entries.count)
        return (View){LAMSTAR_PART_CONS, .children = operation};
    return (View){LAMSTAR_PART_CONSTRUCTOR,
                  symbols_spelling(&term->constructors, (Symbol)number.number),
                  .children = operation};
}

static View view_of(const lamstar_term *whole, lamstar_part part) {
    static const lamstar_part_kind constants[] = {[VALUE_INTEGER] = LAMSTAR_PART_INTEGER,
                                                  [VALUE_BOOLEAN] = LAMSTAR_PART_BOOLEAN,
                                                  [VALUE_NIL] = LAMSTAR_PART_NIL};
    const Term *term = &whole->job.term;
    TermNode node = term->nodes.at[part < term->nodes.count ? part : 0];
    Operation operation;
    switch (node.kind) {
    case TERM_BOUND:
        return (View){LAMSTAR_PART_BOUND, .binder = node.binder};
    case TERM_FREE:
        return (View){LAMSTAR_PART_FREE, .name = symbols_spelling(&term->free_names, node.name)};
    case TERM_LAMBDA:
    case TERM_REC:
        return (View){node.kind == TERM_REC ? LAMSTAR_PART_REC : LAMSTAR_PART_LAMBDA,
                      .children = {NULL, 1, {node.body}}};
    case TERM_APPLY:
        return term_operation(term, part, &operation)
                   ? view_of_operation(term, operation)
                   : (View){LAMSTAR_PART_APPLY,
                            .children = {NULL, 2, {node.function, node.argument}}};
    case TERM_CONSTANT:
        return (View){constants[term->details.at[node.detail].value.kind],
                      .number = term->details.at[node.detail].value.number};
    default:
        return (View){.kind = node.kind == TERM_OPAQUE ? LAMSTAR_PART_OPAQUE : LAMSTAR_PART_CUT};
    }
}

/* Goes along the fields of a constructor as far as `index`, and returns how many it has passed. */
static size_t find_field(const Term *term, TermRef fields, size_t index, TermRef *field) {
    size_t count = 0;
    *field = 0;
    for (Operation cell; is_cell(term, fields, &cell); fields = cell.operands[1])
        if (count++ == index) {
            *field = cell.operands[0];
            break;
        }
    return count;
}

lamstar_part lamstar_term_root(const lamstar_term *term) {
    return term->job.term.root;
}

lamstar_part_kind lamstar_term_kind(const lamstar_term *term, lamstar_part part) {
    return view_of(term, part).kind;
}

size_t lamstar_term_children(const lamstar_term *term, lamstar_part part) {
    View view = view_of(term, part);
    return view.kind == LAMSTAR_PART_CONSTRUCTOR
               ? find_field(&term->job.term, view.children.operands[1], SIZE_MAX, &(TermRef){0})
               : view.children.count;
}

lamstar_part lamstar_term_child(const lamstar_term *term, lamstar_part part, size_t index) {
    View view = view_of(term, part);
    TermRef child = index < view.children.count ? view.children.operands[index] : 0;
    if (view.kind == LAMSTAR_PART_CONSTRUCTOR)
        find_field(&term->job.term, view.children.operands[1], index, &child);
    return child;
}

lamstar_part lamstar_term_binder(const lamstar_term *term, lamstar_part part) {
    return view_of(term, part).binder;
}

const char *lamstar_term_name(const lamstar_term *term, lamstar_part part) {
    return view_of(term, part).name;
}

int64_t lamstar_term_number(const lamstar_term *term, lamstar_part part) {
    return view_of(term, part).number;
}
