#include "frontends/syntax/slips.h"

#include "base/random.h"
#include "base/suggest.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

enum { LEAST_LENGTH = 4, MOST_WORDS = 16 };

void slips_destroy(Context *context, Slips *slips) {
    map_destroy(context, &slips->hashes);
}

/* Two words that are one slip apart are the same once at most one letter has left each. */
static uint64_t hash_without(const char *word, size_t left_out) {
    uint64_t hash = 0;
    for (size_t i = 0; word[i]; i++)
        hash = i == left_out ? hash : hash_mix(hash + (uint64_t)tolower((unsigned char)word[i]));
    return hash;
}

static const char *name_of(const Definitions *definitions, const Syntax *syntax, size_t place) {
    return symbols_spelling(&syntax->symbols,
                            syntax->nodes.at[definitions->all.at[place].nodes.root].name);
}

static bool add_name(Context *context, Slips *slips, const char *name) {
    for (size_t i = 0, length = strlen(name); length <= LONGEST_SUGGESTION && i <= length; i++)
        if (!map_set(context, &slips->hashes, hash_without(name, i), true))
            return false;
    return true;
}

static bool may_be_near(const Slips *slips, const char *word) {
    for (size_t i = 0, length = strlen(word); length <= LONGEST_SUGGESTION && i <= length; i++)
        if (map_get(&slips->hashes, hash_without(word, i)))
            return true;
    return false;
}

/* A name that the index has no memory for is just searched with those that do not last. */
void slips_notice(Slips *slips, const Definitions *definitions, size_t lasting,
                  const Syntax *syntax, const Term *term, Position start) {
    Context *context = syntax->context;
    const Symbols *words = &term->free_names;
    if (!context->report || words->entries.count > MOST_WORDS)
        return;
    for (Symbol word = 0; word < words->entries.count; word++) {
        Suggestion suggestion = {.typed = symbols_spelling(words, word)};
        if (strlen(suggestion.typed) < LEAST_LENGTH || strpbrk(suggestion.typed, "0123456789'"))
            continue;
        while (slips->indexed < lasting &&
               add_name(context, slips, name_of(definitions, syntax, slips->indexed)))
            slips->indexed++;
        for (size_t i = may_be_near(slips, suggestion.typed) ? 0 : slips->indexed;
             i < definitions->all.count; i++)
            suggestion_try(&suggestion, name_of(definitions, syntax, i));
        char message[ERROR_CAPACITY];
        snprintf(message, sizeof message,
                 "%.500s:%" PRIu64 ": '%.80s' is a free variable; did you mean '%s'?", start.origin,
                 start.line, suggestion.typed, suggestion.best);
        if (*suggestion.best && suggestion.slips <= 1)
            context_notice(context, message);
    }
}
