#include "streams/transport/socket.h"

#include "base/symbols.h"
#include "streams/transport/curve.h"
#include "streams/transport/transport.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { SCHEME_SIZE = sizeof "tcp://" - 1, ADDRESS_CAPACITY = 512 };

enum { HEARTBEAT_MS = 1000, RECONNECT_MS = 20 };

/* Above the largest frame, so that an oversized one still gets its own error. */
#define MAX_MESSAGE_SIZE (INT64_C(128) << 20)

struct Socket {
    Context *context;
    SocketPlan plan;
    bool bound;
    Zeromq lib;
    void *zmq_context, *socket, *monitor;
    Doorkeeper doorkeeper;
    Symbols peers; /* their routing ids */
    zmq_msg_t message;
    double opened;
    int64_t connections, handshakes, released;
    bool refused;
    bool dropped; /* a connection that we made, and that had worked, is gone */
};

bool is_socket_address(const char *name) {
    return strncmp(name, "tcp://", SCHEME_SIZE) == 0 || strncmp(name, "ipc://", SCHEME_SIZE) == 0;
}

static bool is_ipc(const Socket *self) {
    return *self->plan.address == 'i';
}

static bool is_loopback(const char *address) {
    const char *start = address + SCHEME_SIZE;
    const char *end = strrchr(start, ':');
    int bracket = *start == '[';
    char host[INET6_ADDRSTRLEN + 1];
    snprintf(host, sizeof host, "%.*s", end ? (int)(end - start) - 2 * bracket : 0,
             start + bracket);
    struct in_addr four;
    struct in6_addr six;
    return (inet_pton(AF_INET, host, &four) == 1 && ntohl(four.s_addr) >> 24 == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, host, &six) == 1 &&
            memcmp(&six, &in6addr_loopback, sizeof six) == 0);
}

/* ZeroMQ would take some bad ports for others, and wait for ever on them. */
static bool has_port(const char *address) {
    const char *at = strrchr(address, ':') + 1;
    uint64_t port = 0;
    return scan_number(&at, &port) && !*at && port >= 1 && port <= UINT16_MAX;
}

/* Binding removes whatever has the path, which must be no more than a socket left behind. */
static bool check_path(Context *context, const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return FAIL(context, LAMSTAR_BAD_INPUT, "%s exists, and is not a socket", path);
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    snprintf(name.sun_path, sizeof name.sun_path, "%.*s", (int)sizeof name.sun_path - 1, path);
    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool in_use = probe >= 0 && connect(probe, (struct sockaddr *)&name, sizeof name) == 0;
    if (probe >= 0)
        close(probe);
    return !in_use || FAIL(context, LAMSTAR_BAD_INPUT, "the socket %s is in use", path);
}

static bool check_address(Socket *self, const char *address) {
    const Settings *settings = &self->context->settings;
    bool has_keys =
        *settings->transport.key || *settings->transport.allow || *settings->transport.server_key;
    bool takes_allow = self->plan.binds || self->plan.in_mesh;
    if (has_keys && !*(takes_allow ? settings->transport.allow : settings->transport.server_key) &&
        !settings->transport.insecure)
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "%s would not be encrypted; give %s, or --insecure", self->plan.address,
                    takes_allow ? "--allow" : "--server-key");
    if (!is_ipc(self) && !has_port(address))
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "%s needs a port from 1 to 65535, as in tcp://127.0.0.1:5555",
                    self->plan.address);
    if (!self->plan.binds)
        return true;
    if (is_ipc(self))
        return check_path(self->context, address + SCHEME_SIZE);
    return is_loopback(address) || *settings->transport.allow || settings->transport.insecure ||
           FAIL(self->context, LAMSTAR_BAD_INPUT,
                "%s is not on loopback; give --key and --allow (see 'lamstar keygen'), or "
                "--insecure",
                self->plan.address);
}

