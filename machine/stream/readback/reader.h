/* This folder reads the result actions of a job back into a result, with one reader for each
 * reading. A reader takes the actions in any order, as they come. It adds an event as soon as the
 * actions so far decide it, so a result can be read although the machine never falls idle. */
#ifndef MACHINE_STREAM_READBACK_READER_H
#define MACHINE_STREAM_READBACK_READER_H

#include "core/result.h"
#include "streams/item.h"

typedef enum {
    READ_WAITING, /* it needs more result actions */
    READ_PAUSED,  /* it has had its share of time */
    READ_WHOLE,
    READ_CUT /* the result is as large as --max-size allows */
} ReadState;

static inline bool is_read(ReadState state) {
    return state == READ_WHOLE || state == READ_CUT;
}

/* The first member of each reader's own state. Its sink takes the items of one job's result. */
typedef struct Reader Reader;
struct Reader {
    Sink sink;
    bool (*advance)(Reader *reader, ReadState *state);
    const Settings *settings;
    Result *result;
    ReadState state;
    /* While a reader of a term or a value waits: the key of the side at which it does, or 0. Only
     * the low bits are kept, which is all that a machine's own names have. */
    uint32_t awaited;
    const struct Trie *trie; /* of a reader of terms; otherwise NULL */
    ListPlace place; /* of a reader of values: it reads the token with the number `pieces` next */
    bool has_faults; /* its result may be a fault, which it tells by failing */
    Error failure;   /* once it has failed, it fails so again */
};

static inline bool reader_has_result(const Reader *reader) {
    return is_read(reader->state) ||
           (reader->has_faults && reader->failure.status == LAMSTAR_FAILED);
}

/* The reader that a job's label names. It borrows the settings and the result, whose names it then
 * owns. It fails, with NULL, on a reading that is not known. */
Reader *reader_open(const char *label, const Settings *settings, Result *result);
void reader_destroy(Reader *reader);
/* Gives it an item, unless it has failed. */
void reader_put(Reader *reader, const Item *item);
/* Reads for about a millisecond at most. It fails if it would wait on a job that has ended. */
bool reader_advance(Reader *reader, ReadState *state);

/* Each reader's file has one of these. `size` is that of its state, which starts zeroed but for the
 * Reader. `start` may be NULL. */
typedef struct {
    size_t size;
    void (*start)(Reader *reader);
    bool (*put)(Sink *sink, const Item *item);
    bool (*advance)(Reader *reader, ReadState *state);
    void (*destroy)(Sink *sink);
} ReaderType;

extern const ReaderType term_reader, value_reader, nat_reader, words_reader, accept_reader,
    scan_reader, graph_reader;

#endif
