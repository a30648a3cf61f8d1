/* The socket, and whose turn it is: that of the client who has had the least time. */
#include "base/wait.h"
#include "machine/serve/session.h"
#include "streams/transport/transport.h"

#include <inttypes.h>
#include <lamstar/machine.h>
#include <stdio.h>

/* One who has been waiting for input is owed no more than this. */
#define MOST_CREDIT_SECONDS 0.01

enum { MESSAGES_AT_A_TIME = 64 };

typedef struct {
    Session *session;
    Peer *peer;
    size_t place;
    double had; /* seconds, on a scale that all share */
} Guest;

typedef struct {
    Context *context;
    Context *store; /* of the sessions, whose limit leaves some memory for the socket */
    Socket *socket;
    ARRAY(Guest *) guests;
    uint64_t admitted;
    double now; /* what the one whose turn was last had had */
    double checked;
    Text response;
} Server;

static void remove_guest(Server *self, Guest *guest) {
    Guest *last = self->guests.at[--self->guests.count];
    self->guests.at[last->place = guest->place] = last;
    session_close(guest->session);
    memory_free(self->context, guest);
}

/* The guest may be gone afterwards. */
static bool answer(Server *self, Guest *guest) {
    while (session_respond(guest->session, &self->response))
        if (!socket_send(self->socket, guest->peer, self->response.at, self->response.count))
            return false;
    if (session_is_over(guest->session)) {
        socket_dismiss(self->socket, guest->peer, NULL);
        remove_guest(self, guest);
    }
    return true;
}

static Session *open_session(Server *self, const Message *message) {
    Context *store = self->store;
    uint64_t most = store->settings.serve.max_clients;
    if (self->guests.count >= most) {
        error_set(store, LAMSTAR_LIMIT,
                  "the server has its %" PRIu64 " clients; raise its --max-clients", most);
        return NULL;
    }
    Session *session = session_open(store, self->admitted + 1, message->bytes, message->size);
    if (!session && store->error.status == LAMSTAR_BAD_INPUT)
        error_append(store, "; this is a server, for 'run' or 'reduce' with --server");
    self->admitted += session != NULL;
    return session;
}

static Guest *admit(Server *self, const Message *message) {
    Context *context = self->context;
    Guest *guest =
        ARRAY_RESERVE(context, self->guests, 1) ? memory_new(context, sizeof *guest) : NULL;
    Session *session = guest ? open_session(self, message) : NULL;
    if (!session) {
        socket_dismiss(self->socket, message->peer, (guest ? self->store : context)->error.message);
        memory_free(context, guest);
        return NULL;
    }
    *guest = (Guest){session, message->peer, self->guests.count, 0};
    return *message->owner = self->guests.at[self->guests.count++] = guest;
}

static bool take_message(Server *self, const Message *message) {
    Guest *guest = *message->owner;
    if (message->is_gone) {
        if (guest)
            remove_guest(self, guest);
        return true;
    }
    if (guest)
        session_take(guest->session, message->bytes, message->size);
    else
        guest = admit(self, message);
    return !guest || answer(self, guest);
}

static bool listen(Server *self, int sleep_ms) {
    for (size_t count = 0; count < MESSAGES_AT_A_TIME; count++, sleep_ms = 0) {
        Message message;
        if (!socket_receive(self->socket, sleep_ms, &message))
            return false;
        if (!message.owner)
            break;
        if (!take_message(self, &message))
            return false;
    }
    return true;
}

static Guest *whose_turn(const Server *self) {
    Guest *next = NULL;
    for (size_t i = 0; i < self->guests.count; i++) {
        Guest *guest = self->guests.at[i];
        if (session_has_work(guest->session) && (!next || guest->had < next->had))
            next = guest;
    }
    return next;
}

static bool give_turn(Server *self, Guest *guest) {
    if (guest->had < self->now - MOST_CREDIT_SECONDS)
        guest->had = self->now - MOST_CREDIT_SECONDS;
    self->now = guest->had > self->now ? guest->had : self->now;
    guest->had += session_work(guest->session);
    return answer(self, guest);
}

static bool answer_all(Server *self) {
    self->checked = clock_seconds();
    for (size_t i = self->guests.count; i--;)
        if (!answer(self, self->guests.at[i]))
            return false;
    return true;
}

static void serve(Server *self) {
    for (bool is_busy = false;
         context_poll(self->context) && listen(self, is_busy ? 0 : LONGEST_WAIT_MS);) {
        Guest *guest = whose_turn(self);
        is_busy = guest;
        if ((guest && !give_turn(self, guest)) ||
            (clock_seconds() > self->checked + LONGEST_WAIT_MS / 1e3 && !answer_all(self)))
            return;
    }
}

static bool open_server(Server *self, const char *address) {
    Context *context = self->context;
    char notice[ERROR_CAPACITY];
    if (!is_socket_address(address))
        return FAIL(context, LAMSTAR_BAD_INPUT, "a server needs tcp://HOST:PORT or ipc://PATH");
    if (!(self->store = context_new_sharing(context)))
        return FAIL(context, LAMSTAR_LIMIT, "the system has no more memory");
    Settings *settings = &self->store->settings;
    settings->serve = context->settings.serve;
    settings->limits = context->settings.limits;
    settings->limits.max_memory -= settings->limits.max_memory / 32;
    lamstar_set_reporter(self->store, context->report, context->report_user);
    if (!ARRAY_RESERVE(self->store, self->response, 4 * ERROR_CAPACITY)) { /* for a last word */
        context->error = self->store->error;
        return false;
    }
    self->socket = socket_open(
        context, (SocketPlan){.address = address, .other_end = "a client", .binds = true});
    snprintf(notice, sizeof notice, "serving on %.900s", address);
    if (self->socket)
        context_notice(context, notice);
    return self->socket;
}

lamstar_status lamstar_serve(lamstar_context *context, const char *address) {
    Server self = {.context = context};
    if (open_server(&self, address))
        serve(&self);
    Error error = context->error;
    for (size_t i = 0; i < self.guests.count; i++)
        session_stop(self.guests.at[i]->session, "the server is stopping");
    answer_all(&self);
    while (self.guests.count)
        remove_guest(&self, self.guests.at[0]);
    socket_close(self.socket, FAREWELL_SECONDS);
    memory_free(context, self.guests.at);
    memory_free(self.store, self.response.at);
    lamstar_context_destroy(self.store);
    context->error = error;
    return error.status == LAMSTAR_INTERRUPTED ? LAMSTAR_OK : error.status;
}
