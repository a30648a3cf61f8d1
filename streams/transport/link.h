/* Packets between the units of one machine: over mailboxes between threads, over ZeroMQ, or over
 * MPI. Packets from one unit to another arrive in order, and a send never waits. */
#ifndef STREAMS_TRANSPORT_LINK_H
#define STREAMS_TRANSPORT_LINK_H

#include "base/context.h"

/* The first member of each link's own state. Units are numbered from 0. */
typedef struct Link Link;
struct Link {
    const char *name;
    size_t units;
    size_t self;
    /* What suits its costs: the work between two looks at the link, and the time between waves. */
    uint64_t quantum;
    double wave_seconds;
    bool (*send)(Link *link, size_t to, const void *bytes, size_t size);
    /* Waits up to `wait` seconds. `*bytes` is NULL if nothing came, and else lasts until the next
     * call. It fails if a unit is lost. */
    bool (*receive)(Link *link, double wait, const char **bytes, size_t *size);
    void (*destroy)(Link *link, bool failed);
    /* Fails if a unit is lost, and takes no packet. May be NULL. */
    bool (*look_for_loss)(Link *link);
    /* Makes every later receive of every unit fail so, and needs no memory. May be NULL. */
    void (*abort)(Link *link, const Error *failure);
    /* Goes on without another unit, and moves the later ones up. NULL if it cannot. */
    void (*drop)(Link *link, size_t unit);
    size_t lost; /* the unit whose loss has failed a call, unless that is the first; else 0 */
};

/* The second byte of every packet, in every release. */
enum { PACKET_MARK = 0x4c };

/* The fewest pending actions that are worth sharing. */
static inline uint32_t link_least_load(const Link *link) {
    return (uint32_t)(link->quantum / 64);
}

typedef struct Mailboxes Mailboxes;

Mailboxes *mailboxes_new(Context *context, size_t units);
/* After all its links. It takes NULL. */
void mailboxes_destroy(Context *context, Mailboxes *mailboxes);
Link *mailbox_link(Context *context, Mailboxes *mailboxes, size_t self);

/* Joins the addresses in the option "peers". */
Link *socket_link_open(Context *context, size_t self);

/* Whether this process is one of several that an MPI launcher has started. */
bool mpi_has_launched_us(void);
Link *mpi_link_open(Context *context);

#endif
