#include "machine/stream/parallel/driver.h"

#include "machine/stream/parallel/network.h"

#include <string.h>

uint32_t driver_units(const Context *context) {
    const Network *network = context->network;
    if (network && network->of_processes)
        return (uint32_t)network->link->units;
    return context->options.units ? (uint32_t)context->options.units : 1;
}

/* A seed, a schedule, a trace and a monoid of the user's all need the units on one thread. The
 * synchronous machine waits for all units at each step, so threads would only slow it. */
static bool choose_turns(const Unit *first, bool *turns) {
    Context *context = first->context;
    const Options *options = &context->options;
    bool processes = context->network && context->network->of_processes;
    bool must = *options->schedule || context->trace || first->monoid.custom;
    if (must && (processes || options->threads == THREADS_ON))
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "--schedule and --trace need all units on one thread");
    if (*options->schedule && options->mode == MODE_SYNC)
        return FAIL(context, LAMSTAR_BAD_INPUT, "the synchronous machine has no --schedule");
    *turns = !processes && options->threads != THREADS_ON &&
             (must || options->shuffled || options->mode == MODE_SYNC ||
              options->threads == THREADS_OFF);
    return true;
}

bool driver_new(Unit *first, Driver **driver) {
    static const char *const placements[] = {"load", "local", "round-robin", "first"};
    Context *context = first->context;
    bool turns = false;
    if (!first->post)
        return !context->options.schedule[strspn(context->options.schedule, "1,")] ||
               FAIL(context, LAMSTAR_BAD_INPUT, "--schedule needs --units");
    if (!choose_turns(first, &turns) || (!turns && !network_start_threads(context)))
        return false;
    stats_raise(&context->stats, "units", first->setup.units);
    stats_describe(&context->stats, "mode", context->options.mode == MODE_SYNC ? "sync" : "async");
    stats_describe(&context->stats, "placement", placements[first->setup.placement]);
    stats_describe(&context->stats, "link", turns ? "turns" : context->network->link->name);
    *driver = turns ? turns_new(first) : coordinator_new(first);
    return *driver;
}
