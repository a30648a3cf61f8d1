/* Packets, and the life of a context's network. */
#include "machine/stream/parallel/network.h"

#include "base/thread.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* It changes with the layout of any packet or message. */
enum { PROTOCOL_STAMP = PACKET_MARK << 8 | 3 };

/* How long a coordinator that is done waits for units that it has never heard from. */
#define STRAGGLER_SECONDS 3.0

enum { SMALL_PACKET = sizeof(PacketHeader) + sizeof(Order) };

_Static_assert(sizeof(PacketHeader) == BATCH_HEADER_WORDS * sizeof(uint32_t), "a batch has room");

static PacketHeader header_of(const Network *network, PacketKind kind, uint64_t job) {
    return (PacketHeader){PROTOCOL_STAMP, (uint16_t)kind, (uint16_t)network->link->self,
                          (uint16_t)network->link->units, job};
}

static bool send_small(Network *network, size_t to, PacketKind kind, uint64_t job,
                       const void *bytes, size_t size) {
    char packet[SMALL_PACKET];
    PacketHeader header = header_of(network, kind, job);
    memcpy(packet, &header, sizeof header);
    if (size)
        memcpy(packet + sizeof header, bytes, size);
    return network->link->send(network->link, to, packet, sizeof header + size);
}

static void halt(Network *network) {
    Context *context = network->context;
    context->error.located = context->halted = true;
    network->failure = context->error;
}

/* A worker tells only the coordinator, which decides for all. */
bool network_abort(Network *network) {
    Link *link = network->link;
    if (!network->failure.status) {
        halt(network);
        const char *reason = network->failure.message;
        if (link->abort)
            link->abort(link, &network->failure);
        for (size_t to = 0; !link->abort && to < (link->self ? 1 : link->units); to++)
            if (to != link->self)
                send_small(network, to, PACKET_ABORT, 0, reason, strlen(reason));
    }
    network->context->error = network->failure;
    return false;
}

/* The last error says how a unit has gone. 0 stands for the first, or for another kind of failure.
 */
static bool lose(Network *network, size_t unit) {
    if (unit && network->outlives_workers && !network->failure.status) {
        network->lost = unit;
        halt(network);
    }
    return network_abort(network);
}

bool network_check_process(Network *network) {
    if (network->process == getpid())
        return true;
    error_set(network->context, LAMSTAR_FAILED, "a child of fork cannot use its parent's units");
    halt(network);
    return false;
}

bool network_send(Network *network, size_t to, PacketKind kind, uint64_t job, const void *bytes,
                  size_t size) {
    return (!network->failure.status && send_small(network, to, kind, job, bytes, size)) ||
           network_abort(network);
}

bool network_send_batch(Network *network, size_t to, uint64_t job, Batch *batch) {
    PacketHeader header = header_of(network, PACKET_BATCH, job);
    memcpy(batch->at, &header, sizeof header);
    return (!network->failure.status &&
            network->link->send(network->link, to, batch->at, batch->count * sizeof(uint32_t))) ||
           network_abort(network);
}

static bool fail_as_stranger(Network *network) {
    error_set(network->context, LAMSTAR_FAILED,
              "a packet came from no unit of this machine; all must be the same release, with the "
              "same --peers");
    return network_abort(network);
}

/* A batch system stops all units at once, and the first may not have heard of it yet. */
static bool let_go(Network *network, size_t unit) {
    Context *context = network->context;
    if (atomic_load(&context->save_request) == SAVE_AND_STOP ||
        (!network->outlives_workers && may_be_saved(&context->settings.reduce))) {
        lamstar_request_save(context, true);
        return true;
    }
    error_set(context, LAMSTAR_FAILED, "unit %zu was terminated", unit + 1);
    return lose(network, unit);
}

/* Acts on the packets that are about the network itself. */
static bool heed(Network *network, const Packet *packet) {
    const PacketHeader *header = &packet->header;
    if (header->kind == PACKET_LEAVING)
        return let_go(network, header->from);
    if (header->kind != PACKET_ABORT && header->kind != PACKET_LOST)
        return true;
    error_set(network->context, LAMSTAR_FAILED, "%.*s", (int)(packet->size % ERROR_CAPACITY),
              packet->bytes);
    return lose(network, header->kind == PACKET_LOST ? header->job % header->units : header->from);
}

