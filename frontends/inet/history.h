/* The session of a language that reads its earlier texts again for each new one. Each job then owns
 * all that it needs, and a bad text leaves nothing behind. */
#ifndef FRONTENDS_INET_HISTORY_H
#define FRONTENDS_INET_HISTORY_H

#include "base/memory.h"

typedef struct {
    char *text, *origin;
    uint64_t line;
    bool has_failed; /* as it ran */
} PastText;

typedef struct {
    Context *context;
    ARRAY(PastText) texts;
} History;

void history_destroy(History *history);
bool history_add(History *history, const char *text, Position start);

static inline Position past_start(const PastText *past) {
    return (Position){past->origin, past->line, 1};
}

#endif
