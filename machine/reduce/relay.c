#include "machine/reduce/relay.h"

#include "base/wait.h"
#include "streams/client.h"

typedef struct {
    Sink results;
    Client *client;
    Sink *output;
    uint64_t running;
    bool no_more_jobs;
    double busy_until;
    bool is_satisfied;
} Relay;

static bool pass_result(Sink *sink, const Item *item) {
    Relay *self = (Relay *)sink;
    self->running -= item->kind == LAMSTAR_END;
    self->output->jobs_begun += item->kind == LAMSTAR_BEGIN;
    return self->output->put(self->output, item);
}

static bool flush_results(Sink *sink) {
    return sink_flush(((Relay *)sink)->output);
}

/* The input of an open job may go on for ever after that job has ended. */
static bool relay_as_chore(void *relay, bool *more) {
    Relay *self = relay;
    if (!client_exchange(self->client, 0, more) || !sink_flush(self->output))
        return false;
    if (self->running || !self->no_more_jobs)
        self->busy_until = clock_seconds();
    self->is_satisfied = clock_seconds() > self->busy_until + LINGER_SECONDS;
    return !self->is_satisfied ||
           FAIL(self->results.context, LAMSTAR_CLOSED, "the reducer needs no more");
}

static bool send_all(Relay *self, Stream *input, bool *is_input_bad) {
    Sink *sink = &self->client->input;
    for (const Item *item = NULL; input;) {
        if ((*is_input_bad = !input->next(input, &item)))
            return false;
        if (!item)
            break;
        self->running += item->kind == LAMSTAR_BEGIN;
        if (item->kind == LAMSTAR_BEGIN || item->kind == LAMSTAR_LAST_JOB)
            self->no_more_jobs = item->kind == LAMSTAR_LAST_JOB;
        if (!sink->put(sink, item))
            return false;
    }
    return sink->close(sink, NULL);
}

static void salvage(Client *client) {
    Error fault = client->input.context->error;
    double end = clock_seconds() + SALVAGE_SECONDS;
    for (bool going = sink_flush(&client->input);
         going && !client_is_idle(client) && clock_seconds() < end;)
        going = client_wait(client);
    client->input.context->error = fault;
}

bool relay_to_server(Stream *input, Sink *output) {
    Context *context = output->context;
    client_close(context->idle_client);
    context->idle_client = NULL;
    Relay self = {{.context = context, .put = pass_result, .flush = flush_results},
                  client_open(context, &context->settings),
                  .output = output,
                  .busy_until = clock_seconds()};
    Client *client = self.client;
    if (!client)
        return false;
    client->results = &self.results;
    client->reports = true;
    client->jobs = output->jobs_begun;
    Chore chore = {relay_as_chore, &self, .wake_file = socket_wake_file(client->socket)};
    bool is_input_bad = false;
    chore_add(context, &chore);
    bool going = send_all(&self, input, &is_input_bad);
    chore_remove(context, &chore);
    while (going && !client->has_ended)
        going = client_wait(client);
    if (is_input_bad && context->error.status == LAMSTAR_BAD_INPUT)
        salvage(client);
    client_close(client);
    return going || self.is_satisfied;
}
