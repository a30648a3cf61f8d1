/* One thing to evaluate. A frontend fills a job, and an engine borrows it and never changes it. It
 * is here because this is the lowest folder that knows both terms and items. */
#ifndef STREAMS_JOB_H
#define STREAMS_JOB_H

#include "core/input.h"
#include "core/net_program.h"
#include "core/rho.h"
#include "core/term.h"
#include "streams/tape.h"

#include <lamstar/program.h>

typedef enum {
    JOB_ACTIONS, /* the items that a frontend has made itself; a new job is of this kind */
    JOB_TERM,
    JOB_FUN, /* a term that also has the ρ-term that it was lowered from, and a translation to a net
              */
    JOB_NET,
    JOB_RHO
} JobKind;

/* What a program's directives have asked for. */
typedef struct {
    bool has_collect_above; /* as --collect would, which overrides it */
    uint64_t collect_above;
    bool statistics; /* as a notice, after it has run */
} Wishes;

/* The numbers of the constructors Nil and Cons, and a bit for each kind of list that the program's
 * type lets it take, and give. */
typedef struct {
    uint32_t nil, cons;
    uint8_t takes, gives;
} FunLists;

/* A definition that a result may be folded back into. It owns its parts. */
typedef struct {
    char *name;
    Term value;      /* its root is 0 if it is not to be tried */
    bool is_written; /* as a λ */
    bool is_used;    /* by the job */
} NamedTerm;

typedef struct lamstar_job {
    Sink input; /* for a frontend that makes items */
    Context *context;
    char *origin; /* "file:line"; may be NULL */
    bool begun;
    Wishes wishes;
    ARRAY(NamedTerm) names; /* only under --print named; the newest first */
    JobKind kind;
    /* A term that reads is a function, applied to a list of its input. The job owns `start`. */
    InputPlan reads;
    int writes; /* the kind of its output list, or IO_NONE */
    union {
        struct {
            Tape items;
            char *label; /* may be NULL */
            /* If it reads: puts the actions for the item with that number, which is NULL at the
             * end. The job owns the block that it is given. */
            bool (*extend)(const void *block, Sink *sink, uint64_t number, const int64_t *item);
            void *block;
        } actions;
        struct {
            Term term;
            bool strong; /* its functions are read as normal forms */
            /* Only JOB_FUN has these. The function gives a program that the caller destroys, and is
             * NULL if there are integers, which the translation lacks. */
            RhoTerm *source;
            FunLists lists;
            NetProgram *(*translate)(Context *context, const RhoTerm *source);
        };
        NetProgram *net;
        RhoTerm *rho;
    };
} Job;

/* Turns a new job into one of another kind, whose parts are then the caller's to fill. A term
 * starts empty, and a pointer as NULL. */
bool job_become(Job *job, JobKind kind);

/* Marks a job as one to evaluate, and says where it comes from. A position may have no origin. */
bool job_begin(Job *job, Position start);
/* The same for a job of actions, whose items follow through its input. */
bool job_begin_actions(Job *job, Reading reading, Position start);

static inline bool job_has_term(const Job *job) {
    return job->kind == JOB_TERM || job->kind == JOB_FUN;
}

static inline bool job_has_actions(const Job *job) {
    return job->kind == JOB_ACTIONS || job_has_term(job);
}

/* For a job that has a form as actions. */
Reading job_reading(const Job *job);

/* A job's label in a stream, but for its words. */
JobLabel job_label(const Job *job);

/* Fails if the job is a partial result, which nothing can evaluate. */
static inline bool job_check_whole(const Job *job) {
    return !job_has_term(job) || term_check_whole(&job->term, job->context);
}

/* Says which job the last error is about. */
void job_locate_error(const Job *job);

#endif
