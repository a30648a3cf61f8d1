/* One thing to evaluate: a core term, a program of nets, a ρ-term, or else the items that a
 * frontend has made itself. A program in the fun language is both a core term and a ρ-term. */
#ifndef STREAMS_JOB_H
#define STREAMS_JOB_H

#include "core/term.h"
#include "streams/tape.h"

#include <lamstar/program.h>

typedef struct lamstar_job {
    Sink input; /* for a frontend that makes items */
    Context *context;
    char *reading;
    char *origin; /* "file:line"; may be NULL */
    Term term;    /* whose root is 0 if there is none */
    struct NetProgram *net;
    struct RhoTerm *rho;
    Tape items;
    bool begun;
    bool strong;            /* a value's functions print as normal forms */
    bool has_collect_above; /* the program has chosen as --collect would, which overrides it */
    uint64_t collect_above;
    bool wants_statistics; /* as a notice, after it has run */
} Job;

/* Says how to read the job's result, and where the job comes from. */
bool job_begin(Job *job, const char *reading, Position start);

/* Whether it has a form as actions. */
static inline bool job_has_actions(const Job *job) {
    return job->term.root || !(job->net || job->rho);
}

/* Writes the stage of a program in the fun language that --emit names. */
bool job_emit(const Job *job, Output *out);

/* Says which job the last error is about. */
void job_locate_error(const Job *job);

#endif
