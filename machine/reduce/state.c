/* A reducer's saved state is a stream: the mark in its input, if that had not ended, and then each
 * unfinished job. A job whose own input had not ended is suspended, for the input to go on with. */
#include "base/random.h"
#include "machine/reduce/reducer.h"
#include "streams/transport/transport.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void digest(InputMark *mark, uint64_t number) {
    mark->digest = hash_mix(mark->digest + number + 1);
}

/* Saved states depend on this digest, so it cannot change. */
void mark_item(InputMark *mark, const Item *item, bool with_digest) {
    mark->items++;
    if (!with_digest)
        return;
    digest(mark, item->job * 16 + item->kind);
    digest(mark, item->target.node);
    digest(mark, side_key(item->source));
    for (size_t i = 0; i < item->weight.length; i++) {
        Letter letter = item->weight.letters[i];
        digest(mark, ((uint64_t)letter.name << 32 | letter.lift) ^ hash_mix(letter.level));
    }
}

bool skip_to_mark(Context *context, Stream *input, InputMark mark) {
    if (!input)
        return FAIL(context, LAMSTAR_BAD_INPUT, "the state needs its input again, from the start");
    InputMark read = {0};
    for (const Item *item = NULL; read.items < mark.items; mark_item(&read, item, true)) {
        if (!input->next(input, &item)) {
            context->error.located = false;
            error_locate_in(context, "the state needs its input again, from the start");
            return false;
        }
        if (!item)
            break;
    }
    return (read.items == mark.items && read.digest == mark.digest) ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "the input does not start as it did when the state was saved");
}

static bool put_state(Reducer *reducer, Sink *sink) {
    Item mark = {
        .kind = LAMSTAR_SAVED, .number = reducer->input.items, .digest = reducer->input.digest};
    if (!reducer->input.ended && !sink->put(sink, &mark))
        return false;
    for (Task *task = reducer->first; task; task = task->next)
        if (!task_save(task, sink))
            return false;
    return (!reducer->no_more_jobs || sink->put(sink, &(Item){.kind = LAMSTAR_LAST_JOB})) &&
           sink->close(sink, NULL);
}

bool reducer_save(Reducer *reducer) {
    Context *context = reducer->context;
    context->saving = true;
    Sink *sink = lamstar_writer_open(context, context->settings.reduce.save);
    bool saved = sink && put_state(reducer, sink);
    lamstar_sink_destroy(sink);
    context->saving = false;
    return saved;
}

bool check_save_path(Context *context) {
    const Settings *settings = &context->settings;
    char folder[LONGEST_SETTING + 2];
    const char *slash = strrchr(settings->reduce.save, '/');
    struct stat status;
    if (!*settings->reduce.save)
        return settings->reduce.save_after == UNLIMITED ||
               FAIL(context, LAMSTAR_BAD_INPUT, "--save-after needs --save");
    if (strcmp(settings->reduce.save, "-") == 0 || is_socket_address(settings->reduce.save) ||
        (lstat(settings->reduce.save, &status) == 0 && !S_ISREG(status.st_mode)))
        return FAIL(context, LAMSTAR_BAD_INPUT, "--save needs a plain file, and %s is not one",
                    settings->reduce.save);
    snprintf(folder, sizeof folder, "%.*s.", slash ? (int)(slash - settings->reduce.save + 1) : 0,
             settings->reduce.save);
    return access(folder, W_OK) == 0 || FAIL(context, LAMSTAR_BAD_INPUT, "cannot create %s: %s",
                                             settings->reduce.save, strerror(errno));
}