static bool configure(Socket *self) {
    const int settings[][2] = {{ZMQ_LINGER, 0},
                               {ZMQ_IPV6, strchr(self->plan.address, '[') != NULL},
                               {ZMQ_RCVHWM, self->plan.in_mesh ? 0 : 64},
                               {ZMQ_SNDHWM, 0},
                               {ZMQ_RECONNECT_IVL, 1},
                               {ZMQ_RECONNECT_IVL_MAX, RECONNECT_MS},
                               {ZMQ_HEARTBEAT_IVL, HEARTBEAT_MS},
                               {ZMQ_HEARTBEAT_TIMEOUT, self->plan.silence_ms}};
    char monitor[48];
    snprintf(monitor, sizeof monitor, "inproc://monitor-%p", (void *)self);
    self->zmq_context =
        self->plan.sibling ? self->plan.sibling->zmq_context : self->lib.zmq_ctx_new();
    if (!self->zmq_context ||
        !(self->socket = self->lib.zmq_socket(self->zmq_context,
                                              self->plan.binds ? ZMQ_ROUTER : ZMQ_DEALER)) ||
        !(self->monitor = self->lib.zmq_socket(self->zmq_context, ZMQ_PAIR)))
        return false;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (self->lib.zmq_setsockopt(self->socket, settings[i][0], &settings[i][1], sizeof(int)) !=
            0)
            return false;
    int events = ZMQ_EVENT_CONNECTED | ZMQ_EVENT_ACCEPTED | ZMQ_EVENT_DISCONNECTED |
                 ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                 ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL;
    return self->lib.zmq_setsockopt(self->socket, ZMQ_MAXMSGSIZE, &(int64_t){MAX_MESSAGE_SIZE},
                                    sizeof(int64_t)) == 0 &&
           self->lib.zmq_socket_monitor(self->socket, monitor, events) == 0 &&
           self->lib.zmq_setsockopt(self->monitor, ZMQ_RCVHWM, &(int){0}, sizeof(int)) == 0 &&
           self->lib.zmq_connect(self->monitor, monitor) == 0;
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
    static const char localhost[] = "tcp://localhost:";
    Context *context = self->context;
    char numeric[ADDRESS_CAPACITY];
    const char *address = self->plan.address;
    if (strncmp(address, localhost, sizeof localhost - 1) == 0) { /* ZeroMQ binds to no host name */
        snprintf(numeric, sizeof numeric, "tcp://127.0.0.1:%s", address + sizeof localhost - 1);
        address = numeric;
    }
    if (!check_address(self, address) ||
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
    *self = (Socket){.context = context, .plan = plan, .lib = lib, .opened = clock_seconds()};
    self->lib.zmq_msg_init(&self->message);
    if (attach(self))
        return self;
    socket_close(self, 0);
    return NULL;
}

/* An event is two parts, and the first starts with its kind. */
static void read_events(Socket *self) {
    uint16_t event = 0;
    while (self->lib.zmq_recv(self->monitor, &event, sizeof event, ZMQ_DONTWAIT) >= 0) {
        self->lib.zmq_recv(self->monitor, NULL, 0, ZMQ_DONTWAIT);
        self->dropped |= event == ZMQ_EVENT_DISCONNECTED && !self->plan.binds &&
                         self->handshakes > self->released;
        if (event == ZMQ_EVENT_CONNECTED || event == ZMQ_EVENT_ACCEPTED)
            self->connections++;
        else if (event == ZMQ_EVENT_DISCONNECTED)
            self->connections--;
        else if (event == ZMQ_EVENT_HANDSHAKE_SUCCEEDED)
            self->handshakes++;
        else
            self->refused = !self->plan.binds && !self->handshakes;
    }
    doorkeeper_answer(self->context, &self->doorkeeper);
}

static void sleep_on(Socket *self, int sleep_ms, bool for_messages) {
    zmq_pollitem_t items[] = {{.socket = self->monitor, .events = ZMQ_POLLIN},
                              {.socket = self->socket, .events = for_messages ? ZMQ_POLLIN : 0},
                              {.socket = self->doorkeeper.socket, .events = ZMQ_POLLIN}};
    self->lib.zmq_poll(items, self->doorkeeper.socket ? 3 : 2, sleep_ms);
    read_events(self);
}

void socket_close(Socket *socket, double patience) {
    if (!socket)
        return;
    for (double end = clock_seconds() + patience; clock_seconds() < end;) {
        read_events(socket);
        if (socket->connections <= 0)
            break;
        sleep_on(socket, RECONNECT_MS, false);
    }
    socket->lib.zmq_msg_close(&socket->message);
    if (socket->socket) {
        socket->lib.zmq_socket_monitor(socket->socket, NULL, 0);
        socket->lib.zmq_close(socket->socket);
    }
    if (socket->monitor)
        socket->lib.zmq_close(socket->monitor);
    doorkeeper_destroy(socket->context, &socket->doorkeeper);
    while (socket->zmq_context && !socket->plan.sibling &&
           socket->lib.zmq_ctx_term(socket->zmq_context) != 0 && socket->lib.zmq_errno() == EINTR)
        continue;
    if (socket->bound && is_ipc(socket))
        unlink(socket->plan.address + SCHEME_SIZE);
    symbols_destroy(socket->context, &socket->peers);
    memory_free(socket->context, socket);
}

static bool send_part(Socket *self, const void *bytes, size_t size, int flags) {
    while (self->lib.zmq_send(self->socket, bytes, size, flags | ZMQ_DONTWAIT) < 0) {
        if (self->lib.zmq_errno() == EAGAIN) /* the peer is gone, which the next receive will say */
            return true;
        if (self->lib.zmq_errno() != EINTR)
            return cannot(self, LAMSTAR_FAILED, "send to");
    }
    return true;
}

bool socket_send(Socket *socket, size_t peer, const void *bytes, size_t size) {
    const Symbols *peers = &socket->peers;
    return (!socket->plan.binds || send_part(socket, symbols_spelling(peers, (Symbol)peer),
                                             peers->entries.at[peer].size, ZMQ_SNDMORE)) &&
           send_part(socket, bytes, size, 0);
}

static bool receive_part(Socket *self) {
    while (self->lib.zmq_msg_recv(&self->message, self->socket, ZMQ_DONTWAIT) < 0)
        if (self->lib.zmq_errno() != EINTR)
            return false;
    return true;
}

static bool take_message(Socket *self, Message *message) {
    Symbol peer = 0;
    if (self->plan.binds &&
        !(symbols_intern(self->context, &self->peers, self->lib.zmq_msg_data(&self->message),
                         self->lib.zmq_msg_size(&self->message), &peer) &&
          (receive_part(self) || cannot(self, LAMSTAR_FAILED, "receive on"))))
        return false;
    if (self->lib.zmq_msg_more(&self->message))
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "%s: %s sent a message of several parts",
                    self->plan.address, self->plan.other_end);
    *message = (Message){peer, self->lib.zmq_msg_data(&self->message),
                         self->lib.zmq_msg_size(&self->message)};
    return true;
}

