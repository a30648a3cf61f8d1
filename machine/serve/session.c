#include "machine/serve/session.h"

#include "machine/reduce/reducer.h"
#include "machine/serve/outbox.h"
#include "streams/client.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef Lamstar__Wire__Request Request;

#define TURN_SECONDS 0.001

/* A slice is shorter than in `reduce`, since another client may be waiting for an answer. */
enum { SLICE_STEPS = 4096, ITEMS_BETWEEN_LOOKS = 64 };

struct Session {
    Context *server, *context;
    uint64_t number;
    Request *requests[SERVER_WINDOW]; /* whose streams are not used up, the oldest first */
    size_t queued;
    bool is_reading; /* the first of them */
    Incoming incoming;
    uint64_t jobs;
    Item item;
    bool has_item; /* a job that must wait for another to end */
    Reducer reducer;
    uint64_t last_run; /* the output job of the task that had the last slice, or 0 between rounds */
    bool has_work;
    double seconds;
    Outbox outbox;
};

/* Most of a message is the client's own text. */
static void log_line(const Session *self, const char *what, const char *message) {
    char given[ERROR_CAPACITY];
    char line[ERROR_CAPACITY];
    snprintf(given, sizeof given, "client %" PRIu64 ": %s%.800s", self->number, what, message);
    utf8_mend(given, line, sizeof line);
    for (size_t at = 0, size = 0; line[at]; at += size)
        if (utf8_decode(line + at, &size) < ' ' || is_control(utf8_decode(line + at, &size)))
            memset(line + at, '?', size);
    context_notice(self->server, line);
}

static void report_failure(void *session, lamstar_status status, const char *message) {
    Session *self = session;
    if (status) {
        log_line(self, "", message);
        outbox_add_failure(&self->outbox, status, message);
    }
}

static void drop_request(Session *self) {
    message_free(self->context, self->requests[0]);
    memmove(self->requests, self->requests + 1, --self->queued * sizeof(Request *));
    self->is_reading = false;
    self->outbox.used_up++;
}

static void drop_jobs(Session *self) {
    reducer_clear(&self->reducer);
    while (self->queued)
        drop_request(self);
    self->has_work = self->has_item = false;
}

static void give_up(Session *self, const Error *fault) {
    if (!self->outbox.fault.status && !self->outbox.is_over)
        self->outbox.fault = *fault;
    drop_jobs(self);
}

static Task *next_task(const Session *self, uint64_t after) {
    Task *task = self->reducer.first;
    while (task && (task->output_job <= after || !task_can_run(task)))
        task = task->next;
    return task;
}

static bool is_full(const Session *self) {
    return self->has_item && self->reducer.count >= self->server->settings.serve.max_jobs;
}

static bool may_read(const Session *self) {
    return self->queued && !is_full(self) && !reducer_holds_input(&self->reducer);
}

/* Sets `has_item` unless the request is used up, or the stream has ended. */
static bool read_item(Session *self) {
    ProtobufCBinaryData stream = self->requests[0]->stream;
    Got got = GOT_NOTHING;
    if (!self->is_reading)
        source_continue(self->incoming.progress.source, (const char *)stream.data, stream.len);
    self->is_reading = true;
    if (!incoming_next(&self->incoming, &self->item, &got))
        return false;
    if (got == GOT_NOTHING)
        drop_request(self);
    else if (self->reducer.input_ended)
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "the client's stream goes on after its end");
    self->has_item = got == GOT_ITEM;
    return got != GOT_END || reducer_end_input(&self->reducer);
}

static bool read_input(Session *self, double end) {
    for (size_t count = 1; self->queued; count++) {
        if (!self->has_item && !read_item(self))
            return false;
        lamstar_kind kind = self->item.kind;
        if (self->has_item && kind == LAMSTAR_BEGIN && is_full(self))
            break;
        if (self->has_item && !reducer_take(&self->reducer, &self->item, SLICE_STEPS))
            return false;
        self->has_item = false;
        if ((kind == LAMSTAR_END || count % ITEMS_BETWEEN_LOOKS == 0) && clock_seconds() > end)
            break;
    }
    return true;
}

/* As in `reduce`, a round gives the input a turn, and each job a slice. */
static bool take_turn(Session *self, double end) {
    if (!self->last_run && may_read(self) && !read_input(self, end))
        return false;
    do {
        Task *task = next_task(self, self->last_run);
        self->last_run = task ? task->output_job : 0;
        if (task && !reducer_run(&self->reducer, task, SLICE_STEPS))
            return false;
    } while (self->last_run && clock_seconds() < end);
    if (!next_task(self, self->last_run))
        self->last_run = 0;
    return true;
}

static bool check_limits(Session *self) {
    const ServeSettings *limits = &self->server->settings.serve;
    if (self->reducer.output.failure.status) {
        self->context->error = self->reducer.output.failure;
        return false;
    }
    if (!self->has_work && is_full(self))
        return FAIL(self->context, LAMSTAR_LIMIT,
                    "more than %" PRIu64 " jobs are open at once; raise the server's --max-jobs",
                    limits->max_jobs);
    return !self->has_work || limits->max_client_time <= 0 ||
           self->seconds <= limits->max_client_time ||
           FAIL(self->context, LAMSTAR_LIMIT,
                "the jobs have taken %g s; raise the server's --max-client-time",
                limits->max_client_time);
}

double session_work(Session *session) {
    double start = clock_seconds();
    bool going = take_turn(session, start + TURN_SECONDS);
    double spent = clock_seconds() - start;
    session->seconds += spent;
    session->has_work = may_read(session) || next_task(session, 0);
    if (!going || !check_limits(session))
        give_up(session, &session->context->error);
    else if (session->reducer.input_ended && !session->reducer.first && !session->queued)
        outbox_end(&session->outbox);
    return spent;
}

