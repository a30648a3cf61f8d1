/* Results go to stdout, and all else to stderr. */
#include "cli.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool has_live_line;
static bool is_in_mid_line; /* a result on the terminal, which the live line would overwrite */

static bool is_capable_terminal(FILE *file) {
    const char *kind = getenv("TERM");
    return isatty(fileno(file)) && kind && strcmp(kind, "dumb") != 0;
}

bool has_colour(FILE *file) {
    const char *refusal = getenv("NO_COLOR");
    return is_capable_terminal(file) && !(refusal && *refusal);
}

static const char *in_colour(const char *escape) {
    return has_colour(stderr) ? escape : "";
}

static void clear_live_line(void) {
    if (has_live_line)
        fputs("\r\033[K", stderr);
    has_live_line = false;
}

/* A job in the background keeps quiet. A line that wrapped could not be cleared. */
static void show_progress(void *user, const char *line) {
    struct winsize size = {0};
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    (void)user;
    if (!line || is_in_mid_line || (foreground > 0 && foreground != getpgrp())) {
        clear_live_line();
        return;
    }
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    fprintf(stderr, "\r%s%.*s%s\033[K\r", in_colour("\033[2m"), size.ws_col ? size.ws_col - 1 : 79,
            line, in_colour("\033[0m"));
    has_live_line = true;
}

void watch_progress(lamstar_context *context) {
    lamstar_set_progress(context, is_capable_terminal(stderr) ? show_progress : NULL, NULL);
}

/* Before a wait, look whether anyone still reads: there may be no further write to find that out.
 */
bool write_to_file(void *file, const char *text, size_t size) {
    static int shares_terminal = -1;
    shares_terminal = shares_terminal < 0 ? isatty(STDOUT_FILENO) : shares_terminal;
    if (size && (shares_terminal || file == stderr)) {
        clear_live_line();
        is_in_mid_line = text[size - 1] != '\n';
    }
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

void print_stats(lamstar_context *context, const char *form) {
    lamstar_stats_print(context,
                        strcmp(form, "json") == 0 ? LAMSTAR_STATS_JSON : LAMSTAR_STATS_TEXT,
                        write_to_file, stderr);
}

/* One write, so that the messages of a pipeline do not mix. */
static void tell(const char *colour, const char *message, const char *excerpt) {
    clear_live_line();
    fprintf(stderr, "%slamstar:%s %s\n%s", in_colour(colour), in_colour("\033[0m"), message,
            excerpt);
}

#define RED "\033[1;31m"
#define BOLD "\033[1m"

void complain(const char *format, ...) {
    char message[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    tell(RED, message, "");
}

lamstar_status report(lamstar_context *context, lamstar_status status) {
    if (status != LAMSTAR_OK && status <= LAMSTAR_LIMIT)
        tell(RED, lamstar_error_message(context), lamstar_error_excerpt(context));
    return status;
}

void report_job(void *arguments, lamstar_status status, const char *message) {
    Arguments *self = arguments;
    bool is_last_error = message == lamstar_error_message(self->context);
    tell(status ? RED : BOLD, message, is_last_error ? lamstar_error_excerpt(self->context) : "");
    if (!self->job_failure)
        self->job_failure = status;
}
