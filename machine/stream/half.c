/* The sequential machine of Figure 16: ((POP; NENV)*; POP; ENV; HC)*. `needed` runs on it too. */
#include "machine/stream/step.h"

/* Takes a feed from a side. If that closes it, `*dead` becomes the list of the edges opposite. */
HOT_INLINE bool take_feed(Unit *unit, SideRef side, EdgeRef *dead) {
    Dump *dump = &unit->dump;
    *dead = 0;
    if (UNLIKELY(is_remote(side)))
        return post_side(unit, MESSAGE_UNFEED, side);
    if (!dump_unfeed(dump, side))
        return true;
    *dead = dump_detach(dump, opposite(side));
    if (dump_is_closed(dump, opposite(side)))
        return reclaim(unit, node_of(side));
    return !is_under_needed(unit) || !is_barren(dump, side) ||
           needed_cut_off(unit, opposite(side), dead);
}

/* A list that dies of it joins the next layer. */
HOT_INLINE bool unfeed_later(Unit *unit, SideRef side) {
    EdgeRef dead = 0;
    return take_feed(unit, side, &dead) &&
           (!dead || ARRAY_PUSH(unit->context, unit->dying[1], dead));
}

static bool bury_agent(Unit *unit, Weight weight) {
    const Agent *agent = weight_pooled(weight);
    for (size_t i = 1; agent && i < agent->length; i++)
        if (is_port(agent->letters[i]) && !unfeed_later(unit, agent_port(agent, i)))
            return false;
    return true;
}

HOT_INLINE bool bury(Unit *unit, EdgeRef list) {
    while (list) {
        Edge edge = edges_take(&unit->dump.edges, &list);
        if (!(LIKELY(edge.source) ? unfeed_later(unit, edge.source)
                                  : bury_agent(unit, edge.weight)))
            return false;
        weight_release(&unit->monoid, edge.weight);
    }
    return true;
}

static bool bury_layers(Unit *unit) {
    const Dump *dump = &unit->dump;
    while (unit->dying[1].count) {
        Layer layer = layer_advance(unit->dying);
        for (size_t i = 0; i < layer.count; i++)
            dump_prefetch_edge(dump, layer.at[i]);
        for (size_t i = 0; i < layer.count; i++)
            dump_prefetch_side(dump, dump->edges.at[layer.at[i]].source);
        for (size_t i = 0; i < layer.count; i++)
            if (!bury(unit, layer.at[i]))
                return false;
        if (!post_keep_up(unit, layer.count))
            return false;
    }
    return true;
}

/* Closing a side kills the edges opposite, which may close their sources, and so on. */
HOT_INLINE bool unfeed(Unit *unit, SideRef side) {
    EdgeRef dead = 0;
    return take_feed(unit, side, &dead) && bury(unit, dead) &&
           (!unit->dying[1].count || bury_layers(unit));
}

bool half_erase(Unit *unit, SideRef target, SideRef source) {
    EdgeRef dead = 0;
    return observe_catch_up(unit) && needed_erase(unit, target, source, &dead) &&
           bury(unit, dead) && bury_layers(unit);
}

bool half_unfeed(Unit *unit, const SideRef *sides, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!unfeed_later(unit, sides[i]))
            return false;
    return bury_layers(unit);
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

HOT_INLINE bool combust_agent(Unit *unit, Mode mode, Action action) {
    if ((mode.needed && agent_asks(action.weight) && !needed_spread(unit, action.target)) ||
        !agent_execute(unit, &action))
        return false;
    if (action.weight != WEIGHT_ONE &&
        !(dump_is_closed(&unit->dump, opposite(action.target))
              ? agent_spend(unit, &action.weight)
              : dump_add_edge(&unit->dump, action.target, 0, action.weight)))
        return false;
    return action.target == NOWHERE || unfeed(unit, action.target);
}

bool half_release(Unit *unit) {
    size_t count = unit->released.count;
    unit->released.count = 0;
    return half_unfeed(unit, unit->released.at, count);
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
            trace_node(unit, action.target ? "ENV" : "NENV", node_of(action.target));
        }
        if (action.target && !(mode.careful && !action.source ? combust_agent(unit, mode, action)
                                                              : half_combust(unit, mode, action)))
            return false;
        if (mode.careful && unit->released.count && !half_release(unit))
            return false;
    }
    return true;
}

bool half_run(Unit *unit, Pause pause) {
    Mode mode = mode_of(unit);
    if (mode.needed && !needed_collect(unit))
        return false;
    if (mode.careful)
        return mode.needed ? run(unit, (Mode){.needed = true, .careful = true}, pause)
                           : run(unit, (Mode){.careful = true}, pause);
    return mode.needed ? run(unit, (Mode){.needed = true}, pause) : run(unit, (Mode){0}, pause);
}
