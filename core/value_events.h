/* From the pieces of a value, from left to right, to its events. Every engine with data goes
 * through here, so all cut a list at the same cell, and see the same constructors in it. */
#ifndef CORE_VALUE_EVENTS_H
#define CORE_VALUE_EVENTS_H

#include "core/result.h"

typedef struct {
    Result *result;
    uint64_t room;    /* for list cells, under --max-size */
    uint64_t lacking; /* how many pieces are known to be still to come; 0 once it is whole or cut */
    bool is_cut;
    enum { AT_VALUE, AT_NUMBER, AT_FIELDS } place; /* in a list that stands for a constructor */
} ValueEvents;

static inline ValueEvents value_events(Result *result, uint64_t max_size) {
    return (ValueEvents){.result = result, .room = max_size, .lacking = 1};
}

/* Adds a piece that is no fault. After a VALUE_CONS come its head and then its tail. A function is
 * one with no pure normal form. */
bool value_events_add(ValueEvents *self, Value piece);
/* The next piece is a function, whose form the caller has just added. */
bool value_events_pass_form(ValueEvents *self);
/* Hides all the rest. */
bool value_events_cut(ValueEvents *self);

#endif
