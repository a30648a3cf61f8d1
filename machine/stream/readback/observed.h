/* The sides that a result has reached, each with a number that its reader chooses. */
#ifndef MACHINE_STREAM_READBACK_OBSERVED_H
#define MACHINE_STREAM_READBACK_OBSERVED_H

#include "base/map.h"
#include "streams/item.h"

/* The number of an action's target. It fails, with 0, for a side that has not been reached. */
static inline uint64_t observed_target(Context *context, const Map *sides, const Item *item) {
    uint64_t number = map_get(sides, side_key(item->target));
    if (!number)
        error_set(context, LAMSTAR_BAD_INPUT,
                  "an action leads to no terminal, so this is not a result; 'reduce' makes one");
    return number;
}

/* A complete node's name may come again for another. */
static inline void observed_forget(Map *sides, const Item *item) {
    map_remove(sides, side_key(item->target));
    map_remove(sides, side_key(side_opposite(item->target)));
}

#endif
