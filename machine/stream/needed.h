/* The strategy `needed`: half combustion, but only at the nodes that the result depends on.
 *
 * A node is *needed* once a reader waits at it, or an agent that asks for a value comes to it. Its
 * edges arrive as the residuals of its own edges out, so the targets of those are needed too. An
 * action for any other node *waits* there, and keeps feeding both its sides.
 *
 * So a side's owner must know where the side's edges lead, and it notes that as the side's *ways*.
 * Every action therefore travels by way of its source's owner, ahead of any demand for it. A way
 * can outlive its edge, so demand takes effect only where the edge is still found.
 *
 * Demand comes from a unit, its *home*. Under placement by load the nodes that it makes go there,
 * so that the parts of a result that different units ask for come to lie apart. */
#ifndef MACHINE_STREAM_NEEDED_H
#define MACHINE_STREAM_NEEDED_H

#include "machine/stream/unit.h"

/* In place of a way, on both sides of a node that is needed. */
enum { NEEDED = 1 };

/* All units must have begun before any sorts its actions. */
bool needed_begin(Unit *unit);
/* Notes the ways of all its edges and actions, and makes those wait that must. */
bool needed_sort(Unit *unit);
/* Hands the waiting actions to half combustion. */
bool needed_end(Unit *unit);

/* Makes the node of any unit needed. With a `source`, only if `target` has an edge from there. */
bool needed_demand(Unit *unit, SideRef target, SideRef source, uint32_t home);
/* For a node of this unit. */
bool needed_spread(Unit *unit, SideRef side);

/* These are for a source on any unit. A side forgets a way when a residual takes its place. */
bool needed_note_way(Unit *unit, SideRef source, SideRef target);
bool needed_forget_way(Unit *unit, SideRef source, SideRef target);

/* Between two steps, frees the waiting actions that nothing can come to need, if many wait. */
bool needed_collect(Unit *unit);

/* For a side whose opposite has become barren. No path goes through its node any more, so what
 * waits there is released to die, and its edges out are erased. Those join the list of dead edges.
 */
bool needed_cut_off(Unit *unit, SideRef side, EdgeRef *dead);
/* One of those edges, if it is still there. */
bool needed_erase(Unit *unit, SideRef target, SideRef source, EdgeRef *dead);

HOT_INLINE bool is_needed(const Dump *dump, SideRef side) {
    return dump->needs.at[side].way == NEEDED;
}

HOT_INLINE uint32_t needed_home(const Unit *unit, SideRef side) {
    uint64_t entry = unit->homes.count ? map_get(&unit->homes, node_of(side)) : 0;
    return entry ? (uint32_t)entry - 1 : unit->number;
}

/* An action opposite such a side meets nothing, and performing it only frees what it holds. */
HOT_INLINE bool is_barren(const Dump *dump, SideRef side) {
    return dump_is_closed(dump, side) && !dump->sides.at[side].edges;
}

/* For an action that feeds its target, which is on this unit. */
HOT_INLINE bool needed_schedule(Unit *unit, Action action) {
    Dump *dump = &unit->dump;
    if (is_needed(dump, action.target) || is_barren(dump, opposite(action.target)))
        return control_push(&unit->control, action);
    unit->waiting++;
    return edges_push(dump->context, &dump->waiting, &dump->needs.at[action.target].waiting,
                      action.source, action.weight);
}

#endif
