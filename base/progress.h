/* The live line of a long run. */
#ifndef BASE_PROGRESS_H
#define BASE_PROGRESS_H

#include <lamstar/prompt.h>

typedef struct {
    lamstar_progress_fn *show; /* may be NULL */
    void *user;
    double due; /* 0 before the first look at a run */
    double since;
    uint64_t steps; /* at that time */
    bool is_shown;
} LiveLine;

/* For an engine that has no queue. */
#define NO_QUEUE UINT64_MAX

/* For between two slices of work. */
bool progress_is_due(lamstar_context *context, uint64_t steps);
void progress_show(lamstar_context *context, uint64_t steps, uint64_t pending);
/* A job has ended. */
void progress_end(lamstar_context *context);

#endif
