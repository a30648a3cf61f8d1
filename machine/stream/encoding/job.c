/* A whole job as items. */
#include "streams/job.h"
#include "machine/stream/encoding/encoding.h"

static bool encode_term(const Job *job, Sink *sink) {
    Reading reading = job_reading(job);
    Text label = {0};
    bool begun = label_spell(job->context, reading, &job->term.constructors, &label) &&
                 put_begin(sink, label.at, job->origin, 0);
    memory_free(job->context, label.at);
    return begun && (reading == READING_VALUE ? term_encode_data(&job->term, job->strong, sink)
                                              : term_encode(&job->term, sink));
}

static bool encode_actions(const Job *job, Sink *sink) {
    unsigned rounds = 0;
    if (!put_begin(sink, job->actions.label, job->origin, 0))
        return false;
    for (size_t i = 0; i < job->actions.items.records.count; i++) {
        Item item = tape_item(&job->actions.items, i, sink->job);
        if (!context_tick(job->context, &rounds) || !sink->put(sink, &item))
            return false;
    }
    return put_end(sink);
}

lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink) {
    if (!job_has_actions(job))
        return status_of(job->context,
                         FAIL(job->context, LAMSTAR_BAD_INPUT,
                              "a program in the %s language has no form as actions; 'run' takes it",
                              job->kind == JOB_NET ? "inet" : "rho"));
    return status_of(job->context,
                     job_check_whole(job) &&
                         (job_has_term(job) ? encode_term : encode_actions)(job, sink));
}
