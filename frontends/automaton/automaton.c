#include "frontends/automaton/automaton.h"

#include <stdlib.h>

/* The node that accepts and the one that starts. States, transitions and a word's letters follow.
 */
enum { ACCEPT, START, FIRST_STATE };

static const Letter end_of_word = {.name = LAMSTAR_Q, .level = 1};

void automaton_clear(Automaton *automaton) {
    MEMORY_FREE_ALL(automaton->context, automaton->starts.at, automaton->accepting.at,
                    automaton->transitions.at, automaton->ranges.at, automaton->bounds.at);
    *automaton = (Automaton){.context = automaton->context};
}

static int compare_bounds(const void *one, const void *other) {
    return (int)*(const uint32_t *)one - (int)*(const uint32_t *)other;
}

bool automaton_finish(Automaton *automaton) {
    if (!ARRAY_RESERVE(automaton->context, automaton->bounds, 2 * automaton->ranges.count + 2))
        return false;
    uint32_t *bounds = automaton->bounds.at;
    size_t count = 0;
    bounds[count++] = 0;
    bounds[count++] = NOT_UTF8;
    for (size_t i = 0; i < automaton->ranges.count; i++) {
        bounds[count++] = automaton->ranges.at[i].first;
        bounds[count++] = automaton->ranges.at[i].end;
    }
    qsort(bounds, count, sizeof *bounds, compare_bounds);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || bounds[i] != ARRAY_LAST(automaton->bounds))
            bounds[automaton->bounds.count++] = bounds[i];
    return true;
}

static Letter letter_of(const Automaton *automaton, uint32_t character) {
    const uint32_t *bounds = automaton->bounds.at;
    size_t low = 0;
    for (size_t high = automaton->bounds.count - 1; high - low > 1;) {
        size_t middle = (low + high) / 2;
        *(bounds[middle] <= character ? &low : &high) = middle;
    }
    return (Letter){LAMSTAR_W + bounds[low], bounds[low + 1] - bounds[low], 1};
}

static bool arrive(Sink *sink, uint64_t target, uint64_t source, Span weight) {
    return put_action(sink, (lamstar_side){target, LAMSTAR_PLUS},
                      (lamstar_side){source, LAMSTAR_MINUS}, weight);
}

static bool go_on(Sink *sink, State from, uint64_t source, Span weight) {
    return put_action(sink, (lamstar_side){FIRST_STATE + from, LAMSTAR_MINUS},
                      (lamstar_side){source, LAMSTAR_PLUS}, weight);
}

static bool encode_transition(const Automaton *automaton, Transition transition, uint64_t node,
                              Sink *sink) {
    if (transition.empty && !go_on(sink, transition.from, node, (Span){0}))
        return false;
    for (size_t i = 0; i < transition.characters.count; i++) {
        Range range = automaton->ranges.at[transition.characters.start + i];
        for (Letter letter; range.first < range.end; range.first += letter.lift) {
            letter = letter_of(automaton, range.first);
            if (!go_on(sink, transition.from, node, (Span){&letter, 1}))
                return false;
        }
    }
    return arrive(sink, FIRST_STATE + transition.to, node, (Span){0}) && put_complete(sink, node);
}

/* A word is a chain of nodes, one for each letter. The ways to go on gather at one node, where the
 * next letter cancels those that it matches, and so arrives at their transitions. */
static bool encode_word(const Automaton *automaton, Cursor *word, uint64_t node, Sink *sink) {
    for (uint64_t previous = START;; previous = node++) {
        uint32_t character = cursor_peek(word);
        if (character == NOT_UTF8)
            return cursor_expected(word, "a character");
        Letter letter = character ? letter_of(automaton, character) : end_of_word;
        if (!arrive(sink, previous, node, (Span){&letter, 1}) || !put_complete(sink, previous))
            return false;
        if (!character)
            return true;
        cursor_advance(word);
    }
}

bool automaton_encode(const Automaton *automaton, Cursor *word, Sink *sink) {
    lamstar_side terminal =
        word ? (lamstar_side){ACCEPT, LAMSTAR_PLUS} : (lamstar_side){START, LAMSTAR_MINUS};
    uint64_t node = FIRST_STATE + automaton->states;
    bool going = put_terminal(sink, terminal, NULL);
    for (size_t i = 0; going && i < automaton->starts.count; i++)
        going = arrive(sink, FIRST_STATE + automaton->starts.at[i], START, (Span){0});
    for (size_t i = 0; going && i < automaton->accepting.count; i++)
        going = go_on(sink, automaton->accepting.at[i], ACCEPT, (Span){&end_of_word, 1});
    for (size_t i = 0; going && i < automaton->transitions.count; i++)
        going = encode_transition(automaton, automaton->transitions.at[i], node++, sink);
    return going && (!word || encode_word(automaton, word, node, sink));
}
