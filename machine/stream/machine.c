/* A machine's life: made, run in slices, and destroyed. */
#include "machine/stream/parallel/driver.h"

enum { SLICE_WORK = 1 << 16 };

static bool put_record(Sink *sink, const Item *item) {
    Sink *dump = ((Machine *)((char *)sink - offsetof(Machine, records)))->settings->machine.dump;
    Item numbered = *item;
    if (item->kind == LAMSTAR_BEGIN)
        numbered.job = sink->job = ++dump->jobs_begun;
    return dump->put(dump, &numbered);
}

Machine *machine_new(Context *context, const Settings *settings, Sink *output) {
    Machine *machine = memory_new(context, sizeof *machine);
    if (machine)
        *machine = (Machine){.input = {.context = context, .put = input_put},
                             .records = {.context = context, .put = put_record},
                             .context = context,
                             .settings = settings,
                             .output = output};
    return machine;
}

lamstar_machine *lamstar_machine_new_on(lamstar_context *context, lamstar_sink *output,
                                        lamstar_monoid_fn *monoid, void *user) {
    Machine *machine = lamstar_machine_new(context, output);
    if (machine) {
        machine->monoid = monoid;
        machine->monoid_user = user;
    }
    return machine;
}

lamstar_machine *lamstar_machine_new(lamstar_context *context, lamstar_sink *output) {
    return machine_new(context, &context->settings, output);
}

void lamstar_set_dump(lamstar_context *context, lamstar_sink *sink) {
    context->settings.machine.dump = sink;
}

/* Without the optimisation of one every residual has a new node, and a set would never close.
 * A thunk feeds its own node, which full combustion would therefore never reach. */
static Setup setup_of(const Machine *machine, const char *label) {
    const Settings *settings = machine->settings;
    bool as_set = reading_is_of_sets(reading_of(label));
    bool agents = reading_of(label) == READING_VALUE && !machine->monoid;
    return (Setup){.seed = settings->machine.seed,
                   .units = driver_units(machine->context, settings),
                   .placement = (uint8_t)settings->units.placement,
                   .shuffled = settings->machine.shuffled,
                   .full = settings->machine.strategy == STRATEGY_FULL && !agents,
                   .optimise_one = settings->machine.optimise_one || as_set,
                   .as_set = as_set,
                   .emits = machine->output != NULL,
                   .named = settings->engine.trace || settings->machine.dump,
                   .records = settings->machine.dump != NULL,
                   .agents = agents,
                   .is_drawn = settings->engine.is_stepped};
}

bool machine_begin(Machine *machine, const Item *begin) {
    Context *context = machine->context;
    Unit *first = &machine->first;
    if (!strategy_begin(machine, begin))
        return false;
    Setup setup = setup_of(machine, begin->label);
    stats_describe(&context->stats, "strategy", setup.full ? "full" : "half");
    if (!unit_init(first, context, setup, 0) ||
        (machine->settings->engine.trace &&
         !(first->trace = trace_new(context, &machine->settings->engine))))
        return false;
    first->monoid.custom = machine->monoid;
    first->monoid.user = machine->monoid_user;
    first->output = machine->output;
    first->records = setup.records ? &machine->records : NULL;
    machine->deals_input = first->post && setup.placement == PLACEMENT_LOCAL && !begin->number;
    return driver_new(first, machine->settings, &machine->driver) &&
           (!first->records || put_begin(first->records, begin->label, begin->origin, 0)) &&
           (!machine->output ||
            put_begin(machine->output, begin->label, begin->origin, begin->number));
}

static Report report_of(const Machine *machine, size_t number) {
    return number ? machine->driver->reports[number] : unit_report(&machine->first);
}

Report machine_total(const Machine *machine) {
    Report total = report_of(machine, 0);
    for (size_t i = 1; machine->driver && i < machine->first.setup.units; i++) {
        const Report *report = &machine->driver->reports[i];
        total.counters.steps += report->counters.steps;
        total.counters.compositions += report->counters.compositions;
        total.counters.zeros += report->counters.zeros;
        total.counters.ones += report->counters.ones;
        total.counters.results += report->counters.results;
        total.counters.messages += report->counters.messages;
        total.counters.peak_pending += report->counters.peak_pending;
        total.counters.interactions += report->counters.interactions;
        total.counters.operations += report->counters.operations;
        total.counters.instances += report->counters.instances;
        total.counters.copies += report->counters.copies;
        total.counters.agent_nodes += report->counters.agent_nodes;
        total.counters.needed_nodes += report->counters.needed_nodes;
        total.live_edges += report->live_edges;
        total.work += report->work;
        total.load += report->load;
        total.waiting += report->waiting;
        total.peak_nodes += report->peak_nodes;
        total.peak_edges += report->peak_edges;
        total.batches_sent += report->batches_sent;
    }
    return total;
}

uint64_t machine_count_pending(const Machine *machine) {
    Report total = machine_total(machine);
    return total.load + total.waiting;
}

static void add_parallel_stats(const Machine *machine, const Report *total) {
    Stats *stats = &machine->context->stats;
    uint64_t most_steps = 0;
    uint64_t most_messages = 0;
    for (size_t i = 0; i < machine->first.setup.units; i++) {
        Counters counters = report_of(machine, i).counters;
        most_steps = counters.steps > most_steps ? counters.steps : most_steps;
        most_messages = counters.messages > most_messages ? counters.messages : most_messages;
    }
    stats_add(stats, "messages", total->counters.messages);
    stats_add(stats, "batches", total->batches_sent);
    stats_add(stats, "most_steps_on_a_unit", most_steps);
    stats_add(stats, "most_messages_from_a_unit", most_messages);
    if (machine->settings->units.mode == MODE_SYNC)
        stats_add(stats, "rounds", machine->driver->rounds);
}

