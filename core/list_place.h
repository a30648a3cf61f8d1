/* How far a list has been told, piece by piece in preorder. That is all that its reader needs to go
 * on from there. */
#ifndef CORE_LIST_PLACE_H
#define CORE_LIST_PLACE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t pieces;
    uint64_t depth; /* how many pieces are known to be still to come */
    uint64_t items; /* that have begun */
} ListPlace;

#define LIST_START ((ListPlace){.depth = 1})

static inline void list_place_pass(ListPlace *place, bool is_cell) {
    place->pieces++;
    place->items += is_cell && place->depth == 1;
    place->depth += is_cell ? 1 : (uint64_t)-1;
}

#endif
