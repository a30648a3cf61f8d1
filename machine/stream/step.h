/* The elementary computational step (Lai et al., §2.2), which all the machines share.
 *
 * `mode` is a constant wherever these functions are used, so each loop is compiled for its own
 * strategy, once plain and once for names, a set or agents. */
#ifndef MACHINE_STREAM_STEP_H
#define MACHINE_STREAM_STEP_H

#include "machine/stream/data/agents.h"
#include "machine/stream/needed.h"
#include "machine/stream/parallel/place.h"

typedef struct {
    bool full;
    bool needed;
    bool careful;
} Mode;

static inline Mode mode_of(const Unit *unit) {
    return (Mode){.full = unit->setup.full,
                  .needed = is_under_needed(unit),
                  .careful = unit->setup.named || unit->setup.as_set || unit->setup.agents};
}

HOT_INLINE bool is_traced(const Unit *unit, Mode mode) {
    return mode.careful && unit->trace;
}

/* Adds an action to the C of the unit that owns its target. Its source has been fed.
 * Full combustion keeps C as one view for each node, in the node itself. */
HOT_INLINE bool schedule(Unit *unit, Mode mode, Action action) {
    if (UNLIKELY(is_remote(action.target)))
        return post_action(unit, action, false);
    bool is_new = true;
    if (mode.careful && unit->setup.as_set && !set_add(unit, action, &is_new))
        return false;
    if (!is_new) {
        weight_release(&unit->monoid, action.weight);
        return unit_unfeed(unit, action.source);
    }
    if (mode.full) {
        unit->waiting++;
        return dump_add_edge(&unit->dump, action.target, action.source, action.weight);
    }
    dump_feed(&unit->dump, action.target);
    return mode.needed ? needed_schedule(unit, action) : control_push(&unit->control, action);
}

/* The same from the unit that owns the source, which under `needed` every action passes. */
HOT_INLINE bool schedule_from_source(Unit *unit, Mode mode, Action action) {
    return schedule(unit, mode, action) &&
           (!mode.needed || needed_note_way(unit, action.source, action.target));
}

/* The same for an action whose source is a node that is there already, on any unit. */
HOT_INLINE bool feed_and_schedule(Unit *unit, Mode mode, Action action) {
    if (LIKELY(!is_remote(action.source)))
        dump_feed(&unit->dump, action.source);
    else if (is_remote(action.target) || mode.needed)
        return post_unfed_action(unit, action);
    else if (!post_side(unit, MESSAGE_FEED, action.source))
        return false;
    return schedule_from_source(unit, mode, action);
}

/* A node whose sides are each fed by one action, or 0 on failure. */
HOT_INLINE SideRef new_node(Unit *unit, Mode mode, uint64_t name) {
    SideRef node = dump_new_node(&unit->dump);
    return node && (!mode.careful || !unit->setup.named || name_set(unit, node, name)) ? node : 0;
}

HOT_INLINE uint32_t owner_of_new_node(Unit *unit, Mode mode, SideRef place, Edge a, Edge b) {
    if (mode.needed && unit->setup.placement == PLACEMENT_LOAD)
        return needed_home(unit, place);
    if (UNLIKELY(unit->to_place || is_remote(a.source | b.source)))
        return place_node(unit, a, b);
    return unit->number;
}

/* Equation 4, and the optimisation of one (Figure 10). The edge `a` is always the one on the +
 * side, whichever came first. That breaks both ties, when a' = b' = 1 and in the polarities of
 * the new node, so that the final graph is the same under every schedule. */
HOT_INLINE bool compose(Unit *unit, Mode mode, SideRef place, Edge a, Edge b) {
    Residuals rest;
    unit->counters.compositions++;
    Product product = weight_stable_form(&unit->monoid, a.weight, b.weight, &rest);
    if (product != LAMSTAR_STABLE) {
        unit->counters.zeros++;
        if (is_traced(unit, mode) && product == LAMSTAR_ZERO)
            trace_action(unit, "  gives", (Action){0});
        return product == LAMSTAR_ZERO;
    }
    Action plus = {rest.a, a.source, b.source};
    Action minus = {rest.b, b.source, a.source};
    if ((rest.a == WEIGHT_ONE || rest.b == WEIGHT_ONE) && unit->setup.optimise_one) {
        Action only = rest.b == WEIGHT_ONE ? plus : minus;
        unit->counters.ones++;
        if (is_traced(unit, mode))
            trace_action(unit, "  gives", only);
        SideRef replaced = node_of(place) | (rest.b == WEIGHT_ONE ? LAMSTAR_PLUS : LAMSTAR_MINUS);
        return (!mode.needed || needed_forget_way(unit, only.source, replaced)) &&
               feed_and_schedule(unit, mode, only);
    }
    uint64_t name = mode.careful && unit->setup.named ? name_new(unit, place, a, b) : 0;
    if (is_traced(unit, mode))
        trace_pair(unit, name, plus, minus);
    uint32_t owner = owner_of_new_node(unit, mode, place, a, b);
    plus.source = 0;
    if (LIKELY(owner == unit->number))
        plus.source = new_node(unit, mode, name);
    else if (!mode.needed && !place_take_granted(unit, owner, name, &plus.source))
        return false;
    else if (!plus.source)
        return post_pair(unit, owner, name, plus, minus);
    minus.source = opposite(plus.source);
    return plus.source && schedule_from_source(unit, mode, plus) &&
           schedule_from_source(unit, mode, minus);
}

/* The first half of HC: the action meets its context, the edges on the opposite side. */
HOT_INLINE bool execute(Unit *unit, Mode mode, Action action, EdgeRef context) {
    if (is_traced(unit, mode))
        trace_action(unit, "HC", action);
    if (mode.careful && unit->setup.records &&
        !unit_record_action(unit, LAMSTAR_DUMPED, action, side_by_name))
        return false;
    if (dump_is_observed(&unit->dump, action.target) && !observe_action(unit, action))
        return false;
    bool plus = polarity_of(action.target) == LAMSTAR_PLUS;
    Edge edge = {.weight = action.weight, .source = action.source};
    while (context) {
        Edge *stored = &unit->dump.edges.at[context];
        Edge other = *stored;
        context = other.next;
        if (is_traced(unit, mode) && (other.source || other.weight != WEIGHT_ONE))
            trace_action(unit, "  with",
                         (Action){other.weight, other.source, opposite(action.target)});
        if (!(mode.careful && !other.source
                  ? agent_meet_edge(unit, opposite(action.target), &stored->weight, edge)
                  : compose(unit, mode, action.target, plus ? edge : other, plus ? other : edge)))
            return false;
    }
    return true;
}

/* A set remembers its actions by their nodes, so only a sweep frees those. */
HOT_INLINE void free_node(Unit *unit, SideRef node) {
    if (UNLIKELY(unit->homes.count))
        map_remove(&unit->homes, node);
    if (!unit->setup.as_set)
        dump_free_node(&unit->dump, node);
}

/* A node that was part of the result is complete there too, which frees its name. Only the first
 * unit can say so, and until it has, the place cannot be used again. */
HOT_INLINE bool reclaim(Unit *unit, SideRef node) {
    const Dump *dump = &unit->dump;
    bool in_result = unit->setup.emits &&
                     (dump_is_observed(dump, node) || dump_is_observed(dump, opposite(node)));
    if (in_result && unit->number)
        return post_complete(unit, node);
    free_node(unit, node);
    return !in_result || put_complete(unit->output, side_by_place(unit, node).node);
}

#endif
