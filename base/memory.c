#include "base/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* A large block is a mapping of its own. It then grows without being copied, and can use huge
 * pages, which spare the machines most of their page faults. */
#define HUGE_PAGE ((size_t)2 << 20)

typedef union {
    size_t size; /* with this header */
    max_align_t alignment;
} Header;

#ifdef __wasm__
#define HAS_PAGES false
#else
#define HAS_PAGES true
#endif

static bool is_mapped(size_t size) {
    return HAS_PAGES && size >= HUGE_PAGE;
}

static size_t size_of(const void *block) {
    return block ? ((const Header *)block - 1)->size : 0;
}

static size_t with_header(size_t size) {
    size += sizeof(Header);
    return is_mapped(size) ? (size + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1) : size;
}

/* The limit that is nearest. */
typedef struct {
    uint64_t limit;
    size_t used;
    const char *option;
} Bound;

static size_t room_within(Bound bound) {
    return bound.limit > bound.used ? bound.limit - bound.used : 0;
}

static Bound nearer(Bound bound, Bound other) {
    return other.limit && room_within(other) < room_within(bound) ? other : bound;
}

static Bound find_bound(const Context *context, size_t freed) {
    uint64_t limit = context->settings.limits.max_memory;
    Bound bound = {limit > SIZE_MAX / 4 || context->saving ? SIZE_MAX / 4 : limit,
                   context->account->memory_total + context->memory_reserved - freed,
                   "--max-memory"};
    if (!context->client_memory)
        return bound;
    size_t used = context->memory_used - freed;
    bound = nearer(bound, (Bound){context->client_memory, used, "--max-client-memory"});
    if (used < context->job_memory_base)
        used = 0;
    else
        used -= context->job_memory_base;
    return context->job_memory_base == NO_JOB_AT_WORK
               ? bound
               : nearer(bound, (Bound){context->job_memory, used, "--max-job-memory"});
}

static size_t room_for(const Context *context, const void *block) {
    return room_within(find_bound(context, size_of(block)));
}

static bool exceed_limit(Context *context) {
    Bound bound = find_bound(context, 0);
    bool large = bound.limit >= (10 << 20) || bound.limit % (1 << 20) == 0;
    return FAIL(context, LAMSTAR_LIMIT, "more than %" PRIu64 " %s of memory needed; raise %s%s",
                large ? bound.limit >> 20 : bound.limit, large ? "MiB" : "bytes",
                context->client_memory ? "the server's " : "", bound.option);
}

static void release(Header *header) {
    if (is_mapped(header->size))
        munmap(header, header->size);
    else
        free(header);
}

static bool exhaust_system(Context *context) {
    return FAIL(context, LAMSTAR_LIMIT, "the system has no more memory, short of --max-memory");
}

static void *map(size_t size) {
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return NULL;
    madvise(pages, size, MADV_HUGEPAGE);
    return pages;
}

static Header *obtain(size_t size) {
    return is_mapped(size) ? map(size) : malloc(size);
}

static Header *relocate(Header *old, size_t size) {
    if (!old)
        return obtain(size);
    if (!is_mapped(old->size) && !is_mapped(size))
        return realloc(old, size);
    if (is_mapped(old->size) && is_mapped(size)) {
        void *pages = mremap(old, old->size, size, MREMAP_MAYMOVE);
        return pages == MAP_FAILED ? NULL : pages;
    }
    Header *moved = obtain(size);
    if (moved) {
        memcpy(moved, old, old->size < size ? old->size : size);
        release(old);
    }
    return moved;
}

/* `change` wraps round to stand for a negative number. */
static void count(Context *context, size_t change) {
    Context *account = context->account;
    size_t total =
        atomic_fetch_add_explicit(&account->memory_total, change, memory_order_relaxed) + change;
    context->memory_used += change;
    for (size_t peak = account->memory_peak; peak < total;)
        if (atomic_compare_exchange_weak(&account->memory_peak, &peak, total))
            break;
}

void *memory_resize(Context *context, void *block, size_t size) {
    size_t room = room_for(context, block);
    if (size > room || with_header(size) > room) {
        exceed_limit(context);
        return NULL;
    }
    size_t old_size = size_of(block);
    size = with_header(size);
    Header *header = relocate(block ? (Header *)block - 1 : NULL, size);
    if (!header) {
        exhaust_system(context);
        return NULL;
    }
    header->size = size;
    count(context, size - old_size);
    return header + 1;
}

void *memory_new(Context *context, size_t size) {
    void *block = memory_resize(context, NULL, size);
    if (block && !is_mapped(size_of(block)))
        memset(block, 0, size);
    return block;
}

void memory_free(Context *context, void *block) {
    if (block) {
        count(context, -size_of(block));
        release((Header *)block - 1);
    }
}

void memory_free_each(Context *context, void *const *blocks, size_t count) {
    for (size_t i = 0; i < count; i++)
        memory_free(context, blocks[i]);
}

void *memory_map(Context *context, size_t size) {
    bool has_room = size <= room_for(context, NULL) || exceed_limit(context);
    void *pages = has_room ? map(size) : NULL;
    if (pages)
        count(context, size);
    else if (has_room)
        exhaust_system(context);
    return pages;
}

void memory_unmap(Context *context, void *pages, size_t size) {
    if (pages) {
        count(context, -size);
        munmap(pages, size);
    }
}

bool memory_copy_string(Context *context, char **copy, const char *string) {
    size_t size = string ? strlen(string) + 1 : 0;
    *copy = string ? memory_resize(context, NULL, size) : NULL;
    return !string || (*copy && memcpy(*copy, string, size));
}

/* To clear a huge page takes as long as the faults of a few dozen small ones. That counts only in a
 * short run, and a small limit is better kept for what is needed. */
static bool is_worth_a_huge_page(const Context *context, size_t size) {
    return HAS_PAGES && size >= HUGE_PAGE / 16 && !context->client_memory &&
           !is_mapped(size + sizeof(Header)) && context->account->memory_total < 8 * HUGE_PAGE &&
           context->settings.limits.max_memory > 128 * HUGE_PAGE;
}

void *memory_grow(Context *context, void *block, size_t *capacity, size_t needed, size_t size) {
    size_t most = room_for(context, block) / size;
    if (needed > most) {
        exceed_limit(context);
        return block;
    }
    /* Near the limit an array takes only half of what is left, to leave room for the others. */
    size_t spare = needed * size >= HUGE_PAGE ? *capacity / 2 : *capacity + 31;
    if (is_worth_a_huge_page(context, (needed + spare) * size))
        spare = (HUGE_PAGE - sizeof(Header)) / size - needed;
    if (spare > (most - needed) / 2)
        spare = (most - needed) / 2;
    void *grown = memory_resize(context, block, (needed + spare) * size);
    if (!grown)
        return block;
    *capacity = (size_of(grown) - sizeof(Header)) / size;
    return grown;
}
