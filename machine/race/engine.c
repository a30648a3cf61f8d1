/* The engine "auto" races the lazy engine, on the caller's thread, against the sharing engine on
 * another. Both give the very same events, so each event goes out as soon as either has it.
 *
 * The second starts only once the first is slow to give events. While that gives one every few
 * steps, the size of the result sets the pace, and no engine could do much better. */
#include "machine/engine.h"
#include "base/thread.h"
#include "core/levels/levels.h"

enum { LONGEST_BACKLOG = 1 << 15, FEW_STEPS_AN_EVENT = 32, PATIENCE = 8, SLICES_A_LOAN = 4 };
#define WAIT_SECONDS 0.01

typedef enum { RUNNING, ANSWERED, FAILED, OUT_OF_STEPS, OUT_OF_ROOM, LEFT_BEHIND } Standing;

typedef struct Race Race;

typedef struct {
    Race *race;
    const Engine *engine;
    Context *context;
    void *self;
    Result result;
    uint64_t steps;               /* that it has left */
    _Atomic uint64_t steps_taken; /* for the other thread to read */
    size_t memory_before;         /* of its context */
    uint64_t events;              /* that have been taken from it */
    _Atomic uint64_t lacked_at; /* 1 + the fills of an input that has lacked an item for it, or 0 */
    bool is_starved;            /* it found no memory while it held less than half */
    Error error;
    _Atomic Standing standing;
} Racer;

struct Race {
    Context *context;
    const Job *job;
    const Settings *settings;
    Result *result;
    Input *input;    /* may be NULL */
    uint64_t events; /* that have gone out */
    Racer home, away;
    Racer *winner;
    /* Once they take turns, `home` runs alone, and starts afresh at each turn. */
    bool takes_turns;
    const Engine *waiting; /* for its turn; may be NULL */
    uint64_t turn_steps;   /* after which the one that runs gives way; 0 if it need not */
    pthread_t thread;
    bool has_thread;
    unsigned slices;
    atomic_bool stopping;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Result backlog; /* what the other thread has found */
};

/* Empties one result, and adds all but its first `skipped` events to another. */
static bool move_events(Result *from, uint64_t skipped, Result *to) {
    size_t count = from->events.count > skipped ? from->events.count - skipped : 0;
    if (!skipped && !to->events.count && from->context == to->context) {
        Result empty = *to;
        to->events = from->events;
        from->events = empty.events;
        return true;
    }
    from->events.count = 0;
    if (!count || !ARRAY_RESERVE(to->context, to->events, count))
        return !count;
    memcpy(to->events.at + to->events.count, from->events.at + skipped, count * sizeof(Event));
    to->events.count += count;
    return true;
}

/* Passes on those of a racer's next events that the other has not given. */
static bool pass_on(Racer *racer, Result *found) {
    Race *race = racer->race;
    uint64_t old = race->events - racer->events;
    racer->events += found->events.count;
    race->events = racer->events > race->events ? racer->events : race->events;
    return move_events(found, old, race->result);
}

static bool pass_backlog_on(Race *race) {
    pthread_mutex_lock(&race->lock);
    if (race->backlog.events.count > LONGEST_BACKLOG || race->away.lacked_at)
        pthread_cond_broadcast(&race->changed);
    bool passed = pass_on(&race->away, &race->backlog);
    pthread_mutex_unlock(&race->lock);
    return passed;
}

static size_t memory_held(const Racer *racer) {
    return racer->context->memory_used - racer->memory_before;
}

/* A racer that is not small stops short of the limit, so that it is not its small rival that finds
 * no memory. A small one can grow in a slice, and so still leaves room for the rival's result. */
static void reserve_for_rival(Racer *racer) {
    const Race *race = racer->race;
    const Racer *rival = racer == &race->home ? &race->away : &race->home;
    uint64_t limit = racer->context->settings.limits.max_memory;
    bool is_large = memory_held(racer) > limit / 8;
    racer->context->memory_reserved =
        rival->standing >= OUT_OF_STEPS ? 0 : limit / (is_large ? 4 : 16);
}

static Standing standing_after_failure(Racer *racer) {
    racer->is_starved = memory_held(racer) < racer->context->settings.limits.max_memory / 2;
    racer->error = racer->context->error;
    return racer->error.status == LAMSTAR_LIMIT   ? OUT_OF_ROOM
           : racer->error.status == INPUT_IS_GONE ? LEFT_BEHIND
                                                  : FAILED;
}

static bool lacks_input(const Racer *racer) {
    return racer->lacked_at && racer->lacked_at == 1 + input_fills(racer->race->input);
}

