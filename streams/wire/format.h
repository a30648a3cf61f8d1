/* This folder turns items into bytes and back, in a binary form and a text form. The two say the
 * same, so a stream can be converted either way. A reader checks all that it reads, and names the
 * position of a fault. Each form has a version, and every released version stays readable. */
#ifndef STREAMS_WIRE_FORMAT_H
#define STREAMS_WIRE_FORMAT_H

#include "base/map.h"
#include "base/source.h"
#include "streams/item.h"

enum { WIRE_VERSION = 1 };

/* Turns items into bytes. The first member of the writer of each form. */
typedef struct Packer Packer;
struct Packer {
    Context *context;
    Text bytes;      /* whole frames or whole lines, which the owner takes away */
    uint64_t frames; /* that have been packed */
    uint64_t job;    /* of the latest item */
    bool (*put)(Packer *packer, const Item *item);
    /* Moves all that it holds back into `bytes`. */
    bool (*seal)(Packer *packer);
    bool (*end)(Packer *packer, uint64_t actions, const Error *fault);
    void (*destroy)(Packer *packer);
};

Packer *frame_packer_new(Context *context);
Packer *text_packer_new(Context *context);

typedef enum {
    GOT_ITEM,
    GOT_END,    /* of the stream, whose count is right */
    GOT_NOTHING /* the source has no more bytes */
} Got;

/* How far one writer's stream has come. */
typedef struct {
    Context *context;
    Source *source;
    Map open_jobs; /* from the writer's numbers to the reader's */
    uint64_t actions;
    bool needs_end;                      /* all but text with no header does */
    bool may_join_late, has_joined_late; /* so that the first frames were missed */
} Progress;

/* Turns bytes into items, with the writer's own job numbers. */
typedef struct Unpacker Unpacker;
struct Unpacker {
    Progress *progress;
    bool (*next)(Unpacker *unpacker, Item *item, Got *got);
    /* Puts the position of the latest item, or of the end of the bytes, before the last error. */
    void (*locate)(const Unpacker *unpacker);
    void (*destroy)(Unpacker *unpacker);
};

Unpacker *frame_unpacker_new(Progress *progress);
Unpacker *text_unpacker_new(Progress *progress);

/* Whether a peer's first message is meant as the start of a stream, be it a damaged one. If not,
 * the last error says why. */
bool check_start(Context *context, const char *bytes, size_t size);
/* The size of the first frame or line of what a packer has made. */
size_t first_piece_size(const char *bytes, size_t size);

/* Checks that both forms make. */
bool check_version(Context *context, uint64_t version);
bool check_count(const Progress *progress, uint64_t stated);
bool fail_as_writer_did(Context *context, uint64_t status, const char *message);

#endif