bool network_receive(Network *network, double wait, Packet *packet) {
    Link *link = network->link;
    const PacketHeader *header = &packet->header;
    if (network->failure.status)
        return network_abort(network);
    if (!link->receive(link, wait, &packet->bytes, &packet->size)) {
        const char *reason = network->context->error.message;
        packet->bytes = NULL;
        return link->self && link->lost
                   ? network_send(network, 0, PACKET_LOST, link->lost, reason, strlen(reason))
                   : lose(network, link->lost);
    }
    if (!packet->bytes)
        return true;
    if (packet->size < sizeof *header)
        return fail_as_stranger(network);
    memcpy(&packet->header, packet->bytes, sizeof *header);
    packet->bytes += sizeof *header;
    packet->size -= sizeof *header;
    if (network->has_regrouped && header->units > link->units) {
        packet->bytes = NULL;
        return true;
    }
    if (header->stamp != PROTOCOL_STAMP || header->units != link->units ||
        header->from >= link->units || header->from == link->self)
        return fail_as_stranger(network);
    return heed(network, packet);
}

bool network_outlive_workers(Context *context) {
    return context->network && (context->network->outlives_workers = context->network->link->drop);
}

bool network_can_regroup(const Context *context) {
    return context->network && context->network->lost;
}

bool network_regroup(Context *context) {
    Network *network = context->network;
    Link *link = network->link;
    char notice[ERROR_CAPACITY];
    snprintf(notice, sizeof notice, "%.900s; going on without it", network->failure.message);
    context_notice(context, notice);
    network->failure.status = LAMSTAR_OK;
    context->halted = false;
    size_t lost = network->lost;
    network->lost = 0;
    for (size_t to = 1; to < link->units; to++)
        if (!network_send(network, to, PACKET_REGROUP, lost, NULL, 0))
            return false;
    link->drop(link, lost);
    return network->has_regrouped = true;
}

bool packet_read(Network *network, const Packet *packet, void *body, size_t size) {
    return packet->size == size ? memcpy(body, packet->bytes, size) != NULL
                                : fail_as_stranger(network);
}

/* So that a lost unit is noticed while the coordinator waits for input. */
static bool listen_as_chore(void *network, bool *more) { // NOLINT(readability-non-const-parameter)
    (void)more;
    return (network_check_process(network) && coordinator_receive(network, 0)) ||
           ((Network *)network)->lost;
}

/* Takes over the link, which may be NULL after a failure. */
static Network *network_new(Context *context, Link *link, bool of_processes) {
    Network *network = link ? memory_new(context, sizeof *network) : NULL;
    if (network)
        *network = (Network){.context = context,
                             .link = link,
                             .of_processes = of_processes,
                             .process = getpid(),
                             .chore = {.work = listen_as_chore, .self = network}};
    else if (link)
        link->destroy(link, true);
    return network;
}

static void network_destroy(Network *network) {
    network->link->destroy(network->link, network->failure.status);
    map_destroy(network->context, &network->coordinators);
    memory_free(network->context, network);
}

/* A worker that left at once would look lost to those that have not yet heard the STOP. */
static bool stop_workers(Network *network) {
    size_t units = network->link->units;
    for (size_t to = 1; to < units; to++)
        if (!network_send(network, to, PACKET_STOP, 0, NULL, 0))
            return false;
    double patience = network->context->error.status == LAMSTAR_INTERRUPTED ? 0 : STRAGGLER_SECONDS;
    double end = clock_seconds() + patience;
    for (size_t byes = 1; byes < units;) {
        if (network->of_processes && !network->all_have_come && clock_seconds() > end) {
            error_set(network->context, LAMSTAR_FAILED,
                      "unit 1 has ended before all units had come");
            network_abort(network);
            return true;
        }
        Packet packet = {0};
        if (!network_receive(network, LONGEST_WAIT_MS / 1e3, &packet) ||
            (!context_poll(network->context) && !network_abort(network)))
            return network->lost;
        byes += packet.bytes && packet.header.kind == PACKET_BYE;
    }
    for (size_t to = 1; to < units; to++)
        if (!network_send(network, to, PACKET_GO, 0, NULL, 0))
            return false;
    return true;
}

/* The threads of the workers. Each has a context of its own, which shares only the memory limit. */
typedef struct Crew {
    Mailboxes *mailboxes;
    size_t started;
    struct {
        pthread_t thread;
        Network *network;
    } workers[];
} Crew;

static void *work(void *network) {
    worker_serve(network);
    return NULL;
}

static void destroy_worker(Network *network) {
    Context *context = network->context;
    network_destroy(network);
    lamstar_context_destroy(context);
}

static bool start_worker(Context *parent, Crew *crew) {
    Context *context = context_new_sharing(parent);
    Network *network =
        context
            ? network_new(context, mailbox_link(context, crew->mailboxes, crew->started + 1), false)
            : NULL;
    bool started = network && thread_start(&crew->workers[crew->started].thread, work, network);
    if (started)
        crew->workers[crew->started++].network = network;
    else if (network)
        destroy_worker(network);
    else
        lamstar_context_destroy(context);
    return started ||
           FAIL(parent, LAMSTAR_LIMIT,
                "cannot start unit %zu; lower --units, or raise --max-memory", crew->started + 2);
}

