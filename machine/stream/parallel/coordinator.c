/* The first unit of a job whose units run on their own. It also sends the waves of orders.
 *
 * The end is found by Mattern's four-counter method. Each wave adds up the batches that all units
 * have sent and received. If those received by one wave equal those sent by the next, no batch was
 * under way between the two. A unit gets work only from a batch, so if none had any in either wave,
 * the run has ended. */
#include "machine/stream/parallel/network.h"

#include <string.h>

#define SLICE_SECONDS 0.002

/* An order is good for about twice a slice, so that no unit waits for the next. */
enum { STEPS_AN_ORDER = 1 << 17 };

enum { SPARE_EDGES = 1 << 13 };

typedef struct {
    uint64_t sent, received;
    uint64_t live_edges;
    bool has_work;
} Tally;

typedef struct {
    Driver driver;
    Network *network;
    const UnitSettings *settings;
    Unit *first;
    uint64_t job;
    Balance balance;
    uint64_t step_limit;
    uint32_t awaited; /* reports */
    double wave_started;
    Tally previous;
    uint64_t edges_when_drained;
    bool drained; /* no batch was under way between the last two waves */
    Error failure;
} Coordinator;

static bool carry(void *coordinator, uint32_t to, Batch *batch) {
    Coordinator *self = coordinator;
    return network_send_batch(self->network, to, self->job, batch);
}

static bool end_wave(Coordinator *self) {
    Report *reports = self->driver.reports;
    self->network->all_have_come = true;
    if (!post_flush(self->first))
        return false;
    reports[0] = unit_report(self->first);
    Tally tally = {0};
    for (uint32_t i = 0; i < self->first->setup.units; i++) {
        tally.sent += reports[i].batches_sent;
        tally.received += reports[i].batches_received;
        tally.live_edges += reports[i].live_edges;
        tally.has_work |= reports[i].has_work;
    }
    self->drained = self->previous.received == tally.sent;
    self->driver.quiet = self->drained && !self->previous.has_work && !tally.has_work;
    self->previous = tally;
    return true;
}

static bool take_packet(Coordinator *self, const Packet *packet) {
    const PacketHeader *header = &packet->header;
    if (header->kind == PACKET_BATCH)
        return post_deliver(self->first, header->from, packet->bytes, packet->size);
    if (header->kind == PACKET_REPORT && self->awaited)
        return packet_read(self->network, packet, &self->driver.reports[header->from],
                           sizeof(Report)) &&
               (--self->awaited || end_wave(self));
    if (header->kind != PACKET_FAILED || !packet->size)
        return true;
    return FAIL(self->network->context,
                *packet->bytes == LAMSTAR_LIMIT ? LAMSTAR_LIMIT : LAMSTAR_FAILED, "unit %u: %.*s",
                header->from + 1U, (int)((packet->size - 1) % ERROR_CAPACITY), packet->bytes + 1);
}

/* A packet may be for any open job, so a job's failure is kept until that job next runs. */
bool coordinator_receive(Network *network, double wait) {
    for (unsigned count = 0; count < PACKETS_AT_A_TIME; count++) {
        Packet packet;
        if (!network_receive(network, count ? 0 : wait, &packet))
            return false;
        if (!packet.bytes)
            break;
        Coordinator *self = map_get_pointer(&network->coordinators, packet.header.job);
        if (self && !self->failure.status && !take_packet(self, &packet))
            self->failure = network->context->error;
    }
    return true;
}

static bool listen(Coordinator *self, double wait) {
    if (!post_flush(self->first) || !coordinator_receive(self->network, wait))
        return false;
    if (self->failure.status)
        self->network->context->error = self->failure;
    return !self->failure.status;
}

static bool await_wave(Coordinator *self) {
    while (self->awaited)
        if (!listen(self, SLICE_SECONDS) || !context_poll(self->network->context))
            return false;
    return true;
}

/* Lets each unit take `steps` more steps. In lock step only those that had work may, at once. */
static bool start_wave(Coordinator *self, uint64_t steps, bool lock_step, Command command) {
    Unit *first = self->first;
    Report *reports = self->driver.reports;
    uint32_t units = first->setup.units;
    reports[0] = unit_report(first);
    balance_update(&self->balance, reports);
    self->awaited = units - 1;
    self->wave_started = clock_seconds();
    Order order = {.command = command, .at_once = lock_step};
    memcpy(order.loads, self->balance.loads, units * sizeof *order.loads);
    for (uint32_t i = units; i--;) {
        bool may_step = steps && (!lock_step || reports[i].has_work);
        order.step_limit = may_step ? reports[i].counters.steps + steps : 0;
        order.gift = self->balance.gifts[i];
        if (i &&
            !network_send(self->network, i, PACKET_ORDER, self->job, &order, order_size(units)))
            return false;
    }
    self->step_limit = order.step_limit;
    place_advise(first, self->balance.loads, order.gift);
    return unit_obey(first, command);
}

