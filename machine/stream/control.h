/* The control stream C, as a ring. The paper zips residuals into C; they join its back here.
 * Both orders are fair, and the final graph does not depend on the order. */
#ifndef MACHINE_STREAM_CONTROL_H
#define MACHINE_STREAM_CONTROL_H

#include "machine/stream/dump.h"

/* The null action has no target. */
typedef struct {
    Weight weight;
    SideRef source;
    SideRef target;
} Action;

typedef struct {
    Context *context;
    Action *ring;
    size_t capacity;   /* 0 or a power of two */
    size_t head, tail; /* they only rise, and are taken modulo the capacity */
    bool shuffled;
    uint64_t random;
} Control;

bool control_grow(Control *control);
void control_shuffle(Control *control);

HOT_INLINE size_t control_length(const Control *control) {
    return control->tail - control->head;
}

HOT_INLINE Action *control_at(const Control *control, size_t place) {
    return &control->ring[place & (control->capacity - 1)];
}

HOT_INLINE bool control_push(Control *control, Action action) {
    if (UNLIKELY(control_length(control) == control->capacity) && !control_grow(control))
        return false;
    *control_at(control, control->tail++) = action;
    return true;
}

HOT_INLINE Action control_pop(Control *control) {
    if (UNLIKELY(control->shuffled))
        control_shuffle(control);
    return *control_at(control, control->head++);
}

#endif
