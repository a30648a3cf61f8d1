/* The name that a mistyped word was probably meant to be. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include "base/context.h"

enum { LONGEST_SUGGESTION = 64 };

/* It starts zeroed but for `typed`. */
typedef struct {
    const char *typed;
    size_t slips;
    char best[LONGEST_SUGGESTION + 1]; /* empty if no name has been near */
} Suggestion;

void suggestion_try(Suggestion *suggestion, const char *name);
/* Adds the best name, if there is one, to the last error. It returns false. */
bool error_suggest(Context *context, const Suggestion *suggestion);

#endif
