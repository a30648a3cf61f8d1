/* A hash table from any 64-bit key to a non-zero value. It starts zeroed. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include "base/memory.h"

typedef struct {
    uint64_t key;
    uint64_t value; /* 0 in an empty slot */
} MapSlot;

typedef struct {
    MapSlot *slots;
    size_t capacity; /* 0 or a power of two */
    size_t count;
} Map;

void map_destroy(Context *context, Map *map);
/* 0 for a key that is absent. */
uint64_t map_get(const Map *map, uint64_t key);
bool map_set(Context *context, Map *map, uint64_t key, uint64_t value);
/* Returns the value that the key had, or 0. */
uint64_t map_remove(Map *map, uint64_t key);

/* Gives a key that is present an earlier value back, or with 0 removes it. That takes no memory. */
void map_restore(Map *map, uint64_t key, uint64_t value);

/* Removes the first entry at or after slot `*cursor`, and returns its value; 0 when none is left.
 * Starting from 0, this empties the map. */
uint64_t map_drain(Map *map, size_t *cursor);

static inline void *map_get_pointer(const Map *map, uint64_t key) {
    return (void *)(uintptr_t)map_get(map, key); // NOLINT(performance-no-int-to-ptr)
}

static inline void *map_drain_pointer(Map *map, size_t *cursor) {
    return (void *)(uintptr_t)map_drain(map, cursor); // NOLINT(performance-no-int-to-ptr)
}

#endif
