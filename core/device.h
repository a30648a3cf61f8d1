/* From the events of an output list to its items, which are integers of one kind. A line is its
 * bytes and then a '\n'. Anything else in the list is a failure, which says where and what it is.
 */
#ifndef CORE_DEVICE_H
#define CORE_DEVICE_H

#include "core/list_place.h"
#include "core/result.h"

/* It starts zeroed but for the first two. */
typedef struct {
    int kind;
    ListPlace place;
    /* A function is no item. The device waits a little for its form, so as to show that. */
    double waits_until;
    char shown[128];
} Device;

/* Reads events from `*at` on, and stops after the first that gives an item. */
bool device_next(Device *device, const Result *result, size_t *at, int64_t *item, bool *found);
/* Fails if it waits for more of a function. */
bool device_check(const Device *device, Context *context);

void device_write(const Device *self, int64_t item, Output *out);

#endif
