/* What the MPI module offers. It is loaded only under an MPI launcher, so that no other run needs
 * MPI or pays for starting it. */
#ifndef STREAMS_MPI_MODULE_H
#define STREAMS_MPI_MODULE_H

#include <stdbool.h>
#include <stddef.h>

#define MPI_MODULE_FILE "liblamstar-mpi.so"
#define MPI_MODULE_SYMBOL "lamstar_mpi_module_1"

typedef struct MpiWorld MpiWorld;

typedef struct {
    MpiWorld *(*open)(size_t *ranks, size_t *rank);
    bool (*send)(MpiWorld *world, size_t to, const void *bytes, size_t size);
    /* It does not wait. `*bytes` is NULL if nothing has come, and else lasts until the next call.
     */
    bool (*receive)(MpiWorld *world, const char **bytes, size_t *size);
    /* Returns when all ranks have called it. */
    void (*close)(MpiWorld *world);
} MpiModule;

#endif
