/* A hash table from any 64-bit key to a non-zero index. It starts zeroed. */
#ifndef BASE_MAP_H
#define BASE_MAP_H

#include "base/memory.h"

typedef struct {
    uint64_t key;
    uint32_t value; /* 0 in an empty slot */
} MapSlot;

typedef struct {
    MapSlot *slots;
    size_t capacity; /* 0 or a power of two */
    size_t count;
} Map;

void map_destroy(Context *context, Map *map);
/* 0 for a key that is absent. */
uint32_t map_get(const Map *map, uint64_t key);
bool map_set(Context *context, Map *map, uint64_t key, uint32_t value);
/* Returns the value that the key had, or 0. */
uint32_t map_remove(Map *map, uint64_t key);

#endif
