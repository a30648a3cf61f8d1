/* A file that a program names. */
#ifndef FRONTENDS_SYNTAX_LOAD_H
#define FRONTENDS_SYNTAX_LOAD_H

#include "base/text.h"

typedef struct {
    Text path, text;
} Loaded;

/* A relative path is tried beside the file that names it, and then in the working directory.
 * `depth` is how many loads that file is in. The caller frees both texts even if this fails. */
bool load_file(Context *context, const char *name, Position named_at, unsigned depth, Loaded *file);

#endif
