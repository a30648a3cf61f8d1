#include "streams/client.h"

#include "base/wait.h"
#include "streams/transport/transport.h"
#include "streams/wire/frame.h"

#include <string.h>
#include <unistd.h>

typedef Lamstar__Wire__Request Request;
typedef Lamstar__Wire__Response Response;
typedef Lamstar__Wire__Options__Limit Limit;

#define USUAL_WAIT_SECONDS 10.0

/* Two messages in a row are one message, so the greeting can be put before the first. */
static bool send_request(Client *self, const Text *stream) {
    Context *context = self->input.context;
    Request request = LAMSTAR__WIRE__REQUEST__INIT;
    Text bytes = {0};
    request.taken = self->told = self->taken;
    request.stream = bytes_field(stream->at, stream->count);
    bool sent =
        (self->sent || text_append(context, &bytes, self->greeting.at, self->greeting.count)) &&
        message_pack(context, &request.base, &bytes) &&
        socket_send(self->socket, NULL, bytes.at, bytes.count);
    memory_free(context, bytes.at);
    self->sent += stream->count > 0;
    return sent;
}

static bool hand_on(Client *self, ProtobufCBinaryData frames) {
    Item item;
    if (frames.len)
        source_continue(self->incoming.progress.source, (const char *)frames.data, frames.len);
    for (Got got = frames.len ? GOT_ITEM : GOT_NOTHING; got != GOT_NOTHING;) {
        if (!incoming_next(&self->incoming, &item, &got) ||
            (got == GOT_ITEM && self->results && !self->results->put(self->results, &item)))
            return false;
        self->has_ended |= got == GOT_END;
    }
    return true;
}

static lamstar_status status_from(Lamstar__Wire__Status status) {
    return (int)status > 0 && (int)status <= (int)LAMSTAR_LIMIT ? (lamstar_status)status
                                                                : LAMSTAR_FAILED;
}

static bool heed(Client *self, const Response *response) {
    Context *context = self->input.context;
    if (!hand_on(self, response->frames))
        return false;
    for (size_t i = 0; self->reports && i < response->n_failures; i++) {
        const Lamstar__Wire__Outcome *failure = response->failures[i];
        error_set(context, status_from(failure->status), "%s", failure->message);
        context->error.located = true;
        if (!error_report(context))
            return false;
    }
    if (*response->error) {
        error_set(context, status_from(response->status), "%s: %s", self->address, response->error);
        context->error.located = true;
        return false;
    }
    self->used_up = response->taken;
    self->is_idle = response->idle;
    return ++self->taken - self->told < SERVER_WINDOW / 2 || self->has_ended ||
           send_request(self, &(Text){0});
}

static bool listen(Client *self, int sleep_ms, bool *has_heard) {
    Context *context = self->input.context;
    for (size_t count = 0; count < SERVER_WINDOW && !self->has_ended; count++, sleep_ms = 0) {
        Message message;
        if (!socket_receive(self->socket, sleep_ms, &message) ||
            (message.is_gone && !socket_fail_lost(self->socket))) {
            context->error.located = true;
            return false;
        }
        if (!message.bytes)
            break;
        Response *response = message_unpack(context, &lamstar__wire__response__descriptor,
                                            message.bytes, message.size);
        bool heeded = response ? heed(self, response)
                               : FAIL(context, LAMSTAR_FAILED,
                                      "%s: the other end is not 'lamstar serve'", self->address);
        message_free(context, response);
        if (!heeded)
            return false;
        *has_heard = true;
    }
    return true;
}

bool client_wait(Client *client) {
    bool has_heard = false;
    return context_poll(client->input.context) && listen(client, 0, &has_heard) &&
           (has_heard ||
            (sink_flush(client->results) && listen(client, LONGEST_WAIT_MS, &has_heard)));
}

static bool send_unsent(Client *self) {
    Text *bytes = spool_seal(&self->unsent);
    if (!bytes || !bytes->count)
        return bytes;
    while (self->sent - self->used_up >= SERVER_WINDOW && !self->has_ended)
        if (!client_wait(self))
            return false;
    bool sent = send_request(self, bytes);
    bytes->count = 0;
    return sent;
}

static bool put(Sink *sink, const Item *item) {
    Client *self = (Client *)sink;
    return spool_put(&self->unsent, item) &&
           (self->unsent.packer->bytes.count < SERVER_MESSAGE_SIZE || send_unsent(self));
}

static bool flush(Sink *sink) {
    return send_unsent((Client *)sink);
}

static bool close_stream(Sink *sink, const Error *fault) {
    Spool *unsent = &((Client *)sink)->unsent;
    return unsent->sink.close(&unsent->sink, fault) && flush(sink);
}

