#include "streams/spool.h"

static bool put(Sink *sink, const Item *item) {
    Spool *self = (Spool *)sink;
    self->items++;
    self->actions += is_element(item);
    return self->packer->put(self->packer, item);
}

static bool close_stream(Sink *sink, const Error *fault) {
    Spool *self = (Spool *)sink;
    self->items++;
    return self->packer->end(self->packer, self->actions, fault);
}

bool spool_init(Spool *spool, Context *context) {
    *spool = (Spool){.sink = {.context = context, .put = put, .close = close_stream},
                     .packer = frame_packer_new(context)};
    if (spool->packer)
        spool_clear(spool);
    return spool->packer;
}

void spool_destroy(Spool *spool) {
    if (spool->packer)
        spool->packer->destroy(spool->packer);
    spool->packer = NULL;
}

Text *spool_seal(Spool *spool) {
    return spool->packer->seal(spool->packer) ? &spool->packer->bytes : NULL;
}

void spool_clear(Spool *spool) {
    spool->packer->bytes.count = 0;
    spool->items = spool->actions = spool->packer->frames = 0;
}

static bool next(Stream *stream, const Item **item) {
    Playback *self = (Playback *)stream;
    Got got = GOT_END;
    *item = NULL;
    if (!self->has_end && !self->unpacker->next(self->unpacker, &self->item, &got)) {
        self->unpacker->locate(self->unpacker);
        return false;
    }
    self->has_end = got == GOT_END;
    if (got == GOT_ITEM) {
        *item = &self->item;
        self->progress.actions += is_element(*item);
    }
    return true;
}

bool playback_open(Playback *playback, Context *context, const char *name, const char *bytes,
                   size_t size) {
    *playback =
        (Playback){.stream = {.context = context, .next = next},
                   .progress = {.context = context, .source = source_of_text(context, name, "")}};
    if (playback->progress.source && size)
        source_continue(playback->progress.source, bytes, size);
    return playback->progress.source &&
           (playback->unpacker = frame_unpacker_new(&playback->progress));
}

void playback_close(Playback *playback) {
    if (playback->unpacker)
        playback->unpacker->destroy(playback->unpacker);
    source_close(playback->progress.source);
    *playback = (Playback){0};
}

bool play_frames(Sink *sink, const char *name, const char *bytes, size_t size) {
    Playback playback;
    bool going = playback_open(&playback, sink->context, name, bytes, size);
    for (const Item *item = NULL; going && (going = next(&playback.stream, &item)) && item;)
        going = sink->put(sink, item);
    playback_close(&playback);
    return going;
}
