/* The full-combustion machine of Figure 17: (NENV*; POP†; HC*)*.
 *
 * Actions wait in their target node, where they already form its view. The ring holds the nodes
 * that have reached zero out-valence, in the order in which they did. Null actions are a count. */
#include "machine/stream/step.h"

HOT_INLINE bool unfeed(Unit *unit, SideRef side) {
    if (UNLIKELY(is_remote(side)))
        return post_side(unit, MESSAGE_UNFEED, side);
    if (!dump_unfeed(&unit->dump, side) || !dump_is_closed(&unit->dump, opposite(side)))
        return true;
    return control_push(&unit->control, (Action){.target = node_of(side)});
}

bool full_unfeed(Unit *unit, SideRef side) {
    return unfeed(unit, side);
}

/* S holds the - side's actions and then the + side's, so the first meet an empty context and the
 * second meet all of the first. The environment names the side whose turn it is. */
HOT_INLINE void pop(Unit *unit, Mode mode) {
    SideRef node = control_pop(&unit->control).target;
    const Side *sides = unit->dump.sides.at;
    if (is_traced(unit, mode))
        trace_node(unit, sides[node].edges || sides[node + 1].edges ? "POP†" : "NENV", node);
    unit->environment = opposite(node);
    unit->stack = sides[opposite(node)].edges;
}

HOT_INLINE bool half_combust(Unit *unit, Mode mode) {
    SideRef target = unit->environment;
    Edge edge = unit->dump.edges.at[unit->stack];
    unit->stack = edge.next;
    unit->waiting--;
    unit->counters.steps++;
    bool second = polarity_of(target) == LAMSTAR_PLUS;
    return execute(unit, mode, (Action){edge.weight, edge.source, target},
                   second ? unit->dump.sides.at[opposite(target)].edges : 0);
}

HOT_INLINE bool kill_edges(Unit *unit, SideRef side) {
    for (EdgeRef dead = dump_detach(&unit->dump, side); dead;) {
        Edge edge = edges_take(&unit->dump.edges, &dead);
        weight_release(&unit->monoid, edge.weight);
        if (!unfeed(unit, edge.source))
            return false;
    }
    return true;
}

/* Turns from the - side to the + side, or from there away from the node, which is now a ghost. */
HOT_INLINE bool leave_side(Unit *unit) {
    SideRef node = node_of(unit->environment);
    if (unit->environment != node) {
        unit->environment = node;
        unit->stack = unit->dump.sides.at[node].edges;
        return true;
    }
    unit->environment = 0;
    return kill_edges(unit, node) && kill_edges(unit, opposite(node)) && reclaim(unit, node);
}

HOT_INLINE bool run(Unit *unit, Mode mode, Pause pause) {
    for (; unit->nulls && unit_may_step(unit, pause); unit->nulls--) {
        unit->counters.steps++;
        if (is_traced(unit, mode))
            trace_node(unit, "NENV", 0);
    }
    for (;;) {
        if (unit->stack) {
            if (!unit_may_step(unit, pause))
                return true;
            if (!half_combust(unit, mode))
                return false;
        } else if (unit->environment) {
            if (!leave_side(unit))
                return false;
        } else if (!control_length(&unit->control)) {
            return true;
        } else {
            pop(unit, mode);
        }
    }
}

bool full_run(Unit *unit, Pause pause) {
    return mode_of(unit).careful ? run(unit, (Mode){.full = true, .careful = true}, pause)
                                 : run(unit, (Mode){.full = true}, pause);
}

bool full_finish_node(Unit *unit) {
    Mode mode = {.full = true, .careful = true};
    while (unit->environment)
        if (!(unit->stack ? half_combust(unit, mode) : leave_side(unit)))
            return false;
    return true;
}

bool full_turn_to_half(Unit *unit) {
    Dump *dump = &unit->dump;
    if (!full_run(unit, (Pause){UINT64_MAX, UINT64_MAX}))
        return false;
    unit->setup.full = false;
    unit->waiting = 0;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        if (dump_is_closed(dump, side) && dump_is_closed(dump, opposite(side)))
            continue;
        for (EdgeRef list = dump_detach(dump, side); list;) {
            Edge edge = edges_take(&dump->edges, &list);
            dump_feed(dump, side);
            if (!control_push(&unit->control, (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    return true;
}
