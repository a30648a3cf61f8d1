/* Small blocks of many sizes, recycled through one free list a size. Taking and giving back are a
 * few instructions each, and destroying the pool frees every block at once. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include "base/memory.h"

#include <sanitizer/asan_interface.h>

/* Sizes up to POOL_EXACT units have a class each. Larger ones round up to a power of two. */
enum { POOL_UNIT = 8, POOL_EXACT = 64, POOL_CLASSES = POOL_EXACT + 64 };

typedef struct PoolBlock {
    struct PoolBlock *next;
} PoolBlock;

typedef struct {
    Context *context;
    PoolBlock *free[POOL_CLASSES];
    char *unused;
    size_t unused_size;
    ARRAY(struct PoolChunk) chunks;
} Pool;

void pool_destroy(Pool *pool);
void *pool_carve(Pool *pool, unsigned size_class);

static inline unsigned pool_class(size_t size) {
    size_t units = (size + POOL_UNIT - 1) / POOL_UNIT;
    return units <= POOL_EXACT ? (unsigned)units
                               : POOL_EXACT + 64U - (unsigned)__builtin_clzll(units - 1);
}

static inline void *pool_take(Pool *pool, size_t size) {
    unsigned size_class = pool_class(size);
    PoolBlock *block = pool->free[size_class];
    if (!block)
        return pool_carve(pool, size_class);
    ASAN_UNPOISON_MEMORY_REGION(block, size);
    pool->free[size_class] = block->next;
    return block;
}

/* `size` is the one that the block was taken with. */
static inline void pool_give(Pool *pool, void *memory, size_t size) {
    PoolBlock *block = memory;
    PoolBlock **list = &pool->free[pool_class(size)];
    block->next = *list;
    *list = block;
    ASAN_POISON_MEMORY_REGION(block, size);
}

#endif
