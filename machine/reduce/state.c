#include "machine/reduce/state.h"

#include "base/random.h"
#include "streams/transport/transport.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void digest(Mark *mark, uint64_t number) {
    mark->digest = hash_mix(mark->digest + number + 1);
}

void state_mark_pass(Mark *mark, const Item *item) {
    mark->items++;
    digest(mark, item->job * 16 + item->kind);
    digest(mark, item->target.node);
    digest(mark, side_key(item->source));
    for (size_t i = 0; i < item->weight.length; i++) {
        Letter letter = item->weight.letters[i];
        digest(mark, ((uint64_t)letter.name << 32 | letter.lift) ^ hash_mix(letter.level));
    }
}

static bool skip_to_mark(Context *context, Stream *input, Mark mark) {
    if (!input)
        return FAIL(context, LAMSTAR_BAD_INPUT, "the state needs its input again, from the start");
    Mark read = {0};
    for (const Item *item = NULL; read.items < mark.items; state_mark_pass(&read, item)) {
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

bool state_restore(Reducer *reducer, Stream *saved, Stream *input, Mark *read) {
    reducer->restoring = read->ended = true;
    for (const Item *item = NULL; saved->next(saved, &item);) {
        if (!item)
            return reducer_resume(reducer, read->ended);
        if (item->kind == LAMSTAR_SAVED)
            *read = (Mark){item->number, item->digest, false};
        if (item->kind == LAMSTAR_SAVED ? !skip_to_mark(reducer->context, input, *read)
                                        : !reducer_take(reducer, item, 0))
            break;
    }
    return false;
}

bool state_save(Reducer *reducer, Mark read) {
    Context *context = reducer->context;
    Item mark = {.kind = LAMSTAR_SAVED, .number = read.items, .digest = read.digest};
    context->saving = true;
    Sink *sink = lamstar_writer_open(context, context->settings.reduce.save);
    bool saved =
        sink && (reducer->input_ended || sink->put(sink, &mark)) && reducer_save(reducer, sink);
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
