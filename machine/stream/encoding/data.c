/* From a term with data to actions: one rule for each region. docs/data.md has the translation.
 *
 * Every term is encoded at a side of its own, so no word has more than one letter. An argument
 * gets a box, and its uses get letters, only if it may be a function. Other data is the same for
 * all who ask, so they all ask at one side. */
#include "machine/stream/encoding/encoding.h"

#include "core/flow.h"
#include "core/regions.h"

/* Where a variable's value is asked for, and under how many boxes it is bound. */
typedef struct {
    lamstar_side side;
    uint32_t level;
} Place;

typedef struct {
    TermRef term;
    Place out; /* where its value goes */
} Task;

typedef struct {
    const Term *term;
    const TermNode *nodes;
    Sink *sink;
    uint8_t *flow;
    Regions regions;
    Place *places;            /* by binder, in the rule being written */
    uint32_t *thunk_levels;   /* by region */
    uint32_t *binding_levels; /* of each free variable of each thunk */
    RegionRef rule;
    uint64_t next_node;
    uint32_t next_name;
    ARRAY(Task) tasks;
    Spine spine; /* of the application in hand */
    Word action; /* the weight being spelled */
} Encoder;

static TermRef take_argument(Encoder *self) {
    return self->nodes[spine_taken(&self->spine)[--self->spine.taken]].argument;
}

static bool add(Encoder *self, Letter letter) {
    return word_append(&self->action, letter);
}

static bool add_port(Encoder *self, lamstar_side side) {
    return add(self, port_letter(side_key(side)));
}

static bool begin_agent(Encoder *self, Letter first) {
    self->action.letters.count = 0;
    return add(self, agent_letter(FIELD_RULE, self->rule, 0)) && add(self, first);
}

static bool end_agent(Encoder *self, lamstar_side target) {
    return put_agent(self->sink, target, word_span(&self->action));
}

/* `letter` is NULL for the weight 1. */
static bool put_link(Encoder *self, lamstar_side target, lamstar_side source,
                     const Letter *letter) {
    Letter letters[] = {agent_letter(FIELD_RULE, self->rule, 0), letter ? *letter : (Letter){0}};
    return put_action(self->sink, target, source, (Span){letters, letter ? 2 : 1});
}

static bool put_letter(Encoder *self, Place target, lamstar_side source, uint32_t name) {
    return put_link(self, target.side, source, &(Letter){.name = name, .level = target.level});
}

static lamstar_side new_side(Encoder *self, lamstar_polarity polarity) {
    return (lamstar_side){self->next_node++, polarity};
}

static bool encode_later(Encoder *self, TermRef term, Place out) {
    return ARRAY_PUSH(self->term->context, self->tasks, (Task){term, out});
}

static bool is_boxed(const Encoder *self, TermRef binder) {
    return self->flow[binder] & VARIABLE_MAY_BE_FUNCTION;
}

static bool encode_variable(Encoder *self, TermRef binder, Place out) {
    Place place = self->places[binder];
    if (!is_boxed(self, binder))
        return put_link(self, out.side, place.side, NULL);
    if (self->next_name == FIRST_AGENT_NAME)
        return FAIL(self->term->context, LAMSTAR_LIMIT, "more than 2^32 variables in one term");
    return put_link(self, place.side, out.side,
                    &(Letter){self->next_name++, out.level - place.level, place.level});
}

/* Gives the side at which to ask for a term's value. */
static bool place_term(Encoder *self, TermRef term, uint32_t level, lamstar_side *side) {
    TermNode node = self->nodes[term];
    if (node.kind == TERM_BOUND && !is_boxed(self, node.binder)) {
        *side = self->places[node.binder].side;
        return true;
    }
    *side = new_side(self, CONSUMERS);
    return encode_later(self, term, (Place){side_opposite(*side), level});
}

static bool place_argument(Encoder *self, TermRef term, uint32_t level, lamstar_side *side) {
    return place_term(self, term, level + (self->flow[term] & VALUE_MAY_BE_FUNCTION), side);
}

/* A λ at `*out`, which becomes the place of its body. */
static bool encode_lambda(Encoder *self, Place *out, lamstar_side *variable) {
    Place lambda = *out;
    *variable = new_side(self, CONSUMERS);
    out->side = new_side(self, PRODUCERS);
    return put_letter(self, lambda, side_opposite(*variable), LAMSTAR_P) &&
           put_letter(self, lambda, side_opposite(out->side), LAMSTAR_Q);
}

/* An application at `*out`, which becomes the place of its function. */
static bool encode_application(Encoder *self, Place *out, TermRef argument) {
    Place cut = {new_side(self, CONSUMERS), out->level};
    lamstar_side result = out->side;
    lamstar_side asked;
    out->side = side_opposite(cut.side);
    return put_letter(self, cut, result, LAMSTAR_Q) &&
           place_argument(self, argument, cut.level, &asked) &&
           put_letter(self, cut, asked, LAMSTAR_P);
}