/* `*lacked_at` is for the racer's, once its events have been passed on. */
static Standing run_slice(Racer *racer, uint64_t *lacked_at) {
    const Race *race = racer->race;
    uint64_t fills = race->input ? input_fills(race->input) : 0;
    EngineState state = ENGINE_RUNNING;
    reserve_for_rival(racer);
    if (!racer->self)
        racer->self = racer->engine->load(
            &(Evaluation){racer->context, race->job, race->settings, &racer->result, race->input});
    bool going = racer->self && racer->engine->advance(racer->self, &racer->steps, &state);
    racer->context->memory_reserved = 0;
    racer->steps_taken = race->settings->limits.max_steps - racer->steps;
    *lacked_at = going && state == ENGINE_NEEDS_INPUT ? 1 + fills : 0;
    if (!going)
        return standing_after_failure(racer);
    return state == ENGINE_DONE ? ANSWERED : state == ENGINE_OUT_OF_STEPS ? OUT_OF_STEPS : RUNNING;
}

/* Only the winner's counters are kept. */
static void retire(Racer *racer, Stats *stats) {
    if (!racer->context)
        return;
    Stats before = racer->context->stats;
    if (stats)
        racer->context->stats = *stats;
    if (racer->self)
        racer->engine->destroy(racer->self);
    racer->self = NULL;
    result_destroy(&racer->result);
    if (stats)
        *stats = racer->context->stats;
    else
        racer->context->stats = before;
}

static void run_away_slice(Race *race) {
    Racer *racer = &race->away;
    uint64_t lacked_at = 0;
    Standing standing = run_slice(racer, &lacked_at);
    pthread_mutex_lock(&race->lock);
    if (!move_events(&racer->result, 0, &race->backlog))
        standing = standing_after_failure(racer);
    if (standing >= OUT_OF_STEPS)
        retire(racer, NULL);
    racer->standing = standing;
    racer->lacked_at = lacked_at;
    if (standing != RUNNING || race->backlog.events.count || lacked_at)
        pthread_cond_broadcast(&race->changed);
    pthread_mutex_unlock(&race->lock);
}

static void *run_away(void *opaque) {
    Race *race = opaque;
    while (race->away.standing == RUNNING && !race->stopping) {
        run_away_slice(race);
        pthread_mutex_lock(&race->lock);
        while (race->away.standing == RUNNING &&
               (race->backlog.events.count > LONGEST_BACKLOG || lacks_input(&race->away)) &&
               !race->stopping)
            pthread_cond_wait(&race->changed, &race->lock);
        pthread_mutex_unlock(&race->lock);
    }
    return NULL;
}

static void start_away(Race *race) {
    Context *context = race->away.context = context_new_sharing(race->context);
    race->away.result.context = race->backlog.context = context;
    race->has_thread = context && thread_start(&race->thread, run_away, race);
    if (!context) { /* it can still have its turn in this one */
        race->away.standing = OUT_OF_ROOM;
        race->away.is_starved = true;
    }
}

/* Where there is no second thread, the two share this one. `sharing` gets the smaller part, since
 * where it wins it mostly wins by far. */
static void lend_thread(Race *race) {
    if (!race->has_thread && race->away.context && race->away.standing == RUNNING &&
        !lacks_input(&race->away) &&
        (race->home.standing >= OUT_OF_STEPS || ++race->slices % SLICES_A_LOAN == 1))
        run_away_slice(race);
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
                     .result = {context, .variables = race->result->variables,
                                .constructors = race->result->constructors},
                     .steps = race->settings->limits.max_steps,
                     .memory_before = context ? context->memory_used : 0};
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Race *race = levels_allow(context, &evaluation->job->term, evaluation->settings->engine.levels)
                     ? memory_new(context, sizeof *race)
                     : NULL;
    if (!race)
        return NULL;
    race->context = context;
    race->job = evaluation->job;
    race->settings = evaluation->settings;
    race->result = evaluation->result;
    race->input = evaluation->input;
    enter(race, &race->home, engine_named("lazy", NULL), context);
    enter(race, &race->away, engine_named("sharing", NULL), NULL);
    pthread_mutex_init(&race->lock, NULL);
    condition_init(&race->changed);
    return race;
}

static void wait_for_away(Race *race) {
    pthread_mutex_lock(&race->lock);
    if (race->away.standing == RUNNING && !race->backlog.events.count && !race->away.lacked_at)
        condition_wait(&race->changed, &race->lock, clock_seconds() + WAIT_SECONDS);
    pthread_mutex_unlock(&race->lock);
}

