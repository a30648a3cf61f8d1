/* One line for each transition, after the unit's number if there are several. */
#include "machine/stream/data/agents.h"
#include "streams/wire/text.h"

struct Trace {
    uint64_t actions_read; /* since the last INIT */
    Output out;
};

Trace *trace_new(Context *context, const EngineSettings *settings) {
    Trace *trace = memory_new(context, sizeof *trace);
    if (trace)
        output_open(&trace->out, context, settings->trace, settings->trace_user);
    return trace;
}

bool trace_flush(Trace *trace) {
    return output_flush(&trace->out);
}

static Output *start_line(Unit *unit, const char *rule) {
    Output *out = &unit->trace->out;
    if (unit->setup.units > 1) {
        output_number(out, unit->number + 1);
        output_string(out, ": ");
    }
    output_string(out, rule);
    return out;
}

/* The third node that the first unit made is _3, and that of the second unit is _3.2. */
static void print_node(Output *out, uint64_t name) {
    if (name < FIRST_SAVED_NAME) {
        node_print(out, name);
        return;
    }
    output_char(out, '_');
    output_number(out, (name - FIRST_SAVED_NAME) % UNIT_NAMES);
    if (name - FIRST_SAVED_NAME >= UNIT_NAMES) {
        output_char(out, '.');
        output_number(out, (name - FIRST_SAVED_NAME) / UNIT_NAMES + 1);
    }
}

static void print_side(Output *out, lamstar_side side) {
    print_node(out, side.node);
    output_char(out, side.polarity == LAMSTAR_PLUS ? '+' : '-');
}

static void print_action(Output *out, lamstar_side target, lamstar_side source, Weight weight) {
    Letter room;
    output_char(out, ' ');
    print_side(out, target);
    output_string(out, " <- ");
    print_side(out, source);
    output_char(out, ' ');
    word_print(out, weight_span(weight, &room));
    output_char(out, '\n');
}

static void print_agent(Unit *unit, Output *out, Action action) {
    const Agent *agent = weight_pooled(action.weight);
    Agent *named = agent_export(unit, agent, side_by_name);
    out->failed |= !named;
    output_char(out, ' ');
    print_side(out,
               side_by_name(unit, action.target == NOWHERE ? agent_port(agent, 1) : action.target));
    output_string(out, " <=");
    agent_print(out, named ? agent_span(named) : (Span){0}, print_side);
    output_char(out, '\n');
    weight_release(&unit->monoid, (uintptr_t)named);
}

void trace_count_input(Trace *trace) {
    trace->actions_read++;
}

void trace_init(Unit *unit) {
    uint64_t count = unit->trace->actions_read;
    if (!count)
        return;
    Output *out = start_line(unit, "INIT ");
    output_number(out, count);
    output_string(out, count == 1 ? " action\n" : " actions\n");
    unit->trace->actions_read = 0;
}

void trace_node(Unit *unit, const char *rule, SideRef node) {
    Output *out = start_line(unit, rule);
    if (node) {
        output_char(out, ' ');
        print_node(out, side_by_name(unit, node).node);
    }
    output_char(out, '\n');
}

void trace_action(Unit *unit, const char *rule, Action action) {
    Output *out = start_line(unit, rule);
    if (action.target && !action.source)
        print_agent(unit, out, action);
    else if (action.target)
        print_action(out, side_by_name(unit, action.target), side_by_name(unit, action.source),
                     action.weight);
    else
        output_string(out, " 0\n");
}

void trace_pair(Unit *unit, uint64_t name, Action plus, Action minus) {
    print_action(start_line(unit, "  gives"), side_by_name(unit, plus.target),
                 (lamstar_side){name, LAMSTAR_PLUS}, plus.weight);
    print_action(start_line(unit, "  gives"), side_by_name(unit, minus.target),
                 (lamstar_side){name, LAMSTAR_MINUS}, minus.weight);
}
