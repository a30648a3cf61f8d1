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

static uint64_t hash_word(const Unit *unit, uint64_t hash, Span word) {
    for (size_t i = 0; i < word.length; i++) {
        Letter letter = word.letters[i];
        if (unit->setup.agents && letter_kind(letter) == FIELD_PORT)
            letter.level = side_key(side_by_name(unit, (SideRef)letter.level));
        hash = hash_mix(hash + 2) ^ ((uint64_t)letter.name << 32 | letter.lift);
        hash = hash_mix(hash + 3) ^ letter.level;
    }
    return hash;
}

static uint64_t hash_edge(const Unit *unit, uint64_t hash, Edge edge) {
    Letter room;
    return hash_word(unit, hash_mix(hash + 1) ^ side_key(side_by_name(unit, edge.source)),
                     weight_span(edge.weight, &room));
}

uint64_t name_next(Unit *unit) {
    unit->nodes_named++;
    return unit->setup.records
               ? hash_mix(unit->nodes_named) % FIRST_WORD_NAME
               : FIRST_SAVED_NAME + unit->nodes_named + (uint64_t)unit->number * UNIT_NAMES;
}

uint64_t name_new(Unit *unit, SideRef place, Edge a, Edge b) {
    if (!unit->setup.records)
        return name_next(unit);
    uint64_t hash = hash_edge(unit, hash_edge(unit, side_by_name(unit, place).node, a), b);
    return hash_mix(hash) % FIRST_WORD_NAME;
}

void name_begin(Unit *unit, SideRef place, const PooledWord *agent, const Edge *edge) {
    uint64_t hash = edge ? hash_edge(unit, side_by_name(unit, place).node, *edge) : 0;
    unit->nodes_named = hash_mix(hash_word(unit, hash, (Span){agent->letters, agent->length}));
}
