/* One slice of work, on one thread or on several.
 *
 * Work is stolen from private stacks (Acar, Charguéraud and Rainey, 2013): a thief only says that
 * it is hungry, and each worker looks at that after every quantum, and hands over some old pairs.
 * So the loop pushes and pops with no atomic instruction. */
#include "machine/net/net.h"

#include <string.h>

enum {
    SLICE_STEPS = 1 << 17,
    QUANTUM = 1 << 11,
    FAIR_TURN = 16,
    MOST_STOLEN = 1 << 10,
    SPINS = 1 << 11
};

static size_t count_pairs(const Worker *worker) {
    return (size_t)(worker->top - worker->bottom);
}

size_t net_count_pairs(const Net *net) {
    size_t count = net->spare_pairs.count;
    for (size_t i = 0; i < net->worker_count; i++)
        count += count_pairs(&net->workers[i]);
    return count;
}

/* The oldest pair has a turn, and what it leaves joins the back of the queue. */
static void run_in_turns(Worker *worker, int64_t turn) {
    Net *net = worker->net;
    int64_t steps = worker->steps;
    while (steps && count_pairs(worker)) {
        if (net->order == ROUNDS && !net->left_in_round--) {
            net->left_in_round = count_pairs(worker) - 1;
            net->rounds++;
        }
        Pair oldest = *worker->bottom++;
        worker->floor = worker->top;
        push_pair(worker, oldest);
        steps -= worker->steps = turn < steps ? turn : steps;
        worker_run(worker, NULL);
        steps += worker->steps;
    }
    worker->steps = steps;
    worker->floor = worker->bottom;
}

static uint32_t kinds_of(Pair pair) {
    AgentId left = id_of(pair.left);
    AgentId right = id_of(pair.right);
    return left < right ? left << TAG_BITS | right : right << TAG_BITS | left;
}

/* A loop that has woken just one more of its kind is a stage of a pipeline, and gives way to the
 * next. That finds its input on this core. A thief gets the earlier stage, which is further down
 * the list, so the two do not pass each cache line to and fro. */
static void run_for(Worker *worker, int64_t steps) {
    NetOrder order = worker->net->order;
    size_t before = count_pairs(worker);
    worker->steps = steps;
    if (order != DEPTH_FIRST) {
        run_in_turns(worker, order == FAIR ? FAIR_TURN : 1);
        return;
    }
    worker_run(worker, NULL);
    Pair *top = worker->top;
    if (worker->is_shared && count_pairs(worker) == before + 1 &&
        kinds_of(top[-1]) == kinds_of(top[-2])) {
        Pair stage = top[-1];
        top[-1] = top[-2];
        top[-2] = stage;
    }
}

static void tell_all(Net *net) {
    net->has_news = true;
    pthread_cond_broadcast(&net->changed);
}

/* Older pairs tend to lead to more work, so the two take them by turns. */
static void give_pairs(Worker *worker) {
    Net *net = worker->net;
    size_t count = count_pairs(worker) / 2 < MOST_STOLEN ? count_pairs(worker) / 2 : MOST_STOLEN;
    pthread_mutex_lock(&net->lock);
    if (!net->spare_pairs.count) {
        if (!ARRAY_RESERVE(net->context, net->spare_pairs, count))
            worker_fail(worker);
        for (size_t i = count; i--;) {
            net->spare_pairs.at[i] = worker->bottom[2 * i];
            worker->bottom[count + i] = worker->bottom[2 * i + 1];
        }
        net->spare_pairs.count = count;
        worker->floor = worker->bottom += count;
        tell_all(net);
    }
    pthread_mutex_unlock(&net->lock);
}

/* Tells whether it has run out of pairs, rather than out of steps. */
static bool work(Worker *worker) {
    Net *net = worker->net;
    while (count_pairs(worker)) {
        int64_t left = atomic_fetch_sub_explicit(&net->budget, QUANTUM, memory_order_relaxed);
        if (left <= 0)
            return false;
        run_for(worker, left < QUANTUM ? left : QUANTUM);
        if (worker->steps)
            atomic_fetch_add_explicit(&net->budget, worker->steps, memory_order_relaxed);
        if (net->hungry && count_pairs(worker) > 1)
            give_pairs(worker);
        if (net->wants_cells)
            worker_share_cells(worker);
    }
    return true;
}

static bool work_until_failure(Worker *worker) {
    if (setjmp(worker->failure))
        return false;
    return work(worker);
}

/* The lock is held. Sleep costs more than most waits last. */
static void await_news(Net *net) {
    net->has_news = false;
    pthread_mutex_unlock(&net->lock);
    for (int spins = SPINS; spins && !net->has_news; spins--)
        spin_pause();
    pthread_mutex_lock(&net->lock);
    if (!net->has_news && net->busy && !net->spare_pairs.count)
        pthread_cond_wait(&net->changed, &net->lock);
}

/* The lock is held, and the worker has no pairs. Fails once no worker has any for this slice. */
static bool steal(Worker *worker) {
    Net *net = worker->net;
    net->hungry++;
    while (net->busy && !net->spare_pairs.count)
        await_news(net);
    net->hungry--;
    size_t count = net->spare_pairs.count;
    if (count)
        memcpy(worker->pairs, net->spare_pairs.at, count * sizeof(Pair));
    worker->floor = worker->bottom = worker->pairs;
    worker->top = worker->pairs + count;
    worker->steals += count > 0;
    net->spare_pairs.count = 0;
    net->busy += count > 0;
    return count;
}

