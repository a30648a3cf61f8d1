/* This folder reads tables and regular expressions into finite automata over Unicode, which need
 * not be deterministic, and turns those into actions (Lai et al., Definition 7).
 *
 * A state is a node. Ways to arrive come in on its + side, with weight 1, and ways to go on come in
 * on its - side, with a letter, or with 1 for an empty transition, or with !q to accept. Each
 * transition is a node with one edge of each sort. Composing at the states joins the transitions
 * end to end, and the paths from the start to a !q are the language.
 *
 * The letter !w(c,n) stands for the n characters from code point c on. So that two letters are
 * either equal or disjoint, every range is cut at the bounds of all the others. */
#ifndef FRONTENDS_AUTOMATON_AUTOMATON_H
#define FRONTENDS_AUTOMATON_AUTOMATON_H

#include "base/cursor.h"
#include "frontends/language.h"

typedef size_t State;

/* The characters from `first` up to, but without, `end`. */
typedef struct {
    uint32_t first, end;
} Range;

/* A run of the automaton's ranges. */
typedef struct {
    size_t start, count;
} CharacterSet;

typedef struct {
    State from, to;
    bool empty; /* it reads no character */
    CharacterSet characters;
} Transition;

/* All that is needed to turn a text into actions, as one block. */
typedef struct {
    uint64_t first_node;
    bool scans; /* each prefix is asked about, and not just the whole */
    size_t count;
    uint32_t bounds[]; /* of all ranges, sorted */
} Speller;

typedef struct {
    Context *context;
    State states;
    ARRAY(State) starts;
    ARRAY(State) accepting;
    ARRAY(Transition) transitions;
    ARRAY(Range) ranges;
    Speller *speller;
} Automaton;

void automaton_clear(Automaton *automaton);

/* Reads one character, an escape such as \d, or a class in brackets. */
bool characters_read(Automaton *automaton, Cursor *cursor, CharacterSet *set);
bool characters_all(Automaton *automaton, CharacterSet *set);

/* Each fills an empty automaton, and leaves it with no state if the text is blank. */
bool table_parse(Automaton *automaton, Cursor *cursor);
bool regex_parse(Automaton *automaton, Cursor *cursor);

/* To be called once, after the last transition has been added. */
bool automaton_finish(Automaton *automaton);

/* cycles.c: makes one state of those that lead to each other by empty transitions. */
bool automaton_merge_cycles(Automaton *automaton);

/* For READING_WORDS the result is the language. For the other two a text must follow. */
bool automaton_encode(const Automaton *automaton, Reading reading, Sink *sink);
/* Puts one character of that text, or with NULL its end. The block is a Speller. */
bool speller_extend(const void *block, Sink *sink, uint64_t number, const int64_t *character);
/* NULL on failure. */
Speller *speller_copy(const Automaton *automaton);

#endif
