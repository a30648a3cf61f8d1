#include "machine/reduce/checkpoint.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "\x89LSC"
#define PREFIX "checkpoint-"
#define DRAFT_NAME "checkpoint.part"

enum { VERSION = 1, HEAD_SIZE = 8, TAIL_SIZE = 8, WRITE_SIZE = 1 << 18, NAME_CAPACITY = 32 };

/* A process that has been killed may hold the folder for a moment more. */
enum { LOCK_TRIES = 100, LOCK_PAUSE_MS = 20 };

static void spell_name(uint64_t number, char name[NAME_CAPACITY]) {
    snprintf(name, NAME_CAPACITY, PREFIX "%" PRIu64, number);
}

/* 0 if it is no name of ours. */
static uint64_t number_in(const char *name) {
    uint64_t number = 0;
    const char *at = strncmp(name, PREFIX, strlen(PREFIX)) == 0 ? name + strlen(PREFIX) : "";
    return *at != '0' && scan_number(&at, &number) && !*at && number < INT64_MAX ? number : 0;
}

static bool visit_each(Folder *folder, void (*visit)(Folder *, const char *, uint64_t)) {
    int file = openat(folder->file, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *list = file >= 0 ? fdopendir(file) : NULL;
    for (const struct dirent *entry = NULL; list && (entry = readdir(list));)
        if (number_in(entry->d_name))
            visit(folder, entry->d_name, number_in(entry->d_name));
    if (list)
        closedir(list);
    else if (file >= 0)
        close(file);
    return list;
}

static void note_if_high(Folder *folder, const char *name, uint64_t number) {
    (void)name;
    uint64_t *found = folder->found;
    if (number > found[1])
        found[1] = number < found[0] ? number : found[0];
    if (number > found[0])
        found[0] = number;
}

static void remove_if_old(Folder *folder, const char *name, uint64_t number) {
    if (number != folder->current && number != folder->next)
        unlinkat(folder->file, name, 0);
}

static bool lock(const Folder *folder) {
    for (int tries = 0; flock(folder->file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
         tries++) {
        if (tries == LOCK_TRIES)
            return FAIL(folder->context, LAMSTAR_BAD_INPUT, "%s is in use by another 'reduce'",
                        folder->path);
        poll(NULL, 0, LOCK_PAUSE_MS);
    }
    return true;
}

bool folder_open(Folder *folder, Context *context, const char *path) {
    *folder = (Folder){.context = context, .path = path, .file = -1};
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        folder->file = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->file >= 0 && !lock(folder))
        return false;
    if (folder->file < 0 || !visit_each(folder, note_if_high))
        return FAIL(context, LAMSTAR_BAD_INPUT, "cannot keep checkpoints in %s: %s", path,
                    strerror(errno));
    unlinkat(folder->file, DRAFT_NAME, 0);
    folder->next = folder->found[0] + 1;
    return true;
}

void folder_close(Folder *folder) {
    if (folder->file >= 0)
        close(folder->file);
}

static bool map_file(Checkpoint *self, const Folder *folder, const char *name) {
    struct stat status = {0};
    int file = openat(folder->file, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    void *bytes = file < 0 || fstat(file, &status) != 0 ? MAP_FAILED
                  : status.st_size
                      ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE, file, 0)
                      : NULL;
    int reason = errno;
    if (file >= 0)
        close(file);
    if (bytes == MAP_FAILED)
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "it cannot be read: %s", strerror(reason));
    self->bytes = bytes;
    self->size = (size_t)status.st_size;
    return true;
}

