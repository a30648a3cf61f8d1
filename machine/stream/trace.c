/* One line for each transition. The dump reuses its nodes, so the trace keeps names of its own. */
#include "machine/stream/machine.h"
#include "streams/wire/text.h"

typedef struct {
    uint64_t number;
    bool from_input;
} Name;

struct Trace {
    ARRAY(Name) names; /* by node index */
    uint64_t nodes_made;
    uint64_t actions_read; /* since the last INIT */
    Output out;
};

bool trace_open(Machine *machine) {
    Context *context = machine->context;
    machine->trace = memory_new(context, sizeof *machine->trace);
    if (machine->trace)
        output_open(&machine->trace->out, context, context->trace, context->trace_user);
    return machine->trace;
}

void trace_close(Machine *machine) {
    memory_free(machine->context, machine->trace->names.at);
    memory_free(machine->context, machine->trace);
}

bool trace_flush(Machine *machine) {
    return output_flush(&machine->trace->out);
}

bool trace_name_node(Machine *machine, SideRef node, const uint64_t *input_name) {
    Trace *trace = machine->trace;
    while (trace->names.count <= node / 2)
        if (!ARRAY_PUSH(machine->context, trace->names, (Name){0}))
            return false;
    trace->names.at[node / 2] =
        input_name ? (Name){*input_name, true} : (Name){++trace->nodes_made, false};
    return true;
}

static void print_node(Trace *trace, SideRef side) {
    Name name = trace->names.at[side / 2];
    output_string(&trace->out, name.from_input ? " " : " _");
    node_print(&trace->out, name.number);
}

static void print_side(Trace *trace, SideRef side) {
    print_node(trace, side);
    output_char(&trace->out, polarity_of(side) == LAMSTAR_PLUS ? '+' : '-');
}

void trace_count_input(Machine *machine) {
    machine->trace->actions_read++;
}

void trace_init(Machine *machine) {
    Trace *trace = machine->trace;
    if (!trace->actions_read)
        return;
    output_string(&trace->out, "INIT ");
    output_number(&trace->out, trace->actions_read);
    output_string(&trace->out, trace->actions_read == 1 ? " action\n" : " actions\n");
    trace->actions_read = 0;
}

void trace_node(Machine *machine, const char *rule, SideRef node) {
    Trace *trace = machine->trace;
    output_string(&trace->out, rule);
    if (node)
        print_node(trace, node);
    output_char(&trace->out, '\n');
}

void trace_action(Machine *machine, const char *rule, Action action) {
    Trace *trace = machine->trace;
    output_string(&trace->out, rule);
    if (action.target) {
        Letter room;
        print_side(trace, action.target);
        output_string(&trace->out, " <-");
        print_side(trace, action.source);
        output_char(&trace->out, ' ');
        word_print(&trace->out, weight_span(action.weight, &room));
    } else {
        output_string(&trace->out, " 0");
    }
    output_char(&trace->out, '\n');
}
