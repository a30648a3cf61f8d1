#include "machine/readout.h"

#include "core/term_builder.h"
#include "core/value_events.h"
#include "machine/picture/term.h"

enum { SLICE_STEPS = 1 << 15 };

/* The form that has been read so far, which only a picture needs. */
typedef struct {
    Term term;
    TermBuilder builder;
} Shown;

typedef struct {
    Evaluator *evaluator;
    Context *context;
    Result *result;
    bool is_term; /* the result is one form, and no value */
    bool strong;
    bool is_waiting; /* for a head, under which the agenda has `others` */
    size_t others;
    ValueEvents value;
    /* The level of each part that the open form lacks. Each has one entry in the agenda. */
    ARRAY(uint32_t) levels;
    uint64_t room; /* for λs and variables, under --max-size */
    Shown *shown;  /* may be NULL */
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

static void destroy_evaluator(Evaluator *self) {
    MEMORY_FREE_ALL(self->context, self->agenda.at, self->failures.at, self->binders.at);
    self->destroy(self);
}

static void forget_shown(Readout *self) {
    if (self->shown) {
        term_builder_destroy(&self->shown->builder);
        term_destroy(&self->shown->term);
    }
    memory_free(self->context, self->shown);
    self->shown = NULL;
}

void readout_destroy(void *opaque) {
    Readout *self = opaque;
    destroy_evaluator(self->evaluator);
    forget_shown(self);
    MEMORY_FREE_ALL(self->context, self->levels.at, self);
}

static bool begin_form(Readout *self) {
    const Settings *settings = self->evaluator->settings;
    self->room = settings->limits.max_size;
    forget_shown(self);
    if (settings->engine.is_stepped &&
        !((self->shown = memory_new(self->context, sizeof(Shown))) &&
          term_init(&self->shown->term, self->context) &&
          term_builder_init(&self->shown->builder, &self->shown->term)))
        return false;
    return ARRAY_PUSH(self->context, self->levels, 0);
}

void *readout_new(const Evaluation *evaluation, Evaluator *evaluator, bool has_started) {
    Readout *self = has_started ? memory_new(evaluation->context, sizeof *self) : NULL;
    if (!self) {
        destroy_evaluator(evaluator);
        return NULL;
    }
    *self =
        (Readout){.evaluator = evaluator,
                  .context = evaluation->context,
                  .result = evaluation->result,
                  .is_term = job_reading(evaluation->job) == READING_TERM,
                  .strong = evaluation->job->strong,
                  .value = value_events(evaluation->result, evaluation->settings->limits.max_size)};
    if (!self->is_term || begin_form(self))
        return self;
    readout_destroy(self);
    return NULL;
}

/* `unread` entries of the agenda belong to the function. */
static bool end_function(Readout *self, bool is_pure, size_t unread) {
    self->levels.count = 0;
    for (; unread && !self->is_term; unread--)
        if (!self->evaluator->drop(self->evaluator))
            return false;
    return is_pure ? value_events_pass_form(&self->value)
                   : value_events_add(&self->value, (Value){.kind = VALUE_FUNCTION});
}

/* The parts of an event take the place of the one that it is, at that level. */
HOT_INLINE bool replace_level(Readout *self, uint32_t parts, uint32_t level) {
    self->levels.count--;
    if (!ARRAY_RESERVE(self->context, self->levels, parts))
        return false;
    for (uint32_t i = 0; i < parts; i++)
        self->levels.at[self->levels.count++] = level;
    return true;
}

HOT_INLINE bool add_part(Readout *self, Event event, uint32_t level) {
    self->room--;
    return replace_level(self, event.parts, level) && result_add(self->result, event) &&
           (LIKELY(!self->shown) || term_builder_add(&self->shown->builder, self->result, event));
}

/* The head has left `parts` entries in the agenda. */
static bool add_to_form(Readout *self, const WeakHead *head, size_t parts) {
    uint32_t level = ARRAY_LAST(self->levels);
    if (UNLIKELY(level == UINT32_MAX || parts > UINT32_MAX))
        return FAIL(self->context, LAMSTAR_LIMIT,
                    "a result has 2^32 nested λs or arguments; no option raises that");
    if (head->kind == HEAD_NEUTRAL) {
        Event variable = {head->atom % 2 ? EVENT_FREE : EVENT_BOUND, (uint32_t)parts,
                          (int64_t)(head->atom / 2)};
        return add_part(self, variable, level) &&
               (self->levels.count || end_function(self, true, 0));
    }
    if (head->value.kind != VALUE_FUNCTION)
        return end_function(self, false, self->levels.count - 1 + parts);
    return add_part(self, (Event){EVENT_LAMBDA, 1, level}, level + 1) &&
           self->evaluator->enter(self->evaluator, 2 * (Atom)level);
}

static bool fail_as(const Readout *self, const Failure *failure) {
    if (!failure->site)
        return fail_with_no_value(self->context);
    return fail_with_fault(self->context,
                           site_position(&self->evaluator->term->files, *failure->site),
                           failure->fault.message);
}

static bool add_to_value(Readout *self, Value value) {
    if (value.kind == VALUE_FAULT)
        return fail_as(self, &self->evaluator->failures.at[value.number]);
    if (value.kind != VALUE_FUNCTION)
        return value_events_add(&self->value, value);
    return self->strong ? begin_form(self) : end_function(self, false, 1);
}

/* The last part that --max-size allows is not for the lane, so that nothing beyond it is evaluated.
 */
static Lane lane_of(const Readout *self) {
    const Result *result = self->result;
    size_t spare = result->events.capacity - result->events.count;
    if (!self->levels.count || self->shown || !spare)
        return (Lane){0};
    Event *next = result->events.at + result->events.count;
    return (Lane){next, next + (spare < self->room ? spare : self->room - 1),
                  self->others + 1 - self->levels.count};
}

/* Also accounts for the events that the evaluator adds itself. */
static bool evaluate_with_lane(Readout *self, uint64_t *steps, WeakHead *head) {
    Evaluator *evaluator = self->evaluator;
    evaluator->lane = lane_of(self);
    const Event *first = evaluator->lane.next;
    if (!evaluator->evaluate(evaluator, steps, head))
        return false;
    if (!first)
        return true;
    for (const Event *event = first; event != evaluator->lane.next; event++)
        if (event->parts != 1 && !replace_level(self, event->parts, ARRAY_LAST(self->levels)))
            return false;
    self->result->events.count += (size_t)(evaluator->lane.next - first);
    self->room -= (size_t)(evaluator->lane.next - first);
    self->others = evaluator->lane.floor + self->levels.count - 1;
    return true;
}

static bool read_next(Readout *self, uint64_t *steps) {
    Evaluator *evaluator = self->evaluator;
    WeakHead head = {.kind = HEAD_PENDING};
    if (self->levels.count && !self->room)
        return result_add(self->result, (Event){.kind = EVENT_CUT}) &&
               end_function(self, true, self->levels.count);
    if (!self->is_waiting)
        self->others = evaluator->agenda.count - 1;
    if (!evaluate_with_lane(self, steps, &head))
        return false;
    self->is_waiting = head.kind == HEAD_PENDING;
    if (self->is_waiting)
        return true;
    *steps -= *steps > 0;
    return self->levels.count ? add_to_form(self, &head, evaluator->agenda.count - self->others)
                              : add_to_value(self, head.value);
}

/* Each head counts as a step, since a cyclic list has no end although it needs no work. */
bool readout_advance(void *opaque, uint64_t *steps, EngineState *state) {
    Readout *self = opaque;
    uint64_t slice = *steps < SLICE_STEPS ? *steps : SLICE_STEPS;
    bool going = true;
    bool *needs_input = &self->evaluator->input.is_waiting;
    *steps -= slice;
    *needs_input = false;
    while (going && self->value.lacking && !*needs_input &&
           (slice || (self->levels.count && !self->room)))
        going = read_next(self, &slice);
    *steps += slice;
    *state = !self->value.lacking ? ENGINE_DONE
             : !*steps            ? ENGINE_OUT_OF_STEPS
             : *needs_input       ? ENGINE_NEEDS_INPUT
                                  : ENGINE_RUNNING;
    return going;
}

/* The form that has been read so far stands above the engine's own graph. */
static bool number_binders(Readout *self, uint32_t first) {
    Evaluator *evaluator = self->evaluator;
    evaluator->binders.count = 0;
    for (size_t i = 0; self->shown && i < self->shown->builder.binders.count; i++)
        if (!ARRAY_PUSH(self->context, evaluator->binders,
                        first + self->shown->builder.binders.at[i]))
            return false;
    return true;
}

bool readout_sketch(void *opaque, Picture *picture) {
    Readout *self = opaque;
    Evaluator *evaluator = self->evaluator;
    size_t count = evaluator->agenda.count + 1;
    size_t holes = self->levels.count;
    output_string(&picture->label, "result");
    uint32_t result = picture_add(picture, (Look){.shape = SHAPE_END});
    uint32_t first = picture->nodes;
    picture_keep_order(picture);
    if ((holes || self->is_term) && !term_sketch(&self->shown->term, picture, result))
        return false;
    uint32_t *parents = memory_new(self->context, count * sizeof *parents);
    size_t others = self->is_waiting ? self->others : count - 2;
    for (size_t i = 0; parents && i < count; i++) {
        size_t below_top = i < others ? others - i : 0;
        Hole hole = below_top < holes ? self->shown->builder.holes.at[holes - 1 - below_top] : 0;
        parents[i] = hole ? first + (uint32_t)(hole / 2) : result;
    }
    bool drawn =
        parents && number_binders(self, first) && evaluator->sketch(evaluator, picture, parents);
    memory_free(self->context, parents);
    return drawn;
}
