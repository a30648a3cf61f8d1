/* The latest texts that have been read, so that an error can show its line.
 *
 * They are only a courtesy. So they do not count against the limit on memory, and one that is too
 * large, or finds no room, is not kept. */
#ifndef BASE_EXCERPT_H
#define BASE_EXCERPT_H

#include "base/context.h"

/* A text that goes on from the latest, as its next line does, takes the place of that. */
void excerpts_keep(Context *context, Position start, const char *text, size_t size);
/* The latest text of a job's origin, which is "name:line"; or else that origin. */
const char *excerpts_find(const Context *context, const char *origin);
void excerpts_destroy(Context *context);

#endif
