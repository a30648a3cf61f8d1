#include "base/context.h"

#include "base/excerpt.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define WATCH_SECONDS 0.02

const char *lamstar_version(void) {
    return LAMSTAR_VERSION;
}

static Context *context_new(uint64_t max_memory) {
    Context *context = calloc(1, sizeof *context);
    if (context) {
        context->settings = settings_default(max_memory);
        context->account = context;
        context->job_memory_base = NO_JOB_AT_WORK;
        context->created = clock_seconds();
        atomic_init(&context->interrupted, false);
        atomic_init(&context->save_request, SAVE_NOT_ASKED);
    }
    return context;
}

lamstar_context *lamstar_context_new(void) {
    return context_new(default_memory());
}

Context *context_new_sharing(Context *parent) {
    Context *context = context_new(parent->settings.limits.max_memory);
    if (context)
        context->account = parent->account;
    return context;
}

void lamstar_context_destroy(lamstar_context *context) {
    if (context && context->network)
        context->leave_network(context);
    if (context && context->idle_client)
        context->close_client(context->idle_client);
    if (context && context->primitives)
        context->free_primitives(context);
    if (context) {
        excerpts_destroy(context);
        settings_free_kept(context);
    }
    free(context);
}

void lamstar_set_trace(lamstar_context *context, lamstar_write_fn *write, void *user) {
    context->settings.engine.trace = write;
    context->settings.engine.trace_user = user;
}

void lamstar_interrupt(lamstar_context *context) {
    atomic_store(&context->interrupted, true);
}

void lamstar_clear_interruption(lamstar_context *context) {
    atomic_store(&context->interrupted, false);
}

const char *lamstar_error_message(const lamstar_context *context) {
    return context->error.message;
}

lamstar_status lamstar_error_status(const lamstar_context *context) {
    return context->error.status;
}

void error_set(Context *context, lamstar_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->error.message, ERROR_CAPACITY, format, arguments);
    va_end(arguments);
    context->error.status = status;
    context->error.located = context->error.wants_more = false;
}

void error_append(Context *context, const char *format, ...) {
    size_t used = strlen(context->error.message);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context->error.message + used, ERROR_CAPACITY - used, format, arguments);
    va_end(arguments);
}

bool error_want_more(Context *context) {
    context->error.wants_more = true;
    return false;
}

bool lamstar_error_wants_more(const lamstar_context *context) {
    return context->error.wants_more;
}

void error_locate_in(Context *context, const char *place) {
    Error *error = &context->error;
    if (error->located || error->status > LAMSTAR_LIMIT)
        return;
    Error reason = *error;
    error_set(context, error->status, "%s: %s", place, reason.message);
    error->located = true;
    error->wants_more = reason.wants_more;
}

void error_locate(Context *context, Position position) {
    char place[ERROR_CAPACITY];
    if (!position.origin)
        return;
    int size = snprintf(place, sizeof place, "%.500s:%" PRIu64, position.origin, position.line);
    if (position.column)
        snprintf(place + size, sizeof place - (size_t)size, ":%" PRIu64, position.column);
    error_locate_in(context, place);
}

void error_locate_job(Context *context, const char *origin, uint64_t job) {
    char place[32];
    snprintf(place, sizeof place, "job %" PRIu64, job);
    error_locate_in(context, origin ? origin : place);
}

void lamstar_set_reporter(lamstar_context *context, lamstar_report_fn *report, void *user) {
    context->report = report;
    context->report_user = user;
}

bool error_report(Context *context) {
    if (context->report)
        context->report(context->report_user, context->error.status, context->error.message);
    return context->report;
}

void context_notice(Context *context, const char *message) {
    if (context->report)
        context->report(context->report_user, LAMSTAR_OK, message);
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void lamstar_set_watch(lamstar_context *context, lamstar_watch_fn *watch, void *user) {
    context->watch = watch;
    context->watch_user = user;
    context->watch_due = clock_seconds() + WATCH_SECONDS;
}

void context_set_timeout(Context *context, double seconds) {
    context->timeout = seconds;
    context->deadline = seconds > 0 ? clock_seconds() + seconds : 0;
}

bool context_poll(Context *context) {
    if (context->watch && clock_seconds() > context->watch_due) {
        context->watch(context->watch_user);
        context->watch_due = clock_seconds() + WATCH_SECONDS;
    }
    if (atomic_load_explicit(&context->interrupted, memory_order_relaxed)) {
        atomic_store(&context->interrupted, false);
        return FAIL(context, LAMSTAR_INTERRUPTED, "interrupted");
    }
    return context->deadline <= 0 || clock_seconds() <= context->deadline ||
           fail_out_of_time(context, context->timeout);
}

bool fail_out_of_steps(Context *context, uint64_t max_steps) {
    return FAIL(context, LAMSTAR_LIMIT, "no result after %" PRIu64 " steps; raise --max-steps",
                max_steps);
}

bool fail_out_of_time(Context *context, double timeout) {
    return FAIL(context, LAMSTAR_LIMIT, "no result after %g s; raise --timeout", timeout);
}