bool session_has_work(const Session *session) {
    return session->has_work &&
           outbox_unread(&session->outbox) <= session->server->settings.serve.max_unread;
}

/* It takes over the request. */
static bool enqueue(Session *self, Request *request) {
    bool is_wanted = request->stream.len && !self->outbox.fault.status && !self->outbox.has_ended;
    bool is_fair =
        outbox_hear(&self->outbox, request->taken) && (!is_wanted || self->queued < SERVER_WINDOW);
    if (is_wanted && is_fair) {
        self->requests[self->queued++] = request;
        return self->has_work = true;
    }
    message_free(self->context, request);
    return is_fair || FAIL(self->context, LAMSTAR_BAD_INPUT,
                           "the client has more than %d requests under way, or miscounts responses",
                           SERVER_WINDOW);
}

void session_take(Session *session, const char *bytes, size_t size) {
    Request *request =
        message_unpack(session->context, &lamstar__wire__request__descriptor, bytes, size);
    if (!request || !enqueue(session, request))
        give_up(session, &session->context->error);
}

void session_stop(Session *session, const char *reason) {
    Error fault = {.status = LAMSTAR_FAILED};
    snprintf(fault.message, sizeof fault.message, "%s", reason);
    if (!session->outbox.has_ended)
        give_up(session, &fault);
    session->outbox.is_hurried = true;
}

bool session_respond(Session *session, Text *bytes) {
    bool has_response = outbox_respond(&session->outbox, !session->has_work, bytes);
    if (session->outbox.fault.status)
        drop_jobs(session);
    return has_response;
}

bool session_is_over(const Session *session) {
    return session->outbox.is_over;
}

static uint64_t lower(uint64_t limit, const Lamstar__Wire__Options__Limit *asked) {
    return asked && asked->value < limit ? asked->value : limit;
}

static bool take_options(Session *self, const Request *first) {
    static const Lamstar__Wire__Options usual = LAMSTAR__WIRE__OPTIONS__INIT;
    const Lamstar__Wire__Options *options = first->options ? first->options : &usual;
    const Limits *most = &self->server->settings.limits;
    Settings *settings = &self->context->settings;
    if (first->version != SERVER_VERSION)
        return first->version
                   ? FAIL(self->context, LAMSTAR_BAD_INPUT,
                          "the client has version %" PRIu32 ", and this server %d", first->version,
                          SERVER_VERSION)
                   : FAIL(self->context, LAMSTAR_BAD_INPUT, "its request has no version");
    settings->limits.max_steps = lower(most->max_steps, options->max_steps);
    settings->limits.max_size = lower(most->max_size, options->max_size);
    settings->limits.timeout =
        options->timeout > 0 && (most->timeout <= 0 || options->timeout < most->timeout)
            ? options->timeout
            : most->timeout;
    settings->machine.strategy = (int)options->strategy;
    settings->machine.optimise_one = !options->keep_ones;
    settings->machine.shuffled = options->seed != NULL;
    settings->machine.seed = options->seed ? options->seed->value : 0;
    settings->reduce.until_idle = options->until_idle;
    return options->strategy <= STRATEGY_NEEDED ||
           FAIL(self->context, LAMSTAR_BAD_INPUT, "there is no strategy %" PRIu32,
                options->strategy);
}

/* The jobs stop short of the server's limit, so that their results still find room. */
static void set_memory_limits(Context *context, const ServeSettings *limits) {
    uint64_t *most = &context->settings.limits.max_memory;
    context->client_memory = limits->max_client_memory ? limits->max_client_memory : *most / 4 + 1;
    context->job_memory =
        limits->max_job_memory ? limits->max_job_memory : context->client_memory / 2;
    *most -= *most / 16;
}

static bool start(Session *self, const char *bytes, size_t size) {
    Context *context = self->context;
    set_memory_limits(context, &self->server->settings.serve);
    lamstar_set_reporter(context, report_failure, self);
    self->reducer = (Reducer){.context = context, .output = {.sink = &self->outbox.results.sink}};
    self->incoming = (Incoming){
        .progress = {.context = context, .source = source_of_text(context, "the stream", "")},
        .jobs = &self->jobs};
    Request *first = self->incoming.progress.source
                         ? message_unpack(context, &lamstar__wire__request__descriptor, bytes, size)
                         : NULL;
    if (first && take_options(self, first))
        return enqueue(self, first);
    message_free(context, first);
    return false;
}

static void destroy(Session *self) {
    if (self->context) {
        drop_jobs(self);
        incoming_destroy(&self->incoming);
        source_close(self->incoming.progress.source);
    }
    lamstar_context_destroy(self->context);
    outbox_destroy(&self->outbox);
    memory_free(self->server, self);
}

Session *session_open(Context *server, uint64_t number, const char *bytes, size_t size) {
    Session *self = memory_new(server, sizeof *self);
    if (!self)
        return NULL;
    *self = (Session){.server = server, .number = number};
    if (outbox_init(&self->outbox, server) &&
        ((self->context = context_new_sharing(server)) ||
         FAIL(server, LAMSTAR_LIMIT, "the system has no more memory"))) {
        if (start(self, bytes, size))
            return self;
        server->error = self->context->error;
    }
    destroy(self);
    return NULL;
}

void session_close(Session *session) {
    char summary[128];
    const Error *fault = &session->outbox.fault;
    snprintf(summary, sizeof summary, "%" PRIu64 " job%s in %.3f s%s", session->jobs,
             session->jobs == 1 ? "" : "s", session->seconds,
             fault->status            ? "; dropped: "
             : session->reducer.first ? "; it left before all had ended"
                                      : "");
    log_line(session, summary, fault->status ? fault->message : "");
    destroy(session);
}
