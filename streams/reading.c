#include "streams/reading.h"

static const char *const names[READING_UNKNOWN] = {"term", "value", "nat", "words", "accept"};

Reading reading_of(const char *label) {
    size_t size = label ? strcspn(label, " ") : 0;
    Reading reading = READING_TERM;
    while (label && reading < READING_UNKNOWN &&
           (strlen(names[reading]) != size || memcmp(label, names[reading], size) != 0))
        reading++;
    return reading;
}

const char *reading_name(Reading reading) {
    return names[reading];
}

bool label_spell(Context *context, Reading reading, const Symbols *words, Text *label) {
    bool going = text_append(context, label, names[reading], strlen(names[reading]));
    for (Symbol word = 0; going && word < words->entries.count; word++)
        going = text_append(context, label, " ", 1) &&
                text_append(context, label, symbols_spelling(words, word),
                            words->entries.at[word].size);
    return going;
}

bool label_read_words(Context *context, const char *label, Symbols *words) {
    for (const char *at = label ? strchr(label, ' ') : NULL; at; at = strchr(at + 1, ' '))
        if (!symbols_intern(context, words, at + 1, strcspn(at + 1, " "), &(Symbol){0}))
            return false;
    return true;
}