/* A child of fork cannot even free what its parent's threads held. */
static void forget_if_inherited(Context *context) {
    if (context->network && context->network->process != getpid()) {
        chore_remove(context, &context->network->chore);
        context->network = NULL;
        context->halted = false;
    }
}

lamstar_status lamstar_units_leave(lamstar_context *context) {
    forget_if_inherited(context);
    Network *network = context->network;
    if (!network)
        return LAMSTAR_OK;
    Crew *crew = network->crew;
    Error error = context->error;
    if (network->lost)
        network_regroup(context);
    bool known = network->failure.status;
    bool stopped = known || stop_workers(network);
    for (size_t i = 0; crew && i < crew->started; i++) {
        pthread_join(crew->workers[i].thread, NULL);
        destroy_worker(crew->workers[i].network);
    }
    chore_remove(context, &network->chore);
    network_destroy(network);
    if (crew)
        mailboxes_destroy(context, crew->mailboxes);
    memory_free(context, crew);
    context->network = NULL;
    context->halted = false;
    context->error = stopped ? error : context->error;
    return status_of(context, stopped);
}

static bool has_all_units(Context *context) {
    Link *link = context->network->link;
    return !link->look_for_loss || link->look_for_loss(link) ||
           lose(context->network, link->lost) || network_can_regroup(context);
}

static void adopt(Context *context, Network *network) {
    context->network = network;
    context->leave_network = lamstar_units_leave;
    context->has_all_units = has_all_units;
    if (network->of_processes)
        chore_add(context, &network->chore);
}

bool network_start_threads(Context *context, size_t units) {
    if (context->network && !context->network->of_processes)
        forget_if_inherited(context);
    Network *network = context->network;
    if (network && network->link->units == units)
        return true;
    if (network && network->coordinators.count)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "the number of threads cannot change while a machine uses them");
    lamstar_units_leave(context);
    Crew *crew = memory_new(context, sizeof *crew + units * sizeof *crew->workers);
    Mailboxes *mailboxes = crew ? crew->mailboxes = mailboxes_new(context, units) : NULL;
    network = mailboxes ? network_new(context, mailbox_link(context, mailboxes, 0), false) : NULL;
    if (!network) {
        mailboxes_destroy(context, mailboxes);
        memory_free(context, crew);
        return false;
    }
    network->crew = crew;
    adopt(context, network);
    while (crew->started + 1 < units) {
        if (!start_worker(context, crew)) {
            network_abort(network);
            lamstar_units_leave(context);
            return false;
        }
    }
    return true;
}

static bool join(Context *context, size_t number, bool *served) {
    const Settings *settings = &context->settings;
    bool by_mpi = !*settings->units.peers && settings->units.count != 1 && mpi_has_launched_us();
    if (!*settings->units.peers && !by_mpi)
        return (number == 1 && !*settings->units.listen) ||
               FAIL(context, LAMSTAR_BAD_INPUT, "a unit of a process of its own needs --peers");
    if (context->network)
        return FAIL(context, LAMSTAR_BAD_INPUT, "the context has its units already");
    Network *network = network_new(
        context, by_mpi ? mpi_link_open(context) : socket_link_open(context, number - 1), true);
    if (!network)
        return false;
    Link *link = network->link;
    if (link->units > MAX_UNITS ||
        (settings->units.count && settings->units.count != link->units)) {
        error_set(context, LAMSTAR_BAD_INPUT,
                  "there are %zu processes, which --units does not allow", link->units);
        network_abort(network);
    } else if (link->self == 0) {
        adopt(context, network);
        return true;
    }
    *served = true;
    bool done = !network->failure.status && worker_serve(network);
    network_destroy(network);
    return done;
}

lamstar_status lamstar_units_join(lamstar_context *context, size_t number, bool *served) {
    *served = false;
    return status_of(context, join(context, number, served));
}

/* Demand is a dialogue, in which each unit waits for the other's answer. So a unit that has just
 * had a batch soon looks for the next. */
bool network_run_quantum(const Network *network, Unit *unit, uint64_t step_limit) {
    enum { LEAST_SHARE = 64, PATIENCE = 8 };
    uint64_t work = unit_work(unit);
    uint64_t quantum = network->link->quantum;
    uint64_t brief = quantum / LEAST_SHARE + (work - unit->post->work_at_last_batch) / PATIENCE;
    quantum = is_under_needed(unit) && brief < quantum ? brief : quantum;
    return !unit_can_step(unit, step_limit) || unit_run(unit, (Pause){step_limit, work + quantum});
}
