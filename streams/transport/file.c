/* Files and pipes. The kernel's buffer gives the back-pressure.
 *
 * A file that has something in it stays whole until its successor is. That is written beside it as
 * a *draft*, and renamed at the end. Under a checkpoint it is written in place, for a later run to
 * go on with. */
#include "base/wait.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Outlet outlet;
    Context *context;
    const char *name;
    int file;
    char path[PATH_MAX], draft[PATH_MAX + 32]; /* both empty if it has no draft */
} FileOutlet;

static bool cannot_write(FileOutlet *self, int reason) {
    if (reason == EPIPE)
        return FAIL(self->context, LAMSTAR_CLOSED, "%s is closed", self->name);
    return FAIL(self->context, LAMSTAR_FAILED, "cannot write to %s: %s", self->name,
                strerror(reason));
}

static bool read_tail(const FileOutlet *self, uint64_t size, uint32_t *tail) {
    char bytes[4096];
    size_t length = size < sizeof bytes ? size : sizeof bytes;
    bool is_whole = pread(self->file, bytes, length, (off_t)(size - length)) == (ssize_t)length;
    *tail = is_whole ? checksum(bytes, length) : 0;
    return is_whole;
}

static bool tell(Outlet *outlet, uint64_t *size, uint32_t *tail) {
    FileOutlet *self = (FileOutlet *)outlet;
    *size = (uint64_t)lseek(self->file, 0, SEEK_CUR);
    return (fdatasync(self->file) == 0 && read_tail(self, *size, tail)) ||
           cannot_write(self, errno);
}

static bool go_back(Outlet *outlet, uint64_t size, uint32_t tail) {
    FileOutlet *self = (FileOutlet *)outlet;
    uint32_t found = 0;
    if (size > INT64_MAX || !read_tail(self, size, &found) || found != tail)
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "%s is not the output that it had written",
                    self->name);
    outlet->replaces = false;
    return (ftruncate(self->file, (off_t)size) == 0 &&
            lseek(self->file, (off_t)size, SEEK_SET) >= 0) ||
           cannot_write(self, errno);
}

static bool send_bytes(Outlet *outlet, const char *bytes, size_t size, size_t *sent) {
    FileOutlet *self = (FileOutlet *)outlet;
    struct pollfd state = {.fd = self->file, .events = POLLOUT};
    if (!size)
        return poll(&state, 1, 0) <= 0 || !(state.revents & POLLERR) || cannot_write(self, EPIPE);
    if (outlet->go_back && outlet->replaces && !go_back(outlet, 0, 0))
        return false;
    for (double since = clock_seconds(); *sent < size;) {
        bool gives_way = is_save_waiting(self->context);
        if (!may_wait_to_write(self->context, since))
            return false;
        int ready = poll(&state, 1, gives_way ? 0 : LONGEST_WAIT_MS);
        if (!ready && gives_way)
            break;
        if (ready <= 0)
            continue;
        /* Only so much is sure not to block, which matters when no signal would end the wait. */
        bool careful = gives_way || self->context->giving_up || self->context->network;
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
    if (*self->draft && fsync(self->file) != 0)
        return cannot_write(self, errno);
    int result = close(self->file);
    self->file = -1;
    if (result != 0 || (*self->draft && !outlet->gave_up && rename(self->draft, self->path) != 0))
        return cannot_write(self, errno);
    if (*self->draft && outlet->gave_up) {
        char message[ERROR_CAPACITY];
        snprintf(message, sizeof message, "%.400s is as it was; the stream so far is in %.500s",
                 self->name, self->draft);
        context_notice(self->context, message);
    }
    *self->draft = '\0';
    return true;
}

static void destroy_outlet(Outlet *outlet) {
    FileOutlet *self = (FileOutlet *)outlet;
    if (self->file >= 0)
        close(self->file);
    if (*self->draft)
        unlink(self->draft);
    memory_free(self->context, self);
}

/* It takes the old file's permissions, and the place that any link leads to. */
static int open_draft(FileOutlet *self, const struct stat *old) {
    if (old && (access(self->name, W_OK) != 0 || !realpath(self->name, self->path)))
        return -1;
    if (!old)
        snprintf(self->path, sizeof self->path, "%s", self->name);
    const char *slash = strrchr(self->path, '/');
    int folder = slash ? (int)(slash + 1 - self->path) : 0;
    int file = -1;
    for (unsigned tries = 0; file < 0 && (!tries || errno == EEXIST); tries++) {
        snprintf(self->draft, sizeof self->draft, "%.*slamstar-%d-%u.part", folder, self->path,
                 getpid(), tries);
        file = open(self->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, old ? 0600 : 0666);
    }
    if (file < 0)
        *self->draft = '\0';
    else if (old && (fchown(file, old->st_uid, old->st_gid) == 0 || errno == EPERM))
        fchmod(file, old->st_mode & 0777);
    return file;
}

/* The number of a file that the name says is open already, or -1. To open such a name again would
 * lose the place in the file, and that it is appended to. Beyond the standard streams, one that is
 * not appended to is replaced, as any file is. */
static int open_number_of(const char *name) {
    static const char *const folders[] = {"/dev/fd/", "/proc/self/fd/"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        uint64_t number = 0;
        const char *at =
            strncmp(name, folders[i], strlen(folders[i])) == 0 ? name + strlen(folders[i]) : "";
        if (scan_number(&at, &number) && !*at && number <= INT_MAX &&
            (number <= STDERR_FILENO || fcntl((int)number, F_GETFL) & O_APPEND))
            return (int)number;
    }
    if (strcmp(name, "/dev/stderr") == 0)
        return STDERR_FILENO;
    return strcmp(name, "-") == 0 || strcmp(name, "/dev/stdout") == 0 ? STDOUT_FILENO : -1;
}

/* A saved state is of no use in part, so it always has a draft. */
static int open_file(FileOutlet *self, const char *path) {
    if (open_number_of(path) >= 0)
        return fcntl(open_number_of(path), F_DUPFD_CLOEXEC, 0);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (*self->context->settings.reduce.checkpoint && (!exists || S_ISREG(old.st_mode))) {
        self->outlet.tell = tell;
        self->outlet.go_back = go_back;
        self->outlet.replaces = true;
        return open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    }
    self->outlet.replaces =
        exists && S_ISREG(old.st_mode) && old.st_size && strncmp(path, "/proc/", 6) != 0;
    if (self->outlet.replaces || self->context->saving)
        return open_draft(self, exists ? &old : NULL);
    return open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
}

Outlet *file_outlet_open(Context *context, const char *path) {
    FileOutlet *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    bool standard = strcmp(path, "-") == 0;
    self->outlet = (Outlet){.send = send_bytes, .finish = finish, .destroy = destroy_outlet};
    self->context = context;
    self->name = standard ? "standard output" : path;
    self->file = open_file(self, path);
    if (self->file >= 0)
        return &self->outlet;
    if (errno != EINTR || context_poll(context))
        error_set(context, errno == ENOSPC || errno == EDQUOT ? LAMSTAR_FAILED : LAMSTAR_BAD_INPUT,
                  "cannot %s %s: %s",
                  self->outlet.replaces && !self->outlet.tell ? "replace" : "create", self->name,
                  strerror(errno));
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
    *self = (SourceInlet){{.next = next_source, .destroy = destroy_inlet}, context, source, false};
    return &self->inlet;
}
