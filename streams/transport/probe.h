/* Finds out what is at an address, after a handshake has failed and ZeroMQ has not said why. */
#ifndef STREAMS_TRANSPORT_PROBE_H
#define STREAMS_TRANSPORT_PROBE_H

#include "streams/transport/address.h"
#include "streams/transport/zeromq.h"

typedef struct {
    bool speaks_zeromq;
    char type[16]; /* such as "PULL"; empty if it did not say, as under CURVE */
} Probed;

/* It takes a fraction of a second at most. */
Probed probe_address(const Zeromq *lib, void *zmq_context, const Address *address);

#endif
