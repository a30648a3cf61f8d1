#include "machine/stream/control.h"

#include "base/random.h"

#include <string.h>

/* The ring is full, so the actions before its head move to just after its old end. */
bool control_grow(Control *control) {
    size_t old = control->capacity;
    size_t capacity = old ? 2 * old : 64;
    if (capacity > MAX_EDGES)
        return FAIL(control->context, LAMSTAR_LIMIT,
                    "more than 2^29 actions are pending; no option raises that");
    Action *ring = memory_resize(control->context, control->ring, capacity * sizeof *ring);
    if (!ring)
        return false;
    size_t head = old ? control->head & (old - 1) : 0;
    memcpy(ring + old, ring, head * sizeof *ring);
    control->ring = ring;
    control->capacity = capacity;
    control->head = head;
    control->tail = head + old;
    return true;
}

/* Half the time any action may overtake the first. The other half keeps the order fair. */
void control_shuffle(Control *control) {
    uint64_t bits = random_next(&control->random);
    if (bits & 1)
        return;
    Action *first = control_at(control, control->head);
    Action *chosen = control_at(control, control->head + (bits >> 1) % control_length(control));
    Action kept = *first;
    *first = *chosen;
    *chosen = kept;
}
