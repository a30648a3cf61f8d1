#include "machine/net/pace.h"

/* A slice is long, since its end wakes every thread. */
enum { TRIAL_STEPS = 1 << 18, SLICE_STEPS = 1 << 22, MOST_PATIENCE = 16 };

uint64_t pace_steps(const Pace *pace) {
    return pace->is_trial || !pace->patience ? TRIAL_STEPS : SLICE_STEPS;
}

/* A way that has just won must soon win again, since the clock is noisy. */
void pace_record(Pace *pace, uint64_t steps, double seconds) {
    if (steps < TRIAL_STEPS / 2 || seconds <= 0)
        return;
    double rate = (double)steps / seconds;
    if (!pace->is_trial) {
        pace->rate = rate;
        pace->is_trial = ++pace->slices >= pace->patience;
        pace->is_alone ^= pace->is_trial;
        return;
    }
    bool has_won = rate > pace->rate;
    unsigned patience = has_won || !pace->patience ? 1 : 2 * pace->patience;
    *pace = (Pace){.is_alone = pace->is_alone == has_won,
                   .patience = patience < MOST_PATIENCE ? patience : MOST_PATIENCE};
}
