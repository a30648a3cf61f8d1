#include "machine/stream/parallel/place.h"

#include <stdlib.h>

/* Under local placement the first unit starts with a stock, since it reads before others can
 * answer. */
enum { FIRST_STOCK_IN_ALL = 512 };

/* A stock grows with its use, from a size at which the k² of them waste little. */
enum { FIRST_ORDERS_IN_ALL = 1024, LARGEST_ORDER = 2048 };

typedef struct {
    ARRAY(SideRef) nodes;
    uint32_t awaited;
    uint32_t order; /* the size of the last */
} Stock;

typedef struct Placer {
    uint32_t recipient;
    const uint32_t *loads;
    Stock stocks[];
} Placer;

static bool set_nodes_aside(Unit *unit) {
    uint32_t units = unit->setup.units;
    for (uint32_t node = FIRST_STOCK_IN_ALL / units + 1; node; node--) {
        if (unit->number && !dump_new_node(&unit->dump))
            return false;
        for (uint32_t owner = 1; !unit->number && owner < units; owner++)
            if (!place_add_granted(unit, REMOTE | owner << unit->post->shift | 2 * node))
                return false;
    }
    return true;
}

bool placer_open(Unit *unit) {
    int policy = unit->setup.placement;
    Placer *placer = memory_new(unit->context, sizeof *placer + unit->setup.units * sizeof(Stock));
    unit->post->placer = placer;
    if (!placer)
        return false;
    placer->recipient = policy == PLACEMENT_ROUND_ROBIN ? unit->number : 0;
    if (policy == PLACEMENT_ROUND_ROBIN || policy == PLACEMENT_FIRST)
        unit->to_place = UINT64_MAX;
    return policy != PLACEMENT_LOCAL || set_nodes_aside(unit);
}

void placer_close(Unit *unit) {
    Placer *placer = unit->post->placer;
    for (size_t i = 0; placer && i < unit->setup.units; i++)
        memory_free(unit->context, placer->stocks[i].nodes.at);
    memory_free(unit->context, placer);
}

static bool is_clearly_lighter(const uint32_t *loads, uint32_t one, uint32_t other) {
    return 6 * (uint64_t)loads[one] < 5 * (uint64_t)loads[other];
}

/* Over a link, a unit with little work keeps it all. Moving so little gains nothing, and it can
 * leave a chain of steps that waits for a message at each one, while the rest runs away from it. */
static bool keeps_its_work(const Unit *unit, const uint32_t *loads) {
    return loads[unit->number] < unit->post->least_load;
}

/* Work moves only where two units' regions meet, so each region stays in one piece and few edges
 * cross. The lighter unit gets the new node. Between equals it goes with the lower letter, which
 * passes unchanged: that letter's later steps then wait for no message. */
static uint32_t place_at_border(const Unit *unit, Edge a, Edge b) {
    const uint32_t *loads = unit->post->placer->loads;
    bool a_is_lower = (a.weight & b.weight & 1) && a.weight < b.weight;
    uint32_t lower = post_owner(unit->post, a_is_lower ? a.source : b.source);
    uint32_t higher = post_owner(unit->post, a_is_lower ? b.source : a.source);
    if (keeps_its_work(unit, loads))
        return unit->number;
    return is_clearly_lighter(loads, higher, lower) ? higher : lower;
}

uint32_t place_gift(Unit *unit) {
    Placer *placer = unit->post->placer;
    unit->to_place--;
    if (unit->setup.placement == PLACEMENT_ROUND_ROBIN)
        placer->recipient = (placer->recipient + 1) % unit->setup.units;
    return placer->recipient;
}

uint32_t place_node(Unit *unit, Edge a, Edge b) {
    if (unit->to_place)
        return place_gift(unit);
    return unit->post->placer->loads ? place_at_border(unit, a, b) : unit->number;
}

