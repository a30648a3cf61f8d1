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
HOT_INLINE bool unfeed(Unit *unit, SideRef side) {
    Dump *dump = &unit->dump;
    for (EdgeRef dead = 0;;) {
        if (UNLIKELY(is_remote(side))) {
            if (!post_side(unit, MESSAGE_UNFEED, side))
                return false;
        } else if (dump_unfeed(dump, side)) {
            dead = concatenate(dump, dump_detach(dump, opposite(side)), dead);
            if (dump_is_closed(dump, opposite(side)) && !reclaim(unit, node_of(side)))
                return false;
        }
        if (!dead)
            return true;
        Edge edge = dump_take_edge(dump, &dead);
        weight_release(&unit->monoid, edge.weight);
        side = edge.source;
    }
}

bool half_unfeed(Unit *unit, SideRef side) {
    return unfeed(unit, side);
}

HOT_INLINE bool half_combust(Unit *unit, Mode mode, Action action) {
    Dump *dump = &unit->dump;
    if (!execute(unit, mode, action, dump->sides.at[opposite(action.target)].edges))
        return false;
    if (dump_is_closed(dump, opposite(action.target))) { /* dead on arrival */
        weight_release(&unit->monoid, action.weight);
        if (!unfeed(unit, action.source))
            return false;
    } else if (!dump_add_edge(dump, action.target, action.source, action.weight)) {
        return false;
    }
    return unfeed(unit, action.target);
}

HOT_INLINE bool run(Unit *unit, Mode mode, Pause pause) {
    while (control_length(&unit->control) && unit_may_step(unit, pause)) {
        if (UNLIKELY(unit->generation_left-- == 0)) {
            unit->generation_left = control_length(&unit->control) - 1;
            unit->counters.generations++;
        }
        Action action = control_pop(&unit->control);
        unit->counters.steps++;
        if (is_traced(unit, mode)) {
            trace_action(unit, "POP", action);
            trace_node(unit, action.target ? "ENV" : "NENV", action.target);
        }
        if (action.target && !half_combust(unit, mode, action))
            return false;
    }
    return true;
}

bool half_run(Unit *unit, Pause pause) {
    return mode_of(unit).careful ? run(unit, (Mode){.careful = true}, pause)
                                 : run(unit, (Mode){.careful = false}, pause);
}
