/* What lamstar_set sets, as one group of settings for each part of the library.
 *
 * Settings are plain values. A run takes a constant copy, so whoever needs other settings than the
 * user's changes a copy, and never the context's own. A string is empty unless it has been given,
 * and lasts as long as the context. */
#ifndef BASE_SETTINGS_H
#define BASE_SETTINGS_H

#include <lamstar/io.h>

#define UNLIMITED UINT64_MAX

typedef struct {
    uint64_t max_steps;
    uint64_t max_size;
    uint64_t max_memory; /* only the context's own counts, since all its runs share it */
    double timeout;      /* 0 for none */
} Limits;

/* The last two are for automata: the characters of a whole text, or of the rest of one line. */
enum { IO_NONE, IO_BITS, IO_BYTES, IO_NUMBERS, IO_LINES, IO_TEXT, IO_LINE_END };

typedef struct {
    const char *language;
    int each_line;
    int prelude;
    int has_letters; /* each letter is a name */
    const char *accept;
    const char *scan;
    int run_once; /* each job is run once, before the next is read */
    int io;
    const char *path;       /* of what a program reads */
    lamstar_input_fn *read; /* in place of that; may be NULL */
    void *read_user;
} InputSettings;

enum { PRINT_TERM, PRINT_DEBRUIJN, PRINT_NAT, PRINT_NONE, PRINT_BLC, PRINT_GRAPH, PRINT_NAMED };
enum { EMIT_RESULT, EMIT_RHO, EMIT_INET };

typedef struct {
    int print;
    int strong;
    int emit;
    int unordered;
    uint64_t words; /* how many of an automaton's to list */
} OutputSettings;

enum { ORDER_NEED, ORDER_NAME, ORDER_VALUE, ORDER_NORMAL, ORDER_APPLICATIVE };
enum { SEMANTICS_NON_STRICT, SEMANTICS_STRICT };
enum { NATIVE_AUTO, NATIVE_ON, NATIVE_OFF };
enum { LEVELS_AUTO, LEVELS_ON, LEVELS_OFF };
enum { MOST_ENGINE_OPTIONS = 24 };

typedef struct {
    const char *name;
    /* The options that have been given and that only some engines have, in order. NULL ends them.
     */
    const char *options[MOST_ENGINE_OPTIONS];
    uint64_t collect_above; /* the sharing engine erases once it has more nodes than this */
    bool has_collect_above;
    int order;
    int semantics; /* of failure in the ρ-calculus */
    int native;
    int levels;
    bool is_stepped; /* the engine stops at exactly the step that it is given, and can go on */
    lamstar_write_fn *trace; /* may be NULL */
    void *trace_user;
} EngineSettings;

enum { STRATEGY_AUTO, STRATEGY_HALF, STRATEGY_FULL, STRATEGY_NEEDED };

/* These are the stream machine's. */
typedef struct {
    int strategy;
    int optimise_one;
    bool shuffled;
    uint64_t seed;
    struct lamstar_sink *dump; /* may be NULL */
} MachineSettings;

enum { MODE_ASYNC, MODE_SYNC };
enum { PLACEMENT_LOAD, PLACEMENT_LOCAL, PLACEMENT_ROUND_ROBIN, PLACEMENT_FIRST };
enum { THREADS_AUTO, THREADS_ON, THREADS_OFF };
enum { MAX_UNITS = 1024 };

typedef struct {
    uint64_t count; /* 0 if it was not given */
    int mode;
    int placement;
    int threads;
    const char *schedule;
    const char *peers;
    const char *listen;
} UnitSettings;

typedef struct {
    int until_idle;
    uint64_t save_after;
    const char *save;
    const char *checkpoint;
    double checkpoint_every; /* 0 if it was not given */
    const char *server;
} ReduceSettings;

static inline bool may_be_saved(const ReduceSettings *settings) {
    return *settings->save || *settings->checkpoint;
}

/* What a server allows. A memory of 0 stands for a share of the limit above it, and a time of 0 for
 * no limit. */
typedef struct {
    uint64_t max_clients, max_jobs;
    uint64_t max_job_memory, max_client_memory;
    uint64_t max_unread;
    double max_client_time, max_stall;
} ServeSettings;

typedef struct {
    uint64_t seeds;
} CheckSettings;

enum { FORMAT_AUTO, FORMAT_DOT, FORMAT_SVG, FORMAT_HTML, FORMAT_JSON };

typedef struct {
    int format;
    bool has_step;
    uint64_t step; /* UNLIMITED for the end */
    uint64_t frames;
    int tree;
} DrawSettings;

enum { RECEIVE_AUTO, RECEIVE_PULL, RECEIVE_SUB };
enum { SEND_AUTO, SEND_PUSH, SEND_PUB };

/* These are for writers, readers and sockets. */
typedef struct {
    int text;
    int bind;
    int connect;
    int receive, send;
    int reconnect;
    int insecure;
    uint64_t writers;
    double wait; /* 0 for no end */
    const char *key;
    const char *allow;
    const char *server_key;
} TransportSettings;

typedef struct {
    Limits limits;
    InputSettings input;
    OutputSettings output;
    EngineSettings engine;
    MachineSettings machine;
    UnitSettings units;
    ReduceSettings reduce;
    ServeSettings serve;
    CheckSettings check;
    DrawSettings draw;
    TransportSettings transport;
} Settings;

enum { LONGEST_SETTING = 4095 };

Settings settings_default(uint64_t max_memory);
/* A part of physical memory, or of a container's share of it. It reads several files. */
uint64_t default_memory(void);
/* The lowest limit on memory of this process's cgroup and those above it. `root` is empty, or a
 * folder that stands for the root of the file system. */
uint64_t lower_to_cgroup_limit(const char *root, uint64_t bytes);

/* Returns a copy of a string that lasts as long as the context, or NULL on failure. */
const char *settings_keep(lamstar_context *context, const char *text);
void settings_free_kept(lamstar_context *context);

#endif
