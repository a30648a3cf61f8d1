/* Runs a program of the fun language as a net, and reads its result as it comes.
 *
 * A net also reduces what nothing needs, and that may have no end. So every pair has its turn, and
 * once the result is whole the rest gets only so many steps more. */
#include "core/value_events.h"
#include "machine/engine.h"
#include "machine/net/net.h"
#include "machine/net/sketch.h"

#include <string.h>

enum { GRACE_STEPS = 1 << 20, SLICE_PIECES = 1 << 18 };

/* A constructor is read as a list. The rest of one is here an integer: 1 for a further
 * field, and 0 for its end. */
typedef ARRAY(Port) Agenda;

typedef struct {
    Context *context;
    const RhoTerm *term;
    NetProgram *program;
    Net *net;
    Agenda agenda;
    ValueEvents value;
    uint64_t steps;     /* taken */
    uint64_t last_step; /* that it may take, once the result is whole */
} FunNet;

static void destroy(void *opaque) {
    FunNet *self = opaque;
    net_destroy(self->net);
    net_program_destroy(self->program);
    MEMORY_FREE_ALL(self->context, self->agenda.at, self);
}

/* The program's last statement is its net, which has the value at the name `result`. */
static bool build(FunNet *self) {
    const NetProgram *program = self->program;
    Interface interface = {0};
    Symbol result = 0;
    symbols_find(&program->tree.names, "result", strlen("result"), &result);
    Port port = net_name(self->net);
    bool built = port && ARRAY_PUSH(self->context, self->agenda, port) &&
                 map_set(self->context, &interface, result, port) &&
                 net_build(self->net, ARRAY_LAST(program->statements).node, &interface);
    map_destroy(self->context, &interface);
    return built;
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    const Settings *settings = evaluation->settings;
    FunNet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (FunNet){.context = context,
                     .term = evaluation->job->source,
                     .value = value_events(evaluation->result, settings->limits.max_size)};
    if ((self->program = evaluation->job->translate(context, self->term)) &&
        (self->net = net_new(context, settings, self->program, FAIR, settings->units.count)) &&
        net_add_rules(self->net) && build(self))
        return self;
    destroy(self);
    return NULL;
}

static bool read_constructor(FunNet *self, Port agent, const char *name) {
    const RhoTerm *term = self->term;
    Symbol symbol = 0;
    symbols_find(&term->tree.names, name, strcspn(name, "."), &symbol);
    Value number = {VALUE_INTEGER, (int64_t)map_get(&term->constructor_numbers, symbol) - 1};
    bool going = value_events_add(&self->value, (Value){.kind = VALUE_CONS}) &&
                 (!self->value.lacking || value_events_add(&self->value, number)) &&
                 ARRAY_PUSH(self->context, self->agenda, integer_port(0));
    for (size_t i = self->net->code.rows[id_of(agent)].arity; going && i--;)
        going = ARRAY_PUSH(self->context, self->agenda, cell_of(agent)[i]) &&
                ARRAY_PUSH(self->context, self->agenda, integer_port(1));
    net_release(self->net, agent);
    return going;
}

static bool read_agent(FunNet *self, Port agent) {
    const char *name = net_agent_name(self->program, id_of(agent));
    if (strncmp(name, "fn.", 3) == 0)
        return value_events_add(&self->value, (Value){.kind = VALUE_FUNCTION}) &&
               net_link(self->net, port_of(NULL, tag_of_id(ID_ERASER)), agent);
    if (strncmp(name, "fix.", 4) == 0) {
        Port value = net_name(self->net);
        return net_link(self->net,
                        net_agent(self->net, net_program_agent(self->program, "force"), &value),
                        agent) &&
               ARRAY_PUSH(self->context, self->agenda, value);
    }
    if (strcmp(name, "failed") != 0)
        return read_constructor(self, agent, name);
    const Port *place = cell_of(agent);
    Site site = {(uint32_t)integer_of(place[2]), (uint32_t)integer_of(place[0]),
                 (uint32_t)integer_of(place[1])};
    Fault fault;
    fault_mismatch(&fault);
    return fail_with_fault(self->context, site_position(&self->term->tree.files, site),
                           fault.message);
}

static bool can_read(const FunNet *self) {
    return self->value.lacking && !is_name(follow(ARRAY_LAST(self->agenda)));
}

static bool read_next(FunNet *self) {
    Port port = ARRAY_POP(self->agenda);
    while (is_name(port)) {
        Port name = port;
        port = value_of(name);
        net_release(self->net, name);
    }
    if (!is_integer(port))
        return (port = net_open(self->net, port)) && read_agent(self, port);
    return value_events_add(&self->value,
                            (Value){.kind = integer_of(port) ? VALUE_CONS : VALUE_NIL});
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    FunNet *self = opaque;
    uint64_t before = *steps;
    bool going = can_read(self) || net_run(self->net, steps);
    self->steps += before - *steps;
    for (size_t pieces = SLICE_PIECES; going && pieces && can_read(self); pieces--)
        going = read_next(self);
    bool is_idle = net_is_idle(self->net);
    if (self->value.lacking) {
        *state = *steps || can_read(self) ? ENGINE_RUNNING : ENGINE_OUT_OF_STEPS;
        return going && (!is_idle || can_read(self) ||
                         (net_check_pairs(self->net) && fail_with_no_value(self->context)));
    }
    self->last_step = self->last_step ? self->last_step : 2 * self->steps + GRACE_STEPS;
    *state = is_idle || !*steps || self->steps >= self->last_step ? ENGINE_DONE : ENGINE_RUNNING;
    return going;
}

static uint64_t count_pending(const void *opaque) {
    return net_count_pairs(((const FunNet *)opaque)->net);
}

static bool sketch(void *opaque, Picture *picture) {
    const FunNet *self = opaque;
    output_string(&picture->label, "result");
    uint32_t result = picture_add(picture, (Look){.shape = SHAPE_END});
    for (size_t i = self->agenda.count; i--;)
        if (!is_integer(self->agenda.at[i]) &&
            !net_sketch_term(self->net, picture, result, self->agenda.at[i]))
            return false;
    return net_sketch_pairs(self->net, picture);
}

const Engine net_fun_engine = {.name = "net",
                               .takes = TAKES_FUN,
                               .trials = ENGINE_TRIALS({.name = "net", .options = "--engine net"}),
                               .load = load,
                               .advance = advance,
                               .destroy = destroy,
                               .count_pending = count_pending,
                               .sketch = sketch};
