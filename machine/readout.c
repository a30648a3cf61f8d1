#include "machine/readout.h"

#include "core/value_print.h"
#include "machine/picture/term.h"

enum { SLICE_STEPS = 1 << 15 };

typedef struct {
    Evaluator *evaluator;
    Context *context;
    bool is_term; /* the result is one normal form, and no value */
    bool strong;
    bool done;
    bool is_waiting; /* for a head, under which the agenda has `others` */
    size_t others;
    ValuePrinter printer;
    /* The normal form being read, if `holes` has any. A hole is the λ that awaits its body or the
     * application that awaits its argument, or 0 for the root. Each has one entry in the agenda. */
    Term form;
    ARRAY(TermRef) holes;
    uint64_t room; /* for λs and variables, under --max-size */
} Readout;

bool evaluator_fail(Evaluator *self, const Site *site, const Fault *fault, int64_t *number) {
    *number = (int64_t)self->failures.count;
    return ARRAY_PUSH(self->context, self->failures, (Failure){*fault, site});
}

bool evaluator_fail_to_apply(Evaluator *self, TermRef application, ValueKind kind,
                             int64_t *number) {
    Fault fault;
    fault_applied(&fault, kind);
    return evaluator_fail(self, term_site(self->term, application), &fault, number);
}

void evaluator_destroy(Evaluator *self) {
    MEMORY_FREE_ALL(self->context, self->agenda.at, self->failures.at);
    self->destroy(self);
}

void readout_destroy(void *opaque) {
    Readout *self = opaque;
    evaluator_destroy(self->evaluator);
    memory_free(self->context, self->holes.at);
    if (self->form.context)
        term_destroy(&self->form);
    value_printer_destroy(&self->printer);
    memory_free(self->context, self);
}

static bool begin_form(Readout *self) {
    if (self->form.context)
        term_destroy(&self->form);
    self->room = self->context->options.max_size;
    return term_init(&self->form, self->context) && ARRAY_PUSH(self->context, self->holes, 0);
}

void *readout_new(const Job *job, Evaluator *evaluator) {
    Context *context = evaluator->context;
    Readout *self = memory_new(context, sizeof *self);
    if (!self) {
        evaluator_destroy(evaluator);
        return NULL;
    }
    *self = (Readout){.evaluator = evaluator,
                      .context = context,
                      .is_term = !is_job_of_agents(job->reading),
                      .strong = job->strong};
    value_printer_init(&self->printer, context);
    if (self->is_term ? begin_form(self) : value_printer_read_as(&self->printer, job->reading))
        return self;
    readout_destroy(self);
    return NULL;
}

/* What is still unread stays as cuts. `unread` entries of the agenda belong to the form. */
static bool end_form(Readout *self, bool is_pure, size_t unread) {
    self->holes.count = 0;
    self->done = self->is_term;
    if (self->done)
        return true;
    for (; unread; unread--)
        if (!self->evaluator->drop(self->evaluator))
            return false;
    return value_printer_add_function(&self->printer, is_pure ? &self->form : NULL);
}

static void fill_hole(Readout *self, TermRef subterm) {
    TermRef hole = ARRAY_POP(self->holes);
    TermNode *node = &self->form.nodes.at[hole];
    *(!hole                       ? &self->form.root
      : node->kind == TERM_LAMBDA ? &node->body
                                  : &node->argument) = subterm;
    self->room--;
}

static bool add_lambda(Readout *self) {
    TermRef lambda = term_lambda(&self->form);
    fill_hole(self, lambda);
    return lambda && ARRAY_PUSH(self->context, self->holes, lambda) &&
           self->evaluator->enter(self->evaluator, 2 * (Atom)lambda);
}

static bool add_neutral(Readout *self, Atom atom, size_t arguments) {
    Term *form = &self->form;
    const Symbols *names = &self->evaluator->term->free_names;
    TermRef variable = atom % 2 ? term_free(form, symbols_spelling(names, (Symbol)(atom / 2)))
                                : term_bound(form, (TermRef)(atom / 2));
    if (!variable || !term_reserve(form, arguments) ||
        !ARRAY_RESERVE(self->context, self->holes, arguments))
        return false;
    TermRef spine = variable;
    for (size_t i = 0; i < arguments; i++)
        spine = term_apply(form, spine, 0);
    fill_hole(self, spine);
    for (; spine != variable; spine--)
        self->holes.at[self->holes.count++] = spine;
    return true;
}

