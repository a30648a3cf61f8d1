/* One end of a connection to `lamstar serve`; lamstar.proto gives the protocol. It sends what is
 * put into it, and hands on the results, which it checks as a reader would. */
#ifndef STREAMS_CLIENT_H
#define STREAMS_CLIENT_H

#include "streams/incoming.h"
#include "streams/spool.h"
#include "streams/transport/socket.h"

#include <sys/types.h>

/* Either end leaves at most so many of its messages untaken. */
enum { SERVER_WINDOW = 8, SERVER_VERSION = 1, SERVER_MESSAGE_SIZE = 60000 };

typedef struct Client {
    Sink input; /* putting waits while the server is behind, and takes results meanwhile */
    Sink *results;
    bool reports; /* it hands the failures of jobs to the reporter */
    char *address;
    Text greeting; /* what the first request starts with */
    pid_t process;
    Socket *socket;
    Spool unsent;
    uint64_t sent, used_up; /* requests */
    uint64_t taken, told;   /* responses */
    Incoming incoming;
    uint64_t jobs;
    bool is_idle; /* as of `used_up` */
    bool has_ended;
} Client;

/* Connects to the server of the settings, or takes up the context's idle connection to it. The
 * caller sets `results`. NULL on failure. */
Client *client_open(Context *context, const Settings *settings);
/* The server drops the jobs that have not ended. It takes NULL. */
void client_close(Client *client);
/* For a client with no job open, which the context keeps in place of any other. */
void client_keep(Client *client);

/* Sends what is at hand, and takes some results, for which it waits up to `sleep_ms`. */
bool client_exchange(Client *client, int sleep_ms, bool *has_heard);
/* Takes some results, or else flushes those so far and waits a while. */
bool client_wait(Client *client);
/* Whether all results have come that can come without more input. */
bool client_is_idle(const Client *client);

#endif
