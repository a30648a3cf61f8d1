/* The settings behind lamstar_set, limits included. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

#define UNLIMITED UINT64_MAX

enum { STRATEGY_HALF, STRATEGY_FULL };
enum { MODE_ASYNC, MODE_SYNC };
enum { PLACEMENT_LOAD, PLACEMENT_LOCAL, PLACEMENT_ROUND_ROBIN, PLACEMENT_FIRST };
enum { THREADS_AUTO, THREADS_ON, THREADS_OFF };
enum { NATIVE_AUTO, NATIVE_ON, NATIVE_OFF };
enum { FORMAT_AUTO, FORMAT_DOT, FORMAT_SVG, FORMAT_HTML, FORMAT_JSON };
enum { ORDER_NEED, ORDER_NAME, ORDER_VALUE };
enum { SEMANTICS_NON_STRICT, SEMANTICS_STRICT };
enum { EMIT_RESULT, EMIT_RHO, EMIT_INET };
enum { MAX_UNITS = 1024 };
enum { PRINT_TERM, PRINT_DEBRUIJN, PRINT_NAT, PRINT_NONE };
enum { OPTION_NAME_CAPACITY = 32, OPTION_PATH_CAPACITY = 4096, ENGINE_SETS = 5 };

typedef struct {
    /* Empty means the default. */
    char lang[OPTION_NAME_CAPACITY];
    char engine[OPTION_NAME_CAPACITY];
    /* The engines, with '|' between, that the latest option of only some engines is for, and that
     * option; or NULL. A further pair is kept for each other set of engines. */
    const char *engines_wanted[ENGINE_SETS], *wanted_by[ENGINE_SETS];
    unsigned engine_options; /* a bit for each such option that has been given */
    int each_line;
    int prelude;
    int print;
    int strong;
    int strategy;
    int optimise_one;
    bool shuffled;
    uint64_t seed;
    uint64_t max_steps;
    uint64_t max_memory;
    uint64_t max_size;
    double timeout; /* 0 for none */
    /* The sharing engine erases once it has more nodes than this. The token engine's order. */
    uint64_t collect_above;
    bool has_collect_above;
    int order;
    int semantics; /* of failure in the ρ-calculus */
    int emit;
    int native;
    /* Several units. */
    uint64_t units; /* 0 if it was not given */
    int mode;
    int placement;
    int threads;
    uint64_t seeds;
    char schedule[OPTION_PATH_CAPACITY];
    char peers[OPTION_PATH_CAPACITY];
    char listen[OPTION_PATH_CAPACITY];
    /* Automata. An empty path is one that was not given. */
    uint64_t words;
    char accept[OPTION_PATH_CAPACITY];
    /* Reducing and decoding. */
    int until_idle;
    int unordered;
    uint64_t save_after;
    char save[OPTION_PATH_CAPACITY];
    /* Pictures. */
    int format;
    bool has_step;
    uint64_t step; /* UNLIMITED for the end */
    uint64_t frames;
    /* Writers, readers and sockets. */
    int text;
    int bind;
    int connect;
    int insecure;
    uint64_t writers;
    double wait; /* 0 for no end */
    char key[OPTION_PATH_CAPACITY];
    char allow[OPTION_PATH_CAPACITY];
    char server_key[OPTION_PATH_CAPACITY];
} Options;

Options options_default(void);

#endif
