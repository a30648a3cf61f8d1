#include "frontends/automaton/automaton.h"

#include <stdlib.h>

/* The node that accepts and the one that starts. States, transitions and a word's letters follow.
 */
enum { ACCEPT, START, FIRST_STATE };

static const Letter end_of_word = {.name = LAMSTAR_Q, .level = 1};

void automaton_clear(Automaton *automaton) {
    MEMORY_FREE_ALL(automaton->context, automaton->starts.at, automaton->accepting.at,
                    automaton->transitions.at, automaton->ranges.at, automaton->speller);
    *automaton = (Automaton){.context = automaton->context};
}

static int compare_bounds(const void *one, const void *other) {
    return (int)*(const uint32_t *)one - (int)*(const uint32_t *)other;
}

static size_t speller_size(size_t bounds) {
    return sizeof(Speller) + bounds * sizeof(uint32_t);
}

bool automaton_finish(Automaton *automaton) {
    Speller *speller = automaton->speller =
        memory_new(automaton->context, speller_size(2 * automaton->ranges.count + 2));
    if (!speller)
        return false;
    speller->first_node = FIRST_STATE + automaton->states + automaton->transitions.count;
    speller->scans = *automaton->context->settings.input.scan;
    uint32_t *bounds = speller->bounds;
    size_t count = 0;
    bounds[count++] = 0;
    bounds[count++] = NOT_UTF8;
    for (size_t i = 0; i < automaton->ranges.count; i++) {
        bounds[count++] = automaton->ranges.at[i].first;
        bounds[count++] = automaton->ranges.at[i].end;
    }
    qsort(bounds, count, sizeof *bounds, compare_bounds);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || bounds[i] != bounds[speller->count - 1])
            bounds[speller->count++] = bounds[i];
    return automaton_merge_cycles(automaton);
}

Speller *speller_copy(const Automaton *automaton) {
    size_t size = speller_size(automaton->speller->count);
    Speller *copy = memory_new(automaton->context, size);
    return copy ? memcpy(copy, automaton->speller, size) : NULL;
}

static Letter letter_of(const Speller *speller, uint32_t character) {
    const uint32_t *bounds = speller->bounds;
    size_t low = 0;
    for (size_t high = speller->count - 1; high - low > 1;) {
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
            letter = letter_of(automaton->speller, range.first);
            if (!go_on(sink, transition.from, node, (Span){&letter, 1}))
                return false;
        }
    }
    return arrive(sink, FIRST_STATE + transition.to, node, (Span){0}) && put_complete(sink, node);
}

/* A node asks whether the letters before `place` are accepted. It is a terminal, so that the result
 * tells when it is complete, and the answer is then known. */
static bool ask_at(Sink *sink, uint64_t place, uint64_t node) {
    return put_terminal(sink, (lamstar_side){node, LAMSTAR_PLUS}, NULL) &&
           arrive(sink, place, node, (Span){&end_of_word, 1}) && put_complete(sink, node);
}

/* A word is a chain of nodes, one for each letter. The ways to go on gather at one node, where the
 * next letter cancels those that it matches, and so arrives at their transitions. In a scan each
 * node has another before it, which asks. */
bool speller_extend(const void *block, Sink *sink, uint64_t number, const int64_t *character) {
    const Speller *speller = block;
    uint64_t stride = 1 + speller->scans;
    uint64_t node = speller->first_node + stride * (number + speller->scans);
    uint64_t previous = number ? node - stride : START;
    if (speller->scans && !character)
        return true;
    Letter letter = character ? letter_of(speller, (uint32_t)*character) : end_of_word;
    return arrive(sink, previous, node, (Span){&letter, 1}) && put_complete(sink, previous) &&
           (!speller->scans || ask_at(sink, node, node - 1));
}

/* Once the states are complete, a letter that has been passed leaves nothing behind. */
bool automaton_encode(const Automaton *automaton, Reading reading, Sink *sink) {
    bool has_text = reading != READING_WORDS;
    lamstar_side terminal =
        has_text ? (lamstar_side){ACCEPT, LAMSTAR_PLUS} : (lamstar_side){START, LAMSTAR_MINUS};
    uint64_t node = FIRST_STATE + automaton->states;
    bool going = put_terminal(sink, terminal, NULL);
    for (size_t i = 0; going && i < automaton->starts.count; i++)
        going = arrive(sink, FIRST_STATE + automaton->starts.at[i], START, (Span){0});
    for (size_t i = 0; going && i < automaton->accepting.count; i++)
        going = go_on(sink, automaton->accepting.at[i], ACCEPT, (Span){&end_of_word, 1});
    for (size_t i = 0; going && i < automaton->transitions.count; i++)
        going = encode_transition(automaton, automaton->transitions.at[i], node++, sink);
    for (State state = 0; going && has_text && state < automaton->states; state++)
        going = put_complete(sink, FIRST_STATE + state);
    return going && (!has_text || put_complete(sink, ACCEPT)) &&
           (reading != READING_SCAN || ask_at(sink, START, node));
}