bool checkpoint_open(Checkpoint *checkpoint, const Folder *folder, uint64_t number) {
    Context *context = folder->context;
    char name[NAME_CAPACITY];
    spell_name(number, name);
    *checkpoint = (Checkpoint){.context = context};
    snprintf(checkpoint->name, sizeof checkpoint->name, "%s/%s", folder->path, name);
    if (!map_file(checkpoint, folder, name))
        return false;
    const char *bytes = checkpoint->bytes;
    size_t size = checkpoint->size;
    if (size < HEAD_SIZE + TAIL_SIZE || memcmp(bytes, MAGIC, AT_VERSION) != 0 ||
        load_number(bytes + size - 4) != checksum(bytes, size - 4))
        return FAIL(context, LAMSTAR_BAD_INPUT, "it is damaged");
    if (load_number(bytes + AT_VERSION) != VERSION)
        return FAIL(context, LAMSTAR_BAD_INPUT, "it has version %" PRIu32 ", and this lamstar %d",
                    load_number(bytes + AT_VERSION), VERSION);
    size_t record_size = load_number(bytes + size - TAIL_SIZE);
    size -= HEAD_SIZE + TAIL_SIZE;
    if (record_size <= size) {
        checkpoint->state = bytes + HEAD_SIZE;
        checkpoint->state_size = size - record_size;
        checkpoint->record = message_unpack(context, &lamstar__wire__checkpoint__descriptor,
                                            checkpoint->state + size - record_size, record_size);
        if (!checkpoint->record)
            return false;
    }
    return (checkpoint->record && checkpoint->record->input) ||
           FAIL(context, LAMSTAR_BAD_INPUT, "it is damaged");
}

void checkpoint_close(Checkpoint *checkpoint) {
    if (checkpoint->bytes)
        munmap(checkpoint->bytes, checkpoint->size);
    message_free(checkpoint->context, checkpoint->record);
    checkpoint->bytes = NULL;
    checkpoint->record = NULL;
}

static void write_bytes(Draft *self, const char *bytes, size_t size) {
    if (size)
        self->checksum = (uint32_t)crc32_z(self->checksum, (const Bytef *)bytes, size);
    for (size_t done = 0; done < size && !self->failure;) {
        ssize_t written = write(self->file, bytes + done, size - done);
        self->failure = written < 0 && errno != EINTR ? errno : 0;
        done += written > 0 ? (size_t)written : 0;
    }
}

static void write_number(Draft *self, uint32_t number) {
    char bytes[4];
    store_number(bytes, number);
    write_bytes(self, bytes, sizeof bytes);
}

static void drain(Draft *self) {
    Text *bytes = &self->spool.packer->bytes;
    write_bytes(self, bytes->at, bytes->count);
    bytes->count = 0;
}

static bool put(Sink *sink, const Item *item) {
    Draft *self = (Draft *)sink;
    if (self->spool.packer->bytes.count >= WRITE_SIZE)
        drain(self);
    return spool_put(&self->spool, item);
}

static bool close_state(Sink *sink, const Error *fault) {
    Spool *spool = &((Draft *)sink)->spool;
    return spool->sink.close(&spool->sink, fault);
}

static bool cannot_write(const Folder *folder, int reason) {
    return FAIL(folder->context, LAMSTAR_FAILED, "cannot write a checkpoint in %s: %s",
                folder->path, strerror(reason));
}

bool draft_open(Draft *draft, Folder *folder) {
    *draft = (Draft){
        .sink = {.context = folder->context, .put = put, .close = close_state},
        .folder = folder,
        .file = openat(folder->file, DRAFT_NAME, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666)};
    if (draft->file < 0)
        return cannot_write(folder, errno);
    write_bytes(draft, MAGIC, AT_VERSION);
    write_number(draft, VERSION);
    return spool_init(&draft->spool, folder->context);
}

bool draft_commit(Draft *draft, const Record *record) {
    Folder *folder = draft->folder;
    Text *bytes = &draft->spool.packer->bytes;
    char name[NAME_CAPACITY];
    drain(draft);
    if (!message_pack(folder->context, &record->base, bytes))
        return false;
    size_t size = bytes->count;
    drain(draft);
    write_number(draft, (uint32_t)size);
    write_number(draft, draft->checksum);
    if (draft->failure || size > UINT32_MAX)
        return cannot_write(folder, draft->failure ? draft->failure : EFBIG);
    spell_name(folder->next, name);
    if (fsync(draft->file) != 0 || renameat(folder->file, DRAFT_NAME, folder->file, name) != 0)
        return cannot_write(folder, errno);
    if (fsync(folder->file) == 0) /* or else the new one may not last, so the old ones stay */
        visit_each(folder, remove_if_old);
    folder->current = folder->next++;
    return true;
}

void draft_close(Draft *draft) {
    if (draft->file >= 0) {
        close(draft->file);
        unlinkat(draft->folder->file, DRAFT_NAME, 0);
    }
    spool_destroy(&draft->spool);
}
