/* A plain machine with environments, which finds normal forms by name, by value or by need, and
 * counts its β-steps. It is only for the table of costs, so it reclaims nothing. */
#include "machine/check/engines.h"
#include "machine/readout.h"

typedef uint32_t PartRef;

typedef struct {
    enum { DELAYED, CLOSURE, ATOM, NEUTRAL, BINDING } kind;
    union {
        struct {
            TermRef code;
            PartRef environment;
        };
        Atom atom;
        struct {
            PartRef head, argument;
        };
        struct {
            TermRef binder;
            PartRef value, rest;
        };
    };
} Part;

typedef struct {
    enum { TAKES_ARGUMENT, UPDATES, CALLS } kind; /* the last, once its argument has a value */
    PartRef part;
} Frame;

typedef struct {
    Evaluator evaluator;
    ARRAY(Part) parts; /* from 1 */
    ARRAY(Frame) frames;
    Part focus;
    bool is_under_way;
    uint64_t betas;
} Counter;

static bool add(Counter *self, Part part, PartRef *added) {
    Context *context = self->evaluator.context;
    *added = (PartRef)self->parts.count;
    return self->parts.count < UINT32_MAX
               ? ARRAY_PUSH(context, self->parts, part)
               : FAIL(context, LAMSTAR_LIMIT, "the machine has 2^32 nodes; no option raises that");
}

static bool push(Counter *self, Frame frame) {
    return ARRAY_PUSH(self->evaluator.context, self->frames, frame);
}

static bool force(Counter *self, PartRef part) {
    self->focus = self->parts.at[part];
    return self->focus.kind != DELAYED || self->evaluator.settings->engine.order == ORDER_NAME ||
           push(self, (Frame){UPDATES, part});
}

static bool open_closure(Counter *self, Part closure, PartRef value, Part *body) {
    *body = (Part){DELAYED, .code = self->evaluator.term->nodes.at[closure.code].body};
    return add(self,
               (Part){BINDING, .binder = closure.code, .value = value, .rest = closure.environment},
               &body->environment);
}

static bool look_at_code(Counter *self) {
    TermNode node = self->evaluator.term->nodes.at[self->focus.code];
    PartRef part = self->focus.environment;
    switch (node.kind) {
    case TERM_APPLY:
        self->focus.code = node.function;
        return add(self, (Part){DELAYED, .code = node.argument, .environment = part}, &part) &&
               push(self, (Frame){TAKES_ARGUMENT, part});
    case TERM_BOUND:
        if (self->parts.at[part].binder == node.binder)
            return force(self, self->parts.at[part].value);
        self->focus.environment = self->parts.at[part].rest;
        return true;
    case TERM_LAMBDA:
        self->focus.kind = CLOSURE;
        return true;
    default:
        self->focus = (Part){ATOM, .atom = atom_of_free_variable(node.name)};
        return true;
    }
}

static bool give_value(Counter *self) {
    Frame frame = ARRAY_POP(self->frames);
    PartRef part = 0;
    if (frame.kind != TAKES_ARGUMENT) {
        Part *kept = &self->parts.at[frame.part];
        *(frame.kind == UPDATES ? kept : &self->focus) =
            frame.kind == UPDATES ? self->focus : *kept;
        return true;
    }
    if (self->focus.kind != CLOSURE) {
        bool added = add(self, self->focus, &part);
        self->focus = (Part){NEUTRAL, .head = part, .argument = frame.part};
        return added;
    }
    if (self->evaluator.settings->engine.order == ORDER_VALUE &&
        self->parts.at[frame.part].kind == DELAYED)
        return push(self, frame) && add(self, self->focus, &part) &&
               push(self, (Frame){CALLS, part}) && force(self, frame.part);
    self->betas++;
    return open_closure(self, self->focus, frame.part, &self->focus);
}

static bool give_head(Counter *self, WeakHead *head) {
    Evaluator *evaluator = &self->evaluator;
    PartRef function = 0;
    Part value = self->focus;
    for (; value.kind == NEUTRAL; value = self->parts.at[value.head])
        if (!ARRAY_PUSH(evaluator->context, evaluator->agenda, value.argument))
            return false;
    self->is_under_way = false;
    *head = (WeakHead){
        value.kind == ATOM ? HEAD_NEUTRAL : HEAD_VALUE, {.kind = VALUE_FUNCTION}, value.atom};
    return value.kind == ATOM || (add(self, value, &function) &&
                                  ARRAY_PUSH(evaluator->context, evaluator->agenda, function));
}

static bool evaluate(Evaluator *evaluator, uint64_t *steps, WeakHead *head) {
    Counter *self = (Counter *)evaluator;
    bool going = self->is_under_way || force(self, (PartRef)ARRAY_POP(evaluator->agenda));
    self->is_under_way = true;
    for (; going && *steps; --*steps) {
        if (self->focus.kind != DELAYED && !self->frames.count)
            return give_head(self, head);
        going = self->focus.kind == DELAYED ? look_at_code(self) : give_value(self);
    }
    return going;
}

static bool enter(Evaluator *evaluator, Atom variable) {
    Counter *self = (Counter *)evaluator;
    PartRef part = 0;
    Part body;
    bool entered = add(self, (Part){ATOM, .atom = variable}, &part) &&
                   open_closure(self, self->parts.at[ARRAY_LAST(evaluator->agenda)], part, &body) &&
                   add(self, body, &part);
    ARRAY_LAST(evaluator->agenda) = part;
    return entered;
}

static bool drop(Evaluator *evaluator) {
    evaluator->agenda.count--;
    return true;
}

static void destroy(Evaluator *evaluator) {
    Counter *self = (Counter *)evaluator;
    stats_add(&evaluator->context->stats, "beta_steps", self->betas);
    MEMORY_FREE_ALL(evaluator->context, self->parts.at, self->frames.at, self);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Counter *self = memory_new(context, sizeof *self);
    PartRef root = 0;
    if (!self)
        return NULL;
    self->evaluator = evaluator_for(
        evaluation,
        (Evaluator){.evaluate = evaluate, .enter = enter, .drop = drop, .destroy = destroy});
    return readout_new(evaluation, &self->evaluator,
                       add(self, (Part){.kind = BINDING}, &root) &&
                           add(self, (Part){DELAYED, .code = evaluation->job->term.root}, &root) &&
                           ARRAY_PUSH(context, self->evaluator.agenda, root));
}

const Engine counting_engine = {.name = "counter",
                                .takes = TAKES_PURE_TERMS,
                                .load = load,
                                .advance = readout_advance,
                                .destroy = readout_destroy};
