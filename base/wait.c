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

bool wait_to_read(Context *context, int file) {
    for (int sleep_ms = 0;;) {
        int count = poll(&(struct pollfd){.fd = file, .events = POLLIN}, 1, sleep_ms);
        bool ready = count > 0 || (count < 0 && errno != EINTR); /* the read will say why */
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
