/* Threads of the library's own. */
#ifndef BASE_THREAD_H
#define BASE_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* The thread takes no signals, which are for the caller's. */
bool thread_start(pthread_t *thread, void *(*work)(void *), void *argument);

/* One round of a loop that waits for another thread. */
static inline void spin_pause(void) {
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#endif
}

/* A condition whose waits are measured on the clock that does not jump. */
void condition_init(pthread_cond_t *condition);
/* It may return before `end`, which is a time as clock_seconds gives it. */
void condition_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double end);

#endif
