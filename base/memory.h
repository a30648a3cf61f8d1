/* All the library's memory comes from here, and counts against --max-memory. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/context.h"

/* Zeroed memory. */
void *memory_new(Context *context, size_t size);
/* Like realloc: new bytes have no set value, and a failure leaves `block` as it was. */
void *memory_resize(Context *context, void *block, size_t size);
void memory_free(Context *context, void *block);
void memory_free_each(Context *context, void *const *blocks, size_t count);
/* Every argument is read before any is freed, so one block may hold the others. */
#define MEMORY_FREE_ALL(context, ...)                                                              \
    memory_free_each(context, (void *[]){__VA_ARGS__}, COUNT_OF(((void *[]){__VA_ARGS__})))
/* Whole pages with no header, for the caller to protect. */
void *memory_map(Context *context, size_t size);
void memory_unmap(Context *context, void *pages, size_t size);
/* NULL is copied as NULL. */
bool memory_copy_string(Context *context, char **copy, const char *string);

/* Raises `*capacity` to at least `needed` elements, or leaves it and fails. Either way it returns
 * where the elements are now. */
void *memory_grow(Context *context, void *block, size_t *capacity, size_t needed, size_t size);

/* An array that grows. It starts zeroed, and the macros that can fail give a bool. */
#define ARRAY(type)                                                                                \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

#define ARRAY_RESERVE(context, array, extra)                                                       \
    (LIKELY((array).capacity - (array).count >= (extra)) ||                                        \
     ((array).at = memory_grow(context, (array).at, &(array).capacity, (array).count + (extra),    \
                               sizeof *(array).at),                                                \
      (array).capacity - (array).count >= (extra)))

#define ARRAY_PUSH(context, array, ...)                                                            \
    (ARRAY_RESERVE(context, array, 1) && ((array).at[(array).count++] = (__VA_ARGS__), true))

#define ARRAY_LAST(array) ((array).at[(array).count - 1])
#define ARRAY_POP(array) ((array).at[--(array).count])

#endif
