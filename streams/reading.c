#include "streams/reading.h"

#include <inttypes.h>
#include <stdio.h>

/* An output list is a value, whose kind takes the place of its reading. */
static const char *const names[] = {
    "term",  "value",   "nat",  "words", "accept", "scan", [READING_UNKNOWN + IO_BITS] = "bits",
    "bytes", "numbers", "lines"};

const char *reading_name(Reading reading) {
    return reading == READING_SCAN ? "open scan" : names[reading];
}

/* Moves past a word and the space after it, if it comes next. */
static bool take_word(const char **at, const char *word) {
    size_t size = strcspn(*at, " ");
    if (!word || strlen(word) != size || memcmp(*at, word, size) != 0)
        return false;
    *at += size + ((*at)[size] == ' ');
    return true;
}

static bool read_place(const char *at, JobLabel *label) {
    ListPlace *place = &label->place;
    return !*at || (scan_number(&at, &place->pieces) && take_word(&at, "") &&
                    scan_number(&at, &place->depth) && take_word(&at, "") &&
                    scan_number(&at, &place->items) && !*at &&
                    place->depth <= (label->io == IO_LINES ? 3U : 2U));
}

JobLabel label_read(const char *text) {
    JobLabel label = {READING_TERM, .place = LIST_START};
    size_t name = 0;
    if (!text)
        return label;
    label.is_open = take_word(&text, "open");
    while (name < COUNT_OF(names) && !take_word(&text, names[name]))
        name++;
    label.reading = name < READING_UNKNOWN ? (Reading)name : READING_UNKNOWN;
    label.io =
        name > READING_UNKNOWN && name < COUNT_OF(names) ? (int)(name - READING_UNKNOWN) : IO_NONE;
    if (label.io && read_place(text, &label))
        label.reading = READING_VALUE;
    label.words = label.io || !*text ? NULL : text;
    return label;
}

bool label_read_words(Context *context, JobLabel label, Symbols *words) {
    for (const char *at = label.words; at; at = strchr(at, ' ') ? strchr(at, ' ') + 1 : NULL)
        if (!symbols_intern(context, words, at, strcspn(at, " "), &(Symbol){0}))
            return false;
    return true;
}

bool label_spell(Context *context, JobLabel label, const Symbols *words, Text *text) {
    const char *name = names[label.io ? READING_UNKNOWN + label.io : (int)label.reading];
    char place[80] = "";
    if (label.io && label.place.pieces)
        snprintf(place, sizeof place, " %" PRIu64 " %" PRIu64 " %" PRIu64, label.place.pieces,
                 label.place.depth, label.place.items);
    bool going = (!label.is_open || text_append(context, text, "open ", strlen("open "))) &&
                 text_append(context, text, name, strlen(name)) &&
                 text_append(context, text, place, strlen(place));
    for (Symbol word = 0; going && words && word < words->entries.count; word++)
        going =
            text_append(context, text, " ", 1) &&
            text_append(context, text, symbols_spelling(words, word), words->entries.at[word].size);
    return going;
}
