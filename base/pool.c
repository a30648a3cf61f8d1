#include "base/pool.h"

struct PoolChunk {
    void *memory;
    size_t size;
};

/* Chunks double from 4 KiB to 4 MiB, less some room for the allocator's header. */
enum { FIRST_CHUNK = 4096, DOUBLINGS = 10, HEADER_ROOM = 64 };

static bool add_chunk(Pool *pool, size_t least) {
    size_t doublings = pool->chunks.count < DOUBLINGS ? pool->chunks.count : DOUBLINGS;
    size_t size = ((size_t)FIRST_CHUNK << doublings) - HEADER_ROOM;
    if (size < least)
        size = least;
    if (!ARRAY_RESERVE(pool->context, pool->chunks, 1))
        return false;
    void *memory = memory_resize(pool->context, NULL, size);
    if (!memory)
        return false;
    pool->chunks.at[pool->chunks.count++] = (struct PoolChunk){memory, size};
    pool->unused = memory;
    pool->unused_size = size;
    return true;
}

void *pool_carve(Pool *pool, unsigned size_class) {
    size_t units = size_class <= POOL_EXACT ? size_class : (size_t)1 << (size_class - POOL_EXACT);
    size_t size = units * POOL_UNIT;
    if (pool->unused_size < size && !add_chunk(pool, size))
        return NULL;
    void *block = pool->unused;
    pool->unused += size;
    pool->unused_size -= size;
    return block;
}

void pool_destroy(Pool *pool) {
    for (size_t i = 0; i < pool->chunks.count; i++) {
        ASAN_UNPOISON_MEMORY_REGION(pool->chunks.at[i].memory, pool->chunks.at[i].size);
        memory_free(pool->context, pool->chunks.at[i].memory);
    }
    memory_free(pool->context, pool->chunks.at);
}
