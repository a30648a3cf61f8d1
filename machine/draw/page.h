/* The page that steps through a run. */
#ifndef MACHINE_DRAW_PAGE_H
#define MACHINE_DRAW_PAGE_H

#include "streams/job.h"

typedef struct {
    const char *frames;   /* in JSON */
    const char *pictures; /* as Graphviz writes SVG: one for each frame, or one for all */
    bool has_one_picture;
    const Job *job; /* may be NULL */
} PageParts;

bool page_make(Context *context, PageParts parts, Text *html);

#endif
