#include "streams/transport/address.h"

#include "streams/transport/transport.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

enum { SCHEME_SIZE = sizeof "tcp://" - 1 };

bool is_socket_address(const char *name) {
    return strncmp(name, "tcp://", SCHEME_SIZE) == 0 || strncmp(name, "ipc://", SCHEME_SIZE) == 0;
}

static bool is_loopback(const char *host) {
    struct in_addr four;
    struct in6_addr six;
    return (inet_pton(AF_INET, host, &four) == 1 && ntohl(four.s_addr) >> 24 == IN_LOOPBACKNET) ||
           (inet_pton(AF_INET6, host, &six) == 1 &&
            memcmp(&six, &in6addr_loopback, sizeof six) == 0);
}

static bool has_only_ipv6(const char *host) {
    struct addrinfo *found = NULL;
    if (getaddrinfo(host, NULL, &(struct addrinfo){.ai_family = AF_UNSPEC}, &found) != 0)
        return false;
    const struct addrinfo *entry = found;
    while (entry && entry->ai_family == AF_INET6)
        entry = entry->ai_next;
    freeaddrinfo(found);
    return !entry;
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

static bool check_keys(Context *context, const SocketPlan *plan) {
    const TransportSettings *keys = &context->settings.transport;
    bool takes_allow = plan->binds || plan->in_mesh;
    return !(*keys->key || *keys->allow || *keys->server_key) ||
           *(takes_allow ? keys->allow : keys->server_key) || keys->insecure ||
           FAIL(context, LAMSTAR_BAD_INPUT, "%s would not be encrypted; give %s, or --insecure",
                plan->address, takes_allow ? "--allow" : "--server-key");
}

/* ZeroMQ tries only one family, so a name with addresses in both is taken as IPv4. */
static bool read_host(Context *context, const SocketPlan *plan, Address *address) {
    const TransportSettings *keys = &context->settings.transport;
    const char *start = address->text + SCHEME_SIZE;
    const char *end = strrchr(start, ':');
    if (!end || !has_port(start))
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "%s needs a port from 1 to 65535, as in tcp://127.0.0.1:5555", plan->address);
    int bracket = *start == '[';
    char host[ADDRESS_CAPACITY];
    snprintf(host, sizeof host, "%.*s", (int)(end - start) - 2 * bracket, start + bracket);
    address->is_ipv6 = strchr(start, '[') || (!plan->binds && has_only_ipv6(host));
    return !plan->binds || is_loopback(host) || *keys->allow || keys->insecure ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "%s is not on loopback; give --key and --allow (see 'lamstar keygen'), or "
                "--insecure",
                plan->address);
}

bool address_read(Context *context, const SocketPlan *plan, Address *address) {
    static const char localhost[] = "tcp://localhost:"; /* ZeroMQ binds to no host name */
    bool is_local = strncmp(plan->address, localhost, sizeof localhost - 1) == 0;
    *address = (Address){0};
    if (!is_socket_address(plan->address) ||
        snprintf(address->text, ADDRESS_CAPACITY, "%s%s", is_local ? "tcp://127.0.0.1:" : "",
                 plan->address + (is_local ? sizeof localhost - 1 : 0)) >= ADDRESS_CAPACITY)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "expected tcp://HOST:PORT or ipc://PATH, found '%.200s'", plan->address);
    if (!check_keys(context, plan))
        return false;
    if (*plan->address == 't')
        return read_host(context, plan, address);
    address->path = address->text + SCHEME_SIZE;
    return !plan->binds || check_path(context, address->path);
}
