/* The storeless abstract machine for call by need (Muroya and Ghica, Figure 5).
 *
 * Terms are well named, so a substitution [x ← t] is kept with the λ that bound x, and the context
 * is a stack of its other frames. A term lies in preorder, so a value is a run of nodes. */
#include "machine/token/weak.h"

typedef struct {
    TermKind kind;
    uint32_t link; /* a variable's binder or symbol, an argument, or a λ's substitution */
    uint32_t size; /* of a λ, in nodes */
    uint32_t uses; /* of a λ's variable, in the whole configuration */
} Part;

/* E u, or E<x>[x ← ·] for that λ's x. */
typedef struct {
    bool is_variable;
    uint32_t part;
} Frame;

typedef struct {
    Weak weak;
    ARRAY(Part) parts; /* from 1 */
    ARRAY(Frame) frames;
    uint32_t focus;
    bool in_context; /* a context configuration, and else a term configuration */
} Sam;

static Label push(Sam *self, Frame frame, uint32_t focus) {
    self->focus = focus;
    weak_name(&self->weak, frame.is_variable ? "(9) look a variable up" : "(8) go to the function",
              "", LABEL_O);
    return ARRAY_PUSH(self->weak.context, self->frames, frame) ? LABEL_O : BROKEN;
}

/* Transitions 8, 9 and 10. */
static Label search(Sam *self) {
    Part part = self->parts.at[self->focus];
    if (part.kind == TERM_APPLY)
        return push(self, (Frame){false, part.link}, self->focus + 1);
    if (part.kind == TERM_BOUND)
        return push(self, (Frame){true, part.link}, self->parts.at[part.link].link);
    self->in_context = part.kind == TERM_LAMBDA;
    return self->in_context ? weak_name(&self->weak, "(10) return a value", "", LABEL_O) : FINAL;
}

/* Transition 11. */
static Label beta(Sam *self, uint32_t argument) {
    self->parts.at[self->focus++].link = argument;
    self->in_context = false;
    return weak_name(&self->weak, "(11) beta", "", LABEL_B);
}

static bool copy_value(Sam *self) {
    uint32_t first = self->focus;
    uint32_t size = self->parts.at[first].size;
    if (!weak_has_room(&self->weak, self->parts.count + size) ||
        !ARRAY_RESERVE(self->weak.context, self->parts, size))
        return false;
    self->focus = (uint32_t)self->parts.count;
    for (uint32_t i = 0; i < size; i++) {
        Part part = self->parts.at[first + i];
        if (part.kind == TERM_APPLY || (part.kind == TERM_BOUND && part.link - first < size))
            part.link += self->focus - first;
        else if (part.kind == TERM_BOUND)
            self->parts.at[part.link].uses++;
        self->parts.at[self->parts.count++] = part;
    }
    return true;
}

/* Transitions 12 and 13. */
static Label substitute(Sam *self, uint32_t binder) {
    self->parts.at[binder].link = self->focus;
    if (!--self->parts.at[binder].uses)
        return weak_name(&self->weak, "(13) substitute the value itself", "", LABEL_S);
    return weak_name(&self->weak, "(12) substitute a copy", "",
                     copy_value(self) ? LABEL_S : BROKEN);
}

static Label step(Weak *weak) {
    Sam *self = (Sam *)weak;
    if (!self->in_context)
        return search(self);
    if (!self->frames.count)
        return FINAL;
    Frame frame = ARRAY_POP(self->frames);
    return frame.is_variable ? substitute(self, frame.part) : beta(self, frame.part);
}

/* With no part, it ends the scope of the λ in `hole`. */
typedef struct {
    uint32_t part;
    Hole hole;
} Unread;

typedef ARRAY(Unread) Readings;

static bool read_part(Sam *self, Readings *readings, TermRef *binders) {
    Weak *weak = &self->weak;
    Unread at = ARRAY_POP(*readings);
    Part part = self->parts.at[at.part];
    TermRef node = 0;
    switch (part.kind) {
    case TERM_BOUND:
        return binders[part.link] ? weak_add_bound(weak, at.hole, binders[part.link])
                                  : ARRAY_PUSH(weak->context, *readings,
                                               (Unread){self->parts.at[part.link].link, at.hole});
    case TERM_FREE:
        return weak_add_free(weak, at.hole, part.link);
    case TERM_LAMBDA:
        return (binders[at.part] = weak_add_lambda(weak, at.hole)) &&
               ARRAY_PUSH(weak->context, *readings, (Unread){0, at.part}) &&
               ARRAY_PUSH(weak->context, *readings,
                          (Unread){at.part + 1, hole_in(binders[at.part])});
    case TERM_APPLY:
        return (node = weak_add_application(weak, at.hole)) &&
               ARRAY_PUSH(weak->context, *readings, (Unread){part.link, argument_hole_in(node)}) &&
               ARRAY_PUSH(weak->context, *readings, (Unread){at.part + 1, hole_in(node)});
    default:
        binders[at.hole] = 0;
        return true;
    }
}

