/* The machine as a sink: the read() of rule INIT, one item at a time. */
#include "machine/stream/step.h"

/* The input feeds both sides of a node from its first mention until it is complete. */
static SideRef find_side(Machine *machine, lamstar_side name) {
    SideRef node = map_get(&machine->open_nodes, name.node);
    if (!node) {
        node = dump_new_node(&machine->dump);
        if (!node || !map_set(machine->context, &machine->open_nodes, name.node, node) ||
            (machine->trace && !trace_name_node(machine, node, &name.node)))
            return 0;
        machine->counters.input_nodes++;
        dump_feed(&machine->dump, node);
        dump_feed(&machine->dump, opposite(node));
    }
    return node | name.polarity;
}

static bool complete(Machine *machine, SideRef node) {
    if (machine->full)
        return full_unfeed(machine, node) && full_unfeed(machine, opposite(node));
    return half_unfeed(machine, node) && half_unfeed(machine, opposite(node));
}

static bool read_action(Machine *machine, const Item *item) {
    Action action = {.target = find_side(machine, item->target)};
    action.source = action.target ? find_side(machine, item->source) : 0;
    return action.source && weight_import(&machine->monoid, item->weight, &action.weight) &&
           schedule(machine, (Mode){.full = machine->full}, action);
}

static bool read_null(Machine *machine) {
    machine->nulls += machine->full;
    return machine->full || control_push(&machine->control, (Action){0});
}

static bool read_terminal(Machine *machine, const Item *item) {
    SideRef side = find_side(machine, item->target);
    return side && observe_terminal(machine, side, item->label);
}

static bool read_complete(Machine *machine, uint64_t name) {
    SideRef node = map_remove(&machine->open_nodes, name);
    return !node || complete(machine, node);
}

static bool read_end(Machine *machine) {
    const Map *open = &machine->open_nodes;
    machine->input_ended = true;
    for (size_t i = 0; i < open->capacity; i++)
        if (open->slots[i].value && !complete(machine, open->slots[i].value))
            return false;
    map_destroy(machine->context, &machine->open_nodes);
    return true;
}

static bool read_item(Machine *machine, const Item *item) {
    switch (item->kind) {
    case LAMSTAR_ACTION:
        return read_action(machine, item);
    case LAMSTAR_NULL:
        return read_null(machine);
    case LAMSTAR_TERMINAL:
        return read_terminal(machine, item);
    case LAMSTAR_COMPLETE:
        return read_complete(machine, item->target.node);
    case LAMSTAR_END:
        return read_end(machine);
    }
    return true;
}

bool input_put(Sink *sink, const Item *item) {
    Machine *machine = (Machine *)sink;
    if (machine->broken || machine->input_ended)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT, "the machine takes no input after %s",
                    machine->broken ? "a failure" : "the end of its job");
    if (machine->trace && (item->kind == LAMSTAR_ACTION || item->kind == LAMSTAR_NULL))
        trace_count_input(machine);
    machine->broken = !read_item(machine, item);
    return !machine->broken;
}
