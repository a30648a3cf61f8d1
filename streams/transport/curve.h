/* CURVE keys, and who may connect with them. */
#ifndef STREAMS_TRANSPORT_CURVE_H
#define STREAMS_TRANSPORT_CURVE_H

#include "base/memory.h"
#include "streams/transport/zeromq.h"

enum { KEY_SIZE = 32 };

typedef struct {
    uint8_t bytes[KEY_SIZE];
} Key;

typedef ARRAY(Key) Keys;

/* Admits the clients of a bound socket, by the ZAP protocol (ZeroMQ RFC 27). It starts zeroed,
 * and its owner closes the socket and frees the keys. */
typedef struct {
    const Zeromq *lib;
    void *socket;
    Keys allowed;
} Doorkeeper;

/* Makes a socket that will bind use the keys in the options "key" and "allow". */
bool curve_serve(Context *context, const Zeromq *lib, void *zmq_context, void *socket,
                 Doorkeeper *doorkeeper);
/* Makes a socket that will connect use the option "key", and expect the key at `place` in the file
 * `server_keys`. A file of one key serves every place. */
bool curve_connect(Context *context, const Zeromq *lib, void *socket, const char *server_keys,
                   size_t place);

/* Answers the requests that are waiting. */
void doorkeeper_answer(Context *context, Doorkeeper *doorkeeper);

#endif
