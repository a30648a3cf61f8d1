/* Whether a net's threads are worth having just now.
 *
 * Threads pay for atomic instructions and for each cache line that they pass on, and on some nets
 * that is more than they gain. So a short slice now and then tries the other way, alone or
 * together, and the faster is kept. */
#ifndef MACHINE_NET_PACE_H
#define MACHINE_NET_PACE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    bool is_alone, is_trial;   /* the next slice */
    unsigned slices, patience; /* since the latest trial, and between two */
    double rate;               /* of the latest slice that was no trial, in steps a second */
} Pace;

/* The length of the next slice. */
uint64_t pace_steps(const Pace *pace);
void pace_record(Pace *pace, uint64_t steps, double seconds);

#endif
