/* The machine as a sink: the read() of rule INIT, one item at a time. */
#include "machine/stream/step.h"

/* The input feeds both sides of a node from its first mention until it is complete. */
static SideRef find_side(Machine *machine, lamstar_side name) {
    SideRef node = (SideRef)map_get(&machine->open_nodes, name.node);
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

bool input_is_new(Machine *machine, Action action, bool *is_new) {
    Letter room;
    Item item = {.kind = LAMSTAR_ACTION,
                 .target = side_of_key(action.target),
                 .source = side_of_key(action.source),
                 .weight = weight_span(action.weight, &room)};
    return element_key(machine->context, &item, &machine->key) &&
           symbols_add(machine->context, &machine->scheduled, &machine->key, is_new);
}

/* An edge of a saved dump has met its context already. Full combustion has no place for one. */
static bool restore_edge(Machine *machine, Action action) {
    if (machine->full && !full_turn_to_half(machine))
        return false;
    dump_feed(&machine->dump, action.source);
    return dump_add_edge(&machine->dump, action.target, action.source, action.weight);
}

static bool read_edge(Machine *machine, const Item *item) {
    Action action = {.target = find_side(machine, item->target)};
    action.source = action.target ? find_side(machine, item->source) : 0;
    if (!action.source || !weight_import(&machine->monoid, item->weight, &action.weight))
        return false;
    if (item->kind == LAMSTAR_ACTION)
        return schedule(machine, (Mode){.full = machine->full, .careful = true}, action);
    if (item->kind == LAMSTAR_DUMPED)
        return restore_edge(machine, action);
    bool emitted = observe_action(machine, action);
    weight_release(&machine->monoid, action.weight);
    return emitted;
}

/* Without the optimisation of one every residual has a new node, and a set would never close. */
static bool read_begin(Machine *machine, const Item *item) {
    if (machine->input_begun)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT,
                    "a machine runs one job; lamstar_reduce runs many");
    machine->input_begun = true;
    machine->as_set = is_job_of_sets(item->label);
    machine->optimise_one |= machine->as_set;
    return !machine->output || put_begin(machine->output, item->label, item->origin, item->number);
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
    SideRef node = (SideRef)map_remove(&machine->open_nodes, name);
    return !node || complete(machine, node);
}

static bool read_end(Machine *machine) {
    machine->input_ended = true;
    size_t cursor = 0;
    while (machine->open_nodes.count)
        if (!complete(machine, (SideRef)map_drain(&machine->open_nodes, &cursor)))
            return false;
    map_destroy(machine->context, &machine->open_nodes);
    return true;
}

static bool read_item(Machine *machine, const Item *item) {
    switch (item->kind) {
    case LAMSTAR_BEGIN:
        return read_begin(machine, item);
    case LAMSTAR_ACTION:
    case LAMSTAR_DUMPED:
    case LAMSTAR_EMITTED:
        return read_edge(machine, item);
    case LAMSTAR_NULL:
        return read_null(machine);
    case LAMSTAR_TERMINAL:
        return read_terminal(machine, item);
    case LAMSTAR_COMPLETE:
        return read_complete(machine, item->target.node);
    case LAMSTAR_END:
        if (item->status)
            return FAIL(machine->context, LAMSTAR_FAILED, "%s",
                        item->label ? item->label : "the job was suspended");
        return read_end(machine);
    case LAMSTAR_LAST_JOB:
    case LAMSTAR_SAVED:
        break;
    }
    return true;
}

bool input_put(Sink *sink, const Item *item) {
    Machine *machine = (Machine *)sink;
    if (!item->job)
        return true;
    if (machine->broken || machine->input_ended)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT, "the machine takes no input after %s",
                    machine->broken ? "a failure" : "the end of its job");
    if (machine->trace && (item->kind == LAMSTAR_ACTION || item->kind == LAMSTAR_NULL))
        trace_count_input(machine);
    machine->broken = !read_item(machine, item);
    return !machine->broken;
}
