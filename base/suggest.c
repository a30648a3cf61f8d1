#include "base/suggest.h"

#include <ctype.h>
#include <lamstar/prompt.h>
#include <stdio.h>
#include <string.h>

static size_t least(size_t one, size_t other) {
    return one < other ? one : other;
}

static bool differ(char one, char other) {
    return tolower((unsigned char)one) != tolower((unsigned char)other);
}

/* A slip adds, drops or changes a letter, or swaps two (Damerau, 1964). Case costs nothing. */
size_t lamstar_slips(const char *typed, const char *name) {
    size_t length = strnlen(typed, LONGEST_SUGGESTION + 1);
    size_t other = strnlen(name, LONGEST_SUGGESTION + 1);
    size_t most = least((length > other ? length : other) / 3, 2);
    if (length > LONGEST_SUGGESTION || other > LONGEST_SUGGESTION || length > other + most ||
        other > length + most)
        return SIZE_MAX;
    size_t rows[3][LONGEST_SUGGESTION + 1] = {{0}};
    for (size_t i = 0; i <= length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        for (size_t j = 0; j <= other; j++) {
            row[j] = !i || !j ? i + j
                              : least(least(above[j], row[j - 1]) + 1,
                                      above[j - 1] + differ(typed[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && !differ(typed[i - 1], name[j - 2]) &&
                !differ(typed[i - 2], name[j - 1]))
                row[j] = least(row[j], rows[(i + 1) % 3][j - 2] + 1);
        }
    }
    return rows[length % 3][other] <= most ? rows[length % 3][other] : SIZE_MAX;
}

void suggestion_try(Suggestion *suggestion, const char *name) {
    size_t slips =
        strcmp(suggestion->typed, name) == 0 ? SIZE_MAX : lamstar_slips(suggestion->typed, name);
    if (slips < (*suggestion->best ? suggestion->slips : SIZE_MAX)) {
        suggestion->slips = slips;
        snprintf(suggestion->best, sizeof suggestion->best, "%s", name);
    }
}

bool error_suggest(Context *context, const Suggestion *suggestion) {
    if (*suggestion->best)
        error_append(context, "; did you mean '%s'?", suggestion->best);
    return false;
}
