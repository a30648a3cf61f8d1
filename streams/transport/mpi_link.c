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
static const char *const variables[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"};

static const char *launcher_variable(void) {
    for (size_t i = 0; i < COUNT_OF(variables); i++)
        if (getenv(variables[i]))
            return variables[i];
    return NULL;
}

/* 0 if the launcher does not say. */
static uint64_t launched_size(void) {
    const char *name = launcher_variable();
    const char *text = name && strstr(name, "SIZE") ? getenv(name) : NULL;
    uint64_t size = 0;
    return text && scan_number(&text, &size) ? size : 0;
}

bool mpi_has_launched_us(void) {
    return launcher_variable() && launched_size() != 1;
}

/* Then the launcher has started a script, or some other program, which has started this one. */
static bool was_parent_launched(void) {
    char path[32];
    snprintf(path, sizeof path, "/proc/%d/environ", getppid());
    FILE *file = fopen(path, "re");
    const char *name = launcher_variable();
    char *entry = NULL;
    bool found = false;
    for (size_t capacity = 0;
         file && name && !found && getdelim(&entry, &capacity, '\0', file) > 0;)
        found = strncmp(entry, name, strlen(name)) == 0 && entry[strlen(name)] == '=';
    free(entry);
    if (file)
        fclose(file);
    return found;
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
    if (!self->world) {
        mpi_fails(self);
        memory_free(context, self);
        return NULL;
    }
    const char *rank = getenv("PMIX_RANK");
    if (launched_size() ? self->link.units != launched_size()
                        : self->link.units == 1 && rank && strcmp(rank, "0") != 0) {
        error_set(context, LAMSTAR_FAILED,
                  "%s says that an MPI launcher has started several processes, but MPI finds %zu; "
                  "use the launcher of the MPI that lamstar was built with, or pass --units 1",
                  launcher_variable(), self->link.units);
        destroy(&self->link, true);
        return NULL;
    }
    if (self->link.self && was_parent_launched())
        context_notice(context, "this process serves rank 0 of an MPI job, and prints no result; "
                                "pass --units 1 for a run of its own");
    return &self->link;
}
