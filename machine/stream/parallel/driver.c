#include "machine/stream/parallel/driver.h"

#include "machine/stream/parallel/network.h"

#include <stdlib.h>

uint32_t driver_units(const Context *context) {
    const Network *network = context->network;
    if (network && network->of_processes)
        return (uint32_t)network->link->units;
    return context->options.units ? (uint32_t)context->options.units : 1;
}

/* A seed, a schedule, a trace and a monoid of the user's all need the units on one thread. The
 * synchronous machine has one possible run, so threads would only slow it. */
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
        return true;
    if (!choose_turns(first, &turns) || (!turns && !network_start_threads(context)))
        return false;
    stats_raise(&context->stats, "units", first->setup.units);
    stats_describe(&context->stats, "mode", context->options.mode == MODE_SYNC ? "sync" : "async");
    stats_describe(&context->stats, "placement", placements[first->setup.placement]);
    stats_describe(&context->stats, "link", turns ? "turns" : context->network->link->name);
    *driver = turns ? turns_new(first) : coordinator_new(first);
    return *driver;
}

static int compare_numbers(const void *one, const void *other) {
    return (*(const uint64_t *)one > *(const uint64_t *)other) -
           (*(const uint64_t *)one < *(const uint64_t *)other);
}

/* A node's descendants stay on its unit, so a few gifts move much work, and every gift lengthens
 * the border that messages must cross. So only a unit that is nearly out of work gets any. */
void plan_gifts(const Report *reports, uint32_t units, Gift *gifts, uint64_t *scratch) {
    uint64_t RATIO = getenv("RA") ? (unsigned)atoi(getenv("RA")) : 4U,
             SHARE = getenv("SH") ? (unsigned)atoi(getenv("SH")) : 4U,
             LEAST = getenv("LE") ? (unsigned)atoi(getenv("LE")) : 4U;
    for (uint32_t i = 0; i < units; i++) {
        scratch[i] = reports[i].load * MAX_UNITS + i;
        gifts[i] = (Gift){0};
    }
    qsort(scratch, units, sizeof *scratch, compare_numbers);
    for (uint32_t i = 0; i < units / 2; i++) {
        uint64_t low = scratch[i] / MAX_UNITS;
        uint64_t high = scratch[units - 1 - i] / MAX_UNITS;
        if (high >= LEAST && high > RATIO * low)
            gifts[scratch[units - 1 - i] % MAX_UNITS] =
                (Gift){(uint32_t)(scratch[i] % MAX_UNITS), (uint32_t)((high - low) / SHARE + 1)};
    }
}

void accept_gift_plan(Unit *unit, Gift gift) {
    if (unit->setup.placement == PLACEMENT_LOAD && gift.recipient < unit->setup.units) {
        unit->post->recipient = gift.recipient;
        unit->to_place = gift.count;
    }
}
