/* Races the lazy engine, on the caller's thread, against the sharing engine on another. That one
 * starts only if the first has not finished in its first slice.
 *
 * Both print the same text, so of a list that streams, each byte goes out as soon as either has it.
 */
#include "machine/engine.h"
#include "base/thread.h"

enum { LONGEST_BACKLOG = 1 << 16 };
#define WAIT_SECONDS 0.01

typedef enum { RUNNING, ANSWERED, FAILED, OUT_OF_STEPS, OUT_OF_ROOM } Standing;

typedef struct Race Race;

typedef struct {
    Race *race;
    const Engine *engine;
    Context *context;
    void *self;
    uint64_t steps;               /* that it has left */
    _Atomic uint64_t steps_taken; /* for the other thread to read */
    size_t memory_before;         /* of its context */
    uint64_t printed;
    Error error;
    _Atomic Standing standing;
} Racer;

struct Race {
    Context *context;
    const Job *job;
    Racer home, away;
    Racer *winner;
    const Engine *crowded_out; /* it ran out of memory beside the other, and may do better alone */
    bool has_retried;
    Output *out;
    uint64_t printed;
    pthread_t thread;
    bool has_thread;
    atomic_bool stopping;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Text backlog; /* what the other thread has printed */
};

/* A racer that is not small stops short of the limit, so that it is not its small rival that finds
 * no memory. */
static void reserve_for_rival(Racer *racer) {
    const Race *race = racer->race;
    const Racer *rival = racer == &race->home ? &race->away : &race->home;
    uint64_t limit = racer->context->options.max_memory;
    bool is_large = racer->context->memory_used - racer->memory_before > limit / 8;
    racer->context->memory_reserved = is_large && rival->standing == RUNNING ? limit / 4 : 0;
}

static Standing standing_after_failure(Racer *racer) {
    racer->error = racer->context->error;
    return racer->error.status == LAMSTAR_LIMIT ? OUT_OF_ROOM : FAILED;
}

static Standing run_slice(Racer *racer) {
    EngineState state = ENGINE_RUNNING;
    reserve_for_rival(racer);
    if (!racer->self)
        racer->self = racer->engine->load(racer->context, racer->race->job);
    bool going = racer->self && racer->engine->advance(racer->self, &racer->steps, &state);
    racer->context->memory_reserved = 0;
    racer->steps_taken = racer->context->options.max_steps - racer->steps;
    if (!going)
        return standing_after_failure(racer);
    return state == ENGINE_RUNNING ? RUNNING : state == ENGINE_DONE ? ANSWERED : OUT_OF_STEPS;
}

/* Only the winner's counters are kept. */
static void retire(Racer *racer, Stats *stats) {
    Stats before = racer->context->stats;
    if (stats)
        racer->context->stats = *stats;
    if (racer->self)
        racer->engine->destroy(racer->self);
    racer->self = NULL;
    if (stats)
        *stats = racer->context->stats;
    else
        racer->context->stats = before;
}

static void *run_away(void *opaque) {
    Race *race = opaque;
    Racer *racer = &race->away;
    Output out;
    TextWriter writer = {racer->context, &race->backlog};
    output_open(&out, racer->context, text_write, &writer);
    for (Standing standing = RUNNING; standing == RUNNING && !race->stopping;) {
        standing = run_slice(racer);
        pthread_mutex_lock(&race->lock);
        if (standing == RUNNING && !racer->engine->print_part(racer->self, false, &out))
            standing = standing_after_failure(racer);
        if (standing >= OUT_OF_STEPS)
            retire(racer, NULL);
        racer->standing = standing;
        if (standing != RUNNING || race->backlog.count)
            pthread_cond_broadcast(&race->changed);
        while (standing == RUNNING && race->backlog.count > LONGEST_BACKLOG && !race->stopping)
            pthread_cond_wait(&race->changed, &race->lock);
        pthread_mutex_unlock(&race->lock);
    }
    return NULL;
}

static void start_away(Race *race) {
    Context *context = race->away.context = context_new_sharing(race->context);
    if (context)
        context->options = race->context->options;
    race->has_thread = context && thread_start(&race->thread, run_away, race);
    if (!race->has_thread) { /* it can still have its turn on this thread */
        race->away.standing = OUT_OF_ROOM;
        race->crowded_out = race->away.engine;
    }
}

static void stop_away(Race *race) {
    if (!race->has_thread)
        return;
    pthread_mutex_lock(&race->lock);
    race->stopping = true;
    pthread_cond_broadcast(&race->changed);
    pthread_mutex_unlock(&race->lock);
    lamstar_interrupt(race->away.context);
    pthread_join(race->thread, NULL);
    race->away.context->interrupted = false;
    race->has_thread = false;
}

static void enter(Race *race, Racer *racer, const Engine *engine, Context *context) {
    *racer = (Racer){.race = race,
                     .engine = engine,
                     .context = context,
                     .steps = race->context->options.max_steps,
                     .memory_before = context ? context->memory_used : 0};
}

static void *load(Context *context, const Job *job) {
    Race *race = memory_new(context, sizeof *race);
    if (!race)
        return NULL;
    race->context = context;
    race->job = job;
    enter(race, &race->home, &lazy_engine, context);
    enter(race, &race->away, &sharing_engine, NULL);
    pthread_mutex_init(&race->lock, NULL);
    condition_init(&race->changed);
    return race;
}

