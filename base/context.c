#include "base/context.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const char *lamstar_version(void) {
    return LAMSTAR_VERSION;
}

lamstar_context *lamstar_context_new(void) {
    Context *context = calloc(1, sizeof *context);
    if (context) {
        context->options = options_default();
        context->created = clock_seconds();
        atomic_init(&context->interrupted, false);
    }
    return context;
}

void lamstar_context_destroy(lamstar_context *context) {
    free(context);
}

void lamstar_set_trace(lamstar_context *context, lamstar_write_fn *write, void *user) {
    context->trace = write;
    context->trace_user = user;
}

void lamstar_interrupt(lamstar_context *context) {
    atomic_store(&context->interrupted, true);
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
    context->error.located = false;
}

void error_locate(Context *context, Position position) {
    Error *error = &context->error;
    if (error->located || error->status == LAMSTAR_INTERRUPTED)
        return;
    char reason[ERROR_CAPACITY];
    memcpy(reason, error->message, sizeof reason);
    if (position.column)
        error_set(context, error->status, "%.500s:%" PRIu64 ":%" PRIu64 ": %s", position.origin,
                  position.line, position.column, reason);
    else
        error_set(context, error->status, "%.500s:%" PRIu64 ": %s", position.origin, position.line,
                  reason);
    error->located = true;
}

double clock_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

bool context_poll(Context *context) {
    if (atomic_load_explicit(&context->interrupted, memory_order_relaxed)) {
        atomic_store(&context->interrupted, false);
        return FAIL(context, LAMSTAR_INTERRUPTED, "interrupted");
    }
    if (context->deadline > 0 && clock_seconds() > context->deadline)
        return FAIL(context, LAMSTAR_LIMIT, "no result after %g s; raise --timeout",
                    context->options.timeout);
    return true;
}
