/* Cheney's copying collector. */
#include "machine/lazy/heap.h"

/* A short run stays small. A long one gets a space that the second-level cache can hold, or else
 * one in proportion to what a collection must look at. */
enum { FIRST_WORDS = 1 << 11, CACHED_WORDS = 1 << 15, GROWTH = 4 };

static inline Cell evacuate(Cell cell, Cell **next) {
    while (is_object(cell)) {
        Cell *object = object_at(cell);
        Cell header = *object;
        if (is_object(header))
            return header;
        if (header_kind(header) == OBJECT_FORWARD) {
            cell = object[1];
            continue;
        }
        Cell *copy = *next;
        size_t size = header_size(header);
        *next += size + 1;
        copy[0] = header;
        for (size_t i = 1; i <= size; i++)
            copy[i] = object[i];
        return *object = (uintptr_t)copy;
    }
    return cell;
}

/* A header passes for an integer, so the scan need not know where objects start. */
static size_t copy_live(Cell *start, const Roots *roots, size_t count) {
    Cell *next = start;
    for (const Roots *root = roots; root < roots + count; root++)
        for (size_t i = 0; i < root->count; i++)
            root->cells[i] = evacuate(root->cells[i], &next);
    for (Cell *scan = start; scan < next; scan++)
        *scan = evacuate(*scan, &next);
    return (size_t)(next - start);
}

/* The spare space must be able to take all that is in the other. Near the limit on memory, it does
 * with less than it wants. */
static bool prepare_spare(Heap *heap, size_t filled) {
    Space *spare = &heap->spare;
    size_t least = heap->live + heap->live / 2 + 2 * heap->margin;
    least = least > filled ? least : filled;
    size_t wanted = heap->wanted > least ? heap->wanted : least;
    if (spare->capacity >= wanted && spare->capacity <= GROWTH * wanted)
        return true;
    memory_free(heap->context, spare->start);
    for (;; wanted = wanted / 2 > least ? wanted / 2 : least) {
        spare->start = memory_resize(heap->context, NULL, wanted * sizeof(Cell));
        spare->capacity = spare->start ? wanted : 0;
        if (spare->start || wanted == least)
            return spare->start;
    }
}

static void plan_next(Heap *heap, size_t work) {
    size_t wanted = heap->wanted < CACHED_WORDS ? 2 * heap->wanted : CACHED_WORDS;
    while (wanted < GROWTH * work + 2 * heap->margin)
        wanted *= 2;
    heap->wanted = wanted;
}

bool heap_collect(Heap *heap, const Roots *roots, size_t count) {
    heap->wanted = heap->wanted ? heap->wanted : FIRST_WORDS;
    do {
        size_t filled = heap->next ? (size_t)(heap->next - heap->used.start) : 0;
        if (!prepare_spare(heap, filled))
            return false;
        Space target = heap->spare;
        heap->spare = heap->used;
        heap->used = target;
        heap->collections += filled > 0;
        heap->words_allocated += filled - heap->live;
        heap->live = copy_live(target.start, roots, count);
        heap->words_copied += heap->live;
        plan_next(heap, heap->live + roots[0].count / 2);
        heap->next = target.start + heap->live;
        heap->limit = target.start +
                      (target.capacity < heap->wanted ? target.capacity : heap->wanted) -
                      heap->margin;
    } while (heap->next + heap->live / 8 >= heap->limit);
    return true;
}

void heap_destroy(Heap *heap) {
    heap->words_allocated += heap->next ? (size_t)(heap->next - heap->used.start) - heap->live : 0;
    MEMORY_FREE_ALL(heap->context, heap->used.start, heap->spare.start);
}