static bool encode_thunk(Encoder *self, RegionRef thunk, Place out) {
    Region region = self->regions.all.at[thunk];
    self->thunk_levels[thunk] = out.level;
    if (!begin_agent(self, agent_letter(AGENT_THUNK, thunk, 0)) || !add_port(self, out.side))
        return false;
    for (size_t i = region.first; i < region.first + region.count; i++) {
        Place place = self->places[self->regions.variables.at[i]];
        self->binding_levels[i] = place.level;
        if (!add_port(self, place.side))
            return false;
    }
    return end_agent(self, out.side);
}

static bool pass_free_variable(Encoder *self, TermRef binder, uint32_t level) {
    if (!is_boxed(self, binder))
        return add_port(self, self->places[binder].side);
    lamstar_side side = new_side(self, CONSUMERS);
    return encode_variable(self, binder, (Place){side_opposite(side), level + 1}) &&
           add_port(self, side);
}

/* With too few arguments, the call goes under a λ for each of the others. */
static bool encode_call(Encoder *self, RegionRef function, Place out) {
    enum { AT_CALL_OUT = 2 };
    Region region = self->regions.all.at[function];
    if (!begin_agent(self, agent_letter(AGENT_CALL, function, out.level)) ||
        !add_port(self, out.side))
        return false;
    for (uint32_t i = 0; i < region.arity; i++) {
        lamstar_side side;
        if (!(self->spine.taken ? place_argument(self, take_argument(self), out.level, &side)
                                : encode_lambda(self, &out, &side)) ||
            !add_port(self, side))
            return false;
    }
    for (size_t i = region.first; i < region.first + region.count; i++)
        if (!pass_free_variable(self, self->regions.variables.at[i], out.level))
            return false;
    self->action.letters.at[AT_CALL_OUT].level = side_key(out.side);
    return end_agent(self, out.side);
}

/* An operator waits at its first operand that is not a plain integer, or else at its last. */
static bool encode_operation(Encoder *self, const Detail *detail, Place out) {
    bool is_cons = detail->op == OPERATOR_CONS;
    bool has_target = is_cons;
    lamstar_side target = out.side;
    if (!begin_agent(self, is_cons ? agent_letter(AGENT_CONS, 0, 0)
                                   : agent_letter(AGENT_OPERATOR, detail->op, 0)) ||
        !add(self, site_letter(detail->site)) || (!is_cons && !add_port(self, out.side)))
        return false;
    while (self->spine.taken) {
        TermRef operand = take_argument(self);
        Letter field = agent_letter(FIELD_AWAITED, 0, 0);
        lamstar_side side = target;
        if (term_is_immediate(self->term, detail->op, operand) && (has_target || self->spine.taken))
            field = value_letter(self->term->details.at[self->nodes[operand].detail].value);
        else if (!place_term(self, operand, out.level, has_target ? &side : &target))
            return false;
        else if (has_target)
            field = port_letter(side_key(side));
        else
            has_target = true;
        if (!add(self, field))
            return false;
    }
    return (!detail->primitive || word_append_text(&self->action, detail->primitive->name)) &&
           end_agent(self, target);
}

/* A λ that has its argument at hand is a `let`, and needs no p and no q. */
static bool encode_binders(Encoder *self, TermRef term, Place out) {
    bool is_let = self->spine.taken;
    do {
        Place *variable = &self->places[term];
        TermRef value = is_let ? take_argument(self) : 0;
        variable->level = out.level;
        if (!(is_let ? self->regions.roles[term].function ||
                           place_argument(self, value, out.level, &variable->side)
                     : encode_lambda(self, &out, &variable->side)))
            return false;
        term = self->nodes[term].body;
    } while (self->spine.taken);
    return encode_later(self, term, out);
}

static bool encode_cyclic_data(Encoder *self, TermRef rec, Place out) {
    lamstar_side side = new_side(self, CONSUMERS);
    self->places[rec] = (Place){side, out.level};
    return encode_later(self, self->nodes[rec].body, (Place){side_opposite(side), out.level}) &&
           encode_variable(self, rec, out);
}

static bool encode_head(Encoder *self, TermRef head, Place out) {
    TermNode node = self->nodes[head];
    RegionRef function = regions_function(&self->regions, head);
    if (function)
        return encode_call(self, function, out);
    if (node.kind == TERM_BOUND)
        return encode_variable(self, node.binder, out);
    if (node.kind == TERM_LAMBDA)
        return encode_binders(self, head, out);
    if (node.kind == TERM_REC)
        return encode_cyclic_data(self, head, out);
    const Detail *detail = &self->term->details.at[node.detail];
    if (node.kind == TERM_OPERATOR)
        return encode_operation(self, detail, out);
    return begin_agent(self, value_letter(detail->value)) && add(self, site_letter(detail->site)) &&
           end_agent(self, out.side);
}

static bool encode(Encoder *self, TermRef head, Place out) {
    RegionRef thunk = self->regions.roles[head].thunk;
    if (thunk && thunk != self->rule)
        return encode_thunk(self, thunk, out);
    Spine *spine = &self->spine;
    if (!regions_split_spine(&self->regions, head, spine))
        return false;
    for (size_t i = 0; i < spine->others; i++)
        if (!encode_application(self, &out, self->nodes[spine->applications.at[i]].argument))
            return false;
    return encode_head(self, spine->head, out);
}

