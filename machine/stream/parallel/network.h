/* Units that run on their own, as threads or as processes. The first is the *coordinator*, and the
 * others are *workers*, which serve any number of its jobs.
 *
 * The coordinator sends waves of orders, and each worker answers each with a report. An order lets
 * a unit take some more steps, so no unit runs far ahead of whoever takes the output. That bounds
 * the messages under way, so a link never has to block a sender, and none can deadlock. */
#ifndef MACHINE_STREAM_PARALLEL_NETWORK_H
#define MACHINE_STREAM_PARALLEL_NETWORK_H

#include "base/wait.h"
#include "machine/stream/parallel/driver.h"
#include "streams/transport/link.h"

#include <sys/types.h>

/* So many packets are taken at most, before the units run again. */
enum { PACKETS_AT_A_TIME = 64 };

typedef enum {
    PACKET_BATCH,
    PACKET_OPEN, /* a job, with its Opening */
    PACKET_ORDER,
    PACKET_REPORT,
    PACKET_FAILED, /* the job has, on a worker: a status and a message */
    PACKET_CLOSE,
    PACKET_STOP,  /* no more jobs will come */
    PACKET_BYE,   /* the answer: this worker no longer minds if others go */
    PACKET_GO,    /* all have said so */
    PACKET_ABORT, /* the sender is going, for the reason given */
    /* These have a unit in place of a job. */
    PACKET_LOST,    /* a worker tells the coordinator of another */
    PACKET_LEAVING, /* a worker has been asked to stop */
    PACKET_REGROUP, /* all jobs are dropped, and the units go on without that one */
} PacketKind;

/* All units must be the same release on the same kind of processor, which `stamp` checks. Each
 * regrouping lowers `units`, which so tells the packets from before it. */
typedef struct {
    uint16_t stamp;
    uint16_t kind;
    uint16_t from;
    uint16_t units;
    uint64_t job;
} PacketHeader;

typedef struct {
    PacketHeader header;
    const char *bytes; /* NULL if no packet came */
    size_t size;
} Packet;

typedef struct {
    Setup setup;
    uint64_t max_memory; /* for threads, which share the coordinator's; 0 for processes */
} Opening;

typedef struct {
    uint64_t step_limit; /* on the unit's own count */
    Gift gift;
    uint32_t command;
    uint32_t at_once; /* the unit is to take its steps before it reports */
    uint32_t loads[MAX_UNITS];
} Order;

static inline size_t order_size(size_t units) {
    return offsetof(Order, loads) + units * sizeof(uint32_t);
}

typedef struct Network {
    Context *context;
    Link *link;
    bool of_processes;
    pid_t process; /* a child of fork has the network, but not its threads */
    Error failure; /* once a unit is lost, nothing works until the others regroup */
    bool has_regrouped;
    /* The coordinator's. */
    Chore chore;
    uint64_t jobs_opened;
    bool all_have_come;
    bool outlives_workers; /* the loss of one is no failure of the others */
    size_t lost;           /* such a one, until the others have regrouped; else 0 */
    Map coordinators;      /* by job */
    struct Crew *crew;
} Network;

/* Unless the context has joined processes, gives it threads for its number of units. */
bool network_start_threads(Context *context, size_t units);

bool network_send(Network *network, size_t to, PacketKind kind, uint64_t job, const void *bytes,
                  size_t size);
bool network_send_batch(Network *network, size_t to, uint64_t job, Batch *batch);
/* Waits up to `wait` seconds. A lost unit, or one that aborts, fails the network. */
bool network_receive(Network *network, double wait, Packet *packet);
/* Copies a packet's body, which must have just that size. */
bool packet_read(Network *network, const Packet *packet, void *body, size_t size);
/* Fails the network with the context's last error, and tells the other units. */
bool network_abort(Network *network);

/* Fails the network in a child of fork. */
bool network_check_process(Network *network);

/* From now on the loss of a worker only halts the context. It returns whether the link allows that.
 */
bool network_outlive_workers(Context *context);
/* Whether the context is halted by such a loss. */
bool network_can_regroup(const Context *context);
/* Goes on without the lost worker, with a notice. All machines must have been destroyed. */
bool network_regroup(Context *context);

/* Acts on the packets that have come for the coordinator, after waiting up to `wait` for one. */
bool coordinator_receive(Network *network, double wait);
/* Runs a unit until it should look for packets again. */
bool network_run_quantum(const Network *network, Unit *unit, uint64_t step_limit);
/* Serves jobs until the coordinator stops. */
bool worker_serve(Network *network);

#endif
