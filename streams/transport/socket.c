#include "streams/transport/socket.h"

#include "base/wait.h"
#include "streams/transport/curve.h"
#include "streams/transport/peers.h"
#include "streams/transport/probe.h"
#include "streams/wire/frame.h"

#include <errno.h>
#include <linux/sockios.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { HEARTBEAT_MS = 1000, RECONNECT_MS = 20, QUEUE_LENGTH = 64, PLAIN_QUEUE_LENGTH = 1000 };

/* Above the largest frame, so that an oversized one still gets its own error. */
#define MAX_MESSAGE_SIZE (INT64_C(128) << 20)

typedef struct {
    int type;
    const char *name, *partner;
} Pattern;

/* An XPUB is a PUB that tells when it has a subscriber. */
static const Pattern patterns[] = {[SOCKET_OWN] = {ZMQ_DEALER, "DEALER", "ROUTER"},
                                   [SOCKET_PULL] = {ZMQ_PULL, "PULL", "PUSH"},
                                   [SOCKET_SUB] = {ZMQ_SUB, "SUB", "PUB"},
                                   [SOCKET_PUSH] = {ZMQ_PUSH, "PUSH", "PULL"},
                                   [SOCKET_PUB] = {ZMQ_XPUB, "PUB", "SUB"}};
static const Pattern router = {ZMQ_ROUTER, "ROUTER", "DEALER"};

struct Socket {
    Context *context;
    SocketPlan plan;
    const Pattern *pattern;
    Address address;
    bool bound;
    pid_t process; /* a child of fork has the socket but not its thread */
    Zeromq lib;
    void *zmq_context, *socket, *monitor;
    Doorkeeper doorkeeper;
    Peers peers;
    zmq_msg_t message;
    double opened;
    uint64_t connections, shaking; /* that are open, and how many of them are in the handshake */
    uint64_t handshakes, strangers;
    uint64_t failed_handshakes, explained;
    bool refused;
    unsigned heard_zeromq; /* at the address, by so many probes in a row */
    bool told_of_parts;
    double dropped; /* when a connection that we made, and that had worked, was found closed */
};

static bool configure(Socket *self) {
    const Zeromq *lib = &self->lib;
    const SocketPlan *plan = &self->plan;
    int length = plan->type ? PLAIN_QUEUE_LENGTH : QUEUE_LENGTH;
    const int settings[][2] = {
        {ZMQ_LINGER, 0},
        {ZMQ_IPV6, self->address.is_ipv6},
        {ZMQ_RCVHWM, plan->in_mesh ? 0 : length},
        {ZMQ_SNDHWM, plan->type ? length : 0},
        {ZMQ_RECONNECT_IVL, 1},
        {ZMQ_RECONNECT_IVL_MAX, RECONNECT_MS},
        {ZMQ_HEARTBEAT_IVL, plan->type ? 0 : HEARTBEAT_MS}, /* a full queue would stall them */
        {ZMQ_HEARTBEAT_TIMEOUT, plan->silence_ms ? plan->silence_ms : USUAL_SILENCE_MS}};
    char monitor[48];
    snprintf(monitor, sizeof monitor, "inproc://monitor-%p", (void *)self);
    self->zmq_context = plan->sibling ? plan->sibling->zmq_context : lib->zmq_ctx_new();
    if (!self->zmq_context ||
        !(self->socket = lib->zmq_socket(self->zmq_context, self->pattern->type)) ||
        !(self->monitor = lib->zmq_socket(self->zmq_context, ZMQ_PAIR)))
        return false;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (!zeromq_set(lib, self->socket, settings[i][0], settings[i][1]))
            return false;
    int events = ZMQ_EVENT_CONNECTED | ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_DISCONNECTED |
                 ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                 ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL;
    return (plan->type != SOCKET_SUB ||
            lib->zmq_setsockopt(self->socket, ZMQ_SUBSCRIBE, "", 0) == 0) &&
           (plan->type != SOCKET_PUB || zeromq_set(lib, self->socket, ZMQ_XPUB_NODROP, 1)) &&
           lib->zmq_setsockopt(self->socket, ZMQ_MAXMSGSIZE, &(int64_t){MAX_MESSAGE_SIZE},
                               sizeof(int64_t)) == 0 &&
           lib->zmq_socket_monitor(self->socket, monitor, events) == 0 &&
           zeromq_set(lib, self->monitor, ZMQ_RCVHWM, 0) &&
           lib->zmq_connect(self->monitor, monitor) == 0;
}

static bool cannot(Socket *self, lamstar_status status, const char *verb) {
    return FAIL(self->context, status, "cannot %s %s: %s", verb, self->plan.address,
                self->lib.zmq_strerror(self->lib.zmq_errno()));
}