/* The ports are the place of the value, the arguments of a function, and the free variables. */
static bool encode_rule(Encoder *self, unsigned *rounds) {
    Region region = self->regions.all.at[self->rule];
    self->next_node = 0;
    Task whole = {region.root, {new_side(self, PRODUCERS), self->thunk_levels[self->rule]}};
    for (uint32_t i = 0; i < region.arity; i++, whole.term = self->nodes[whole.term].body)
        self->places[whole.term] = (Place){new_side(self, CONSUMERS), 0};
    for (size_t i = region.first; i < region.first + region.count; i++)
        self->places[self->regions.variables.at[i]] =
            (Place){new_side(self, CONSUMERS), self->binding_levels[i]};
    bool going = encode_later(self, whole.term, whole.out);
    while (going && self->tasks.count) {
        Task task = ARRAY_POP(self->tasks);
        going = context_tick(self->term->context, rounds) && encode(self, task.term, task.out);
    }
    return going;
}

/* The nodes outside the rules. The last two are only for an opening. */
enum { TERMINAL, VALUE, DONE, FUNCTION, ARGUMENT };

static bool leave_open(Encoder *self, Opening *opening) {
    lamstar_side cut = {FUNCTION, CONSUMERS};
    opening->node = ARGUMENT;
    opening->first_name = self->next_name;
    bool going = put_action(self->sink, cut, (lamstar_side){VALUE, PRODUCERS},
                            (Span){&(Letter){.name = LAMSTAR_Q}, 1}) &&
                 put_action(self->sink, cut, (lamstar_side){ARGUMENT, CONSUMERS},
                            (Span){&(Letter){.name = LAMSTAR_P}, 1});
    for (uint64_t node = TERMINAL; going && node < ARGUMENT; node++)
        going = put_complete(self->sink, node);
    return going;
}

/* Outside the rules there is only a call of the first, and a `print` that asks for its value. */
static bool put_start(Encoder *self, bool strong, Opening *opening) {
    lamstar_side terminal = {TERMINAL, PRODUCERS};
    lamstar_side value = {VALUE, PRODUCERS};
    lamstar_side called = {opening ? FUNCTION : VALUE, PRODUCERS};
    const Symbols *files = &self->term->files;
    if (!put_terminal(self->sink, terminal, NULL))
        return false;
    for (Symbol file = 0; file < files->entries.count; file++) {
        self->action.letters.count = 0;
        if (!add(self, agent_letter(AGENT_SOURCE, file, 0)) ||
            !word_append_text(&self->action, symbols_spelling(files, file)) ||
            !end_agent(self, terminal))
            return false;
    }
    Letter call[] = {agent_letter(AGENT_CALL, 0, 0), port_letter(side_key(called))};
    Letter print[] = {agent_letter(AGENT_PRINT, strong, 0), port_letter(side_key(terminal)),
                      port_letter(side_key((lamstar_side){DONE, PRODUCERS})),
                      port_letter(side_key(strong ? side_opposite(value) : terminal))};
    return put_agent(self->sink, called, (Span){call, COUNT_OF(call)}) &&
           put_agent(self->sink, side_opposite(value), (Span){print, COUNT_OF(print)}) &&
           (!opening || leave_open(self, opening));
}

/* Any other `let` is shared, with all the work under its λs that their variables do not affect. */
static bool is_function(const void *user, TermRef binder, TermRef value) {
    const Encoder *self = user;
    TermNode node = self->nodes[value];
    if (binder == value)
        return self->flow[value] & VALUE_MAY_BE_FUNCTION;
    return node.kind == TERM_REC
               ? self->nodes[node.body].kind == TERM_LAMBDA
               : node.kind == TERM_LAMBDA && self->nodes[binder].origin == LAMBDA_DEFINITION;
}

bool term_encode_data(const Term *term, bool strong, Opening *opening, Sink *sink) {
    Context *context = term->context;
    Encoder self = {.term = term,
                    .nodes = term->nodes.at,
                    .sink = sink,
                    .next_name = LAMSTAR_W,
                    .action.context = context};
    const Regions *regions = &self.regions;
    RegionStyle style = {
        .arguments = true, .operands = true, .is_function = is_function, .user = &self};
    bool going =
        (self.flow = flow_analyse(term, strong || (opening && opening->may_be_function))) &&
        regions_find(&self.regions, context, term, style) &&
        (self.places = memory_new(context, term->nodes.count * sizeof(Place))) &&
        (self.thunk_levels = memory_new(context, regions->all.count * sizeof(uint32_t))) &&
        (self.binding_levels = memory_new(context, regions->variables.count * sizeof(uint32_t)));
    for (unsigned rounds = 0; going && self.rule < regions->all.count; self.rule++)
        going = encode_rule(&self, &rounds);
    going = going && put_start(&self, strong, opening);
    regions_destroy(&self.regions);
    word_destroy(&self.action);
    MEMORY_FREE_ALL(context, self.flow, self.places, self.thunk_levels, self.binding_levels,
                    self.tasks.at, self.spine.applications.at);
    return going;
}
