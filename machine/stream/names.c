/* The dump reuses its places, and which place a node gets depends on the schedule. So a trace and a
 * recorded dump keep names of their own, which travel with every reference between units.
 *
 * In a recorded dump a new node is named by the two edges that made it. Then any two runs that
 * build isomorphic graphs give them the very same names. */
#include "base/random.h"
#include "machine/stream/unit.h"

bool name_set(Unit *unit, SideRef side, uint64_t name) {
    return map_set(unit->context, &unit->names, node_of(side), name + 1);
}

lamstar_side side_by_name(const Unit *unit, SideRef side) {
    return (lamstar_side){map_get(&unit->names, node_of(side)) - 1, polarity_of(side)};
}

static uint64_t hash_edge(const Unit *unit, uint64_t hash, Edge edge) {
    Letter room;
    Span weight = weight_span(edge.weight, &room);
    hash = hash_mix(hash + 1) ^ side_key(side_by_name(unit, edge.source));
    for (size_t i = 0; i < weight.length; i++) {
        Letter letter = weight.letters[i];
        hash = hash_mix(hash + 2) ^ ((uint64_t)letter.name << 32 | letter.lift);
        hash = hash_mix(hash + 3) ^ letter.level;
    }
    return hash;
}

uint64_t name_new(Unit *unit, SideRef place, Edge a, Edge b) {
    if (!unit->setup.records)
        return FIRST_SAVED_NAME + ++unit->nodes_named + (uint64_t)unit->number * UNIT_NAMES;
    uint64_t hash = hash_edge(unit, hash_edge(unit, side_by_name(unit, place).node, a), b);
    return hash_mix(hash) % FIRST_WORD_NAME;
}
