/* Under `needed`, a part that has been dropped is never reduced, so its counts of feeds never fall.
 * This finds the parts of a unit's graph that touch nothing else, and frees them.
 *
 * It joins the nodes of each edge, waiting action and agent into a set, and counts the feeds that
 * those explain. A side with any other feed is held from outside: by the input, a pending action,
 * or another unit. So this needs no list of roots, and no unit has to stop for it. */
#include "machine/stream/data/agents.h"
#include "machine/stream/needed.h"

enum { FEW_WAITING = 1 << 12 };

/* No node has this index, so it stands for all that is in use. It is always the root of its set. */
enum { IN_USE = 0 };

typedef struct {
    const Dump *dump;
    uint32_t *parents; /* for each node */
    uint32_t *feeds;   /* for each side, those that are explained */
} Sets;

static uint32_t root_of(Sets *self, SideRef side) {
    uint32_t node = is_remote(side) ? IN_USE : side / 2;
    while (self->parents[node] != node)
        node = self->parents[node] = self->parents[self->parents[node]];
    return node;
}

static void join(Sets *self, SideRef one, SideRef other) {
    uint32_t x = root_of(self, one);
    uint32_t y = root_of(self, other);
    self->parents[x < y ? y : x] = x < y ? x : y;
}

static void explain_feed(Sets *self, SideRef place, SideRef fed) {
    join(self, place, fed);
    if (!is_remote(fed))
        self->feeds[fed]++;
}

static void explain_edge(Sets *self, SideRef place, Edge edge) {
    const Agent *agent = edge.source ? NULL : weight_pooled(edge.weight);
    if (edge.source)
        explain_feed(self, place, edge.source);
    for (size_t i = 1; agent && i < agent->length; i++)
        if (is_port(agent->letters[i]))
            explain_feed(self, place, agent_port(agent, i));
}

static void explain_side(Sets *self, SideRef side) {
    const Dump *dump = self->dump;
    for (EdgeRef at = dump->needs.at[side].waiting; at; at = dump->waiting.at[at].next) {
        if (dump->waiting.at[at].source) {
            explain_feed(self, side, dump->waiting.at[at].source);
            self->feeds[side]++;
        }
    }
    for (EdgeRef at = dump_edges_into(dump, side); at; at = dump->edges.at[at].next)
        explain_edge(self, side, dump->edges.at[at]);
}

static void find_sets(Sets *self) {
    const Dump *dump = self->dump;
    for (uint32_t node = 0; node < dump->sides.count / 2; node++)
        self->parents[node] = node;
    for (SideRef side = 2; side < dump->sides.count; side++)
        explain_side(self, side);
    for (SideRef side = 2; side < dump->sides.count; side++)
        if (is_needed(dump, side) || dump_is_observed(dump, side) ||
            dump->sides.at[side].state / FEED != self->feeds[side])
            join(self, side, IN_USE);
}

static bool drop_waiting(Unit *unit, SideRef side) {
    Dump *dump = &unit->dump;
    while (dump->needs.at[side].waiting) {
        Edge edge = edges_take(&dump->waiting, &dump->needs.at[side].waiting);
        if (!edge.source)
            continue;
        unit->waiting--;
        weight_release(&unit->monoid, edge.weight);
        if (!ARRAY_PUSH(unit->context, unit->released, side) ||
            !ARRAY_PUSH(unit->context, unit->released, edge.source))
            return false;
    }
    return true;
}

/* Most of what waits is usually still in use, and then the next try comes later. */
bool needed_collect(Unit *unit) {
    Context *context = unit->context;
    const Dump *dump = &unit->dump;
    uint64_t before = unit->waiting;
    if (before < unit->collect_at + FEW_WAITING + dump->sides.count / 8)
        return true;
    Sets sets = {dump, memory_new(context, dump->sides.count / 2 * sizeof(uint32_t)),
                 memory_new(context, dump->sides.count * sizeof(uint32_t))};
    bool going = sets.parents && sets.feeds;
    if (going)
        find_sets(&sets);
    for (SideRef side = 2; going && side < dump->sides.count; side++)
        going = root_of(&sets, side) == IN_USE || drop_waiting(unit, side);
    MEMORY_FREE_ALL(context, sets.parents, sets.feeds);
    unit->collect_at = (2 * unit->waiting < before ? 2 : 4) * unit->waiting;
    return going && half_release(unit);
}
