/* Which strategy runs when. A machine takes its input under
 * half combustion, and turns between two slices.
 *
 * Either strategy can swell a graph that the other keeps small: half combustion by unfolding what
 * is dropped, and `needed` by leaving actions that would have freed edges. So `auto` turns whenever
 * the graph has passed an allowance, which rises at each turn. It also turns to half combustion
 * when reading is most of the work, since a result can be far larger as a term than as a graph. */
#include "machine/stream/machine.h"

/* These count edges and actions. */
enum { FIRST_ALLOWANCE = 1 << 14, ALLOWANCE_FOR_A_NODE = 8 };

/* An endless input must not raise the allowance without end. */
enum { MOST_OPEN_NODES = 1 << 14 };

/* By how much a graph may grow before the next turn. A graph that half combustion makes smaller
 * shows that early, so it has the smaller share. */
#define GROWTH_UNDER_NEEDED 3.0
#define GROWTH_UNDER_HALF 1.125

static bool is_automatic(const Machine *machine) {
    return machine->settings->machine.strategy == STRATEGY_AUTO;
}

static bool refuse(const Machine *machine, const char *why) {
    return FAIL(machine->context, LAMSTAR_BAD_INPUT,
                "--strategy needed cannot run this job, since %s; use --strategy half", why);
}

bool strategy_begin(Machine *machine, const Item *begin) {
    const char *label = begin->label;
    const Settings *settings = machine->settings;
    Strategy *self = &machine->strategy;
    Reading reading = reading_of(label);
    bool can_ask = (reading == READING_TERM || reading == READING_VALUE) && !machine->monoid;
    self->allowance = FIRST_ALLOWANCE;
    self->is_open = label_read(label).is_open;
    self->is_fresh_term = reading == READING_TERM && !self->is_open && !begin->number;
    self->may_turn =
        is_automatic(machine) && can_ask && !settings->engine.trace && !settings->machine.dump;
    if (settings->machine.strategy != STRATEGY_NEEDED)
        return true;
    self->may_turn = true;
    if (!can_ask)
        return refuse(machine, "it is not read as a term or a value of Λ*");
    return machine->reader || asking_open_reader(machine, label);
}

/* No encoded term has one. `needed` would erase it, though it might be a part of this result. */
void strategy_note_dead_end(Machine *machine) {
    Strategy *self = &machine->strategy;
    self->has_dead_end = self->is_fresh_term;
    self->may_turn &= !self->has_dead_end || !is_automatic(machine);
}

static uint64_t size_of(const Report *total) {
    return total->live_edges + total->load + total->waiting;
}

static bool has_swollen(const Machine *machine, const Report *total) {
    uint64_t nodes = machine->input_nodes;
    nodes = machine->strategy.is_open && nodes > MOST_OPEN_NODES ? MOST_OPEN_NODES : nodes;
    return size_of(total) > machine->strategy.allowance + ALLOWANCE_FOR_A_NODE * nodes;
}

static void allow(Strategy *self, const Report *total, double growth) {
    uint64_t size = size_of(total);
    self->allowance =
        (uint64_t)(growth * (double)(size > self->allowance ? size : self->allowance));
}

/* Agents are made only on demand, so a graph that they have swollen is not for `needed` to cure. */
bool machine_wants_reader(const Machine *machine) {
    const Strategy *self = &machine->strategy;
    if (!self->may_turn || !is_automatic(machine))
        return self->may_turn;
    Report total = machine_total(machine);
    return total.counters.compositions > total.counters.interactions &&
           has_swollen(machine, &total);
}

static bool turn_to_needed(Machine *machine) {
    Strategy *self = &machine->strategy;
    Report total = machine_total(machine);
    allow(self, &total, GROWTH_UNDER_NEEDED);
    self->steps_seen = total.counters.steps;
    self->reading = 0;
    stats_describe(&machine->context->stats, "strategy", "needed");
    return asking_begin(machine) && machine_command(machine, COMMAND_BEGIN_NEEDED) &&
           machine_command(machine, COMMAND_SORT_NEEDED);
}

static bool turn_to_half(Machine *machine) {
    Strategy *self = &machine->strategy;
    Report total = machine_total(machine);
    allow(self, &total, GROWTH_UNDER_HALF);
    self->may_ask = false;
    stats_describe(&machine->context->stats, "strategy", "half");
    return machine_command(machine, COMMAND_END_NEEDED);
}

/* A reader that a limit has stopped says so itself. One that its owner has dropped has just failed.
 */
static bool fail_to_read(const Machine *machine) {
    Context *context = machine->context;
    if (machine->reader)
        context->error = machine->reader->failure;
    return context->error.status != LAMSTAR_LIMIT &&
           refuse(machine, "its result cannot be read back");
}

bool strategy_choose(Machine *machine) {
    Strategy *self = &machine->strategy;
    if (!machine_is_needed(machine))
        return !machine->reader || !machine_wants_reader(machine) || turn_to_needed(machine);
    if (machine->reader && reader_has_result(machine->reader))
        return true;
    Report total = machine_total(machine);
    bool is_lost = !machine->reader || machine->reader->failure.status;
    if ((total.waiting || self->has_dead_end) &&
        (is_lost || (machine->input_ended && lamstar_machine_is_idle(machine)))) {
        self->may_turn = false;
        return is_automatic(machine) ? turn_to_half(machine) : fail_to_read(machine);
    }
    uint64_t worked = 4 * (total.counters.steps - self->steps_seen);
    self->steps_seen = total.counters.steps;
    self->reading -= worked < self->reading ? worked : self->reading;
    return !is_automatic(machine) ||
           (self->reading <= self->allowance && !has_swollen(machine, &total)) ||
           turn_to_half(machine);
}
