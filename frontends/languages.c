/* The table of languages. */
#include "frontends/language.h"

#include <strings.h>

// clang-format off
#define LANGUAGES(ROW) \
    ROW(lambda_language) \
    ROW(bohm_language) \
    ROW(pelcr_language) \
    ROW(nat_language) \
    ROW(regex_language) \
    ROW(automaton_language) \
    ROW(inet_language) \
    ROW(rho_language) \
    ROW(fun_language) \
    ROW(blc_language) \
    ROW(blc8_language)
// clang-format on

#define DECLARE(language) extern const Language language;
#define ADDRESS(language) &(language),
LANGUAGES(DECLARE)
static const Language *const languages[] = {LANGUAGES(ADDRESS)};

const Language *language_at(size_t index) {
    return index < COUNT_OF(languages) ? languages[index] : NULL;
}

const Language *language_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(languages); i++)
        if (strcmp(languages[i]->name, name) == 0)
            return languages[i];
    return NULL;
}

const Language *language_of_path(const char *path) {
    const char *extension = strrchr(path, '.');
    for (size_t i = 0; extension && i < COUNT_OF(languages); i++)
        if (strcasecmp(extension, languages[i]->extension) == 0)
            return languages[i];
    return NULL;
}
