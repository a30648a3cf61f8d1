#include "machine/stream/remote.h"

#include "base/wait.h"
#include "machine/stream/encoding/encoding.h"
#include "streams/client.h"

#include <stdio.h>

struct Remote {
    Sink results;
    Client *client;
    Reader *reader;
    Feed feed;
    Chore listening;
    bool has_ended;
    Error failure; /* of the job, which counts only if the result so far is not enough */
};

static bool put_result(Sink *sink, const Item *item) {
    Remote *self = (Remote *)sink;
    self->has_ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_END && item->status) {
        self->failure =
            (Error){.status = item->status > LAMSTAR_LIMIT ? LAMSTAR_FAILED : item->status,
                    .located = true};
        snprintf(self->failure.message, ERROR_CAPACITY, "%s",
                 item->label ? item->label : "the job failed");
    } else if (self->reader && is_of_a_job(item)) {
        reader_put(self->reader, item);
    }
    return true;
}

/* So a job that waits for input still hears that the server has gone. */
static bool listen_while_waiting(void *remote, bool *more) {
    Remote *self = remote;
    return !self->feed.cursor.is_waiting || self->has_ended ||
           client_exchange(self->client, 0, more);
}

Remote *remote_open(const Evaluation *evaluation, Reader *reader) {
    Context *context = evaluation->context;
    Remote *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Remote){{.context = context, .put = put_result},
                     client_open(context, evaluation->settings),
                     .reader = reader,
                     .listening = {.work = listen_while_waiting, .self = self}};
    chore_add(context, &self->listening);
    if (self->client)
        self->client->results = &self->results;
    if (self->client &&
        feed_begin(&self->feed, evaluation->job, levels_to_encode(evaluation->settings),
                   evaluation->input, &self->client->input))
        return self;
    remote_close(self);
    return NULL;
}

/* As on one machine, the job gets more input only when it is idle. */
bool remote_advance(Remote *remote, EngineState *state) {
    Client *client = remote->client;
    ReadState reading = remote->has_ended && !remote->failure.status ? READ_WHOLE : READ_WAITING;
    if (remote->reader && !reader_advance(remote->reader, &reading))
        return false;
    *state = is_read(reading) ? ENGINE_DONE : ENGINE_RUNNING;
    if (reading != READ_WAITING)
        return true;
    if (remote->failure.status) {
        remote->results.context->error = remote->failure;
        return false;
    }
    if (!sink_flush(&client->input) || (client_is_idle(client) && !feed_some(&remote->feed)))
        return false;
    if (remote->feed.cursor.is_waiting)
        *state = ENGINE_NEEDS_INPUT;
    return *state == ENGINE_NEEDS_INPUT || remote->has_ended ||
           client_exchange(client, LONGEST_WAIT_MS, &(bool){false});
}

void remote_close(Remote *remote) {
    if (!remote)
        return;
    chore_remove(remote->results.context, &remote->listening);
    if (remote->has_ended && remote->feed.has_ended)
        client_keep(remote->client);
    else
        client_close(remote->client);
    memory_free(remote->results.context, remote);
}
