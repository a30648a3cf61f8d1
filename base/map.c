/* Linear probing, at most half full. */
#include "base/map.h"

#include "base/random.h"

void map_destroy(Context *context, Map *map) {
    memory_free(context, map->slots);
    *map = (Map){0};
}

static size_t home(const Map *map, uint64_t key) {
    return hash_mix(key) & (map->capacity - 1);
}

/* The key's slot, or the empty one where it belongs. */
static size_t find(const Map *map, uint64_t key) {
    size_t at = home(map, key);
    while (map->slots[at].value && map->slots[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return at;
}

uint64_t map_get(const Map *map, uint64_t key) {
    return map->count ? map->slots[find(map, key)].value : 0;
}

static bool grow(Context *context, Map *map) {
    Map grown = {.capacity = map->capacity ? map->capacity * 2 : 32, .count = map->count};
    grown.slots = memory_new(context, grown.capacity * sizeof(MapSlot));
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].value)
            grown.slots[find(&grown, map->slots[i].key)] = map->slots[i];
    memory_free(context, map->slots);
    *map = grown;
    return true;
}

bool map_set(Context *context, Map *map, uint64_t key, uint64_t value) {
    if (map->count * 2 >= map->capacity && !grow(context, map))
        return false;
    MapSlot *slot = &map->slots[find(map, key)];
    map->count += slot->value == 0;
    *slot = (MapSlot){key, value};
    return true;
}

uint64_t map_remove(Map *map, uint64_t key) {
    if (!map->count)
        return 0;
    size_t gap = find(map, key);
    uint64_t value = map->slots[gap].value;
    if (!value)
        return 0;
    /* Later entries move back into the gap, so that no search stops short at it. */
    size_t mask = map->capacity - 1;
    for (size_t at = (gap + 1) & mask; map->slots[at].value; at = (at + 1) & mask) {
        if (((at - home(map, map->slots[at].key)) & mask) >= ((at - gap) & mask)) {
            map->slots[gap] = map->slots[at];
            gap = at;
        }
    }
    map->slots[gap].value = 0;
    map->count--;
    return value;
}

void map_restore(Map *map, uint64_t key, uint64_t value) {
    if (!value)
        map_remove(map, key);
    else if (map->count)
        map->slots[find(map, key)].value = value;
}

uint64_t map_drain(Map *map, size_t *cursor) {
    for (; map->count; *cursor = (*cursor + 1) & (map->capacity - 1))
        if (map->slots[*cursor].value)
            return map_remove(map, map->slots[*cursor].key);
    *cursor = 0;
    return 0;
}
