#include "machine/sharing/team.h"

#include "base/thread.h"

/* A thread looks up from its work after so many steps. After a search that finds nothing to give,
 * it lets twice as many such turns pass, up to a limit. */
enum { QUANTUM = 1 << 11, LONGEST_REST = 64 };
#define WAIT_SECONDS 0.001

/* The `code` of a FUTURE. That and its port belong to the lock. */
enum { FUTURE_RUNNING, FUTURE_DONE, FUTURE_CANCELLED };

/* The evaluation of one FUTURE. */
typedef struct {
    Node *future;
    Wire focus;
    Path path;
    Walls walls;
} Strand;

/* The first is the caller's thread, for as long as its own focus waits. */
typedef struct {
    SharingGraph graph;
    ARRAY(Strand) strands;
    size_t turn;
    pthread_t thread;
    char apart[128]; /* from the next, in the cache */
} Member;

struct Team {
    size_t size;
    size_t started; /* members that have a graph, and but for the first a thread */
    atomic_size_t idle;
    _Atomic uint64_t steps; /* that have not been charged yet */
    atomic_bool has_failed;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    Node *offer; /* may be NULL */
    bool is_ending;
    Error error;
    Evaluator failures;
    Member members[];
};

static Node *future_at(Wire wire) {
    return is_node(wire, NODE_FUTURE) ? node_at(wire) : NULL;
}

/* The lock is held. */
static bool can_go_on(Wire focus) {
    return !future_at(focus) || future_at(focus)->code == FUTURE_DONE;
}

static Strand *next_strand(Member *self) {
    for (size_t tries = 0; tries < self->strands.count; tries++) {
        Strand *strand = &self->strands.at[++self->turn % self->strands.count];
        if (strand->future->code == FUTURE_CANCELLED || can_go_on(strand->focus))
            return strand;
    }
    Team *team = self->graph.team;
    if (!team->offer)
        return NULL;
    self->strands.at[self->strands.count++] =
        (Strand){team->offer, team->offer->ports[0], {0}, {0}};
    team->offer = NULL;
    return &ARRAY_LAST(self->strands);
}

static void *serve(void *opaque);

static bool start_members(SharingGraph *graph) {
    Team *team = graph->team;
    graph->giving.has_started = true;
    for (; team->started < team->size; team->started++) {
        Member *member = &team->members[team->started];
        Context *context = context_new_sharing(graph->evaluator.context);
        member->graph = (SharingGraph){.evaluator = {context, .term = graph->evaluator.term},
                                       .code = graph->code,
                                       .pool = {.context = context},
                                       .team = team,
                                       .giving.has_started = true};
        if (!context ||
            !(member->graph.slots = memory_new(context, graph->code.room * sizeof(Wire))) ||
            (team->started && !thread_start(&member->thread, serve, member)))
            return FAIL(graph->evaluator.context, LAMSTAR_LIMIT,
                        "there is no memory for a thread; lower --units");
    }
    return true;
}

/* Another thread may have made an offer meanwhile, and then this one keeps its part. */
static void give_work(SharingGraph *graph) {
    Team *team = graph->team;
    if ((graph->giving.has_started && !team->idle) || graph->erasers.count ||
        graph->giving.rest_left-- > 0)
        return;
    Wire *part = find_part_to_give(graph);
    graph->giving.rest = part                                ? 0
                         : graph->giving.rest < LONGEST_REST ? 2 * graph->giving.rest + 1
                                                             : graph->giving.rest;
    graph->giving.rest_left = graph->giving.rest;
    if (!part)
        return;
    graph_require(graph, graph->giving.has_started || start_members(graph));
    Node *future = node_new(graph, NODE_FUTURE, 1, FUTURE_RUNNING);
    future->ports[0] = *part;
    pthread_mutex_lock(&team->lock);
    bool is_given = !team->offer;
    team->offer = is_given ? future : team->offer;
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
    graph->tally.handovers += is_given;
    if (is_given)
        *part = wire_to(future, TAG_NODE);
    else
        node_free(graph, future);
}

/* Runs the graph's focus, which does not wait, for a quantum at most. */
static bool run_quantum(SharingGraph *graph, uint64_t *steps) {
    Node *future = future_at(graph->focus);
    if (future) {
        graph->focus = future->ports[0];
        node_free(graph, future);
    }
    uint64_t granted = *steps < QUANTUM ? *steps : QUANTUM;
    uint64_t left = granted;
    bool has_value = graph_reduce(graph, &left);
    graph->evaluator.input.is_waiting = false;
    *steps -= granted - left;
    graph->giving.steps_since_offer += granted - left;
    if (graph->giving.steps_since_offer >= QUANTUM && !has_value) {
        graph->giving.steps_since_offer = 0;
        give_work(graph);
    }
    return has_value;
}

/* No eraser of this thread may be left to touch the value. */
static void finish(SharingGraph *graph, Node *future) {
    Team *team = graph->team;
    while (graph->erasers.count)
        erase_some(graph);
    pthread_mutex_lock(&team->lock);
    bool is_wanted = future->code != FUTURE_CANCELLED;
    future->code = FUTURE_DONE;
    future->ports[0] = graph->focus;
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
    if (!is_wanted)
        erase(graph, wire_to(future, TAG_NODE));
    while (graph->erasers.count)
        erase_some(graph);
}

static void exchange(SharingGraph *graph, Strand *strand) {
    Strand own = {strand->future, graph->focus, graph->path, graph->walls};
    graph->focus = strand->focus;
    graph->path = strand->path;
    graph->walls = strand->walls;
    *strand = own;
}

