/* One thing to evaluate: a core term, or else the items that a frontend has made itself. */
#ifndef FRONTENDS_JOB_H
#define FRONTENDS_JOB_H

#include "frontends/term.h"
#include "streams/tape.h"

#include <lamstar/program.h>

typedef struct lamstar_job {
    Sink input; /* for a frontend that makes items */
    Context *context;
    char *reading;
    char *origin; /* "file:line"; may be NULL */
    Term term;    /* whose root is 0 if there is none */
    Tape items;
    bool begun;
    bool strong;            /* a value's functions print as normal forms */
    bool has_collect_above; /* the program has chosen as --collect would, which overrides it */
    uint64_t collect_above;
    bool wants_statistics; /* as a notice, after it has run */
} Job;

/* Says how to read the job's result, and where the job comes from. */
bool job_begin(Job *job, const char *reading, Position start);

/* Says which job the last error is about. */
void job_locate_error(const Job *job);

#endif