static bool take(Unit *unit, uint32_t owner, SideRef *node) {
    Stock *stock = &unit->post->placer->stocks[owner];
    *node = stock->nodes.count ? ARRAY_POP(stock->nodes) : 0;
    if (stock->awaited || stock->nodes.count > stock->order)
        return true;
    stock->order = stock->order ? 2 * stock->order
                                : FIRST_ORDERS_IN_ALL / unit->setup.units / unit->setup.units + 2;
    stock->order = stock->order < LARGEST_ORDER ? stock->order : LARGEST_ORDER;
    stock->awaited = stock->order;
    return post_want(unit, owner, stock->order);
}

/* Round-robin would fill every stock, and a trace needs the owner to know each node's name. */
bool place_take_granted(Unit *unit, uint32_t owner, uint64_t name, SideRef *node) {
    *node = 0;
    if (unit->setup.placement != PLACEMENT_LOAD || unit->trace)
        return true;
    return take(unit, owner, node) && (!*node || !unit->setup.named || name_set(unit, *node, name));
}

bool place_add_granted(Unit *unit, SideRef node) {
    Stock *stock = &unit->post->placer->stocks[post_owner(unit->post, node)];
    stock->awaited -= stock->awaited > 0;
    return ARRAY_PUSH(unit->context, stock->nodes, node);
}

bool place_input_node(Unit *unit, uint64_t serial, SideRef *node) {
    uint32_t owner = (uint32_t)(serial % unit->setup.units);
    *node = 0;
    return !owner || take(unit, owner, node);
}

void place_advise(Unit *unit, const uint32_t *loads, Gift gift) {
    if (unit->setup.placement == PLACEMENT_LOAD && gift.recipient < unit->setup.units) {
        unit->post->placer->loads = loads;
        unit->post->placer->recipient = gift.recipient;
        unit->to_place = keeps_its_work(unit, loads) ? 0 : gift.count;
        unit->offers.is_wanted = gift.has_none;
        unit->offers.taker = gift.has_none ? gift.recipient : unit->offers.taker;
    }
}

bool balance_init(Context *context, Balance *balance, uint32_t units) {
    balance->units = units;
    return (balance->loads = memory_new(context, units * sizeof *balance->loads)) &&
           (balance->gifts = memory_new(context, units * sizeof *balance->gifts)) &&
           (balance->steps = memory_new(context, units * sizeof *balance->steps)) &&
           (balance->ranking = memory_new(context, units * sizeof *balance->ranking));
}

void balance_destroy(Context *context, Balance *balance) {
    memory_free(context, balance->loads);
    memory_free(context, balance->gifts);
    memory_free(context, balance->steps);
    memory_free(context, balance->ranking);
}

static int compare_numbers(const void *one, const void *other) {
    return (*(const uint64_t *)one > *(const uint64_t *)other) -
           (*(const uint64_t *)one < *(const uint64_t *)other);
}

/* Each gift starts a new region, and so a new border. So only a unit that has had next to nothing
 * to do gets one, from the unit that is as far from the other end of the ranking. */
void balance_update(Balance *balance, const Report *reports) {
    enum { STARVED = 4, LEAST_LOAD = 4, SHARE = 32 };
    uint32_t units = balance->units;
    for (uint32_t i = 0; i < units; i++) {
        uint64_t activity = reports[i].counters.steps - balance->steps[i] + reports[i].load;
        balance->steps[i] = reports[i].counters.steps;
        balance->loads[i] = (uint32_t)reports[i].load;
        balance->ranking[i] = activity * MAX_UNITS + i;
        balance->gifts[i] = (Gift){0};
    }
    qsort(balance->ranking, units, sizeof *balance->ranking, compare_numbers);
    for (uint32_t i = 0; i < units / 2; i++) {
        uint64_t idle = balance->ranking[i];
        uint64_t busy = balance->ranking[units - 1 - i];
        uint32_t load = balance->loads[busy % MAX_UNITS];
        bool is_starved = load >= LEAST_LOAD && busy / MAX_UNITS > STARVED * (idle / MAX_UNITS);
        balance->gifts[busy % MAX_UNITS] =
            (Gift){(uint32_t)(idle % MAX_UNITS), is_starved ? load / SHARE + 1 : 0,
                   !reports[idle % MAX_UNITS].has_work};
    }
}