static bool use_keys_to_connect(Socket *self) {
    const Settings *settings = &self->context->settings;
    if (self->plan.in_mesh)
        return !*settings->transport.allow ||
               curve_connect(self->context, &self->lib, self->socket, settings->transport.allow,
                             self->plan.unit);
    return !*settings->transport.server_key ||
           curve_connect(self->context, &self->lib, self->socket, settings->transport.server_key,
                         0);
}

static bool attach(Socket *self) {
    Context *context = self->context;
    const char *address = self->address.text;
    if (!address_read(context, &self->plan, &self->address) ||
        (!configure(self) && !cannot(self, LAMSTAR_FAILED, "open")))
        return false;
    if (!self->plan.binds)
        return use_keys_to_connect(self) && (self->lib.zmq_connect(self->socket, address) == 0 ||
                                             cannot(self, LAMSTAR_BAD_INPUT, "connect to"));
    if (*context->settings.transport.allow &&
        !curve_serve(context, &self->lib, self->zmq_context, self->socket, &self->doorkeeper))
        return false;
    self->bound = self->lib.zmq_bind(self->socket, address) == 0;
    return self->bound || cannot(self, LAMSTAR_BAD_INPUT, "bind to");
}

Socket *socket_open(Context *context, SocketPlan plan) {
    Zeromq lib;
    Socket *self = zeromq_load(context, &lib) ? memory_new(context, sizeof *self) : NULL;
    if (!self)
        return NULL;
    *self = (Socket){.context = context,
                     .plan = plan,
                     .pattern = plan.binds && !plan.type ? &router : &patterns[plan.type],
                     .process = getpid(),
                     .lib = lib,
                     .opened = clock_seconds()};
    self->lib.zmq_msg_init(&self->message);
    if (attach(self))
        return self;
    socket_close(self, 0);
    return NULL;
}

/* The news of a handshake names no connection. One has failed if too few are left to be in one. */
static void note_closed(Socket *self, int file) {
    peers_note_closed(&self->peers, file);
    if (self->shaking > self->peers.silent) {
        self->shaking--;
        self->failed_handshakes++;
    } else if (self->pattern == &patterns[SOCKET_OWN] && self->dropped <= 0) {
        self->dropped = clock_seconds();
    }
}

/* An event is two parts. The first has its kind, and then the file of the connection. */
static bool read_events(Socket *self) {
    char bytes[sizeof(uint16_t) + sizeof(int32_t)];
    while (self->lib.zmq_recv(self->monitor, bytes, sizeof bytes, ZMQ_DONTWAIT) >= 0) {
        uint16_t event = 0;
        int32_t file = 0;
        memcpy(&event, bytes, sizeof event);
        memcpy(&file, bytes + sizeof event, sizeof file);
        self->lib.zmq_recv(self->monitor, NULL, 0, ZMQ_DONTWAIT);
        if (event == ZMQ_EVENT_CONNECTED || event == ZMQ_EVENT_ACCEPTED) {
            self->shaking++;
            if (!peers_note_open(self->context, &self->peers, file))
                return false;
        } else if (event == ZMQ_EVENT_DISCONNECTED) {
            note_closed(self, file);
        } else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED) {
            self->shaking -= self->shaking > 0;
            self->handshakes++;
        } else {
            self->refused = !self->plan.binds && !self->handshakes;
        }
    }
    doorkeeper_answer(self->context, &self->doorkeeper);
    return true;
}

static bool sleep_on(Socket *self, int sleep_ms, short events) {
    zmq_pollitem_t items[3 + MOST_WAKE_FILES] = {{.socket = self->monitor, .events = ZMQ_POLLIN},
                                                 {.socket = self->socket, .events = events}};
    int count = 2;
    int files[MOST_WAKE_FILES];
    if (self->doorkeeper.socket)
        items[count++] = (zmq_pollitem_t){.socket = self->doorkeeper.socket, .events = ZMQ_POLLIN};
    for (size_t i = sleep_ms && self->plan.does_chores ? chores_wake_files(self->context, files)
                                                       : 0;
         i--;)
        items[count++] = (zmq_pollitem_t){.fd = files[i], .events = ZMQ_POLLIN};
    self->lib.zmq_poll(items, count, sleep_ms);
    return (!items[0].revents && !self->doorkeeper.socket) || read_events(self);
}

