/* The result (Lai et al., Remark 8). A side is observed if it is terminal, or if the other side of
 * its node has an edge to an observed side. Edges into observed sides go to the output, each after
 * the edge that made its target observed. They then die like any other.
 *
 * No edge dies too early for that: while a side might yet become observed, the edge that would
 * make it so still feeds the opposite side. */
#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/post.h"

lamstar_side side_by_place(const Unit *unit, SideRef side) {
    return side_of_key(unit->post ? post_global(unit->post, side) & ~REMOTE : side);
}

/* In full combustion a side's list is still pending, and will be seen when its node burns. */
bool observe_later(Unit *unit, SideRef ref) {
    if (is_remote(ref))
        return post_side(unit, MESSAGE_OBSERVE, ref);
    Side *side = &unit->dump.sides.at[ref];
    bool has_unseen_edges = !(side->state & OBSERVED) && side->edges && !unit->setup.full;
    side->state |= OBSERVED;
    return !has_unseen_edges || ARRAY_PUSH(unit->context, unit->observed[1], ref);
}

bool emit_action(Unit *unit, Action action) {
    Letter room;
    unit->emitted++;
    return put_action(unit->output, side_by_place(unit, action.target),
                      side_by_place(unit, action.source), weight_span(action.weight, &room));
}

bool observe_result(Unit *unit, Action action) {
    unit->counters.results++;
    return !unit->setup.emits ||
           (unit->number ? post_result(unit, action) : emit_action(unit, action));
}

/* Another unit must not emit what lies above this edge before the first unit has this edge. So the
 * first unit is the one to tell it. */
static bool add_to_result(Unit *unit, Action action) {
    return observe_result(unit, action) &&
           ((unit->setup.emits && unit->number && is_remote(action.source)) ||
            observe_later(unit, opposite(action.source)));
}

static bool add_edges_of(Unit *unit, SideRef side) {
    for (EdgeRef next = unit->dump.sides.at[side].edges; next;) {
        Edge *edge = &unit->dump.edges.at[next];
        next = edge->next;
        if (!(edge->source ? add_to_result(unit, (Action){edge->weight, edge->source, side})
                           : agent_observe(unit, side, &edge->weight)))
            return false;
    }
    return true;
}

bool observe_catch_up(Unit *unit) {
    const Dump *dump = &unit->dump;
    while (unit->observed[1].count) {
        Layer layer = layer_advance(unit->observed);
        for (size_t i = 0; i < layer.count; i++)
            dump_prefetch_edge(dump, dump->sides.at[layer.at[i]].edges);
        for (size_t i = 0; i < layer.count; i++)
            dump_prefetch_side(dump, dump->edges.at[dump->sides.at[layer.at[i]].edges].source);
        for (size_t i = 0; i < layer.count; i++)
            if (!add_edges_of(unit, layer.at[i]))
                return false;
        if (!post_keep_up(unit, layer.count))
            return false;
    }
    return true;
}

bool observe_action(Unit *unit, Action action) {
    return add_to_result(unit, action) && observe_catch_up(unit);
}

bool observe_side(Unit *unit, SideRef side) {
    return observe_later(unit, side) && observe_catch_up(unit);
}