static void wait_for_away(Race *race) {
    pthread_mutex_lock(&race->lock);
    if (race->away.standing == RUNNING && !race->backlog.count)
        condition_wait(&race->changed, &race->lock, clock_seconds() + WAIT_SECONDS);
    pthread_mutex_unlock(&race->lock);
}

/* Both have dropped out. */
static bool retry_or_give_up(Race *race, EngineState *state) {
    stop_away(race);
    if (race->crowded_out && !race->has_retried) {
        race->has_retried = true;
        enter(race, &race->home, race->crowded_out, race->context);
        return true;
    }
    const Racer *last = race->home.standing == OUT_OF_ROOM ? &race->home : &race->away;
    *state = ENGINE_OUT_OF_STEPS;
    if (last->standing == OUT_OF_ROOM && last->error.status)
        race->context->error = last->error;
    return last->standing != OUT_OF_ROOM || !last->error.status;
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    Race *race = opaque;
    Racer *home = &race->home;
    if (home->standing == RUNNING) {
        home->standing = run_slice(home);
        if (home->standing >= OUT_OF_STEPS)
            retire(home, NULL);
    } else {
        wait_for_away(race);
    }
    if (home->standing != ANSWERED && home->standing != FAILED && !race->away.context &&
        race->away.standing == RUNNING)
        start_away(race);
    Standing away = race->away.standing;
    *state = ENGINE_RUNNING;
    race->winner = home->standing == ANSWERED || home->standing == FAILED ? home
                   : away == ANSWERED || away == FAILED                   ? &race->away
                                                                          : NULL;
    if (race->winner) {
        stop_away(race);
        *steps = race->winner->steps;
        *state = ENGINE_DONE;
        race->context->error = race->winner->error;
        return race->winner->standing == ANSWERED;
    }
    if (!race->crowded_out && (home->standing == OUT_OF_ROOM || away == OUT_OF_ROOM))
        race->crowded_out = home->standing == OUT_OF_ROOM ? home->engine : race->away.engine;
    bool only_away_runs = home->standing != RUNNING && away == RUNNING;
    *steps = race->context->options.max_steps - (only_away_runs ? &race->away : home)->steps_taken;
    return home->standing == RUNNING || away == RUNNING || retry_or_give_up(race, state);
}

/* A lamstar_write_fn that passes on only what the other racer has not. */
static bool write_new(void *opaque, const char *text, size_t size) {
    Racer *racer = opaque;
    Race *race = racer->race;
    uint64_t old = race->printed - racer->printed;
    racer->printed += size;
    if (size > old) {
        output_bytes(race->out, text + old, size - old);
        race->printed = racer->printed;
    }
    return true;
}

/* The bytes leave the lock before they go out, since that may wait long. */
static bool pass_backlog_on(Race *race) {
    Text taken = {0};
    pthread_mutex_lock(&race->lock);
    bool copied = !race->backlog.count ||
                  text_append(race->context, &taken, race->backlog.at, race->backlog.count);
    if (race->backlog.count > LONGEST_BACKLOG)
        pthread_cond_broadcast(&race->changed);
    race->backlog.count = 0;
    pthread_mutex_unlock(&race->lock);
    if (taken.count)
        write_new(&race->away, taken.at, taken.count);
    memory_free(race->context, taken.at);
    return copied;
}

static bool print_part(void *opaque, bool last, Output *out) {
    Race *race = opaque;
    Racer *racer = race->winner ? race->winner : &race->home;
    Output own;
    race->out = out;
    output_open(&own, racer->context, write_new, racer);
    if (!pass_backlog_on(race) ||
        (racer->self && !racer->engine->print_part(racer->self, false, &own)))
        return false;
    if (last && race->printed)
        output_char(out, '\n');
    return output_flush(out);
}

static bool print(void *opaque, Output *out) {
    Race *race = opaque;
    Racer *winner = race->winner;
    Output own;
    if (winner == &race->home && !race->printed)
        return winner->engine->print(winner->self, out);
    race->out = out;
    output_open(&own, winner->context, write_new, winner);
    if (pass_backlog_on(race) && !winner->engine->print(winner->self, &own)) {
        race->context->error = winner->context->error;
        return false;
    }
    return output_flush(out);
}

static void destroy(void *opaque) {
    Race *race = opaque;
    Context *context = race->context;
    stop_away(race);
    if (race->winner)
        stats_describe(&context->stats, "winner", race->winner->engine->name);
    retire(&race->home, race->winner == &race->home ? &context->stats : NULL);
    if (race->away.context) {
        retire(&race->away, race->winner == &race->away ? &context->stats : NULL);
        memory_free(race->away.context, race->backlog.at);
        lamstar_context_destroy(race->away.context);
    }
    pthread_mutex_destroy(&race->lock);
    pthread_cond_destroy(&race->changed);
    memory_free(context, race);
}

const Engine auto_engine = {.name = "auto",
                            .takes = TAKES_ANY_TERM,
                            .load = load,
                            .advance = advance,
                            .print = print,
                            .print_part = print_part,
                            .destroy = destroy};
