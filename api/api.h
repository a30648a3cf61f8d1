/* api/ has the public functions that join frontends to engines, which know nothing of each other:
 * the options, programs, terms, environments and builders. It checks what callers give it, and is
 * the only folder of the library that may include from both sides. Public functions that need only
 * one folder are in that folder. */
#ifndef API_API_H
#define API_API_H

#include "core/glossary.h"
#include "frontends/io.h"
#include "machine/engine.h"

#include <lamstar/term.h>

/* A public term is a job that has a term. */
struct lamstar_term {
    Job job;
};

/* Takes the job over, and destroys it unless it `is_sound`. Either may be the result of a failure.
 */
static inline lamstar_term *term_of_job(Job *job, bool is_sound) {
    if (!is_sound)
        lamstar_job_destroy(job);
    return is_sound ? (lamstar_term *)job : NULL;
}

/* The engine for a term that may come from another context; NULL on failure. */
const Engine *choose_for_term(const Job *job, const Settings *settings);

/* glossary.c: the job must have names. */
bool glossary_fill(Glossary *glossary, const Job *job);

/* These give a job that the caller destroys, or NULL on failure. The second follows "io". */
Job *job_converted(Context *context, const Job *program, Conversions conversions);
Job *job_with_io(Context *context, const Job *program);

#endif
