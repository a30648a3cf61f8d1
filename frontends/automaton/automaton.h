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

typedef struct {
    Context *context;
    State states;
    ARRAY(State) starts;
    ARRAY(State) accepting;
    ARRAY(Transition) transitions;
    ARRAY(Range) ranges;
    ARRAY(uint32_t) bounds; /* of all ranges, sorted */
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

/* With no `word` the result is the language. With one, it has an edge just if that is accepted. */
bool automaton_encode(const Automaton *automaton, Cursor *word, Sink *sink);

#endif
