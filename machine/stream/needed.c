#include "machine/stream/needed.h"

#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/post.h"

/* The link that leads to the edge, or the last link of the list. */
static EdgeRef *link_to(const Edges *edges, EdgeRef *link, SideRef source) {
    while (*link && edges->at[*link].source != source)
        link = &edges->at[*link].next;
    return link;
}

/* NULL if the side has no such edge, be it waiting or performed. */
static EdgeRef *find_edge(Dump *dump, SideRef target, SideRef source, Edges **among) {
    EdgeRef *link = link_to(*among = &dump->waiting, &dump->needs.at[target].waiting, source);
    if (!*link && dump_edges_into(dump, target))
        link = link_to(*among = &dump->edges, &dump->sides.at[target].edges, source);
    return *link ? link : NULL;
}

static bool demand_later(Unit *unit, SideRef target, SideRef source, uint32_t home) {
    Edges *among = NULL;
    if (is_remote(target))
        return post_demand(unit, target, source, home);
    return is_needed(&unit->dump, target) ||
           (source && !find_edge(&unit->dump, target, source, &among)) ||
           ARRAY_PUSH(unit->context, unit->demanded, target);
}

/* Lets the actions that wait at a side be performed. Its further ways are in the same list, with no
 * source. */
static bool release(Unit *unit, SideRef side) {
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

/* For a side whose actions have been released. 0 once it has no more. */
static SideRef take_way(Dump *dump, SideRef side) {
    Need *need = &dump->needs.at[side];
    SideRef way = need->way;
    need->way = 0;
    return way || !need->waiting ? way : (SideRef)edges_take(&dump->waiting, &need->waiting).weight;
}

static bool need_side(Unit *unit, SideRef side, uint32_t home) {
    bool going = release(unit, side);
    for (SideRef way = 0; going && (way = take_way(&unit->dump, side));)
        going = demand_later(unit, way, side, home);
    unit->dump.needs.at[side].way = NEEDED;
    return going;
}

/* The list gets a cell for each of the two feeds that go. A performed edge has none on its target,
 * so it lends one, whose loss then tells whether the target has become barren. */
bool needed_erase(Unit *unit, SideRef target, SideRef source, EdgeRef *dead) {
    Dump *dump = &unit->dump;
    Edges *among = NULL;
    if (is_remote(target))
        return post_way(unit, MESSAGE_ERASE, target, source);
    EdgeRef *link = find_edge(dump, target, source, &among);
    if (!link)
        return true;
    if (among == &dump->waiting)
        unit->waiting--;
    else
        dump_feed(dump, target);
    Weight weight = edges_take(among, link).weight;
    return edges_push(unit->context, &dump->edges, dead, source, weight) &&
           edges_push(unit->context, &dump->edges, dead, target, WEIGHT_ONE);
}

bool needed_cut_off(Unit *unit, SideRef side, EdgeRef *dead) {
    Dump *dump = &unit->dump;
    if (is_needed(dump, side))
        return true;
    bool going = release(unit, side);
    if (dump_is_observed(dump, side) || dump_is_observed(dump, opposite(side)))
        return going;
    for (SideRef way = 0; going && (way = take_way(dump, side));)
        going = needed_erase(unit, way, side, dead);
    return going;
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
        if (!release(unit, side))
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

/* A feed is lent, as in needed_erase. */
static bool cut_off_dead_ends(Unit *unit) {
    Dump *dump = &unit->dump;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        if (dump_is_closed(dump, opposite(side)) || !is_barren(dump, side))
            continue;
        dump_feed(dump, side);
        if (!ARRAY_PUSH(unit->context, unit->released, side))
            return false;
    }
    return half_release(unit);
}

bool needed_sort(Unit *unit) {
    const Dump *dump = &unit->dump;
    if (!sort_pending(unit))
        return false;
    for (SideRef side = 2; side < dump->sides.count; side++)
        if (!sort_dumped(unit, side))
            return false;
    return cut_off_dead_ends(unit);
}

bool needed_end(Unit *unit) {
    Dump *dump = &unit->dump;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        if (!release(unit, side))
            return false;
        dump_clear_need(dump, side);
    }
    dump_drop_needs(dump);
    map_destroy(unit->context, &unit->homes);
    return true;
}
