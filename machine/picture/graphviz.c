#include "machine/picture/graphviz.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { NAP_MICROSECONDS = 2000 };

static bool cannot(Context *context, int reason) {
    return FAIL(context, reason == ENOMEM ? LAMSTAR_LIMIT : LAMSTAR_FAILED,
                "cannot run Graphviz's dot: %s; %s", strerror(reason),
                reason == ENOENT ? "install graphviz, or use --format dot"
                                 : "--format dot does without it");
}

static bool start(Context *context, const int files[2], pid_t *child) {
    char *words[] = {(char[]){"dot"}, (char[]){"-q"}, (char[]){"-Tsvg"}, NULL};
    posix_spawn_file_actions_t actions;
    int reason = posix_spawn_file_actions_init(&actions);
    if (reason)
        return cannot(context, reason);
    for (int i = STDIN_FILENO; !reason && i <= STDOUT_FILENO; i++)
        reason = posix_spawn_file_actions_adddup2(&actions, files[i], i);
    reason = reason ? reason : posix_spawnp(child, *words, &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return !reason || cannot(context, reason);
}

static bool await(Context *context, pid_t child) {
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (!context_poll(context)) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
            return false;
        }
        usleep(NAP_MICROSECONDS);
    }
    return context_poll(context) &&
           (status == 0 || FAIL(context, LAMSTAR_FAILED,
                                "Graphviz's dot has failed; --format dot does without it"));
}

static bool read_all(Context *context, int file, Text *text) {
    char bytes[OUTPUT_CAPACITY];
    ssize_t size = 0;
    for (off_t at = 0; (size = pread(file, bytes, sizeof bytes, at)) > 0; at += size)
        if (!text_append(context, text, bytes, (size_t)size))
            return false;
    return size == 0 || cannot(context, errno);
}

/* Files in memory never fill up as pipes would, so neither side waits for the other. */
bool graphviz_lay_out(Context *context, const Text *graphs, Text *svg) {
    int files[] = {memfd_create("graphs", MFD_CLOEXEC), memfd_create("svg", MFD_CLOEXEC)};
    pid_t child = 0;
    errno = files[0] < 0 || files[1] < 0 ? errno : EFBIG; /* which is why a write would be short */
    bool done = ((files[0] >= 0 && files[1] >= 0 &&
                  pwrite(files[0], graphs->at, graphs->count, 0) == (ssize_t)graphs->count) ||
                 cannot(context, errno)) &&
                start(context, files, &child) && await(context, child) &&
                text_append(context, svg, "", 0) && read_all(context, files[1], svg);
    for (size_t i = 0; i < COUNT_OF(files); i++)
        if (files[i] >= 0)
            close(files[i]);
    return done;
}
