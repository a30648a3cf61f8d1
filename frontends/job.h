/* One thing to evaluate. */
#ifndef FRONTENDS_JOB_H
#define FRONTENDS_JOB_H

#include "frontends/term.h"

#include <lamstar/program.h>

typedef struct lamstar_job {
    Context *context;
    Term term;
    char *origin;
    uint64_t line;
} Job;

Job *job_new(Context *context, Position start);

/* Says which job the last error is about. */
void job_locate_error(const Job *job);

#endif
