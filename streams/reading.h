/* How the result of a job is to be read. In a stream, a job's label names its reading, and then has
 * any words for the reader, each after a space:
 *
 *     term                     value Nil Cons           the words are its constructors
 *     open term                open bytes 7 2 4         an output list, and its ListPlace
 *
 * The input of an *open* job may never end. So it is taken only as fast as the job uses it, and the
 * job ends as soon as its result is whole. */
#ifndef STREAMS_READING_H
#define STREAMS_READING_H

#include "base/symbols.h"
#include "core/list_place.h"

typedef enum {
    READING_TERM,
    READING_VALUE,
    READING_NAT,
    READING_WORDS,
    READING_ACCEPT,
    READING_SCAN,
    READING_UNKNOWN
} Reading;

typedef struct {
    Reading reading;
    bool is_open;
    int io;            /* the kind of a value that is an output list, or IO_NONE */
    ListPlace place;   /* where that list goes on, after a saved state */
    const char *words; /* of a label that has been read; may be NULL */
} JobLabel;

/* A job with no label is read as a term. */
JobLabel label_read(const char *text);
bool label_read_words(Context *context, JobLabel label, Symbols *words);
/* `words` may be NULL. */
bool label_spell(Context *context, JobLabel label, const Symbols *words, Text *text);

const char *reading_name(Reading reading);

static inline Reading reading_of(const char *label) {
    return label_read(label).reading;
}

/* The actions of an automaton's job form a set: one that has come before adds nothing. */
static inline bool reading_is_of_sets(Reading reading) {
    return reading >= READING_WORDS && reading <= READING_SCAN;
}

#endif
