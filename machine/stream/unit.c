#include "machine/stream/data/agents.h"
#include "machine/stream/needed.h"
#include "machine/stream/parallel/post.h"

bool unit_init(Unit *unit, Context *context, Setup setup, uint32_t number) {
    *unit = (Unit){.context = context, .setup = setup, .number = number};
    unit->control =
        (Control){.context = context, .shuffled = setup.shuffled, .random = setup.seed + number};
    monoid_init(&unit->monoid, context, NULL, NULL);
    return dump_init(&unit->dump, context) && (setup.units == 1 || post_open(unit));
}

void unit_destroy(Unit *unit) {
    Context *context = unit->context;
    if (!context)
        return;
    if (unit->post)
        post_close(unit);
    dump_destroy(&unit->dump);
    monoid_destroy(&unit->monoid);
    map_destroy(context, &unit->names);
    map_destroy(context, &unit->homes);
    symbols_destroy(context, &unit->scheduled);
    MEMORY_FREE_ALL(context, unit->key.at, unit->control.ring, unit->released.at, unit->demanded.at,
                    unit->rules.all.at, unit->rules.actions.at, unit->rules.sides.at);
    for (size_t i = 0; i < 2; i++) {
        memory_free(context, unit->observed[i].at);
        memory_free(context, unit->dying[i].at);
    }
}

bool unit_run(Unit *unit, Pause pause) {
    return unit->setup.full ? full_run(unit, pause) : set_sweep(unit) && half_run(unit, pause);
}

bool unit_unfeed_all(Unit *unit, const SideRef *sides, size_t count) {
    if (!unit->setup.full)
        return observe_catch_up(unit) && half_unfeed(unit, sides, count);
    for (size_t i = 0; i < count; i++)
        if (!full_unfeed(unit, sides[i]))
            return false;
    return true;
}

bool unit_unfeed(Unit *unit, SideRef side) {
    return unit_unfeed_all(unit, &side, 1);
}

bool unit_record(Unit *unit, lamstar_kind kind, lamstar_side target, lamstar_side source,
                 Weight weight) {
    Letter room;
    if (unit->number)
        return post_record(unit, kind, target, source, weight);
    return !unit->records ||
           put_edge(unit->records, kind, target, source, weight_span(weight, &room));
}

bool unit_record_action(Unit *unit, lamstar_kind kind, Action action, SideNamer *name) {
    if (action.source)
        return unit_record(unit, kind, name(unit, action.target), name(unit, action.source),
                           action.weight);
    if (action.weight == WEIGHT_ONE) /* spent */
        return true;
    const Agent *agent = weight_pooled(action.weight);
    lamstar_side target =
        name(unit, action.target == NOWHERE ? agent_port(agent, 1) : action.target);
    Weight exported = (uintptr_t)agent_export(unit, agent, name);
    bool recorded = exported && unit_record(unit, kind, target, target, exported);
    weight_release(&unit->monoid, exported);
    return recorded;
}

static bool list_action(Unit *unit, lamstar_kind kind, Action action) {
    if (unit->setup.is_drawn && kind == LAMSTAR_ACTION)
        trace_action(unit, "PENDING", action);
    if (unit->setup.is_drawn)
        return true;
    return action.target ? unit_record_action(unit, kind, action, side_by_place)
                         : put_null(unit->records);
}

/* Between two nodes, full combustion has an empty dump, and its lists are the control stream. */
static bool list_sides(Unit *unit, const bool *is_free) {
    const Dump *dump = &unit->dump;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        for (EdgeRef next = is_free[side / 2] ? 0 : dump->sides.at[side].edges; next;) {
            Edge edge = dump->edges.at[next];
            next = edge.next;
            if (!list_action(unit, unit->setup.full ? LAMSTAR_ACTION : LAMSTAR_DUMPED,
                             (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    return true;
}

static bool list_waiting(Unit *unit) {
    const Dump *dump = &unit->dump;
    for (SideRef side = 2; side < dump->needs.count; side++) {
        for (EdgeRef next = dump->needs.at[side].waiting; next;) {
            Edge edge = dump->waiting.at[next];
            next = edge.next;
            if (edge.source &&
                !list_action(unit, LAMSTAR_ACTION, (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    return true;
}

static bool list(Unit *unit) {
    const Dump *dump = &unit->dump;
    bool *is_free = memory_new(unit->context, dump->sides.count / 2);
    for (SideRef node = dump->free_nodes; is_free && node; node = dump->sides.at[node].edges)
        is_free[node / 2] = true;
    bool going = is_free && list_sides(unit, is_free);
    memory_free(unit->context, is_free);
    for (size_t i = unit->control.head; going && !unit->setup.full && i != unit->control.tail; i++)
        going = list_action(unit, LAMSTAR_ACTION, *control_at(&unit->control, i));
    for (uint64_t i = 0; going && i < unit->nulls; i++)
        going = list_action(unit, LAMSTAR_ACTION, (Action){0});
    return going && list_waiting(unit);
}

bool unit_obey(Unit *unit, Command command) {
    switch (command) {
    case COMMAND_NONE:
        break;
    case COMMAND_FINISH_NODE:
        return !unit->setup.full || full_finish_node(unit);
    case COMMAND_LIST:
        return list(unit);
    case COMMAND_TURN_TO_HALF:
        return !unit->setup.full || full_turn_to_half(unit);
    case COMMAND_BEGIN_NEEDED:
        return needed_begin(unit);
    case COMMAND_SORT_NEEDED:
        return needed_sort(unit);
    case COMMAND_END_NEEDED:
        return needed_end(unit);
    }
    return true;
}

/* Free cells are used before new ones, so an array's length is its peak. */
Report unit_report(const Unit *unit) {
    const Dump *dump = &unit->dump;
    return (Report){.counters = unit->counters,
                    .work = unit_work(unit),
                    .load = control_length(&unit->control),
                    .waiting = unit->waiting,
                    .live_edges = dump->edges.live,
                    .peak_nodes = dump->sides.count > 2 ? dump->sides.count / 2 - 1 : 0,
                    .peak_edges = dump->edges.count ? dump->edges.count - 1 : 0,
                    .batches_sent = unit->post ? unit->post->batches_sent : 0,
                    .batches_received = unit->post ? unit->post->batches_received : 0,
                    .has_work = unit_has_work(unit)};
}
