/* How the result of a job is to be read. In a stream, a job's label names its reading, and then has
 * any words for the reader, each after a space. Those of "value" are its constructors. */
#ifndef STREAMS_READING_H
#define STREAMS_READING_H

#include "base/symbols.h"

typedef enum {
    READING_TERM,
    READING_VALUE,
    READING_NAT,
    READING_WORDS,
    READING_ACCEPT,
    READING_UNKNOWN
} Reading;

/* A job with no label is read as a term. */
Reading reading_of(const char *label);
const char *reading_name(Reading reading);

/* These two convert between a label and the words after its reading. */
bool label_spell(Context *context, Reading reading, const Symbols *words, Text *label);
bool label_read_words(Context *context, const char *label, Symbols *words);

/* The actions of an automaton's job form a set: one that has come before adds nothing. */
static inline bool reading_is_of_sets(Reading reading) {
    return reading == READING_WORDS || reading == READING_ACCEPT;
}

#endif