/* The lock is held. */
static void take_part(Worker *worker) {
    Net *net = worker->net;
    bool is_hungry = true;
    do {
        pthread_mutex_unlock(&net->lock);
        is_hungry = work_until_failure(worker);
        pthread_mutex_lock(&net->lock);
        if (!--net->busy)
            tell_all(net);
    } while (is_hungry && steal(worker));
}

static void *serve(void *opaque) {
    Worker *worker = opaque;
    Net *net = worker->net;
    pthread_mutex_lock(&net->lock);
    for (uint64_t slices = 0; !net->is_closing;) {
        if (slices == net->slices) {
            pthread_cond_wait(&net->changed, &net->lock);
            continue;
        }
        slices++;
        take_part(worker);
        if (!--net->present)
            tell_all(net);
    }
    pthread_mutex_unlock(&net->lock);
    return NULL;
}

bool net_start_threads(Net *net) {
    for (size_t i = 0; i < net->worker_count; i++) {
        Worker *worker = &net->workers[i];
        size_t capacity = net->worker_count > 1 ? MOST_STOLEN : 64;
        worker->pairs = memory_resize(net->context, NULL, capacity * sizeof(Pair));
        if (!worker->pairs)
            return false;
        worker->bottom = worker->floor = worker->top = worker->pairs;
        worker->end = worker->pairs + capacity;
        if (i && !thread_start(&worker->thread, serve, worker))
            return FAIL(net->context, LAMSTAR_LIMIT,
                        "the system has no more threads; lower --units");
        net->threads = i;
    }
    return true;
}

void net_stop_threads(Net *net) {
    pthread_mutex_lock(&net->lock);
    net->is_closing = true;
    tell_all(net);
    pthread_mutex_unlock(&net->lock);
    for (size_t i = 1; i <= net->threads; i++)
        pthread_join(net->workers[i].thread, NULL);
}

static uint64_t count_interactions(const Net *net) {
    uint64_t sum = 0;
    for (size_t i = 0; i < net->worker_count; i++)
        sum += net->workers[i].interactions;
    return sum;
}

static void run_together(Net *net) {
    pthread_mutex_lock(&net->lock);
    net->busy = net->worker_count;
    net->present = net->threads;
    net->slices++;
    tell_all(net);
    take_part(&net->workers[0]);
    while (net->present)
        pthread_cond_wait(&net->changed, &net->lock);
    pthread_mutex_unlock(&net->lock);
}

/* The caller's thread stands in for each worker in turn. */
static void run_alone(Net *net) {
    for (Worker *worker = net->workers; worker < net->workers + net->worker_count; worker++) {
        worker->is_shared = false;
        work_until_failure(worker);
        worker->is_shared = true;
    }
}

static void trace_agent(const Net *net, Port agent, Output *out) {
    if (is_integer(agent))
        output_integer(out, integer_of(agent));
    else
        output_string(out, net_agent_name(net->code.program, id_of(agent)));
}

static bool run_traced(Net *net, uint64_t *steps) {
    const Worker *worker = net->workers;
    Output out;
    output_open(&out, net->context, net->trace, net->trace_user);
    for (size_t count = 0; count < QUANTUM && *steps && count_pairs(worker) && !net->has_failed;
         count++) {
        Pair next = net->order == DEPTH_FIRST ? worker->top[-1] : *worker->bottom;
        uint64_t before = worker->interactions;
        net->budget = 1;
        run_together(net);
        if (worker->interactions == before)
            continue;
        --*steps;
        output_string(&out, "interaction ");
        trace_agent(net, next.left, &out);
        output_string(&out, " >< ");
        trace_agent(net, next.right, &out);
        output_char(&out, '\n');
    }
    return output_flush(&out) && !net->has_failed;
}

/* The first slice has no native code, so it is short and says nothing of the pace. To run alone is
 * not fair to the later workers. */
bool net_run(Net *net, uint64_t *steps) {
    if (!net_prepare_workers(net))
        return false;
    if (net->trace)
        return run_traced(net, steps);
    if (translation_is_due(&net->native, net->native_wanted, net->instructions))
        net_translate(net);
    bool is_paced = net->threads && net->native.steps;
    bool is_alone = is_paced && net->pace.is_alone && !net->spare_pairs.count;
    uint64_t slice = is_paced ? pace_steps(&net->pace) : SLICE_STEPS;
    uint64_t before = count_interactions(net);
    double start = is_paced ? clock_seconds() : 0;
    net->budget = (int64_t)(slice < *steps ? slice : *steps);
    (is_alone ? run_alone : run_together)(net);
    uint64_t taken = count_interactions(net) - before;
    if (is_paced && net->order == DEPTH_FIRST && is_alone == net->pace.is_alone)
        pace_record(&net->pace, taken, clock_seconds() - start);
    net->steps_alone += is_alone ? taken : 0;
    net->native.steps += taken;
    *steps -= taken;
    return !net->has_failed;
}
