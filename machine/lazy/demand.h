/* Strictness analysis. An argument that a function needs can be computed before the call, with no
 * thunk. But the same fault must be reported, and no loop may take the place of one. So a
 * function's *demand* lists only the parameters that it needs first, in order, before it does
 * anything else that could fail or not end. */
#ifndef MACHINE_LAZY_DEMAND_H
#define MACHINE_LAZY_DEMAND_H

#include "core/regions.h"

typedef struct {
    uint8_t count;
    uint8_t parameters[6];
    /* Each must be an integer, or the function fails there. That may not hold for the last. */
    bool last_takes_any;
} Demand;

/* One for each region, in an array that the caller frees; NULL on failure. */
Demand *demands_find(const Regions *regions);

#endif
