#include "frontends/job.h"

#include "frontends/encode.h"

Job *job_new(Context *context, Position start) {
    Job *job = memory_new(context, sizeof *job);
    if (!job)
        return NULL;
    job->context = context;
    job->line = start.line;
    if (term_init(&job->term, context))
        job->origin = memory_copy_string(context, start.origin);
    if (job->origin)
        return job;
    lamstar_job_destroy(job);
    return NULL;
}

void lamstar_job_destroy(lamstar_job *job) {
    if (!job)
        return;
    term_destroy(&job->term);
    memory_free(job->context, job->origin);
    memory_free(job->context, job);
}

void job_locate_error(const Job *job) {
    error_locate(job->context, (Position){job->origin, job->line, 0});
}

lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink) {
    return status_of(job->context, term_encode(&job->term, sink));
}
