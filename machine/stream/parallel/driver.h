/* This folder runs the stream machine on several units. Each node belongs to one unit, and only
 * that unit composes at it, so units share nothing but messages. A *driver* runs them: by turns on
 * one thread, which can be replayed, or each on its own, joined by a link. Both run the same units
 * and carry the same messages. */
#ifndef MACHINE_STREAM_PARALLEL_DRIVER_H
#define MACHINE_STREAM_PARALLEL_DRIVER_H

#include "machine/stream/machine.h"
#include "machine/stream/parallel/place.h"

/* How many units the settings, or the processes that the context has joined, call for. */
uint32_t driver_units(const Context *context, const Settings *settings);

/* Leaves `*driver` NULL for a single unit. The driver borrows the first unit and makes the others.
 */
bool driver_new(Unit *first, const Settings *settings, Driver **driver);

Driver *turns_new(Unit *first, const Settings *settings);
Driver *coordinator_new(Unit *first, const Settings *settings);

#endif
