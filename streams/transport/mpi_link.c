/* A link over MPI, through the module in streams/mpi. */
#include "base/text.h"
#include "streams/mpi/module.h"
#include "streams/transport/link.h"

#include <dlfcn.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* MPI has no timed wait. A unit looks for this long after its last packet, and then naps between
 * looks. */
#define LOOKING_SECONDS 1e-3
enum { NAP_MICROSECONDS = 200 };

typedef struct {
    Link link;
    Context *context;
    const MpiModule *module;
    MpiWorld *world;
    double last_packet;
} MpiLink;

/* The variables of Open MPI, of MPICH and Slurm's PMI, and of launchers that speak only PMIx. */
bool mpi_has_launched_us(void) {
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const char *size = getenv(sizes[i]);
        if (size)
            return strcmp(size, "1") != 0;
    }
    return getenv("PMIX_RANK");
}

static bool mpi_fails(MpiLink *self) {
    return FAIL(self->context, LAMSTAR_FAILED, "MPI has failed on unit %zu", self->link.self + 1);
}

static bool send_packet(Link *link, size_t to, const void *bytes, size_t size) {
    MpiLink *self = (MpiLink *)link;
    return self->module->send(self->world, to, bytes, size) || mpi_fails(self);
}

static bool receive_packet(Link *link, double wait, const char **bytes, size_t *size) {
    MpiLink *self = (MpiLink *)link;
    for (double end = clock_seconds() + wait;;) {
        if (!self->module->receive(self->world, bytes, size))
            return mpi_fails(self);
        double now = clock_seconds();
        self->last_packet = *bytes ? now : self->last_packet;
        if (*bytes || now >= end)
            return true;
        if (now < self->last_packet + LOOKING_SECONDS)
            sched_yield();
        else
            usleep(NAP_MICROSECONDS);
    }
}

static void destroy(Link *link, bool failed) {
    MpiLink *self = (MpiLink *)link;
    (void)failed;
    self->module->close(self->world);
    memory_free(self->context, self);
}

/* Beside the program, or else where the system keeps libraries. MPI's own plug-ins need its
 * symbols. */
static const MpiModule *load_module(void) {
    char path[PATH_MAX + sizeof MPI_MODULE_FILE] = "";
    char *slash = readlink("/proc/self/exe", path, PATH_MAX - 1) > 0 ? strrchr(path, '/') : NULL;
    if (slash)
        memcpy(slash + 1, MPI_MODULE_FILE, sizeof MPI_MODULE_FILE);
    void *library =
        dlopen(slash && access(path, F_OK) == 0 ? path : MPI_MODULE_FILE, RTLD_NOW | RTLD_GLOBAL);
    return library ? dlsym(library, MPI_MODULE_SYMBOL) : NULL;
}

Link *mpi_link_open(Context *context) {
    const MpiModule *module = load_module();
    if (!module) {
        error_set(context, LAMSTAR_FAILED,
                  "to run under an MPI launcher, install Open MPI and configure the build again, "
                  "or pass --units 1 (%s)",
                  dlerror());
        return NULL;
    }
    MpiLink *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (MpiLink){
        .link = {"mpi", 0, 0, 2048, 200e-6, send_packet, receive_packet, destroy, .abort = NULL},
        .context = context,
        .module = module};
    self->world = module->open(&self->link.units, &self->link.self);
    if (self->world)
        return &self->link;
    mpi_fails(self);
    memory_free(context, self);
    return NULL;
}
