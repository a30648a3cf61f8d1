/* The words and the objects of the lazy engine.
 *
 *     number:63 1                   an integer that fits
 *     number:58 kind:3 010          a boolean, nil or a fault, or with the kind ATOM an atom
 *     an address                    an object: a header, and then `size` words
 *
 *     code:32 size:28 kind:3 1      a header; the collector overwrites it with a new address
 *
 * Every word of the stack and of an object is one of the first three, so the collector needs no
 * maps. A return address passes for an integer. */
#ifndef MACHINE_LAZY_HEAP_H
#define MACHINE_LAZY_HEAP_H

#include "core/operator.h"

typedef uint64_t Cell;

typedef enum {
    OBJECT_THUNK,   /* its free variables; at least one word, for its value */
    OBJECT_BUSY,    /* a thunk that is being evaluated, and so has let go of those */
    OBJECT_FORWARD, /* a thunk that has its value, or that stands for another */
    OBJECT_CLOSURE, /* its free variables, then its arguments so far */
    OBJECT_CONS,
    OBJECT_NEUTRAL, /* an atom or another of these, and one more argument */
    OBJECT_LARGE    /* an integer, as two halves */
} ObjectKind;

enum { SMALL_TAG = 2, ATOM = 7, SIZE_SHIFT = 4 };

static inline Cell integer_cell(int64_t number) {
    return (Cell)number << 1 | 1;
}

static inline int64_t cell_integer(Cell cell) {
    return (int64_t)cell >> 1;
}

static inline Cell small_cell(unsigned kind, uint64_t number) {
    return number << 6 | kind << 3 | SMALL_TAG;
}

static inline bool fits_in_cell(int64_t number) {
    return cell_integer(integer_cell(number)) == number;
}

/* For any value but an integer that does not fit. */
static inline Cell value_cell(Value value) {
    return value.kind == VALUE_INTEGER ? integer_cell(value.number)
                                       : small_cell(value.kind, (uint64_t)value.number);
}

#define NIL_CELL small_cell(VALUE_NIL, 0)

static inline bool is_object(Cell cell) {
    return !(cell & 3);
}

static inline Cell *object_at(Cell cell) {
    return (Cell *)(uintptr_t)cell; // NOLINT(performance-no-int-to-ptr)
}

static inline Cell header_of(ObjectKind kind, size_t size, uint32_t code) {
    return (Cell)code << 32 | size << SIZE_SHIFT | kind << 1 | 1;
}

static inline ObjectKind header_kind(Cell header) {
    return (ObjectKind)(header >> 1 & 7);
}

static inline size_t header_size(Cell header) {
    return (uint32_t)header >> SIZE_SHIFT;
}

static inline bool is_object_of(Cell cell, ObjectKind kind) {
    return is_object(cell) && header_kind(*object_at(cell)) == kind;
}

typedef struct {
    Cell *start;
    size_t capacity;
} Space;

/* Objects are born in the nursery. A *minor* collection moves its survivors to the old space, and a
 * *major* one moves all that is live to the spare. It starts zeroed, but for the first two fields.
 *
 * An object changes only to become a FORWARD. So those are the only old objects that can point into
 * the nursery, and each is *remembered* until the next collection. */
typedef struct {
    Context *context;
    size_t margin; /* what may be allocated after one test of `limit` */
    Cell *next, *limit;
    Cell *nursery;
    size_t nursery_bytes;
    Cell *remembered, *remembered_end; /* the free part of a list that lies after the nursery */
    Space old, spare;
    size_t old_words; /* in use */
    size_t live;      /* after the last major collection */
    unsigned majors_due;
    uint64_t collections, words_allocated, words_copied;
} Heap;

static inline bool heap_is_young(const Heap *heap, const Cell *object) {
    return (uintptr_t)object - (uintptr_t)heap->nursery < heap->nursery_bytes;
}

/* For an object that is about to become a FORWARD. Without room for that it returns false. */
HOT_INLINE bool heap_remember(Heap *heap, const Cell *object) {
    if (LIKELY(heap_is_young(heap, object)))
        return true;
    if (heap->remembered == heap->remembered_end)
        return false;
    *heap->remembered++ = (uintptr_t)object;
    return true;
}

static inline bool heap_is_full(const Heap *heap) {
    return heap->next >= heap->limit || heap->remembered == heap->remembered_end;
}

typedef struct {
    Cell *cells;
    size_t count;
} Roots;

/* Whether the next collection is a major one. */
bool heap_is_crowded(const Heap *heap);
/* Leaves the heap not full. */
bool heap_collect(Heap *heap, const Roots *roots, size_t count);
void heap_destroy(Heap *heap);

#endif
