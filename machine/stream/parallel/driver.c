#include "machine/stream/parallel/driver.h"

#include "machine/stream/parallel/network.h"

#include <string.h>

uint32_t driver_units(const Context *context, const Settings *settings) {
    const Network *network = context->network;
    if (network && network->of_processes)
        return (uint32_t)network->link->units;
    return settings->units.count ? (uint32_t)settings->units.count : 1;
}

/* A seed, a schedule, a trace and a monoid of the user's all need the units on one thread. The
 * synchronous machine waits for all units at each step, so threads would only slow it. */
static bool choose_turns(const Unit *first, const Settings *settings, bool *turns) {
    Context *context = first->context;
    bool processes = context->network && context->network->of_processes;
    bool must = *settings->units.schedule || settings->engine.trace || first->monoid.custom;
    if (must && (processes || settings->units.threads == THREADS_ON))
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "--schedule and --trace need all units on one thread");
    if (*settings->units.schedule && settings->units.mode == MODE_SYNC)
        return FAIL(context, LAMSTAR_BAD_INPUT, "the synchronous machine has no --schedule");
    *turns = !processes && settings->units.threads != THREADS_ON &&
             (must || settings->machine.shuffled || settings->units.mode == MODE_SYNC ||
              settings->units.threads == THREADS_OFF);
    return true;
}

bool driver_new(Unit *first, const Settings *settings, Driver **driver) {
    static const char *const placements[] = {"load", "local", "round-robin", "first"};
    Context *context = first->context;
    bool turns = false;
    if (!first->post)
        return !settings->units.schedule[strspn(settings->units.schedule, "1,")] ||
               FAIL(context, LAMSTAR_BAD_INPUT, "--schedule needs --units");
    if (!choose_turns(first, settings, &turns) ||
        (!turns && !network_start_threads(context, first->setup.units)))
        return false;
    stats_raise(&context->stats, "units", first->setup.units);
    stats_describe(&context->stats, "mode", settings->units.mode == MODE_SYNC ? "sync" : "async");
    stats_describe(&context->stats, "placement", placements[first->setup.placement]);
    stats_describe(&context->stats, "link", turns ? "turns" : context->network->link->name);
    *driver = turns ? turns_new(first, settings) : coordinator_new(first, settings);
    return *driver;
}
