/* Files and pipes. The kernel's buffer gives the back-pressure. */
#include "base/wait.h"
#include "streams/transport/transport.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Outlet outlet;
    Context *context;
    const char *name;
    int file;
} FileOutlet;

static bool cannot_write(FileOutlet *self, int reason) {
    if (reason == EPIPE)
        return FAIL(self->context, LAMSTAR_CLOSED, "%s is closed", self->name);
    return FAIL(self->context, LAMSTAR_FAILED, "cannot write to %s: %s", self->name,
                strerror(reason));
}

static bool send_bytes(Outlet *outlet, const char *bytes, size_t size, size_t *sent) {
    FileOutlet *self = (FileOutlet *)outlet;
    struct pollfd state = {.fd = self->file, .events = POLLOUT};
    if (!size)
        return poll(&state, 1, 0) <= 0 || !(state.revents & POLLERR) || cannot_write(self, EPIPE);
    if (outlet->replaces && ftruncate(self->file, 0) != 0)
        return cannot_write(self, errno);
    outlet->replaces = false;
    for (double since = clock_seconds(); *sent < size && !is_save_waiting(self->context);) {
        if (!may_wait_to_write(self->context, since))
            return false;
        if (poll(&state, 1, LONGEST_WAIT_MS) <= 0)
            continue;
        /* Only so much is sure not to block, which matters when no signal would end the wait. */
        bool careful = self->context->giving_up || self->context->network;
        size_t left = size - *sent;
        ssize_t written =
            write(self->file, bytes + *sent, careful && left > PIPE_BUF ? PIPE_BUF : left);
        if (written < 0 && errno != EINTR && errno != EAGAIN)
            return cannot_write(self, errno);
        *sent += written > 0 ? (size_t)written : 0;
    }
    return true;
}

static bool finish(Outlet *outlet, uint64_t actions) {
    FileOutlet *self = (FileOutlet *)outlet;
    (void)actions;
    int result = close(self->file);
    self->file = -1;
    return result == 0 || cannot_write(self, errno);
}

static void destroy_outlet(Outlet *outlet) {
    FileOutlet *self = (FileOutlet *)outlet;
    if (self->file >= 0)
        close(self->file);
    memory_free(self->context, self);
}

Outlet *file_outlet_open(Context *context, const char *path) {
    FileOutlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    bool standard = strcmp(path, "-") == 0;
    *self = (FileOutlet){{send_bytes, finish, destroy_outlet, false},
                         context,
                         standard ? "standard output" : path,
                         standard ? fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                  : open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666)};
    struct stat status;
    self->outlet.replaces =
        !standard && self->file >= 0 && fstat(self->file, &status) == 0 && S_ISREG(status.st_mode);
    if (self->file >= 0)
        return &self->outlet;
    if (errno != EINTR || context_poll(context))
        error_set(context, LAMSTAR_BAD_INPUT, "cannot create %s: %s", self->name, strerror(errno));
    destroy_outlet(&self->outlet);
    return NULL;
}

typedef struct {
    Inlet inlet;
    Context *context;
    Source *source;
    bool given;
} SourceInlet;

static bool next_source(Inlet *inlet, size_t *writer, Source **source) {
    SourceInlet *self = (SourceInlet *)inlet;
    *writer = 0;
    *source = self->given ? NULL : self->source;
    self->given = true;
    return true;
}

static void destroy_inlet(Inlet *inlet) {
    SourceInlet *self = (SourceInlet *)inlet;
    source_close(self->source);
    memory_free(self->context, self);
}

Inlet *source_inlet_new(Context *context, Source *source) {
    SourceInlet *self = source ? memory_new(context, sizeof *self) : NULL;
    if (!self) {
        source_close(source);
        return NULL;
    }
    *self = (SourceInlet){{next_source, NULL, destroy_inlet}, context, source, false};
    return &self->inlet;
}
