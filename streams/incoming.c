#include "streams/incoming.h"

#include "streams/wire/frame.h"

#include <inttypes.h>

static bool number_job(Incoming *self, Item *item) {
    Progress *progress = &self->progress;
    Context *context = progress->context;
    uint64_t given = item->job;
    if (!is_of_a_job(item))
        return true;
    if (item->kind != LAMSTAR_BEGIN && item->kind != LAMSTAR_END && self->latest &&
        given == self->latest_given) {
        item->job = self->latest;
        return true;
    }
    item->job = item->kind == LAMSTAR_END ? map_remove(&progress->open_jobs, given)
                                          : map_get(&progress->open_jobs, given);
    self->latest_given = given;
    self->latest = item->kind == LAMSTAR_END ? 0 : item->job;
    if (item->kind != LAMSTAR_BEGIN)
        return item->job || progress->has_joined_late ||
               FAIL(context, LAMSTAR_BAD_INPUT, "job %" PRIu64 " has not begun", given);
    if (item->job)
        return FAIL(context, LAMSTAR_BAD_INPUT, "job %" PRIu64 " has begun already", given);
    item->job = ++*self->jobs;
    return map_set(context, &progress->open_jobs, given, item->job);
}

/* Leaves the unpacker NULL if no byte is left. */
static bool choose_form(Incoming *self) {
    const char *bytes = NULL;
    size_t size = 0;
    if (!source_peek(self->progress.source, 1, &bytes, &size))
        return false;
    if (!size)
        return true;
    self->progress.actions = 0;
    self->progress.has_joined_late = false;
    self->unpacker =
        (*bytes == *FRAME_MAGIC ? frame_unpacker_new : text_unpacker_new)(&self->progress);
    return self->unpacker;
}

static void start_ending(Incoming *self) {
    self->unpacker->destroy(self->unpacker);
    self->unpacker = NULL;
    self->latest = 0;
    self->ending = true;
}

/* One who has joined late leaves out the jobs whose beginning it has missed. */
static bool unpack(Incoming *self, Item *item, Got *got) {
    Unpacker *unpacker = self->unpacker;
    do {
        if (!unpacker->next(unpacker, item, got) || (*got == GOT_ITEM && !number_job(self, item))) {
            unpacker->locate(unpacker);
            return false;
        }
    } while (*got == GOT_ITEM && !item->job && is_of_a_job(item));
    self->progress.actions += *got == GOT_ITEM && is_element(item);
    if (*got == GOT_END)
        start_ending(self);
    return true;
}

bool incoming_next(Incoming *incoming, Item *item, Got *got) {
    *got = GOT_NOTHING;
    if (!incoming->ending && ((!incoming->unpacker && !choose_form(incoming)) ||
                              (incoming->unpacker && !unpack(incoming, item, got))))
        return false;
    if (incoming->ending) {
        uint64_t job = map_drain(&incoming->progress.open_jobs, &incoming->cursor);
        *item = (Item){.kind = LAMSTAR_END, .job = job};
        *got = job ? GOT_ITEM : GOT_END;
        incoming->ending = job;
    }
    return true;
}

bool incoming_stop(Incoming *incoming) {
    if (incoming->unpacker && incoming->progress.needs_end) {
        error_set(incoming->progress.context, LAMSTAR_BAD_INPUT,
                  "the stream is cut short: it has no end");
        incoming->unpacker->locate(incoming->unpacker);
        return false;
    }
    if (incoming->unpacker)
        start_ending(incoming);
    return true;
}

void incoming_destroy(Incoming *incoming) {
    if (incoming->unpacker)
        incoming->unpacker->destroy(incoming->unpacker);
    map_destroy(incoming->progress.context, &incoming->progress.open_jobs);
}
