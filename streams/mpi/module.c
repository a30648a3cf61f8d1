/* Packets over MPI. A rank that dies is the launcher's business: it names it, and ends the others.
 */
#include "streams/mpi/module.h"

#include <limits.h>
#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct Sending {
    struct Sending *next;
    MPI_Request request;
    char bytes[];
} Sending;

struct MpiWorld {
    Sending *first, *last;
    char *received;
    size_t capacity;
};

static MpiWorld *open_world(size_t *ranks, size_t *rank) {
    int size = 0;
    int number = 0;
    if (MPI_Init(NULL, NULL) != MPI_SUCCESS)
        return NULL;
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm_rank(MPI_COMM_WORLD, &number);
    *ranks = (size_t)size;
    *rank = (size_t)number;
    return calloc(1, sizeof(MpiWorld));
}

static void free_what_is_sent(MpiWorld *world) {
    for (int done = 1; done && world->first;) {
        Sending *sending = world->first;
        MPI_Test(&sending->request, &done, MPI_STATUS_IGNORE);
        if (done) {
            world->first = sending->next;
            free(sending);
        }
    }
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): requests end by MPI_Test, which it does not
// know
static bool send_packet(MpiWorld *world, size_t to, const void *bytes, size_t size) {
    Sending *sending = size <= INT_MAX ? calloc(1, sizeof *sending + size) : NULL;
    if (!sending)
        return false;
    memcpy(sending->bytes, bytes, size);
    *(world->first ? &world->last->next : &world->first) = sending;
    world->last = sending;
    return MPI_Isend(sending->bytes, (int)size, MPI_BYTE, (int)to, 0, MPI_COMM_WORLD,
                     &sending->request) == MPI_SUCCESS;
}

static bool receive_packet(MpiWorld *world, const char **bytes, size_t *size) {
    int found = 0;
    int count = 0;
    MPI_Status status;
    *bytes = NULL;
    free_what_is_sent(world);
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
    if (!found)
        return true;
    MPI_Get_count(&status, MPI_BYTE, &count);
    *size = (size_t)count;
    if (*size >= world->capacity) {
        free(world->received);
        world->received = malloc(2 * *size + 1);
        world->capacity = world->received ? 2 * *size + 1 : 0;
    }
    *bytes = world->received;
    return *bytes && MPI_Recv(world->received, count, MPI_BYTE, status.MPI_SOURCE, 0,
                              MPI_COMM_WORLD, MPI_STATUS_IGNORE) == MPI_SUCCESS;
}

/* A send may not end until it is received, so each rank goes on receiving until all have sent all.
 */
static void close_world(MpiWorld *world) {
    MPI_Request barrier = MPI_REQUEST_NULL;
    bool at_barrier = false;
    for (int done = 0; !done;) {
        const char *bytes = NULL;
        size_t size = 0;
        receive_packet(world, &bytes, &size);
        if (at_barrier)
            MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
        else if (!world->first)
            at_barrier = MPI_Ibarrier(MPI_COMM_WORLD, &barrier) == MPI_SUCCESS;
        if (!bytes && !done)
            usleep(50);
    }
    MPI_Finalize();
    free(world->received);
    free(world);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

extern const MpiModule lamstar_mpi_module_1;
const MpiModule lamstar_mpi_module_1 = {open_world, send_packet, receive_packet, close_world};
