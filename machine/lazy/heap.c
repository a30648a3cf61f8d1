/* Cheney's copying collector, in two generations. */
#include "machine/lazy/heap.h"

/* A short run stays small. A long one gets a nursery that the second-level cache can hold, unless
 * too much of that survives, or the roots take too long to look at. */
enum {
    FIRST_WORDS = 1 << 11,
    CACHED_WORDS = 1 << 16,
    LARGE_WORDS = 1 << 21,
    WORDS_FOR_ONE_REMEMBERED = 8
};
enum {
    MANY_SURVIVE = 32,
    FEW_SURVIVE = 128,
    MOST_FOR_A_LIVE_WORD = 16,
    GROWTH = 4,
    MAJORS_IN_A_ROW = 16
};

/* The objects that move are those in a range of addresses. */
typedef struct {
    uintptr_t start;
    size_t bytes;
    Cell *next;
} Move;

HOT_INLINE Cell evacuate(Cell cell, Move *move) {
    while (is_object(cell) && cell - move->start < move->bytes) {
        Cell *object = object_at(cell);
        Cell header = *object;
        if (is_object(header))
            return header;
        if (header_kind(header) == OBJECT_FORWARD) {
            cell = object[1];
            continue;
        }
        Cell *copy = move->next;
        size_t size = header_size(header);
        move->next += size + 1;
        copy[0] = header;
        for (size_t i = 1; i <= size; i++) {
            copy[i] = object[i];
            __asm__(""); /* or compilers make so short a loop into a call */
        }
        return *object = (uintptr_t)copy;
    }
    return cell;
}

/* A header passes for an integer, so the scan need not know where objects start. */
HOT_INLINE size_t copy_live(Move move, Cell *start, const Roots *roots, size_t count) {
    for (const Roots *root = roots; root < roots + count; root++)
        for (size_t i = 0; i < root->count; i++)
            root->cells[i] = evacuate(root->cells[i], &move);
    for (Cell *scan = start; scan < move.next; scan++)
        *scan = evacuate(*scan, &move);
    return (size_t)(move.next - start);
}

static size_t nursery_words(const Heap *heap) {
    return heap->nursery_bytes / sizeof(Cell);
}

static size_t young_words(const Heap *heap) {
    return heap->next ? (size_t)(heap->next - heap->nursery) : 0;
}

/* A minor collection keeps all that a dead old thunk leads to, which may be the whole of a list
 * that has passed. So collections are major ones while little is live, and for a while after a
 * minor one has copied about as much as a major one would. */
bool heap_is_crowded(const Heap *heap) {
    return heap->majors_due || heap->live < nursery_words(heap) / FEW_SURVIVE ||
           heap->old_words > 2 * heap->live ||
           heap->old_words + young_words(heap) > heap->old.capacity;
}

static size_t collect_young(Heap *heap, const Roots *roots, size_t count) {
    Cell *start = heap->old.start + heap->old_words;
    Move move = {(uintptr_t)heap->nursery, heap->nursery_bytes, start};
    for (const Cell *at = heap->nursery + nursery_words(heap); at < heap->remembered; at++)
        object_at(*at)[1] = evacuate(object_at(*at)[1], &move);
    size_t copied = copy_live(move, start, roots, count);
    heap->old_words += copied;
    return copied;
}

/* The spare must be able to take all that there is. Near the limit on memory, it does with less
 * room beyond that than it wants. */
static bool prepare_spare(Heap *heap) {
    Space *spare = &heap->spare;
    size_t all = heap->old_words + young_words(heap);
    size_t least = all > heap->live + heap->live / 2 ? all : heap->live + heap->live / 2;
    if (spare->capacity >= least + heap->live / 2 && spare->capacity <= GROWTH * least)
        return true;
    memory_free(heap->context, spare->start);
    for (size_t beyond = heap->live + heap->old_words / 2;; beyond /= 4) {
        spare->start = memory_resize(heap->context, NULL, (least + beyond) * sizeof(Cell));
        spare->capacity = spare->start ? least + beyond : 0;
        if (spare->start || !beyond)
            return spare->start;
    }
}

static bool collect_all(Heap *heap, const Roots *roots, size_t count) {
    if (!prepare_spare(heap))
        return false;
    Space target = heap->spare;
    heap->spare = heap->old;
    heap->old = target;
    heap->old_words = heap->live =
        copy_live((Move){0, SIZE_MAX, target.start}, target.start, roots, count);
    return true;
}

static size_t plan_nursery(const Heap *heap, size_t survivors, size_t roots) {
    size_t words = heap->nursery ? nursery_words(heap) : FIRST_WORDS / 2;
    size_t least = 2 * (roots + heap->margin);
    if (words < CACHED_WORDS || (survivors > words / MANY_SURVIVE &&
                                 words < MOST_FOR_A_LIVE_WORD * heap->live && words < LARGE_WORDS))
        words *= 2;
    else if (words > CACHED_WORDS && words > GROWTH * least && survivors < words / FEW_SURVIVE)
        words /= 2;
    while (words < least)
        words *= 2;
    return words;
}

/* Near the limit on memory, it keeps the nursery that it has. */
static bool renew_nursery(Heap *heap, size_t words) {
    if (words != nursery_words(heap)) {
        Cell *nursery = memory_resize(heap->context, NULL,
                                      (words + words / WORDS_FOR_ONE_REMEMBERED) * sizeof(Cell));
        if (!nursery && nursery_words(heap) < words / GROWTH)
            return false;
        memory_free(heap->context, nursery ? heap->nursery : NULL);
        heap->nursery = nursery ? nursery : heap->nursery;
        heap->nursery_bytes = nursery ? words * sizeof(Cell) : heap->nursery_bytes;
    }
    heap->next = heap->nursery;
    heap->remembered = heap->nursery + nursery_words(heap);
    heap->limit = heap->remembered - heap->margin;
    heap->remembered_end = heap->remembered + nursery_words(heap) / WORDS_FOR_ONE_REMEMBERED;
    return true;
}

/* A major collection does not learn how many of the young survive, so only one in place of a minor
 * one changes the size.
 */
bool heap_collect(Heap *heap, const Roots *roots, size_t count) {
    size_t survivors = 0;
    size_t root_words = 0;
    for (size_t i = 0; i < count; i++)
        root_words += roots[i].count;
    if (heap->nursery) {
        bool is_major = heap_is_crowded(heap);
        if (is_major && !collect_all(heap, roots, count))
            return false;
        size_t copied = is_major ? heap->live : collect_young(heap, roots, count);
        survivors = is_major && !heap->majors_due ? nursery_words(heap) / FEW_SURVIVE : copied;
        heap->majors_due -= heap->majors_due > 0;
        if (!is_major && copied > heap->live / 2 && heap->live < LARGE_WORDS / GROWTH)
            heap->majors_due = MAJORS_IN_A_ROW;
        heap->words_copied += copied;
        heap->words_allocated += young_words(heap);
        heap->collections++;
        heap->next = heap->nursery;
    }
    return renew_nursery(heap, plan_nursery(heap, survivors, root_words));
}

void heap_destroy(Heap *heap) {
    heap->words_allocated += young_words(heap);
    MEMORY_FREE_ALL(heap->context, heap->nursery, heap->old.start, heap->spare.start);
}
