#include "machine/stream/dump.h"

bool dump_init(Dump *dump, Context *context) {
    *dump = (Dump){.context = context, .most_sides = REMOTE};
    return ARRAY_PUSH(context, dump->sides, (Side){0}) &&
           ARRAY_PUSH(context, dump->sides, (Side){0}) &&
           ARRAY_PUSH(context, dump->edges, (Edge){0});
}

void dump_destroy(Dump *dump) {
    memory_free(dump->context, dump->sides.at);
    memory_free(dump->context, dump->edges.at);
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
           within(dump->context, dump->sides.count, &dump->sides.capacity, dump->most_sides);
}

bool dump_grow_edges(Dump *dump) {
    return ARRAY_RESERVE(dump->context, dump->edges, 1) &&
           within(dump->context, dump->edges.count, &dump->edges.capacity, MAX_EDGES);
}
