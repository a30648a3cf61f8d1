/* The terms of a net, as the inet language writes them. */
#ifndef MACHINE_NET_PRINT_H
#define MACHINE_NET_PRINT_H

#include "machine/net/net.h"

typedef struct {
    const Net *net;
    const Interface *interface;
    Output *out;
    uint64_t max_size;
    bool has_names;
    Map names;     /* from an empty name to 1 + the symbol that the interface has for it */
    Map locals;    /* from any other to its number */
    uint64_t room; /* for agents with ports, under --max-size */
} NetPrinter;

/* A printer starts zeroed but for its first four members. */
void net_printer_destroy(NetPrinter *printer);
/* 1 + the symbol that the interface has for an empty name, or else 0. */
bool net_printer_find(NetPrinter *printer, Port name, uint64_t *symbol);
bool net_print(NetPrinter *printer, Port term);

#endif
