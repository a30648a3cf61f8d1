#include "streams/job.h"

#include <inttypes.h>
#include <stdio.h>

static bool put(Sink *sink, const Item *item) {
    Job *job = (Job *)sink;
    if (item->kind == LAMSTAR_END)
        return !item->status ||
               FAIL(job->context, item->status, "%s", item->label ? item->label : "the job failed");
    if (item->kind != LAMSTAR_BEGIN)
        return !item->job || job->kind != JOB_ACTIONS || tape_put(&job->actions.items, item);
    if (job->begun)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "a job can begin only once");
    job->begun = true;
    return (job->kind != JOB_ACTIONS ||
            memory_copy_string(job->context, &job->actions.label, item->label)) &&
           memory_copy_string(job->context, &job->origin, item->origin);
}

lamstar_job *lamstar_job_new(lamstar_context *context) {
    Job *job = memory_new(context, sizeof *job);
    if (job) {
        job->input = (Sink){.context = context, .put = put};
        job->context = context;
        tape_init(&job->actions.items, context);
    }
    return job;
}

bool job_become(Job *job, JobKind kind) {
    *job = (Job){job->input, job->context, .kind = kind, .term = {0}};
    return !job_has_term(job) || term_init(&job->term, job->context);
}

void lamstar_job_destroy(lamstar_job *job) {
    if (!job)
        return;
    switch (job->kind) {
    case JOB_ACTIONS:
        tape_clear(&job->actions.items);
        MEMORY_FREE_ALL(job->context, job->actions.label, job->actions.block);
        break;
    case JOB_TERM:
    case JOB_FUN:
        term_destroy(&job->term);
        rho_term_destroy(job->source);
        break;
    case JOB_NET:
        net_program_destroy(job->net);
        break;
    case JOB_RHO:
        rho_term_destroy(job->rho);
    }
    for (size_t i = 0; i < job->names.count; i++) {
        memory_free(job->context, job->names.at[i].name);
        term_destroy(&job->names.at[i].value);
    }
    MEMORY_FREE_ALL(job->context, job->names.at, job->reads.start.at, job->origin, job);
}

lamstar_sink *lamstar_job_input(lamstar_job *job) {
    return &job->input;
}

bool job_begin_actions(Job *job, Reading reading, Position start) {
    char origin[ERROR_CAPACITY];
    if (start.origin)
        snprintf(origin, sizeof origin, "%.500s:%" PRIu64, start.origin, start.line);
    return put_begin(&job->input, reading_name(reading), start.origin ? origin : NULL, 0);
}

bool job_begin(Job *job, Position start) {
    return job_begin_actions(job, READING_TERM, start); /* only a job of actions keeps a label */
}

Reading job_reading(const Job *job) {
    if (job->kind == JOB_ACTIONS)
        return reading_of(job->actions.label);
    return job->strong && !job->term.has_data ? READING_TERM : READING_VALUE;
}

JobLabel job_label(const Job *job) {
    if (job->kind == JOB_ACTIONS)
        return label_read(job->actions.label);
    return (JobLabel){job_reading(job), job->reads.kind, job->writes, .place = LIST_START};
}

void job_locate_error(const Job *job) {
    if (job->origin)
        error_locate_in(job->context, job->origin);
}
