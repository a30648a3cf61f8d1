/* This folder is `lamstar serve`: one thread that gives many clients turns at the stream machine.
 *
 * Each client has a *session*, with a context and a reducer of its own. Whatever goes wrong in one
 * ends only that one, and its memory goes with it. A session knows no socket, and only takes
 * requests and gives responses. Nothing that a client sends is ever used as a path or an address.
 */
#ifndef MACHINE_SERVE_SESSION_H
#define MACHINE_SERVE_SESSION_H

#include "base/text.h"

typedef struct Session Session;

/* `server` has the limits and the log, and holds the results that wait. It fails, with NULL, unless
 * the bytes are the first request of a client. */
Session *session_open(Context *server, uint64_t number, const char *bytes, size_t size);
/* Logs the client's line. */
void session_close(Session *session);

/* A later request. */
void session_take(Session *session, const char *bytes, size_t size);
bool session_has_work(const Session *session);
/* Works for about a millisecond, and returns how long that was. */
double session_work(Session *session);
/* Drops the jobs, and lets all that is left go out at once, with this reason last. */
void session_stop(Session *session, const char *reason);

/* Overwrites `bytes` with the next response, if one is due and may go. Call it after each of the
 * above, and now and then, since it notices a client that has stopped reading. */
bool session_respond(Session *session, Text *bytes);
/* The last response has gone. */
bool session_is_over(const Session *session);

#endif
