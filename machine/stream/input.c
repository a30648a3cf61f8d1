/* The machine as a sink: the read() of rule INIT, one item at a time. */
#include "machine/stream/machine.h"
#include "machine/stream/step.h"

/* Above the node, an entry of `open_nodes` has a bit for each side that has been mentioned. */
enum { MENTIONS_SHIFT = 32, BOTH_MENTIONED = 3 };

/* The input feeds both sides of a node from its first mention until it is complete. */
static SideRef find_side(Machine *machine, lamstar_side name) {
    Unit *first = &machine->first;
    uint64_t entry = map_get(&machine->open_nodes, name.node);
    uint64_t mention = UINT64_C(1) << (MENTIONS_SHIFT + name.polarity);
    SideRef node = (SideRef)entry;
    if (node && !(entry & mention))
        map_restore(&machine->open_nodes, name.node, entry | mention);
    if (!node) {
        if (machine->deals_input && !place_input_node(first, machine->input_nodes, &node))
            return 0;
        node = node ? node : dump_new_node(&first->dump);
        if (!node || !map_set(machine->context, &machine->open_nodes, name.node, node | mention) ||
            (first->setup.named && !name_set(first, node, name.node)))
            return 0;
        machine->input_nodes++;
    }
    return node | name.polarity;
}

static bool complete(Machine *machine, uint64_t entry) {
    SideRef node = (SideRef)entry;
    if (entry >> MENTIONS_SHIFT != BOTH_MENTIONED)
        strategy_note_dead_end(machine);
    return unit_unfeed(&machine->first, node) && unit_unfeed(&machine->first, opposite(node));
}

/* An edge of a saved dump has met its context already. Full combustion has no place for one. */
static bool restore_edge(Unit *first, Action action) {
    if (!unit_obey(first, COMMAND_TURN_TO_HALF))
        return false;
    dump_feed(&first->dump, action.source);
    return dump_add_edge(&first->dump, action.target, action.source, action.weight) &&
           (!mode_of(first).needed || needed_note_way(first, action.source, action.target));
}

static bool fail_to_deal_dump(Machine *machine) {
    return FAIL(machine->context, LAMSTAR_BAD_INPUT, "--placement local cannot deal out a dump");
}

static bool find_ports(Machine *machine, Agent *agent) {
    for (size_t i = 1; i < agent->length; i++) {
        Letter *letter = &agent->letters[i];
        if (is_port(*letter) && !(letter->level = find_side(machine, side_of_key(letter->level))))
            return false;
    }
    return true;
}

static bool read_agent(Machine *machine, const Item *item) {
    Unit *first = &machine->first;
    Action action = {.target = find_side(machine, item->target)};
    if (!action.target || !unit_import_weight(first, item->weight, &action.weight))
        return false;
    if (item->kind != LAMSTAR_ACTION && is_remote(action.target))
        return fail_to_deal_dump(machine);
    if (item->kind == LAMSTAR_EMITTED) {
        action.source = action.target;
        bool emitted = observe_result(first, action);
        weight_release(&first->monoid, action.weight);
        return emitted;
    }
    Agent *agent = weight_pooled(action.weight);
    machine->has_read_agent = true;
    if (!find_ports(machine, agent))
        return false;
    if (item->kind == LAMSTAR_ACTION || agent_kind(agent) == AGENT_CALL)
        return agent_send(first, action.target, agent);
    return agent_feed_ports(first, agent) &&
           dump_add_edge(&first->dump, action.target, 0, action.weight);
}

static bool read_data(Machine *machine, const Item *item) {
    if (!machine->first.setup.agents)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT,
                    "agents and rules need a job that is read as \"value\"");
    if (!is_in_rule(item->weight))
        return read_agent(machine, item);
    if (machine->has_read_agent)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT, "rules must come before other agents");
    return rules_read(&machine->first, item);
}

static bool read_edge(Machine *machine, const Item *item) {
    Unit *first = &machine->first;
    if (item->weight.length && letter_is_of_agent(item->weight.letters[0]) && !machine->monoid)
        return read_data(machine, item);
    Action action = {.target = find_side(machine, item->target)};
    action.source = action.target ? find_side(machine, item->source) : 0;
    if (!action.source || !unit_import_weight(first, item->weight, &action.weight))
        return false;
    if (item->kind == LAMSTAR_ACTION)
        return feed_and_schedule(first, mode_of(first), action);
    if (is_remote(action.target) || is_remote(action.source))
        return fail_to_deal_dump(machine);
    if (item->kind == LAMSTAR_DUMPED)
        return restore_edge(first, action);
    bool emitted = observe_action(first, action);
    weight_release(&first->monoid, action.weight);
    return emitted;
}

static bool read_begin(Machine *machine, const Item *item) {
    if (machine->input_begun)
        return FAIL(machine->context, LAMSTAR_BAD_INPUT,
                    "a machine runs one job; lamstar_reduce runs many");
    machine->input_begun = true;
    return machine_begin(machine, item);
}

static bool read_null(Unit *first) {
    first->nulls += first->setup.full;
    return first->setup.full || control_push(&first->control, (Action){0});
}

static bool read_terminal(Machine *machine, const Item *item) {
    Unit *first = &machine->first;
    SideRef side = find_side(machine, item->target);
    return side && find_side(machine, side_opposite(item->target)) &&
           (!first->records || put_terminal(first->records, item->target, item->label)) &&
           (!first->output ||
            put_terminal(first->output, side_by_place(first, side), item->label)) &&
           observe_side(first, side);
}

static bool read_complete(Machine *machine, uint64_t name) {
    uint64_t entry = map_remove(&machine->open_nodes, name);
    return !entry || complete(machine, entry);
}

static bool read_end(Machine *machine) {
    machine->input_ended = true;
    size_t cursor = 0;
    while (machine->open_nodes.count)
        if (!complete(machine, map_drain(&machine->open_nodes, &cursor)))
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
        return read_null(&machine->first);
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
    if (machine->first.trace && (item->kind == LAMSTAR_ACTION || item->kind == LAMSTAR_NULL))
        trace_count_input(machine->first.trace);
    machine->broken = !read_item(machine, item);
    machine->strategy.may_ask = machine_is_needed(machine);
    if (machine->driver)
        machine->driver->quiet = false;
    return !machine->broken;
}
