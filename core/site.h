/* Where a part of a program was written. */
#ifndef CORE_SITE_H
#define CORE_SITE_H

#include "base/symbols.h"

/* A position in one of a job's source files, which are numbered from 0. A part that a caller has
 * built is in no file, and has the line 0. */
typedef struct {
    uint32_t file, line, column;
} Site;

static inline Position site_position(const Symbols *files, Site site) {
    return (Position){site.line ? symbols_spelling(files, site.file) : NULL, site.line,
                      site.column};
}

#endif