/* A plain peer never hangs up in answer, so there ZeroMQ lingers until its queue is empty. */
static void shut(Socket *self, double patience) {
    double end = clock_seconds() + (self->plan.type ? 0 : patience);
    while (clock_seconds() < end && read_events(self) && self->peers.by_file.count)
        sleep_on(self, RECONNECT_MS, 0);
    self->lib.zmq_msg_close(&self->message);
    if (self->socket) {
        if (self->plan.type)
            zeromq_set(&self->lib, self->socket, ZMQ_LINGER, (int)(patience * 1e3));
        self->lib.zmq_socket_monitor(self->socket, NULL, 0);
        self->lib.zmq_close(self->socket);
    }
    if (self->monitor)
        self->lib.zmq_close(self->monitor);
    if (self->doorkeeper.socket)
        self->lib.zmq_close(self->doorkeeper.socket);
    while (self->zmq_context && !self->plan.sibling &&
           self->lib.zmq_ctx_term(self->zmq_context) != 0 && self->lib.zmq_errno() == EINTR)
        continue;
    if (self->bound && self->address.path)
        unlink(self->address.path);
}

void socket_close(Socket *socket, double patience) {
    if (!socket)
        return;
    if (socket->process == getpid())
        shut(socket, patience);
    peers_destroy(socket->context, &socket->peers);
    MEMORY_FREE_ALL(socket->context, socket->doorkeeper.allowed.at, socket);
}

static bool send_part(Socket *self, const void *bytes, size_t size, int flags, bool *sent) {
    while (!(*sent = self->lib.zmq_send(self->socket, bytes, size, flags | ZMQ_DONTWAIT) >= 0)) {
        if (self->lib.zmq_errno() == EAGAIN)
            return true;
        if (self->lib.zmq_errno() != EINTR)
            return cannot(self, LAMSTAR_FAILED, "send to");
    }
    return true;
}

/* If it cannot be sent the peer is gone, which the next receive will say. */
bool socket_send(Socket *socket, const Peer *peer, const void *bytes, size_t size) {
    bool sent = false;
    return (!peer || send_part(socket, peer->id, peer->id_size, ZMQ_SNDMORE, &sent)) &&
           send_part(socket, bytes, size, 0, &sent);
}

/* An XPUB always claims to have room, so there is nothing to wait on but the clock. */
bool socket_offer(Socket *socket, int sleep_ms, const void *bytes, size_t size, bool *sent) {
    bool publishes = socket->plan.type == SOCKET_PUB;
    return send_part(socket, bytes, size, 0, sent) &&
           (*sent || sleep_on(socket, publishes ? 1 : sleep_ms, publishes ? 0 : ZMQ_POLLOUT));
}

bool socket_look_for_unread(Socket *socket, bool *has_unread) {
    const Map *files = &socket->peers.by_file;
    poll(NULL, 0, RECONNECT_MS / 2);
    bool going = read_events(socket);
    *has_unread = false;
    for (size_t i = 0; i < files->capacity; i++) {
        int size = 0;
        *has_unread |= files->slots[i].value &&
                       ioctl((int)files->slots[i].key, SIOCOUTQ, &size) == 0 && size > 0;
    }
    return going;
}

static void notice(const Socket *self, const char *what, const char *detail) {
    char text[ERROR_CAPACITY];
    snprintf(text, sizeof text, "%.300s: %s: %.600s", self->plan.address, what, detail);
    context_notice(self->context, text);
}

void socket_dismiss(Socket *socket, Peer *peer, const char *reason) {
    peer->is_dismissed = true;
    if (!reason)
        return;
    uint8_t bytes[REPLY_CAPACITY];
    socket->strangers++;
    notice(socket, "dropped a stranger", reason);
    socket_send(socket, peer, bytes, reply_pack((Reply)LAMSTAR__WIRE__REPLY__INIT, reason, bytes));
}

static bool receive_part(Socket *self) {
    while (self->lib.zmq_msg_recv(&self->message, self->socket, ZMQ_DONTWAIT) < 0)
        if (self->lib.zmq_errno() != EINTR)
            return false;
    return true;
}

/* The events come first, since they tell whether a new peer's connection is still open. */
static bool find_sender(Socket *self, Peer **peer) {
    char id[UINT8_MAX];
    size_t size = self->lib.zmq_msg_size(&self->message) % (sizeof id + 1);
    memcpy(id, self->lib.zmq_msg_data(&self->message), size);
    if (!receive_part(self))
        return cannot(self, LAMSTAR_FAILED, "receive on");
    return (*peer = peers_hear(&self->peers, id, size)) ||
           (read_events(self) &&
            (*peer = peers_add(self->context, &self->peers, id, size,
                               self->lib.zmq_msg_get(&self->message, ZMQ_SRCFD))));
}

static void drop_parts(Socket *self, Peer *peer) {
    static const char reason[] = "it sent a message of several parts, as a REQ socket does";
    while (self->lib.zmq_msg_more(&self->message) && receive_part(self))
        continue;
    if (peer && !peer->owner && !peer->is_dismissed)
        socket_dismiss(self, peer, reason);
    else if (!self->told_of_parts && !(peer && peer->is_dismissed))
        notice(self, "ignored a peer's message", "it had several parts");
    self->told_of_parts |= !peer || !peer->is_dismissed;
}

