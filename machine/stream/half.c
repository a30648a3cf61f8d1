/* The sequential machine of Figure 16: ((POP; NENV)*; POP; ENV; HC)*. */
#include "machine/stream/step.h"

HOT_INLINE EdgeRef concatenate(Dump *dump, EdgeRef front, EdgeRef back) {
    if (!front || !back)
        return front | back;
    EdgeRef last = front;
    while (dump->edges.at[last].next)
        last = dump->edges.at[last].next;
    dump->edges.at[last].next = back;
    return front;
}

/* Closing a side kills the edges opposite, which may close their sources, and so on. */
HOT_INLINE bool unfeed(Machine *machine, SideRef side) {
    Dump *dump = &machine->dump;
    for (EdgeRef dead = 0;;) {
        if (dump_unfeed(dump, side)) {
            dead = concatenate(dump, dump_detach(dump, opposite(side)), dead);
            if (dump_is_closed(dump, opposite(side)) && !reclaim(machine, node_of(side)))
                return false;
        }
        if (!dead)
            return true;
        Edge edge = dump_take_edge(dump, &dead);
        weight_release(&machine->monoid, edge.weight);
        side = edge.source;
    }
}

bool half_unfeed(Machine *machine, SideRef side) {
    return unfeed(machine, side);
}

HOT_INLINE bool half_combust(Machine *machine, Mode mode, Action action) {
    Dump *dump = &machine->dump;
    if (!execute(machine, mode, action, dump->sides.at[opposite(action.target)].edges))
        return false;
    if (dump_is_closed(dump, opposite(action.target))) { /* dead on arrival */
        weight_release(&machine->monoid, action.weight);
        if (!unfeed(machine, action.source))
            return false;
    } else if (!dump_add_edge(dump, action.target, action.source, action.weight)) {
        return false;
    }
    return unfeed(machine, action.target);
}

HOT_INLINE bool run(Machine *machine, Mode mode, Pause pause) {
    while (control_length(&machine->control) && machine_may_step(machine, pause)) {
        Action action = control_pop(&machine->control);
        machine->counters.steps++;
        if (is_traced(machine, mode)) {
            trace_action(machine, "POP", action);
            trace_node(machine, action.target ? "ENV" : "NENV", action.target);
        }
        if (action.target && !half_combust(machine, mode, action))
            return false;
    }
    return true;
}

bool half_run(Machine *machine, Pause pause) {
    return machine->trace || machine->as_set ? run(machine, (Mode){.careful = true}, pause)
                                             : run(machine, (Mode){.careful = false}, pause);
}
