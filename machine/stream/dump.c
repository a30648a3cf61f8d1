#include "machine/stream/dump.h"

#include <string.h>

bool dump_init(Dump *dump, Context *context) {
    *dump = (Dump){.context = context, .most_sides = REMOTE};
    return ARRAY_PUSH(context, dump->sides, (Side){0}) &&
           ARRAY_PUSH(context, dump->sides, (Side){0}) &&
           ARRAY_PUSH(context, dump->edges, (Edge){0});
}

void dump_destroy(Dump *dump) {
    MEMORY_FREE_ALL(dump->context, dump->sides.at, dump->needs.at, dump->edges.at,
                    dump->waiting.at);
}

static bool within(Context *context, size_t count, size_t *capacity, size_t most) {
    if (*capacity > most)
        *capacity = most;
    return count < most ||
           FAIL(context, LAMSTAR_LIMIT,
                "the dump has outgrown its 32-bit references; no option raises that");
}

bool dump_grow_sides(Dump *dump) {
    return ARRAY_RESERVE(dump->context, dump->sides, 2) &&
           within(dump->context, dump->sides.count, &dump->sides.capacity, dump->most_sides) &&
           (!dump->needs.at || dump_keep_needs(dump));
}

bool edges_grow(Context *context, Edges *edges) {
    return ARRAY_RESERVE(context, *edges, 1) &&
           within(context, edges->count, &edges->capacity, MAX_EDGES);
}

bool dump_keep_needs(Dump *dump) {
    size_t more = dump->sides.capacity - dump->needs.count;
    if ((!dump->waiting.count && !ARRAY_PUSH(dump->context, dump->waiting, (Edge){0})) ||
        !ARRAY_RESERVE(dump->context, dump->needs, more))
        return false;
    memset(dump->needs.at + dump->needs.count, 0, more * sizeof(Need));
    dump->needs.count += more;
    return true;
}

void dump_clear_need(Dump *dump, SideRef side) {
    Need *need = &dump->needs.at[side];
    while (need->waiting)
        edges_take(&dump->waiting, &need->waiting);
    need->way = 0;
}

void dump_drop_needs(Dump *dump) {
    memory_free(dump->context, dump->needs.at);
    dump->needs.at = NULL;
    dump->needs.count = dump->needs.capacity = 0;
}