/* Leaves the message empty if it is not one to hand on. */
static bool take_message(Socket *self, Message *message) {
    Peer *peer = NULL;
    if (self->pattern == &router && !find_sender(self, &peer))
        return false;
    if (self->lib.zmq_msg_more(&self->message))
        drop_parts(self, peer);
    else if (!peer || !peer->is_dismissed)
        *message =
            (Message){peer, peer ? &peer->owner : NULL, self->lib.zmq_msg_data(&self->message),
                      self->lib.zmq_msg_size(&self->message), false};
    return true;
}

static bool find_gone(Socket *self, bool is_quiet, Message *message) {
    Peer *peer = NULL;
    while ((peer = peers_take_gone(self->context, &self->peers, is_quiet)) && peer->is_dismissed)
        continue;
    *message = (Message){.peer = peer, .owner = peer ? &peer->owner : NULL, .is_gone = peer};
    if (is_quiet && self->dropped > 0 && clock_seconds() > self->dropped + LEAVING_MS / 1e3) {
        self->dropped = 0;
        message->is_gone = true;
    }
    return message->is_gone;
}

static bool fail_refused(Socket *self) {
    return FAIL(self->context, LAMSTAR_FAILED,
                "%s: lost %s in the handshake, or it refused the connection; check the keys at "
                "both ends",
                self->plan.address, self->plan.other_end);
}

/* What closes without a greeting is a forwarder whose other side is not up. What greets may have
 * come up just now, so it is taken to refuse us only when it does so again. Under --reconnect
 * links and peers may come and go, so it must do so for about a second. */
static bool explain_handshake(Socket *self) {
    const Pattern *own = self->pattern;
    char text[256];
    bool is_first = !self->explained;
    self->explained = self->failed_handshakes;
    if (self->plan.binds) {
        snprintf(text, sizeof text,
                 "this is a %s socket, which takes a %s with the same keys, and no other; see "
                 "--receive and --send for PUSH, PULL, PUB and SUB",
                 own->name, own->partner);
        if (is_first)
            notice(self, "a peer left in the handshake", text);
        return true;
    }
    if (self->handshakes)
        return true;
    Probed probed = probe_address(&self->lib, self->zmq_context, &self->address);
    if (*probed.type && !strstr(probed.type, own->partner))
        return FAIL(self->context, LAMSTAR_FAILED,
                    "%s is a %s socket, where this %s socket needs a %s; see --receive and --send",
                    self->plan.address, probed.type, own->name, own->partner);
    self->heard_zeromq = probed.speaks_zeromq ? self->heard_zeromq + 1 : 0;
    self->refused = self->heard_zeromq > (self->context->settings.transport.reconnect ? 50 : 1);
    return true;
}

static bool check_arrivals(Socket *self) {
    double wait = self->plan.wait;
    if (!self->refused && self->explained < self->failed_handshakes && !explain_handshake(self))
        return false;
    if (self->refused)
        return fail_refused(self);
    return self->handshakes >= self->plan.peers + self->strangers || wait <= 0 ||
           clock_seconds() < self->opened + wait ||
           FAIL(self->context, LAMSTAR_LIMIT, "%s: %s has not come after %g s; raise --wait",
                self->plan.address, self->plan.other_end, wait);
}

/* What a peer sent comes before the news that it is gone, so the events are read first. ZeroMQ
 * connects again at once, so a caller must not send before it has had that news. */
bool socket_receive(Socket *socket, int sleep_ms, Message *message) {
    bool receives = socket->plan.type != SOCKET_PUSH;
    if (find_gone(socket, false, message))
        return true;
    if (!sleep_on(socket, socket->peers.leaving && sleep_ms > LEAVING_MS ? LEAVING_MS : sleep_ms,
                  receives ? ZMQ_POLLIN : 0))
        return false;
    for (;;) {
        if (receives && receive_part(socket))
            return take_message(socket, message);
        if (find_gone(socket, true, message))
            return true;
        if (socket->dropped <= 0)
            return check_arrivals(socket);
        if (!sleep_on(socket, LEAVING_MS / 4, ZMQ_POLLIN))
            return false;
    }
}

uint64_t socket_handshakes(const Socket *socket) {
    return socket->handshakes;
}

int socket_wake_file(const Socket *socket) {
    int file = 0;
    socket->lib.zmq_getsockopt(socket->socket, ZMQ_FD, &file, &(size_t){sizeof file});
    return file;
}

bool socket_fail_lost(const Socket *socket) {
    return FAIL(socket->context, LAMSTAR_FAILED, "%s: lost %s", socket->plan.address,
                socket->plan.other_end);
}