bool client_exchange(Client *client, int sleep_ms, bool *has_heard) {
    uint64_t taken = client->taken;
    bool going = send_unsent(client);
    *has_heard |= client->taken != taken;
    return going && listen(client, client->taken == taken ? sleep_ms : 0, has_heard);
}

bool client_is_idle(const Client *client) {
    return client->is_idle && client->used_up == client->sent;
}

void client_close(Client *client) {
    if (!client)
        return;
    Context *context = client->input.context;
    socket_close(client->socket, 0);
    incoming_destroy(&client->incoming);
    source_close(client->incoming.progress.source);
    spool_destroy(&client->unsent);
    MEMORY_FREE_ALL(context, client->greeting.at, client->address, client);
}

void client_keep(Client *client) {
    Context *context = client->input.context;
    client_close(context->idle_client);
    client->results = NULL;
    context->idle_client = client;
    context->close_client = client_close;
}

static Limit *limit_field(Limit *limit, uint64_t value, bool is_given) {
    *limit = (Limit)LAMSTAR__WIRE__OPTIONS__LIMIT__INIT;
    limit->value = value;
    return is_given ? limit : NULL;
}

static bool spell_greeting(Context *context, const Settings *settings, Text *greeting) {
    const Limits *limits = &settings->limits;
    Request request = LAMSTAR__WIRE__REQUEST__INIT;
    Lamstar__Wire__Options options = LAMSTAR__WIRE__OPTIONS__INIT;
    Limit numbers[3];
    options.max_steps = limit_field(&numbers[0], limits->max_steps, limits->max_steps != UNLIMITED);
    options.max_size = limit_field(&numbers[1], limits->max_size, limits->max_size != UNLIMITED);
    options.seed = limit_field(&numbers[2], settings->machine.seed, settings->machine.shuffled);
    options.timeout = limits->timeout;
    options.strategy = (uint32_t)settings->machine.strategy;
    options.keep_ones = !settings->machine.optimise_one;
    options.until_idle = settings->reduce.until_idle || settings->output.print == PRINT_NONE;
    request.version = SERVER_VERSION;
    request.options = &options;
    return message_pack(context, &request.base, greeting);
}

static bool check_settings(Context *context, const Settings *settings) {
    const char *clash = settings->units.count > 1 || context->network ? "several units"
                        : settings->engine.trace                      ? "--trace"
                        : settings->machine.dump                      ? "--dump"
                        : may_be_saved(&settings->reduce)             ? "--save or --checkpoint"
                                                                      : NULL;
    if (clash)
        return FAIL(context, LAMSTAR_BAD_INPUT, "--server does not go with %s", clash);
    return is_socket_address(settings->reduce.server) ||
           FAIL(context, LAMSTAR_BAD_INPUT, "--server needs tcp://HOST:PORT or ipc://PATH");
}

static bool is_as_good(Client *idle, const Client *wanted) {
    Context *context = idle->input.context;
    Error error = context->error;
    bool is_good = idle->process == getpid() && strcmp(idle->address, wanted->address) == 0 &&
                   idle->greeting.count == wanted->greeting.count &&
                   memcmp(idle->greeting.at, wanted->greeting.at, idle->greeting.count) == 0 &&
                   listen(idle, 0, &(bool){false});
    context->error = error;
    return is_good;
}

static bool connect_to_server(Client *self, double wait) {
    Context *context = self->input.context;
    self->incoming = (Incoming){
        .progress = {.context = context, .source = source_of_text(context, self->address, "")},
        .jobs = &self->jobs};
    return self->incoming.progress.source && spool_init(&self->unsent, context) &&
           (self->socket = socket_open(context, (SocketPlan){.address = self->address,
                                                             .other_end = "the server",
                                                             .wait = wait,
                                                             .peers = 1}));
}

Client *client_open(Context *context, const Settings *settings) {
    Client *self = check_settings(context, settings) ? memory_new(context, sizeof *self) : NULL;
    if (!self)
        return NULL;
    *self =
        (Client){.input = {.context = context, .put = put, .flush = flush, .close = close_stream},
                 .process = getpid()};
    Client *idle = context->idle_client;
    context->idle_client = NULL;
    bool going = memory_copy_string(context, &self->address, settings->reduce.server) &&
                 spell_greeting(context, settings, &self->greeting);
    if (going && idle && is_as_good(idle, self)) {
        client_close(self);
        return idle;
    }
    client_close(idle);
    double wait = settings->transport.wait;
    if (going && connect_to_server(self, wait > 0 ? wait : USUAL_WAIT_SECONDS))
        return self;
    client_close(self);
    return NULL;
}