/* The head has left `parts` entries in the agenda. */
static bool add_to_form(Readout *self, WeakHead head, size_t parts) {
    if (head.kind == HEAD_VALUE)
        return head.value.kind == VALUE_FUNCTION
                   ? add_lambda(self)
                   : end_form(self, false, self->holes.count - 1 + parts);
    if (!add_neutral(self, head.atom, parts))
        return false;
    return self->holes.count || end_form(self, true, 0);
}

static bool fail_as(const Readout *self, const Failure *failure) {
    if (!failure->site)
        return fail_with_no_value(self->context);
    return fail_with_fault(self->context,
                           symbols_spelling(&self->evaluator->term->files, failure->site->file),
                           *failure->site, failure->fault.message);
}

static bool add_to_value(Readout *self, Value value) {
    if (value.kind == VALUE_FAULT)
        return fail_as(self, &self->evaluator->failures.at[value.number]);
    if (value.kind != VALUE_FUNCTION)
        return value_printer_add(&self->printer, value);
    return self->strong ? begin_form(self) : end_form(self, false, 1);
}

static bool read_next(Readout *self, uint64_t *steps) {
    Evaluator *evaluator = self->evaluator;
    WeakHead head = {.kind = HEAD_PENDING};
    if (self->holes.count && !self->room)
        return end_form(self, true, self->holes.count);
    if (!self->is_waiting)
        self->others = evaluator->agenda.count - 1;
    if (!evaluator->evaluate(evaluator, steps, &head))
        return false;
    self->is_waiting = head.kind == HEAD_PENDING;
    if (self->is_waiting)
        return true;
    *steps -= *steps > 0;
    return self->holes.count ? add_to_form(self, head, evaluator->agenda.count - self->others)
                             : add_to_value(self, head.value);
}

/* Each head counts as a step, since a cyclic list has no end although it needs no work. */
bool readout_advance(void *opaque, uint64_t *steps, EngineState *state) {
    Readout *self = opaque;
    uint64_t slice = *steps < SLICE_STEPS ? *steps : SLICE_STEPS;
    bool going = true;
    *steps -= slice;
    while (going && !self->done && (slice || (self->holes.count && !self->room))) {
        going = read_next(self, &slice);
        self->done |= is_printable(self->printer.state);
    }
    *steps += slice;
    *state = self->done ? ENGINE_DONE : *steps ? ENGINE_RUNNING : ENGINE_OUT_OF_STEPS;
    return going;
}

bool readout_print_part(void *opaque, bool last, Output *out) {
    Readout *self = opaque;
    return value_printer_write(&self->printer, last, out);
}

bool readout_print(void *opaque, Output *out) {
    Readout *self = opaque;
    return self->is_term ? term_print(&self->form, self->context->options.print, out)
                         : readout_print_part(self, true, out);
}

/* The normal form that has been read so far stands above the engine's own graph. */
bool readout_sketch(void *opaque, Picture *picture) {
    Readout *self = opaque;
    Evaluator *evaluator = self->evaluator;
    size_t count = evaluator->agenda.count + 1;
    output_string(&picture->label, "result");
    uint32_t result = picture_add(picture, (Look){.shape = SHAPE_END});
    uint32_t first = picture->nodes;
    picture_keep_order(picture);
    if ((self->holes.count || self->is_term) && !term_sketch(&self->form, picture, result))
        return false;
    uint32_t *parents = memory_new(self->context, count * sizeof *parents);
    size_t others = self->is_waiting ? self->others : count - 2;
    for (size_t i = 0; parents && i < count; i++) {
        size_t below_top = i < others ? others - i : 0;
        TermRef hole =
            below_top < self->holes.count ? self->holes.at[self->holes.count - 1 - below_top] : 0;
        parents[i] = hole ? first + hole : result;
    }
    bool drawn = parents && evaluator->sketch(evaluator, picture, parents);
    memory_free(self->context, parents);
    return drawn;
}
