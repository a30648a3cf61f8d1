/* Which unit owns a new node (Lai et al., Remark 10). docs/parallel.md describes the policies.
 *
 * A unit keeps a stock of nodes that others have *granted* it, so that it can place a node
 * elsewhere and go on at once. With none in stock it sends the pair of residuals there instead, and
 * the one that is for itself then has to come all the way back. */
#ifndef MACHINE_STREAM_PARALLEL_PLACE_H
#define MACHINE_STREAM_PARALLEL_PLACE_H

#include "machine/stream/parallel/post.h"

bool placer_open(Unit *unit);
void placer_close(Unit *unit);

/* The owner of the node that the edges a and b give. */
uint32_t place_node(Unit *unit, Edge a, Edge b);
/* The owner of a new node or a call, while `to_place` is not 0. */
uint32_t place_gift(Unit *unit);
/* A node of that owner's with both sides fed, or 0 if none is in stock. */
bool place_take_granted(Unit *unit, uint32_t owner, uint64_t name, SideRef *node);
bool place_add_granted(Unit *unit, SideRef node);
/* Deals the input's nodes to all units. It gives 0 for one that this unit is to own. */
bool place_input_node(Unit *unit, uint64_t serial, SideRef *node);

/* A unit is to put its next `count` new nodes on `recipient`, which is short of work. If that has
 * none at all, it gets an offer too. */
typedef struct {
    uint32_t recipient;
    uint32_t count;
    uint32_t has_none;
} Gift;

/* What a driver works out from the units' reports, for placement by load. */
typedef struct {
    uint32_t units;
    uint32_t *loads;
    Gift *gifts;
    uint64_t *steps; /* at the last update */
    uint64_t *ranking;
} Balance;

bool balance_init(Context *context, Balance *balance, uint32_t units);
void balance_destroy(Context *context, Balance *balance);
void balance_update(Balance *balance, const Report *reports);

/* The unit borrows the loads. */
void place_advise(Unit *unit, const uint32_t *loads, Gift gift);

#endif
