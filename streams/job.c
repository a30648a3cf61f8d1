#include "streams/job.h"

#include "frontends/fun/fun.h"
#include "machine/stream/encoding/encoding.h"

#include <inttypes.h>
#include <stdio.h>

static bool put(Sink *sink, const Item *item) {
    Job *job = (Job *)sink;
    if (item->kind == LAMSTAR_END)
        return !item->status ||
               FAIL(job->context, item->status, "%s", item->label ? item->label : "the job failed");
    if (item->kind != LAMSTAR_BEGIN)
        return !item->job || tape_put(&job->items, item);
    if (job->begun)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "a job can begin only once");
    job->begun = true;
    return memory_copy_string(job->context, &job->reading, item->label) &&
           memory_copy_string(job->context, &job->origin, item->origin);
}

lamstar_job *lamstar_job_new(lamstar_context *context) {
    Job *job = memory_new(context, sizeof *job);
    if (!job)
        return NULL;
    job->input = (Sink){.context = context, .put = put};
    job->context = context;
    tape_init(&job->items, context);
    if (term_init(&job->term, context))
        return job;
    lamstar_job_destroy(job);
    return NULL;
}

void lamstar_job_destroy(lamstar_job *job) {
    if (!job)
        return;
    term_destroy(&job->term);
    net_program_destroy(job->net);
    rho_term_destroy(job->rho);
    tape_clear(&job->items);
    memory_free(job->context, job->reading);
    memory_free(job->context, job->origin);
    memory_free(job->context, job);
}

lamstar_sink *lamstar_job_input(lamstar_job *job) {
    return &job->input;
}

bool job_begin(Job *job, const char *reading, Position start) {
    char origin[ERROR_CAPACITY];
    snprintf(origin, sizeof origin, "%.500s:%" PRIu64, start.origin, start.line);
    return put_begin(&job->input, reading, origin, 0);
}

void job_locate_error(const Job *job) {
    if (job->origin)
        error_locate_in(job->context, job->origin);
}

bool job_emit(const Job *job, Output *out) {
    if (!job->rho || !job->rho->flat)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "--emit needs --lang fun");
    if (job->context->options.emit == EMIT_RHO)
        return rho_print(&job->rho->tree, job->rho->root, false, out);
    NetProgram *built_in = net_program_new(job->context);
    bool written = built_in && fun_write_net(job->rho, built_in, out);
    net_program_destroy(built_in);
    return written;
}

static bool encode(const Job *job, Sink *sink) {
    if (!job_has_actions(job))
        return FAIL(job->context, LAMSTAR_BAD_INPUT,
                    "a program in the %s language has no form as actions; 'run' takes it",
                    job->net ? "inet" : "rho");
    if (!put_begin(sink, job->reading, job->origin, 0))
        return false;
    if (job->term.root)
        return is_job_of_agents(job->reading) ? term_encode_data(&job->term, job->strong, sink)
                                              : term_encode(&job->term, sink);
    unsigned rounds = 0;
    for (size_t i = 0; i < job->items.records.count; i++) {
        Item item = tape_item(&job->items, i, sink->job);
        if (!context_tick(job->context, &rounds) || !sink->put(sink, &item))
            return false;
    }
    return put_end(sink);
}

lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink) {
    return status_of(job->context, encode(job, sink));
}
