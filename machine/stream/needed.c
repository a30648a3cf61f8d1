#include "machine/stream/needed.h"

#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/post.h"

static bool has_edge_from(const Edges *edges, EdgeRef list, SideRef source) {
    while (list && edges->at[list].source != source)
        list = edges->at[list].next;
    return list;
}

static bool still_has_edge(const Dump *dump, SideRef target, SideRef source) {
    return has_edge_from(&dump->waiting, dump->needs.at[target].waiting, source) ||
           has_edge_from(&dump->edges, dump_edges_into(dump, target), source);
}

static bool demand_later(Unit *unit, SideRef target, SideRef source, uint32_t home) {
    if (is_remote(target))
        return post_demand(unit, target, source, home);
    return is_needed(&unit->dump, target) ||
           (source && !still_has_edge(&unit->dump, target, source)) ||
           ARRAY_PUSH(unit->context, unit->demanded, target);
}

/* A side's further ways are in its list of waiting actions, with no source. */
bool needed_release(Unit *unit, SideRef side) {
    Dump *dump = &unit->dump;
    for (EdgeRef *link = &dump->needs.at[side].waiting; *link;) {
        if (!dump->waiting.at[*link].source) {
            link = &dump->waiting.at[*link].next;
            continue;
        }
        Edge edge = edges_take(&dump->waiting, link);
        unit->waiting--;
        if (!control_push(&unit->control, (Action){edge.weight, edge.source, side}))
            return false;
    }
    return true;
}

static bool need_side(Unit *unit, SideRef side, uint32_t home) {
    Dump *dump = &unit->dump;
    Need *need = &dump->needs.at[side];
    SideRef way = need->way;
    need->way = NEEDED;
    if (!needed_release(unit, side) || (way && !demand_later(unit, way, side, home)))
        return false;
    while (need->waiting)
        if (!demand_later(unit, (SideRef)edges_take(&dump->waiting, &need->waiting).weight, side,
                          home))
            return false;
    return true;
}

static bool catch_up(Unit *unit, uint32_t home) {
    while (unit->demanded.count) {
        SideRef node = node_of(ARRAY_POP(unit->demanded));
        if (is_needed(&unit->dump, node))
            continue;
        unit->counters.needed_nodes++;
        if (UNLIKELY(unit->trace))
            trace_node(unit, "NEED", node);
        if ((home != unit->number && !map_set(unit->context, &unit->homes, node, home + 1)) ||
            !need_side(unit, node, home) || !need_side(unit, opposite(node), home))
            return false;
    }
    return true;
}

bool needed_demand(Unit *unit, SideRef target, SideRef source, uint32_t home) {
    return demand_later(unit, target, source, home) && catch_up(unit, home);
}

bool needed_spread(Unit *unit, SideRef side) {
    return is_needed(&unit->dump, side) || needed_demand(unit, side, 0, unit->number);
}

bool needed_note_way(Unit *unit, SideRef source, SideRef target) {
    if (UNLIKELY(is_remote(source)))
        return post_way(unit, MESSAGE_WAY, source, target);
    Need *need = &unit->dump.needs.at[source];
    SideRef old = need->way;
    if (old == NEEDED)
        return needed_demand(unit, target, source, needed_home(unit, source));
    need->way = target;
    return !old || edges_push(unit->context, &unit->dump.waiting, &need->waiting, 0, old);
}

bool needed_forget_way(Unit *unit, SideRef source, SideRef target) {
    if (UNLIKELY(is_remote(source)))
        return post_way(unit, MESSAGE_NO_WAY, source, target);
    Need *need = &unit->dump.needs.at[source];
    need->way = need->way == target ? 0 : need->way;
    return true;
}

bool needed_begin(Unit *unit) {
    return dump_keep_needs(&unit->dump);
}

/* Some may be waiting already, since messages have come while the units began. */
static bool sort_pending(Unit *unit) {
    for (SideRef side = 2; side < unit->dump.sides.count; side++)
        if (!needed_release(unit, side))
            return false;
    for (size_t left = control_length(&unit->control); left; left--) {
        Action action = *control_at(&unit->control, unit->control.head++);
        if (!(action.source ? needed_schedule(unit, action) &&
                                  needed_note_way(unit, action.source, action.target)
                            : control_push(&unit->control, action)))
            return false;
    }
    return true;
}

static bool sort_dumped(Unit *unit, SideRef side) {
    for (EdgeRef next = dump_edges_into(&unit->dump, side); next;) {
        Edge edge = unit->dump.edges.at[next];
        next = edge.next;
        if (!(edge.source ? needed_note_way(unit, edge.source, side)
                          : !agent_asks(edge.weight) || needed_spread(unit, side)))
            return false;
    }
    return true;
}

bool needed_sort(Unit *unit) {
    const Dump *dump = &unit->dump;
    if (!sort_pending(unit))
        return false;
    for (SideRef side = 2; side < dump->sides.count; side++)
        if (!sort_dumped(unit, side))
            return false;
    return true;
}

bool needed_end(Unit *unit) {
    Dump *dump = &unit->dump;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        if (!needed_release(unit, side))
            return false;
        dump_clear_need(dump, side);
    }
    dump_drop_needs(dump);
    map_destroy(unit->context, &unit->homes);
    return true;
}