static void add_stats(const Machine *machine) {
    Stats *stats = &machine->context->stats;
    const Setup *setup = &machine->first.setup;
    Report total = machine_total(machine);
    const Counters *counters = &total.counters;
    uint64_t nodes_made = counters->compositions - counters->zeros - counters->ones;
    stats_add(stats, "steps", counters->steps);
    stats_add(stats, "compositions", counters->compositions);
    stats_add(stats, "zero_compositions", counters->zeros);
    stats_add(stats, "optimised_ones", counters->ones);
    stats_add(stats, "nodes", machine->input_nodes + nodes_made + counters->agent_nodes);
    if (setup->agents) {
        stats_add(stats, "agent_interactions", counters->interactions);
        stats_add(stats, "operations", counters->operations);
        stats_add(stats, "rule_instances", counters->instances);
        stats_add(stats, "agent_copies", counters->copies);
    }
    if (counters->needed_nodes)
        stats_add(stats, "needed_nodes", counters->needed_nodes);
    stats_add(stats, "result_actions", counters->results);
    stats_raise(stats, "peak_nodes", total.peak_nodes);
    stats_raise(stats, "peak_edges", total.peak_edges);
    stats_raise(stats, "peak_pending", counters->peak_pending);
    if (machine->driver)
        add_parallel_stats(machine, &total);
    else if (!setup->full && !setup->shuffled && !counters->needed_nodes)
        stats_add(stats, "generations", counters->generations);
}

void lamstar_machine_destroy(lamstar_machine *machine) {
    if (!machine)
        return;
    Context *context = machine->context;
    Error error = context->error;
    if (machine->input_begun)
        add_stats(machine);
    if (machine->records.job)
        put_outcome(&machine->records, LAMSTAR_LIMIT, "the run stopped before it fell idle");
    if (machine->driver)
        machine->driver->destroy(machine->driver);
    context->error = error;
    memory_free(context, machine->first.trace);
    unit_destroy(&machine->first);
    asking_destroy(machine);
    map_destroy(context, &machine->open_nodes);
    memory_free(context, machine);
}

lamstar_sink *lamstar_machine_input(lamstar_machine *machine) {
    return &machine->input;
}

static bool is_quiet(const Machine *machine) {
    return machine->driver ? machine->driver->quiet : !unit_has_work(&machine->first);
}

/* No node on a cycle of actions ever has zero out-valence, so Figure 17 stops there. Encoded terms
 * have no such cycle. For other input the waiting actions are left to Figure 16. */
static bool is_stuck(const Machine *machine) {
    return is_quiet(machine) && machine->input_ended && machine->first.setup.full &&
           machine_total(machine).waiting;
}

bool lamstar_machine_is_idle(const lamstar_machine *machine) {
    return is_quiet(machine) && !is_stuck(machine) && !machine->strategy.may_ask;
}

bool machine_command(Machine *machine, Command command) {
    return machine->driver ? machine->driver->command(machine->driver, command)
                           : unit_obey(&machine->first, command);
}

static bool run_units(Machine *machine, uint64_t steps) {
    Unit *first = &machine->first;
    if (machine->driver)
        return machine->driver->run(machine->driver, steps);
    return unit_run(first,
                    (Pause){first->counters.steps + (steps < SLICE_WORK ? steps : SLICE_WORK),
                            unit_work(first) + SLICE_WORK});
}

/* Asking counts as work, since an answer may take none. */
static bool run_on_demand(Machine *machine, uint64_t steps) {
    enum { ASKING_WORK = 64 };
    Report start = machine_total(machine);
    for (uint64_t work = 0, done = 0, asked = 0; work + asked * ASKING_WORK < SLICE_WORK; asked++) {
        bool is_reading = false;
        if (!asking_advance(machine, &is_reading))
            return false;
        if (is_quiet(machine) && (is_reading || !machine->strategy.may_ask))
            break;
        if (!run_units(machine, steps - done))
            return false;
        machine->strategy.may_ask = true;
        Report total = machine_total(machine);
        work = total.work - start.work;
        done = total.counters.steps - start.counters.steps;
        if (is_reading || !is_quiet(machine) || done >= steps)
            break;
    }
    return true;
}

static bool after_slice(Machine *machine) {
    if (is_stuck(machine)) {
        stats_add(&machine->context->stats, "cycles_left_to_half_combustion", 1);
        return machine_command(machine, COMMAND_TURN_TO_HALF);
    }
    if (machine->output_ended || !machine->input_ended || !lamstar_machine_is_idle(machine))
        return true;
    machine->output_ended = true;
    return (!machine->records.job || put_end(&machine->records)) &&
           (!machine->output || put_end(machine->output));
}

bool machine_run_slice(Machine *machine, uint64_t steps) {
    Trace *trace = machine->first.trace;
    if (machine->broken)
        return FAIL(machine->context, LAMSTAR_FAILED, "the machine cannot go on after a failure");
    if (trace)
        trace_init(&machine->first);
    bool ran = strategy_choose(machine) &&
               (machine_is_needed(machine) ? run_on_demand : run_units)(machine, steps) &&
               strategy_choose(machine) && after_slice(machine);
    machine->broken = (trace && !trace_flush(trace)) || !ran;
    return !machine->broken;
}

lamstar_status lamstar_machine_advance(lamstar_machine *machine, uint64_t steps) {
    uint64_t start = machine_total(machine).counters.steps;
    uint64_t done = 0;
    do {
        if (!context_poll(machine->context) || !machine_run_slice(machine, steps - done))
            return machine->context->error.status;
        done = machine_total(machine).counters.steps - start;
    } while (done < steps && !lamstar_machine_is_idle(machine));
    return LAMSTAR_OK;
}
