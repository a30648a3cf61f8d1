/* Results go to stdout, and all else to stderr. */
#include "cli.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <string.h>

/* Before a wait, look whether anyone still reads: there may be no further write to find that out.
 */
bool write_to_file(void *file, const char *text, size_t size) {
    if (size)
        return fwrite(text, 1, size, file) == size;
    struct pollfd state = {.fd = fileno(file)};
    if (fflush(file) != 0)
        return false;
    bool closed = poll(&state, 1, 0) > 0 && (state.revents & POLLERR);
    errno = EPIPE;
    return !closed;
}

bool write_and_flush(void *file, const char *text, size_t size) {
    return write_to_file(file, text, size) && fflush(file) == 0;
}

lamstar_status flush_results(void) {
    if (fflush(stdout) == 0)
        return LAMSTAR_OK;
    if (errno == EPIPE || errno == EINTR)
        return errno == EPIPE ? LAMSTAR_CLOSED : LAMSTAR_INTERRUPTED;
    complain("cannot write to standard output: %s", strerror(errno));
    return LAMSTAR_FAILED;
}

/* One write, so that the messages of a pipeline do not mix. */
void complain(const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fprintf(stderr, "lamstar: %s\n", message);
}

lamstar_status report(const lamstar_context *context, lamstar_status status) {
    if (status != LAMSTAR_OK && status <= LAMSTAR_LIMIT)
        complain("%s", lamstar_error_message(context));
    return status;
}

void report_job(void *arguments, lamstar_status status, const char *message) {
    Arguments *self = arguments;
    complain("%s", message);
    if (!self->job_failure)
        self->job_failure = status;
}
