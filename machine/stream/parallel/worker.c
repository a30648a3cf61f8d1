/* A unit other than the first, for each job that the coordinator has open. */
#include "machine/stream/parallel/network.h"

#include <assert.h>
#include <string.h>

/* A worker that has been asked to stop stays while the coordinator saves, but not through silence.
 */
#define LEAVING_SECONDS 3.0

typedef struct {
    Unit unit;
    Network *network;
    uint64_t job;
    Order order;  /* the latest */
    size_t place; /* among the worker's shares */
} Share;

typedef struct {
    Network *network;
    ARRAY(Share *) shares;
    Map by_job;
    bool stopped;
    double asked_to_stop; /* when, or when it last had a packet after that; 0 if it has not been */
} Worker;

static void drop(Worker *self, Share *share) {
    assert(self->shares.at);
    Share *moved = ARRAY_POP(self->shares);
    self->shares.at[moved->place = share->place] = moved;
    map_remove(&self->by_job, share->job);
    unit_destroy(&share->unit);
    memory_free(self->network->context, share);
}

/* A failure of one job goes to the coordinator. Only one of the network fails the worker. */
static bool give_up(Worker *self, uint64_t job) {
    Network *network = self->network;
    Error error = network->context->error;
    Share *share = map_get_pointer(&self->by_job, job);
    if (share)
        drop(self, share);
    char body[1 + ERROR_CAPACITY] = {(char)error.status};
    size_t length = strlen(error.message);
    memcpy(body + 1, error.message, length);
    return network_send(network, 0, PACKET_FAILED, job, body, 1 + length);
}

static bool carry(void *share, uint32_t to, Batch *batch) {
    return network_send_batch(((Share *)share)->network, to, ((Share *)share)->job, batch);
}

static bool send_report(Share *share) {
    if (!post_flush(&share->unit))
        return false;
    Report report = unit_report(&share->unit);
    return network_send(share->network, 0, PACKET_REPORT, share->job, &report, sizeof report);
}

static bool open_share(Worker *self, const Packet *packet) {
    Network *network = self->network;
    Context *context = network->context;
    Opening opening;
    if (!packet_read(network, packet, &opening, sizeof opening))
        return false;
    opening.setup.units = packet->header.units;
    if (opening.max_memory)
        context->settings.limits.max_memory = opening.max_memory;
    Share *share =
        ARRAY_RESERVE(context, self->shares, 1) ? memory_new(context, sizeof *share) : NULL;
    if (!share || !map_set(context, &self->by_job, packet->header.job, (uintptr_t)share)) {
        memory_free(context, share);
        return false;
    }
    *share = (Share){.network = network, .job = packet->header.job, .place = self->shares.count};
    self->shares.at[self->shares.count++] = share;
    if (!unit_init(&share->unit, context, opening.setup, (uint32_t)network->link->self))
        return false;
    share->unit.post->carry = carry;
    share->unit.post->carrier = share;
    share->unit.post->least_load = link_least_load(network->link);
    return send_report(share);
}

static bool run(Share *share) {
    return network_run_quantum(share->network, &share->unit, share->order.step_limit);
}

static bool obey(Share *share, const Packet *packet) {
    Order *order = &share->order;
    if (!packet_read(share->network, packet, order, order_size(share->unit.setup.units)))
        return false;
    place_advise(&share->unit, order->loads, order->gift);
    if (!unit_obey(&share->unit, (Command)order->command) || (order->at_once && !run(share)))
        return false;
    share->order.step_limit = order->at_once ? 0 : order->step_limit;
    return send_report(share);
}

static bool regroup(Worker *self, size_t lost) {
    Network *network = self->network;
    Link *link = network->link;
    while (self->shares.count)
        drop(self, ARRAY_LAST(self->shares));
    if (lost == link->self || !lost || lost >= link->units || !link->drop)
        return FAIL(network->context, LAMSTAR_FAILED, "unit 1 has gone on without this unit");
    link->drop(link, lost);
    return network->has_regrouped = true;
}

