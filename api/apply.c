/* A function, applied to each result of a stream. The results may overlap, and so do the new jobs.
 */
#include "api/api.h"
#include "machine/stream/encoding/argument.h"

typedef struct {
    Argument argument;
    uint64_t job; /* in the sink; 0 until it has begun */
} Application;

/* As a sink, it passes items on, and notes whether the failure of one was the real sink's. */
typedef struct {
    Sink outlet;
    Sink *sink;
    bool is_broken;
    const Job *function;
    Map open; /* applications, by the job of their result */
} Applier;

static bool pass_on(Sink *outlet, const Item *item) {
    Applier *self = (Applier *)outlet;
    self->is_broken |= !self->sink->put(self->sink, item);
    return !self->is_broken;
}

static void drop(Applier *self, Application *application) {
    argument_destroy(&application->argument);
    memory_free(self->outlet.context, application);
}

/* The output list of another program is converted as input would be. */
static bool begin(Applier *self, Application *application, const Item *item) {
    Context *context = self->outlet.context;
    Job *function = job_converted(
        context, self->function,
        (Conversions){label_read(item->label).io, .output = context->settings.input.io});
    bool has_begun =
        function && argument_begin(&application->argument, function,
                                   &self->function->term.constructors, item, &self->outlet);
    application->job = self->outlet.job;
    lamstar_job_destroy(function);
    return has_begun;
}

/* A result that is of no use fails its own job, and the others go on. */
static bool fail_job(Applier *self) {
    Context *context = self->outlet.context;
    if (self->is_broken || context->error.status > LAMSTAR_LIMIT)
        return false;
    job_locate_error(self->function);
    return !lamstar_put_failure(&self->outlet) && error_report(context);
}

static bool go_on(Applier *self, Application *application, const Item *item, bool *has_ended) {
    *has_ended = true;
    if (item->kind == LAMSTAR_END && item->status == SUSPENDED)
        return put_outcome(&self->outlet, LAMSTAR_LIMIT,
                           "the job that makes its argument was suspended");
    if (item->kind == LAMSTAR_END && item->status)
        return put_outcome(&self->outlet, item->status, item->label);
    bool is_whole = false;
    if (!(item->kind == LAMSTAR_BEGIN ? begin(self, application, item)
                                      : argument_put(&application->argument, item, &is_whole)))
        return fail_job(self);
    *has_ended = is_whole;
    return !is_whole || put_end(&self->outlet);
}

static bool take(Applier *self, const Item *item) {
    Context *context = self->outlet.context;
    if (item->kind == LAMSTAR_LAST_JOB)
        return pass_on(&self->outlet, item);
    Application *application = map_get_pointer(&self->open, item->job);
    if (item->kind == LAMSTAR_BEGIN &&
        (!(application = memory_new(context, sizeof *application)) ||
         !map_set(context, &self->open, item->job, (uintptr_t)application))) {
        memory_free(context, application);
        return false;
    }
    if (!application)
        return true;
    bool has_ended = false;
    self->outlet.job = application->job;
    bool going = go_on(self, application, item, &has_ended);
    if (has_ended) {
        map_remove(&self->open, item->job);
        drop(self, application);
    }
    return going;
}

lamstar_status lamstar_job_apply(const lamstar_job *function, lamstar_stream *results,
                                 lamstar_sink *sink) {
    Context *context = sink->context;
    Applier self = {{context, pass_on, .jobs_begun = sink->jobs_begun}, sink, .function = function};
    Job *trial =
        job_converted(context, function, (Conversions){.output = context->settings.input.io});
    const Item *item = NULL;
    bool going = trial;
    lamstar_job_destroy(trial);
    while (going && (going = results->next(results, &item)) && item)
        going = take(&self, item);
    for (size_t cursor = 0; self.open.count;)
        drop(&self, map_drain_pointer(&self.open, &cursor));
    map_destroy(context, &self.open);
    sink->jobs_begun = self.outlet.jobs_begun;
    return status_of(context, going);
}
