/* The addresses of sockets, and which of them may be used. */
#ifndef STREAMS_TRANSPORT_ADDRESS_H
#define STREAMS_TRANSPORT_ADDRESS_H

#include "streams/transport/socket.h"

enum { ADDRESS_CAPACITY = 512 };

typedef struct {
    char text[ADDRESS_CAPACITY]; /* as ZeroMQ takes it */
    const char *path;            /* within the text; NULL unless it is ipc:// */
    bool is_ipv6;
} Address;

/* Fails on an address that is malformed or in use, or that the keys given would not protect. */
bool address_read(Context *context, const SocketPlan *plan, Address *address);

#endif
