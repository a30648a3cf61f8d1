#include "machine/stream/readback/trie.h"

#include "base/random.h"
#include "machine/stream/readback/observed.h"

#include <string.h>

void trie_destroy(Trie *trie) {
    memory_free(trie->context, trie->places.at);
    map_destroy(trie->context, &trie->children);
    map_destroy(trie->context, &trie->sides);
    symbols_destroy(trie->context, &trie->labels);
}

bool fail_not_a_term(Context *context) {
    return FAIL(context, LAMSTAR_FAILED,
                "the result is not the graph of a λ-term; 'decode --print graph' shows it");
}

/* A complete node's name may stand for another by now. */
uint32_t trie_open_side(const Trie *trie, PlaceRef place) {
    uint32_t side = trie->places.at[place].side;
    return map_get(&trie->sides, side) == place ? side : 0;
}

PlaceRef trie_listed(const Trie *trie, PlaceRef parent, uint64_t level) {
    PlaceRef child = trie->places.at[parent].first_child;
    while (child && trie->places.at[child].letter.level != level)
        child = trie->places.at[child].next_level;
    return child;
}

/* Leaves `*key` at the child's key, or at the free one where it belongs. */
static PlaceRef find_in_map(const Trie *trie, PlaceRef parent, Letter letter, uint64_t *key) {
    for (*key = hash_mix((uint64_t)parent << 32 | letter.name) + letter.level;; ++*key) {
        PlaceRef child = (PlaceRef)map_get(&trie->children, *key);
        const Place *place = &trie->places.at[child];
        if (!child || (place->parent == parent && place->letter.level == letter.level &&
                       same_generator(place->letter, letter)))
            return child;
    }
}

PlaceRef trie_child(const Trie *trie, PlaceRef listed, Letter letter) {
    const Place *place = &trie->places.at[listed];
    uint64_t key = 0;
    return same_generator(place->letter, letter) ? listed
                                                 : find_in_map(trie, place->parent, letter, &key);
}

static PlaceRef add_place(Trie *trie, Place place) {
    if (trie->places.count == UINT32_MAX) {
        error_set(trie->context, LAMSTAR_LIMIT, "a result has more than 2^32 letters");
        return 0;
    }
    if ((!trie->places.count && !ARRAY_PUSH(trie->context, trie->places, (Place){0})) ||
        !ARRAY_PUSH(trie->context, trie->places, place))
        return 0;
    return (PlaceRef)trie->places.count - 1;
}

static PlaceRef extend(Trie *trie, PlaceRef parent, Letter letter) {
    PlaceRef listed = trie_listed(trie, parent, letter.level);
    if (listed && same_generator(trie->places.at[listed].letter, letter))
        return listed;
    uint64_t key = 0;
    PlaceRef child = listed ? find_in_map(trie, parent, letter, &key) : 0;
    if (child)
        return child;
    uint32_t qs = trie->places.at[parent].qs + (letter.name == LAMSTAR_Q);
    child = add_place(
        trie, (Place){.letter = letter, .parent = parent, .qs = letter.name == LAMSTAR_P ? 0 : qs});
    if (!child || listed)
        return child && map_set(trie->context, &trie->children, key, child) ? child : 0;
    trie->places.at[child].next_level = trie->places.at[parent].first_child;
    trie->places.at[parent].first_child = child;
    return child;
}

static bool name_side(Trie *trie, lamstar_side side, PlaceRef place) {
    if (map_get(&trie->sides, side_key(side)))
        return fail_not_a_term(trie->context);
    Place *named = &trie->places.at[place];
    named->is_side = true;
    if (!named->is_linked)
        named->side = (uint32_t)side_key(side);
    return map_set(trie->context, &trie->sides, side_key(side), place);
}

static bool add_terminal(Trie *trie, const Item *item) {
    Symbol label = 0;
    if (!item->label && trie->root)
        return fail_not_a_term(trie->context);
    if (item->label &&
        !symbols_intern(trie->context, &trie->labels, item->label, strlen(item->label), &label))
        return false;
    PlaceRef place = add_place(trie, (Place){.letter.name = item->label ? label + 1 : 0});
    if (!item->label)
        trie->root = place;
    return place && name_side(trie, item->target, place);
}

/* An edge leads up to the far side of its source. A node with an edge from each side is a link. */
static bool add_edge(Trie *trie, const Item *item) {
    PlaceRef place = (PlaceRef)observed_target(trie->context, &trie->sides, item);
    if (place && is_agent(item->weight))
        return trie->places.at[place].has_data = true;
    for (size_t i = 0; place && i < item->weight.length; i++)
        place = extend(trie, place, item->weight.letters[i]);
    if (!place || !name_side(trie, side_opposite(item->source), place))
        return false;
    PlaceRef other = (PlaceRef)map_get(&trie->sides, side_key(item->source));
    if (other) {
        trie->places.at[place].link = other;
        trie->places.at[other].link = place;
        trie->places.at[place].is_linked = trie->places.at[other].is_linked = true;
    }
    return true;
}

bool trie_put(Trie *trie, const Item *item) {
    if (item->kind == LAMSTAR_ACTION)
        return add_edge(trie, item);
    if (item->kind == LAMSTAR_TERMINAL)
        return add_terminal(trie, item);
    if (item->kind == LAMSTAR_COMPLETE)
        observed_forget(&trie->sides, item);
    return true;
}