static void run_strand(Member *self, Strand *strand, bool is_cancelled) {
    SharingGraph *graph = &self->graph;
    uint64_t steps = QUANTUM;
    exchange(graph, strand);
    if (is_cancelled)
        graph_unwind(graph);
    bool has_ended = is_cancelled || run_quantum(graph, &steps);
    graph->team->steps += QUANTUM - steps;
    if (has_ended)
        finish(graph, strand->future);
    exchange(graph, strand);
    if (has_ended) {
        MEMORY_FREE_ALL(graph->evaluator.context, strand->path.at, strand->walls.at);
        *strand = ARRAY_POP(self->strands);
    }
}

/* Gives one strand a turn, or waits a little for one, unless `*awaited` can go on. Returns false if
 * it can, or if the team has ended. */
static bool take_turn(Member *self, const Wire *awaited) {
    Team *team = self->graph.team;
    graph_require(&self->graph, ARRAY_RESERVE(self->graph.evaluator.context, self->strands, 1));
    pthread_mutex_lock(&team->lock);
    bool goes_on = !team->is_ending && !team->has_failed && !(awaited && can_go_on(*awaited));
    Strand *strand = goes_on ? next_strand(self) : NULL;
    bool is_cancelled = strand && strand->future->code == FUTURE_CANCELLED;
    if (goes_on && !strand) {
        team->idle++;
        if (awaited)
            condition_wait(&team->changed, &team->lock, clock_seconds() + WAIT_SECONDS);
        else
            pthread_cond_wait(&team->changed, &team->lock);
        team->idle--;
    }
    pthread_mutex_unlock(&team->lock);
    if (strand)
        run_strand(self, strand, is_cancelled);
    return goes_on;
}

/* A member that has failed has left its graph in no state to go on, so the run fails with it. */
static bool try_turn(Member *self, const Wire *awaited) {
    Team *team = self->graph.team;
    if (!setjmp(self->graph.failure))
        return take_turn(self, awaited);
    pthread_mutex_lock(&team->lock);
    team->error = self->graph.evaluator.context->error;
    team->has_failed = true;
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
    return false;
}

static void *serve(void *opaque) {
    while (try_turn(opaque, NULL))
        continue;
    return NULL;
}

static void charge(SharingGraph *graph, uint64_t *steps) {
    Team *team = graph->team;
    uint64_t owed = team->steps;
    if (owed) {
        owed = owed < *steps ? owed : *steps;
        team->steps -= owed;
        *steps -= owed;
    }
    if (!team->has_failed)
        return;
    pthread_mutex_lock(&team->lock);
    graph->evaluator.context->error = team->error;
    pthread_mutex_unlock(&team->lock);
    graph_require(graph, false);
}

bool team_reduce(SharingGraph *graph, uint64_t *steps) {
    do {
        bool waits = future_at(graph->focus) && try_turn(graph->team->members, &graph->focus);
        if (!waits && !graph->team->has_failed && run_quantum(graph, steps))
            return true;
        charge(graph, steps);
    } while (*steps);
    return false;
}

void team_cancel(SharingGraph *graph, Node *future) {
    Team *team = graph->team;
    pthread_mutex_lock(&team->lock);
    bool is_done = future->code == FUTURE_DONE;
    future->code = FUTURE_CANCELLED;
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
    if (is_done) {
        erase(graph, future->ports[0]);
        node_free(graph, future);
    }
}

Evaluator *team_lock_failures(SharingGraph *graph) {
    if (!graph->team)
        return &graph->evaluator;
    pthread_mutex_lock(&graph->team->lock);
    return &graph->team->failures;
}

void team_unlock_failures(SharingGraph *graph, bool has_recorded) {
    if (graph->team && !has_recorded)
        graph->evaluator.context->error = graph->team->failures.context->error;
    if (graph->team)
        pthread_mutex_unlock(&graph->team->lock);
    graph_require(graph, has_recorded);
}

bool team_begin(SharingGraph *graph, size_t size) {
    Context *context = graph->evaluator.context;
    Team *team = graph->team = memory_new(context, sizeof(Team) + size * sizeof(Member));
    if (!team)
        return false;
    team->size = size;
    pthread_mutex_init(&team->lock, NULL);
    condition_init(&team->changed);
    team->failures = (Evaluator){context_new_sharing(context), .term = graph->evaluator.term};
    return team->failures.context ||
           FAIL(context, LAMSTAR_LIMIT, "there is no memory for a thread; lower --units");
}

static void end_member(Member *self, Tally *total) {
    Context *context = self->graph.evaluator.context;
    if (!context)
        return;
    for (size_t i = 0; i < self->strands.count; i++)
        MEMORY_FREE_ALL(context, self->strands.at[i].path.at, self->strands.at[i].walls.at);
    memory_free(context, self->strands.at);
    tally_add(total, &self->graph.tally);
    graph_destroy(&self->graph);
    lamstar_context_destroy(context);
}

void team_end(SharingGraph *graph) {
    Team *team = graph->team;
    if (!team)
        return;
    pthread_mutex_lock(&team->lock);
    team->is_ending = true;
    pthread_cond_broadcast(&team->changed);
    pthread_mutex_unlock(&team->lock);
    for (size_t i = 1; i < team->started; i++)
        pthread_join(team->members[i].thread, NULL);
    for (size_t i = 0; i < team->size; i++)
        end_member(&team->members[i], &graph->tally);
    if (team->failures.context)
        memory_free(team->failures.context, team->failures.failures.at);
    lamstar_context_destroy(team->failures.context);
    pthread_mutex_destroy(&team->lock);
    pthread_cond_destroy(&team->changed);
    memory_free(graph->evaluator.context, team);
}
