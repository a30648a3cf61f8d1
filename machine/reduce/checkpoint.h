/* The folder of --checkpoint, and its files, whose form lamstar.proto gives.
 *
 * A checkpoint is written as a *draft*, made to last, and only then given its name. So whenever the
 * process or the machine stops, the folder has only whole ones. It keeps the latest two. */
#ifndef MACHINE_REDUCE_CHECKPOINT_H
#define MACHINE_REDUCE_CHECKPOINT_H

#include "streams/spool.h"
#include "streams/wire/frame.h"

#include <limits.h>

typedef Lamstar__Wire__Checkpoint Record;

typedef struct {
    Context *context;
    const char *path;
    int file;
    uint64_t found[2]; /* the highest numbers when it was opened, the higher first; 0 for none */
    uint64_t next;
    uint64_t current; /* the checkpoint that the run descends from, or 0 */
} Folder;

/* Makes it if need be, and keeps other processes out. It can be closed even if this fails. */
bool folder_open(Folder *folder, Context *context, const char *path);
void folder_close(Folder *folder);

typedef struct {
    Context *context;
    char name[PATH_MAX];
    char *bytes; /* mapped */
    size_t size;
    const char *state; /* frames */
    size_t state_size;
    Record *record;
} Checkpoint;

/* It can be closed even if this fails, or if it is only zeroed. The error does not name the file.
 */
bool checkpoint_open(Checkpoint *checkpoint, const Folder *folder, uint64_t number);
void checkpoint_close(Checkpoint *checkpoint);

/* Its sink takes the state. A failure to write shows only at the end, so it breaks no machine. */
typedef struct {
    Sink sink;
    Folder *folder;
    Spool spool;
    int file, failure;
    uint32_t checksum;
} Draft;

/* It can be closed even if this fails. */
bool draft_open(Draft *draft, Folder *folder);
/* Makes it the folder's current checkpoint. */
bool draft_commit(Draft *draft, const Record *record);
void draft_close(Draft *draft);

#endif