static bool heed_signals(Worker *self) {
    Network *network = self->network;
    Context *context = network->context;
    size_t number = network->link->self;
    if (!context_poll(context)) {
        error_set(context, LAMSTAR_INTERRUPTED, "unit %zu was interrupted", number + 1);
        return network_abort(network);
    }
    if (self->asked_to_stop > 0 && clock_seconds() > self->asked_to_stop + LEAVING_SECONDS) {
        error_set(context, LAMSTAR_INTERRUPTED, "unit %zu was terminated", number + 1);
        return network_abort(network);
    }
    if (atomic_exchange(&context->save_request, SAVE_NOT_ASKED) != SAVE_AND_STOP)
        return true;
    self->asked_to_stop = clock_seconds();
    return network_send(network, 0, PACKET_LEAVING, number, NULL, 0);
}

/* A batch for a job that has been closed, or has failed, is of no more use. */
static bool take_packet(Worker *self, const Packet *packet) {
    const PacketHeader *header = &packet->header;
    Share *share = map_get_pointer(&self->by_job, header->job);
    bool done = true;
    if (self->asked_to_stop > 0)
        self->asked_to_stop = clock_seconds();
    if (header->kind == PACKET_REGROUP)
        return regroup(self, header->job);
    self->stopped |= header->kind == PACKET_STOP;
    if (!share)
        done = header->kind != PACKET_OPEN || open_share(self, packet);
    else if (header->kind == PACKET_BATCH)
        done = post_deliver(&share->unit, header->from, packet->bytes, packet->size);
    else if (header->kind == PACKET_ORDER)
        done = obey(share, packet);
    else if (header->kind == PACKET_CLOSE)
        drop(self, share);
    return done || give_up(self, header->job);
}

static bool run_all(Worker *self, bool *busy) {
    for (size_t i = self->shares.count; i--;) {
        Share *share = self->shares.at[i];
        if (run(share) && post_flush(&share->unit))
            *busy |= unit_can_step(&share->unit, share->order.step_limit);
        else if (!give_up(self, share->job))
            return false;
    }
    return true;
}

static bool serve(Worker *self) {
    Network *network = self->network;
    while (!self->stopped) {
        bool busy = false;
        if (!run_all(self, &busy) || !heed_signals(self))
            return false;
        for (unsigned count = 0; count < PACKETS_AT_A_TIME && !self->stopped; count++) {
            Packet packet;
            if (!network_receive(network, busy || count ? 0 : LONGEST_WAIT_MS / 1e3, &packet) ||
                (packet.bytes && !take_packet(self, &packet)))
                return false;
            if (!packet.bytes)
                break;
        }
    }
    return true;
}

/* From here on another unit may go at any time, and the work is done whatever happens. */
static void say_goodbye(Network *network) {
    Link *link = network->link;
    PacketHeader header = {0};
    bool listening = network_send(network, 0, PACKET_BYE, 0, NULL, 0);
    while (listening && header.kind != PACKET_GO && header.kind != PACKET_ABORT) {
        const char *bytes = NULL;
        size_t size = 0;
        listening = link->receive(link, LONGEST_WAIT_MS / 1e3, &bytes, &size) &&
                    context_poll(network->context);
        if (bytes && size >= sizeof header)
            memcpy(&header, bytes, sizeof header);
    }
}

bool worker_serve(Network *network) {
    Worker self = {.network = network};
    bool served = serve(&self);
    if (served)
        say_goodbye(network);
    else if (self.asked_to_stop > 0)
        network->context->error.status = LAMSTAR_INTERRUPTED;
    while (self.shares.count)
        drop(&self, ARRAY_LAST(self.shares));
    memory_free(network->context, self.shares.at);
    map_destroy(network->context, &self.by_job);
    return served;
}
