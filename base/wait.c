#include "base/wait.h"

#include <errno.h>
#include <poll.h>

#define CHORE_SECONDS 0.01
#define GRACE_SECONDS 1.0

void chore_add(Context *context, Chore *chore) {
    chore->next = context->chores;
    context->chores = chore;
}

void chore_remove(Context *context, Chore *chore) {
    for (Chore **link = &context->chores; *link; link = &(*link)->next) {
        if (*link == chore) {
            *link = chore->next;
            return;
        }
    }
}

bool chores_do(Context *context, bool ready, int *sleep_ms) {
    bool more = false;
    if (!context_poll(context))
        return false;
    if (!ready || clock_seconds() > context->chores_done + CHORE_SECONDS) {
        for (Chore *chore = context->chores; chore; chore = chore->next)
            if (!chore->work(chore->self, &more))
                return false;
        context->chores_done = clock_seconds();
    }
    *sleep_ms = more ? 0 : LONGEST_WAIT_MS;
    return true;
}

size_t chores_wake_files(const Context *context, int files[MOST_WAKE_FILES]) {
    size_t count = 0;
    for (const Chore *chore = context->chores; chore && count < MOST_WAKE_FILES;
         chore = chore->next)
        if (chore->wake_file)
            files[count++] = chore->wake_file;
    return count;
}

bool wait_to_read(Context *context, int file) {
    for (int sleep_ms = 0;;) {
        int wakers[MOST_WAKE_FILES];
        struct pollfd files[1 + MOST_WAKE_FILES] = {{.fd = file, .events = POLLIN}};
        size_t count = chores_wake_files(context, wakers);
        for (size_t i = 0; i < count; i++)
            files[i + 1] = (struct pollfd){.fd = wakers[i], .events = POLLIN};
        bool ready = poll(files, 1 + count, sleep_ms) < 0
                         ? errno != EINTR /* the read will say why */
                         : files[0].revents != 0;
        if (!chores_do(context, ready, &sleep_ms))
            return false;
        if (ready)
            return true;
    }
}

bool is_save_waiting(Context *context) {
    return !context->saving && atomic_load(&context->save_request) == SAVE_AND_STOP;
}

bool may_wait_to_write(Context *context, double since) {
    if (context->giving_up && clock_seconds() > since + GRACE_SECONDS)
        return fail_unsent(context);
    if (context->network && !context->halted && clock_seconds() > since + GRACE_SECONDS &&
        !context->has_all_units(context))
        return false;
    return context_poll(context);
}

bool fail_unsent(Context *context) {
    return FAIL(context, LAMSTAR_FAILED, "the reader has not taken the last of the output");
}