/* ZeroMQ connects again at once, and the kernel may accept that for a process that is frozen. */
static bool is_peer_lost(const Socket *self) {
    if (!self->plan.binds)
        return self->dropped;
    return !self->plan.in_mesh && self->handshakes - self->released > self->connections;
}

/* What a peer sent comes before the news that it is gone, so the events are read first. */
bool socket_receive(Socket *socket, int sleep_ms, Message *message) {
    Context *context = socket->context;
    *message = (Message){0};
    sleep_on(socket, is_peer_lost(socket) ? 0 : sleep_ms, true);
    if (receive_part(socket))
        return take_message(socket, message);
    if (is_peer_lost(socket)) {
        sleep_on(socket, RECONNECT_MS, true);
        if (receive_part(socket))
            return take_message(socket, message);
        return FAIL(context, LAMSTAR_FAILED, "%s: lost %s", socket->plan.address,
                    socket->plan.other_end);
    }
    if (socket->refused)
        return FAIL(context, LAMSTAR_FAILED,
                    "%s: lost %s in the handshake, or it refused the connection; check the keys at "
                    "both ends",
                    socket->plan.address, socket->plan.other_end);
    double wait = socket->plan.wait;
    return (uint64_t)socket->handshakes >= socket->plan.peers || wait <= 0 ||
           clock_seconds() < socket->opened + wait ||
           FAIL(context, LAMSTAR_LIMIT, "%s: %s has not come after %g s; raise --wait",
                socket->plan.address, socket->plan.other_end, wait);
}

void socket_release_peer(Socket *socket) {
    socket->released++;
}
