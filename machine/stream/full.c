/* The full-combustion machine of Figure 17: (NENV*; POP†; HC*)*.
 *
 * Actions wait in their target node, where they already form its view. The ring holds the nodes
 * that have reached zero out-valence, in the order in which they did. Null actions are a count. */
#include "machine/stream/step.h"

HOT_INLINE bool unfeed(Machine *machine, SideRef side) {
    if (!dump_unfeed(&machine->dump, side) || !dump_is_closed(&machine->dump, opposite(side)))
        return true;
    return control_push(&machine->control, (Action){.target = node_of(side)});
}

bool full_unfeed(Machine *machine, SideRef side) {
    return unfeed(machine, side);
}

/* S holds the - side's actions and then the + side's, so the first meet an empty context and the
 * second meet all of the first. The environment names the side whose turn it is. */
HOT_INLINE void pop(Machine *machine, Mode mode) {
    SideRef node = control_pop(&machine->control).target;
    const Side *sides = machine->dump.sides.at;
    if (is_traced(machine, mode))
        trace_node(machine, sides[node].edges || sides[node + 1].edges ? "POP†" : "NENV", node);
    machine->environment = opposite(node);
    machine->stack = sides[opposite(node)].edges;
}

HOT_INLINE bool half_combust(Machine *machine, Mode mode) {
    SideRef target = machine->environment;
    Edge edge = machine->dump.edges.at[machine->stack];
    machine->stack = edge.next;
    machine->waiting--;
    machine->counters.steps++;
    bool second = polarity_of(target) == LAMSTAR_PLUS;
    return execute(machine, mode, (Action){edge.weight, edge.source, target},
                   second ? machine->dump.sides.at[opposite(target)].edges : 0);
}

HOT_INLINE bool kill_edges(Machine *machine, SideRef side) {
    for (EdgeRef dead = dump_detach(&machine->dump, side); dead;) {
        Edge edge = dump_take_edge(&machine->dump, &dead);
        weight_release(&machine->monoid, edge.weight);
        if (!unfeed(machine, edge.source))
            return false;
    }
    return true;
}

/* Turns from the - side to the + side, or from there away from the node, which is now a ghost. */
HOT_INLINE bool leave_side(Machine *machine) {
    SideRef node = node_of(machine->environment);
    if (machine->environment != node) {
        machine->environment = node;
        machine->stack = machine->dump.sides.at[node].edges;
        return true;
    }
    machine->environment = 0;
    return kill_edges(machine, node) && kill_edges(machine, opposite(node)) &&
           reclaim(machine, node);
}

HOT_INLINE bool run(Machine *machine, Mode mode, Pause pause) {
    for (; machine->nulls && machine_may_step(machine, pause); machine->nulls--) {
        machine->counters.steps++;
        if (is_traced(machine, mode))
            trace_node(machine, "NENV", 0);
    }
    for (;;) {
        if (machine->stack) {
            if (!machine_may_step(machine, pause))
                return true;
            if (!half_combust(machine, mode))
                return false;
        } else if (machine->environment) {
            if (!leave_side(machine))
                return false;
        } else if (!control_length(&machine->control)) {
            return true;
        } else {
            pop(machine, mode);
        }
    }
}

static bool run_ready_nodes(Machine *machine, Pause pause) {
    return machine->trace || machine->as_set
               ? run(machine, (Mode){.full = true, .careful = true}, pause)
               : run(machine, (Mode){.full = true}, pause);
}

bool full_finish_node(Machine *machine) {
    Mode mode = {.full = true, .careful = true};
    while (machine->environment)
        if (!(machine->stack ? half_combust(machine, mode) : leave_side(machine)))
            return false;
    return true;
}

bool full_turn_to_half(Machine *machine) {
    Dump *dump = &machine->dump;
    if (!run_ready_nodes(machine, (Pause){UINT64_MAX, UINT64_MAX}))
        return false;
    machine->full = false;
    machine->waiting = 0;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        if (dump_is_closed(dump, side) && dump_is_closed(dump, opposite(side)))
            continue;
        for (EdgeRef list = dump_detach(dump, side); list;) {
            Edge edge = dump_take_edge(dump, &list);
            dump_feed(dump, side);
            if (!control_push(&machine->control, (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    return true;
}

/* No node on a cycle of actions ever has zero out-valence, so Figure 17 stops there. Encoded terms
 * have no such cycle. For other input the waiting actions go back to the ring, for Figure 16. */
bool full_run(Machine *machine, Pause pause) {
    if (!run_ready_nodes(machine, pause))
        return false;
    if (!machine->input_ended || !machine->waiting || machine->nulls || machine->environment ||
        control_length(&machine->control))
        return true;
    stats_add(&machine->context->stats, "cycles_left_to_half_combustion", 1);
    return full_turn_to_half(machine);
}
