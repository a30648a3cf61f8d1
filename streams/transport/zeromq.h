/* ZeroMQ's functions. The library is loaded only for a socket or a key, since it and the twenty
 * that it needs take longer to load than most programs take to run. */
#ifndef STREAMS_TRANSPORT_ZEROMQ_H
#define STREAMS_TRANSPORT_ZEROMQ_H

#include "base/context.h"

#include <zmq.h>

// clang-format off
#define ZEROMQ_FUNCTIONS(X) \
    X(zmq_bind) X(zmq_close) X(zmq_connect) X(zmq_ctx_new) \
    X(zmq_ctx_term) X(zmq_curve_keypair) X(zmq_curve_public) X(zmq_errno) \
    X(zmq_msg_close) X(zmq_msg_data) X(zmq_msg_init) X(zmq_msg_more) \
    X(zmq_msg_recv) X(zmq_msg_size) X(zmq_poll) X(zmq_recv) \
    X(zmq_send) X(zmq_setsockopt) X(zmq_socket) X(zmq_socket_monitor) \
    X(zmq_strerror) X(zmq_z85_decode) X(zmq_z85_encode) \
    X(zmq_getsockopt) X(zmq_msg_get)
// clang-format on

#define AS_POINTER(name) __typeof__(name) *(name);
typedef struct {
    ZEROMQ_FUNCTIONS(AS_POINTER)
} Zeromq;

/* It stays loaded for the life of the process. */
bool zeromq_load(Context *context, Zeromq *zeromq);

static inline bool zeromq_set(const Zeromq *zeromq, void *socket, int option, int value) {
    return zeromq->zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

#endif