/* Input is read once, so an engine that has some cannot start afresh. */
static const Engine *unless_out_for_good(const Race *race, const Racer *racer) {
    Standing standing = racer->standing;
    return race->input || standing == OUT_OF_STEPS || (standing == OUT_OF_ROOM && race->takes_turns)
               ? NULL
               : racer->engine;
}

/* The one that has run last waits, if it may still have an answer. */
static void take_next_turn(Race *race, Racer *last, const Engine *next) {
    stop_away(race);
    race->waiting = unless_out_for_good(race, last);
    retire(last, NULL);
    race->takes_turns = true;
    race->away.standing = OUT_OF_STEPS;
    race->turn_steps = PATIENCE * (last->steps_taken + 1);
    enter(race, &race->home, next, race->context);
}

/* One runs, or none. It may never end, so it does not keep a starved one waiting for ever. */
static bool go_on_without_rival(Race *race, Standing away, EngineState *state) {
    Racer *last = away == RUNNING ? &race->away : &race->home;
    const Racer *out = away == RUNNING ? &race->home : &race->away;
    const Engine *next = race->takes_turns ? race->waiting : unless_out_for_good(race, out);
    bool runs = away == RUNNING || last->standing == RUNNING;
    if (!race->turn_steps && out->is_starved)
        race->turn_steps = PATIENCE * (last->steps_taken + 1);
    if (runs && (!next || !race->turn_steps || last->steps_taken < race->turn_steps))
        return true;
    if (next || unless_out_for_good(race, last)) {
        take_next_turn(race, next ? last : &race->away, next ? next : last->engine);
        return true;
    }
    *state = ENGINE_OUT_OF_STEPS;
    last = last->standing == LEFT_BEHIND ? &race->away : last;
    if (last->standing == OUT_OF_ROOM)
        race->context->error = last->error;
    return last->standing != OUT_OF_ROOM;
}

static bool needs_rival(const Racer *home) {
    return home->standing == RUNNING ? home->steps_taken / FEW_STEPS_AN_EVENT >= home->events
                                     : home->standing >= OUT_OF_STEPS;
}

static bool has_won(Standing standing) {
    return standing == ANSWERED || standing == FAILED;
}

static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    Race *race = opaque;
    Racer *home = &race->home;
    if (home->standing == RUNNING) {
        uint64_t lacked_at = 0;
        home->standing = run_slice(home, &lacked_at);
        home->lacked_at = lacked_at;
        if (!pass_on(home, &home->result))
            return false;
        if (home->standing >= OUT_OF_STEPS)
            retire(home, NULL);
    } else if (race->has_thread) {
        wait_for_away(race);
    }
    if (needs_rival(home) && !race->away.context && race->away.standing == RUNNING)
        start_away(race);
    lend_thread(race);
    Standing away = race->away.standing; /* which it sets only after its events */
    bool needs_input = lacks_input(home) || lacks_input(&race->away); /* likewise */
    if (race->away.context && !pass_backlog_on(race))
        return false;
    *state = needs_input ? ENGINE_NEEDS_INPUT : ENGINE_RUNNING;
    race->winner = has_won(home->standing) ? home : has_won(away) ? &race->away : NULL;
    if (race->winner) {
        stop_away(race);
        *steps = race->winner->steps;
        *state = ENGINE_DONE;
        race->context->error = race->winner->error;
        return race->winner->standing == ANSWERED;
    }
    bool only_away_runs = home->standing != RUNNING && away == RUNNING;
    *steps = race->settings->limits.max_steps - (only_away_runs ? &race->away : home)->steps_taken;
    return (home->standing == RUNNING && away == RUNNING) || go_on_without_rival(race, away, state);
}

static void destroy(void *opaque) {
    Race *race = opaque;
    Context *context = race->context;
    stop_away(race);
    if (race->winner)
        stats_describe(&context->stats, "winner", race->winner->engine->name);
    retire(&race->home, race->winner == &race->home ? &context->stats : NULL);
    retire(&race->away, race->winner == &race->away ? &context->stats : NULL);
    if (race->away.context) {
        result_destroy(&race->backlog);
        lamstar_context_destroy(race->away.context);
    }
    pthread_mutex_destroy(&race->lock);
    pthread_cond_destroy(&race->changed);
    memory_free(context, race);
}

const Engine race_engine = {.name = "auto",
                            .summary = "races lazy and sharing, and takes the first answer",
                            .ability = "terms",
                            .options = ENGINE_OPTIONS("io", "levels"),
                            .takes = TAKES_ANY_TERM,
                            .load = load,
                            .advance = advance,
                            .destroy = destroy};
