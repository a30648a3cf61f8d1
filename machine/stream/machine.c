/* A machine's life: made, run in slices, and destroyed. */
#include "machine/stream/machine.h"

enum { SLICE_WORK = 1 << 16 };

lamstar_machine *lamstar_machine_new_on(lamstar_context *context, lamstar_sink *output,
                                        lamstar_monoid_fn *monoid, void *user) {
    Machine *machine = memory_new(context, sizeof *machine);
    if (!machine)
        return NULL;
    const Options *options = &context->options;
    machine->input = (Sink){.context = context, .put = input_put};
    machine->context = context;
    machine->control =
        (Control){.context = context, .shuffled = options->shuffled, .random = options->seed};
    machine->full = options->strategy == STRATEGY_FULL;
    machine->optimise_one = options->optimise_one;
    machine->output = output;
    monoid_init(&machine->monoid, context, monoid, user);
    stats_describe(&context->stats, "strategy", machine->full ? "full" : "half");
    if (dump_init(&machine->dump, context) && (!context->trace || trace_open(machine)))
        return machine;
    lamstar_machine_destroy(machine);
    return NULL;
}

lamstar_machine *lamstar_machine_new(lamstar_context *context, lamstar_sink *output) {
    return lamstar_machine_new_on(context, output, NULL, NULL);
}

static void report(const Machine *machine) {
    Stats *stats = &machine->context->stats;
    const Counters *counters = &machine->counters;
    const Dump *dump = &machine->dump;
    uint64_t nodes_made = counters->compositions - counters->zeros - counters->ones;
    stats_add(stats, "steps", counters->steps);
    stats_add(stats, "compositions", counters->compositions);
    stats_add(stats, "zero_compositions", counters->zeros);
    stats_add(stats, "optimised_ones", counters->ones);
    stats_add(stats, "nodes", counters->input_nodes + nodes_made);
    stats_add(stats, "result_actions", counters->results);
    /* Free cells are used before new ones, so an array's length is its peak. */
    stats_raise(stats, "peak_nodes", dump->sides.count > 2 ? dump->sides.count / 2 - 1 : 0);
    stats_raise(stats, "peak_edges", dump->edges.count ? dump->edges.count - 1 : 0);
    stats_raise(stats, "peak_pending", counters->peak_pending);
}

void lamstar_machine_destroy(lamstar_machine *machine) {
    if (!machine)
        return;
    Context *context = machine->context;
    report(machine);
    if (machine->trace)
        trace_close(machine);
    dump_destroy(&machine->dump);
    monoid_destroy(&machine->monoid);
    map_destroy(context, &machine->open_nodes);
    symbols_destroy(context, &machine->scheduled);
    memory_free(context, machine->key.at);
    memory_free(context, machine->control.ring);
    memory_free(context, machine->newly_observed.at);
    memory_free(context, machine);
}

lamstar_sink *lamstar_machine_input(lamstar_machine *machine) {
    return &machine->input;
}

bool lamstar_machine_is_idle(const lamstar_machine *machine) {
    return !control_length(&machine->control) && !machine->environment && !machine->nulls &&
           !(machine->waiting && machine->input_ended);
}

static bool end_output(Machine *machine) {
    if (machine->output_ended || !machine->input_ended || !lamstar_machine_is_idle(machine))
        return true;
    machine->output_ended = true;
    return !machine->output || put_end(machine->output);
}

bool machine_run_slice(Machine *machine, uint64_t steps) {
    if (machine->broken)
        return FAIL(machine->context, LAMSTAR_FAILED, "the machine cannot go on after a failure");
    Pause pause = {.work = machine_work(machine) + SLICE_WORK};
    pause.steps = machine->counters.steps + (steps < SLICE_WORK ? steps : SLICE_WORK);
    if (machine->trace)
        trace_init(machine);
    bool ran = machine->full ? full_run(machine, pause) : half_run(machine, pause);
    bool traced = !machine->trace || trace_flush(machine);
    machine->broken = !(ran && traced && end_output(machine));
    return !machine->broken;
}

lamstar_status lamstar_machine_advance(lamstar_machine *machine, uint64_t steps) {
    uint64_t start = machine->counters.steps;
    do {
        if (!context_poll(machine->context) ||
            !machine_run_slice(machine, steps - (machine->counters.steps - start)))
            return machine->context->error.status;
    } while (machine->counters.steps - start < steps && !lamstar_machine_is_idle(machine));
    return LAMSTAR_OK;
}
