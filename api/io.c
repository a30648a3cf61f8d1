/* Programs that read and write. */
#include "frontends/io.h"
#include "api/api.h"
#include "core/device.h"
#include "machine/run.h"
#include "machine/stream/encoding/encoding.h"

void lamstar_set_input(lamstar_context *context, lamstar_input_fn *read, void *user) {
    context->settings.input.read = read;
    context->settings.input.read_user = user;
}

Job *job_converted(Context *context, const Job *program, Conversions conversions) {
    Job *job = lamstar_job_new(context);
    if (!job || io_convert(job, program, conversions))
        return job;
    lamstar_job_destroy(job);
    return NULL;
}

Job *job_with_io(Context *context, const Job *program) {
    int kind = context->settings.input.io;
    return job_converted(context, program, (Conversions){kind, kind, .reads = true});
}

lamstar_status lamstar_job_encode(const lamstar_job *job, lamstar_sink *sink) {
    Context *context = job->context;
    int levels = levels_to_encode(&context->settings);
    if (!context->settings.input.io)
        return status_of(context, job_encode(job, levels, sink));
    Job *converted = job_with_io(context, job);
    bool encoded = converted && job_encode(converted, levels, sink);
    lamstar_job_destroy(converted);
    return status_of(context, encoded);
}

typedef struct lamstar_filter {
    Context *context;
    Job *job;
    Run run;
    Device device;
    size_t events_read;
    Error failure; /* which counts only once the items before it have been taken */
} Filter;

static bool start(Filter *self) {
    Settings settings = self->context->settings;
    settings.output.print = PRINT_TERM;
    const Engine *engine = choose_for_term(self->job, &settings);
    self->device = (Device){self->job->writes, .place = LIST_START};
    return engine && run_begin(&self->run, engine, self->job, &settings);
}

lamstar_filter *lamstar_filter_new(lamstar_context *context, const lamstar_job *job) {
    if (!context->settings.input.io) {
        error_set(context, LAMSTAR_BAD_INPUT, "a filter needs the option \"io\"");
        return NULL;
    }
    Filter *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->context = context;
    if ((self->job = job_with_io(context, job)) && start(self))
        return self;
    lamstar_filter_destroy(self);
    return NULL;
}

void lamstar_filter_destroy(lamstar_filter *filter) {
    if (!filter)
        return;
    if (filter->run.engine)
        run_end(&filter->run);
    lamstar_job_destroy(filter->job);
    memory_free(filter->context, filter);
}

static bool find_item(Filter *self, int64_t *item, bool *found) {
    Context *context = self->context;
    Run *run = &self->run;
    while (device_next(&self->device, &run->result, &self->events_read, item, found)) {
        if (*found)
            return true;
        if ((run->needs_input || run->is_done || self->failure.status) &&
            !device_check(&self->device, context))
            break;
        if (self->failure.status)
            context->error = self->failure;
        if (self->failure.status || run->is_done)
            return !self->failure.status;
        result_drop(&run->result, self->events_read);
        self->events_read = 0;
        if (!run_advance(run))
            self->failure = context->error;
    }
    return false;
}

lamstar_status lamstar_filter_next(lamstar_filter *filter, int64_t *item, bool *found) {
    Context *context = filter->context;
    context_set_timeout(context, filter->run.settings.limits.timeout);
    bool going = find_item(filter, item, found);
    context_set_timeout(context, 0);
    if (!going)
        job_locate_error(filter->job);
    return status_of(context, going);
}
