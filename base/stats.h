/* Named counters, the one way that any part reports statistics. Names are string literals. */
#ifndef BASE_STATS_H
#define BASE_STATS_H

#include <stddef.h>
#include <stdint.h>

enum { STATS_CAPACITY = 96 };

typedef struct {
    const char *name;
    const char *text; /* NULL for a number */
    uint64_t value;
} Stat;

typedef struct {
    Stat at[STATS_CAPACITY];
    size_t count;
} Stats;

void stats_add(Stats *stats, const char *name, uint64_t amount);
void stats_raise(Stats *stats, const char *name, uint64_t peak);
void stats_describe(Stats *stats, const char *name, const char *text);

#endif