static bool can_step(const Coordinator *self) {
    return unit_can_step(self->first, self->step_limit);
}

static bool run_first(Coordinator *self) {
    return network_run_quantum(self->network, self->first, self->step_limit);
}

/* With no unit stepping, waves go on until every batch has arrived. */
static bool drain(Coordinator *self) {
    do
        if (!start_wave(self, 0, false, COMMAND_NONE) || !await_wave(self))
            return false;
    while (!self->drained);
    self->edges_when_drained = self->previous.live_edges;
    return true;
}

static uint64_t total_steps(const Coordinator *self) {
    uint64_t steps = self->first->counters.steps;
    for (uint32_t i = 1; i < self->first->setup.units; i++)
        steps += self->driver.reports[i].counters.steps;
    return steps;
}

static bool run_round(Coordinator *self) {
    if (!self->drained && !drain(self))
        return false;
    self->driver.rounds += self->previous.has_work;
    return start_wave(self, 1, true, COMMAND_NONE) && run_first(self) && await_wave(self) &&
           drain(self);
}

/* Edges die in chains, and a chain that crosses units moves one message at a time. Steps can outrun
 * that for ever. So whenever the dump has doubled, the units pause until reclaiming has caught up.
 */
static bool run_freely(Coordinator *self, uint64_t steps_left) {
    if (!self->awaited && self->previous.live_edges > 2 * self->edges_when_drained + SPARE_EDGES &&
        !drain(self))
        return false;
    uint64_t share = steps_left / self->first->setup.units + 1;
    bool due =
        !can_step(self) || clock_seconds() > self->wave_started + self->network->link->wave_seconds;
    if (!self->awaited && due &&
        !start_wave(self, share < STEPS_AN_ORDER ? share : STEPS_AN_ORDER, false, COMMAND_NONE))
        return false;
    return run_first(self) && listen(self, can_step(self) || !self->awaited ? 0 : SLICE_SECONDS);
}

/* Input that came between two slices shows in the next wave, as work or as batches sent. */
static bool run(Driver *driver, uint64_t steps) {
    Coordinator *self = (Coordinator *)driver;
    bool synchronous = self->settings->mode == MODE_SYNC;
    uint64_t start = total_steps(self);
    uint64_t emitted = self->first->emitted;
    self->drained = false;
    if (!network_check_process(self->network))
        return false;
    for (double end = clock_seconds() + SLICE_SECONDS; !driver->quiet && clock_seconds() < end;) {
        uint64_t done = total_steps(self) - start;
        if (done >= steps)
            return await_wave(self) && drain(self);
        if (!(synchronous ? run_round(self) : run_freely(self, steps - done)))
            return false;
        if (is_under_needed(self->first) && self->first->emitted != emitted)
            break; /* the reader may have a new question */
    }
    return true;
}

static bool command_all(Driver *driver, Command command) {
    Coordinator *self = (Coordinator *)driver;
    return network_check_process(self->network) && await_wave(self) &&
           start_wave(self, 0, false, command) && await_wave(self) && drain(self);
}

static void destroy(Driver *driver) {
    Coordinator *self = (Coordinator *)driver;
    Network *network = self->network;
    for (uint32_t to = 1; to < self->first->setup.units; to++)
        network_send(network, to, PACKET_CLOSE, self->job, NULL, 0);
    map_remove(&network->coordinators, self->job);
    balance_destroy(network->context, &self->balance);
    memory_free(network->context, driver->reports);
    memory_free(network->context, self);
}

/* Every worker must know of the job before any other can send it a batch. */
static bool open_job(Coordinator *self) {
    Network *network = self->network;
    Opening opening = {self->first->setup,
                       network->of_processes ? 0 : network->context->settings.limits.max_memory};
    if (!map_set(network->context, &network->coordinators, self->job, (uintptr_t)self))
        return false;
    self->first->post->carry = carry;
    self->first->post->carrier = self;
    self->first->post->least_load = link_least_load(network->link);
    self->awaited = opening.setup.units - 1;
    for (uint32_t to = 1; to < opening.setup.units; to++)
        if (!network_send(network, to, PACKET_OPEN, self->job, &opening, sizeof opening))
            return false;
    return await_wave(self);
}

Driver *coordinator_new(Unit *first, const Settings *settings) {
    Context *context = first->context;
    uint32_t units = first->setup.units;
    Coordinator *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Coordinator){.driver = {.run = run, .command = command_all, .destroy = destroy},
                          .network = context->network,
                          .settings = &settings->units,
                          .first = first,
                          .job = ++context->network->jobs_opened};
    if ((self->driver.reports = memory_new(context, units * sizeof(Report))) &&
        balance_init(context, &self->balance, units) && network_check_process(self->network) &&
        open_job(self))
        return &self->driver;
    Error error = context->error;
    destroy(&self->driver);
    context->error = error;
    return NULL;
}