/* Frames are left only above a free variable, and those that are arguments are its own. */
static bool read_back(Weak *weak) {
    Sam *self = (Sam *)weak;
    Readings readings = {0};
    TermRef *binders = memory_new(weak->context, self->parts.count * sizeof *binders);
    Hole hole = 0;
    bool going = binders;
    for (size_t i = 0; going && i < self->frames.count; i++) {
        if (self->frames.at[i].is_variable)
            continue;
        TermRef node = weak_add_application(weak, hole);
        going = node && ARRAY_PUSH(weak->context, readings,
                                   (Unread){self->frames.at[i].part, argument_hole_in(node)});
        hole = hole_in(node);
    }
    going = going && ARRAY_PUSH(weak->context, readings, (Unread){self->focus, hole});
    for (unsigned rounds = 0; going && readings.count && weak->room;)
        going = context_tick(weak->context, &rounds) && read_part(self, &readings, binders);
    MEMORY_FREE_ALL(weak->context, readings.at, binders);
    return going;
}

/* A term to lay out, which is the argument of `waiting` if that is not 0. With no term, the λ
 * `waiting` ends here. */
typedef struct {
    TermRef term;
    uint32_t waiting;
} Layout;

typedef ARRAY(Layout) Layouts;

static bool lay_out_node(Sam *self, Layouts *layouts, uint32_t *part_of) {
    Context *context = self->weak.context;
    Layout next = ARRAY_POP(*layouts);
    TermNode node = self->weak.term->nodes.at[next.term];
    uint32_t here = part_of[next.term] = (uint32_t)self->parts.count;
    Part part = {.kind = node.kind, .link = node.kind == TERM_FREE ? node.name : 0};
    if (!next.term) {
        self->parts.at[next.waiting].size = here - next.waiting;
        return true;
    }
    if (next.waiting)
        self->parts.at[next.waiting].link = here;
    if (node.kind == TERM_BOUND)
        self->parts.at[part.link = part_of[node.binder]].uses++;
    return weak_has_room(&self->weak, here) && ARRAY_PUSH(context, self->parts, part) &&
           (node.kind < TERM_LAMBDA ||
            (ARRAY_PUSH(context, *layouts,
                        (Layout){node.kind == TERM_APPLY ? node.argument : 0, here}) &&
             ARRAY_PUSH(context, *layouts, (Layout){node.body, 0})));
}

static bool lay_out(Sam *self) {
    Context *context = self->weak.context;
    Layouts layouts = {0};
    uint32_t *part_of = memory_new(context, self->weak.term->nodes.count * sizeof *part_of);
    bool going = part_of && ARRAY_PUSH(context, self->parts, (Part){.kind = TERM_CUT}) &&
                 ARRAY_PUSH(context, layouts, (Layout){self->weak.term->root, 0});
    for (unsigned rounds = 0; going && layouts.count;)
        going = context_tick(context, &rounds) && lay_out_node(self, &layouts, part_of);
    MEMORY_FREE_ALL(context, layouts.at, part_of);
    return going;
}

static void destroy(Weak *weak) {
    Sam *self = (Sam *)weak;
    MEMORY_FREE_ALL(weak->context, self->parts.at, self->frames.at, self);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Sam *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Sam){.weak = {.step = step, .read_back = read_back, .destroy = destroy}, .focus = 1};
    if (weak_init(&self->weak, evaluation) && lay_out(self))
        return self;
    weak_destroy(self);
    return NULL;
}

const Engine sam_engine = {
    .name = "sam",
    .summary = "the storeless machine; pure terms, to weak head normal form only",
    .ability = "pure λ-terms",
    .options = ENGINE_OPTIONS("trace"),
    .takes = TAKES_PURE_TERMS,
    .is_weak = true,
    .trials = ENGINE_TRIALS({.name = "sam", .options = "--engine sam", .betas = "b_transitions"}),
    .load = load,
    .advance = weak_advance,
    .destroy = weak_destroy};
