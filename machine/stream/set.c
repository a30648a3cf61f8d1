/* The actions of an automaton's job form a set, so a unit remembers those that it has scheduled.
 *
 * An action comes only between two sides that are fed. So one whose node has been reclaimed can be
 * forgotten, and the node can then be used again. Other units may still remember a node, so only
 * the sequential machine does that. */
#include "machine/stream/unit.h"

enum { FEW_ACTIONS = 1 << 12 };

/* A key is these, and then the letters. */
typedef struct {
    SideRef target, source;
} Ends;

bool set_add(Unit *unit, Action action, bool *is_new) {
    Letter room;
    Span word = weight_span(action.weight, &room);
    Text *key = &unit->key;
    key->count = 0;
    return text_append(unit->context, key, (const char *)&(Ends){action.target, action.source},
                       sizeof(Ends)) &&
           (!word.length || text_append(unit->context, key, (const char *)word.letters,
                                        word.length * sizeof(Letter))) &&
           symbols_add(unit->context, &unit->scheduled, key, is_new);
}

static bool is_reclaimed(const Dump *dump, SideRef side) {
    return dump_is_closed(dump, side) && dump_is_closed(dump, opposite(side));
}

bool set_sweep(Unit *unit) {
    Dump *dump = &unit->dump;
    Symbols all = unit->scheduled;
    if (unit->post || all.entries.count < 2 * unit->swept + FEW_ACTIONS + dump->sides.count / 8)
        return true;
    unit->scheduled = (Symbols){0};
    bool going = true;
    for (Symbol at = 0; going && at < all.entries.count; at++) {
        Ends ends;
        memcpy(&ends, symbols_spelling(&all, at), sizeof ends);
        going = is_reclaimed(dump, ends.target) || is_reclaimed(dump, ends.source) ||
                symbols_intern(unit->context, &unit->scheduled, symbols_spelling(&all, at),
                               all.entries.at[at].size, &(Symbol){0});
    }
    symbols_destroy(unit->context, &all);
    unit->swept = unit->scheduled.entries.count;
    dump->free_nodes = 0;
    for (SideRef node = 2; node < dump->sides.count; node += 2)
        if (is_reclaimed(dump, node))
            dump_free_node(dump, node);
    return going;
}
