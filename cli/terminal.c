/* Results go to stdout, and all else to stderr. */
#include "cli.h"

#include <errno.h>
#include <stdarg.h>
#include <string.h>

bool write_to_file(void *file, const char *text, size_t size) {
    return fwrite(text, 1, size, file) == size;
}

bool flush_results(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    if (errno != EINTR)
        complain("cannot write to standard output: %s", strerror(errno));
    return false;
}

void complain(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("lamstar: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

lamstar_status report(const lamstar_context *context, lamstar_status status) {
    if (status != LAMSTAR_OK && status != LAMSTAR_INTERRUPTED && !ferror(stdout))
        complain("%s", lamstar_error_message(context));
    return status;
}
