#include "base/thread.h"

#include <sched.h>
#include <signal.h>
#include <time.h>

/* Linux starts a thread on its creator's core, and may leave the two there for milliseconds. */
static void move_to_another_core(pthread_t thread) {
#ifdef __linux__
    cpu_set_t allowed;
    int own = sched_getcpu();
    if (own < 0 || pthread_getaffinity_np(thread, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR((size_t)own, &others);
    if (CPU_COUNT(&others) && pthread_setaffinity_np(thread, sizeof others, &others) == 0)
        pthread_setaffinity_np(thread, sizeof allowed, &allowed);
#else
    (void)thread;
#endif
}

bool thread_start(pthread_t *thread, void *(*work)(void *), void *argument) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(thread, NULL, work, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (started)
        move_to_another_core(*thread);
    return started;
}

void condition_init(pthread_cond_t *condition) {
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double end) {
    struct timespec deadline = {.tv_sec = (time_t)end,
                                .tv_nsec = (long)((end - (double)(time_t)end) * 1e9)};
    pthread_cond_timedwait(condition, lock, &deadline); // NOLINT: the caller's loop tests again
}
