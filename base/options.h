/* The settings behind lamstar_set, limits included. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#define UNLIMITED UINT64_MAX

enum { STRATEGY_HALF, STRATEGY_FULL };
enum { PRINT_TERM, PRINT_DEBRUIJN, PRINT_NAT, PRINT_NONE };
enum { OPTION_NAME_CAPACITY = 32 };

typedef struct {
    /* The tables of languages and engines check these two. Empty means the default. */
    char lang[OPTION_NAME_CAPACITY];
    char engine[OPTION_NAME_CAPACITY];
    int each_line;
    int print;
    int strategy;
    int optimise_one;
    bool shuffled;
    uint64_t seed;
    uint64_t max_steps;
    uint64_t max_memory;
    uint64_t max_size;
    double timeout; /* 0 for none */
} Options;

Options options_default(void);

#endif
