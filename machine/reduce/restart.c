/* Finds the checkpoint that a run goes on from: the later of two that fits its input and output. */
#include "machine/reduce/recovery.h"

#include <stdio.h>

/* The input cannot be read twice. So what lies between the two is kept, up to this size. */
enum { MOST_KEPT_BYTES = 64 << 20 };

static Mark mark_of(const Checkpoint *checkpoint) {
    const Record *record = checkpoint->record;
    return (Mark){record->input->items, record->input->digest, record->input_ended};
}

static void refuse(Checkpoint *checkpoint) {
    char notice[ERROR_CAPACITY];
    snprintf(notice, sizeof notice, "refused %.400s: %.500s", checkpoint->name,
             checkpoint->context->error.message);
    context_notice(checkpoint->context, notice);
    checkpoint_close(checkpoint);
}

/* Refuses the checkpoint if the input is another. `before` is NULL, or open, or closed. */
static bool read_up_to(Recovery *self, Checkpoint *checkpoint, Checkpoint *before) {
    Mark mark = mark_of(checkpoint);
    while (!self->read.ended && self->read.items < mark.items + mark.ended) {
        const Item *item = NULL;
        if (self->input && !self->input->next(self->input, &item))
            return false;
        self->read.ended = !item;
        if (item)
            mark_pass(&self->read, item);
        if (item && before && before->record && !spool_put(&self->unsaved, item))
            return false;
        if (before && self->unsaved.packer->bytes.count > MOST_KEPT_BYTES)
            checkpoint_close(before);
    }
    if (is_same_place(self->read, mark) && (!mark.ended || self->read.ended))
        return true;
    /* One that had read nothing fits any input, but the output so far is not for this one. */
    if (before && before->record && !mark_of(before).items)
        checkpoint_close(before);
    error_set(self->context, LAMSTAR_BAD_INPUT, "it is for another input");
    refuse(checkpoint);
    return true;
}

static bool choose(Recovery *self, Checkpoint found[2], size_t *choice) {
    Context *context = self->context;
    for (size_t i = 0; i < 2 && self->folder.found[i]; i++)
        if (!checkpoint_open(&found[i], &self->folder, self->folder.found[i])) {
            if (context->error.status != LAMSTAR_BAD_INPUT)
                return false;
            refuse(&found[i]);
        }
    if ((!self->input || !self->input->seek) &&
        ((found[1].record && !read_up_to(self, &found[1], NULL)) ||
         (found[0].record && !read_up_to(self, &found[0], &found[1]))))
        return false;
    for (*choice = 0; *choice < 2; ++*choice) {
        if (!found[*choice].record)
            continue;
        if (recovery_rewind(self, found[*choice].record))
            return true;
        if (context->error.status != LAMSTAR_BAD_INPUT)
            return false;
        refuse(&found[*choice]);
    }
    return FAIL(context, LAMSTAR_BAD_INPUT,
                "%s has no checkpoint to go on from; remove it to start again", self->folder.path);
}

bool recovery_choose(Recovery *recovery, Checkpoint *chosen) {
    Checkpoint found[2] = {{.context = recovery->context}, {.context = recovery->context}};
    size_t choice = 0;
    bool going = choose(recovery, found, &choice) && spool_seal(&recovery->unsaved);
    for (size_t i = 0; i < 2; i++)
        if (!going || i != choice)
            checkpoint_close(&found[i]);
    if (!going)
        return false;
    *chosen = found[choice];
    recovery->folder.current = recovery->folder.found[choice];
    if (choice == 0)
        spool_clear(&recovery->unsaved);
    if (recovery->input && recovery->input->seek) {
        recovery->read = mark_of(chosen);
        recovery->input->seek(recovery->input, &recovery->read);
    }
    return true;
}
