/* The terms of a net, as the inet language writes them. */
#ifndef MACHINE_NET_PRINT_H
#define MACHINE_NET_PRINT_H

#include "machine/net/net.h"

typedef struct {
    const Net *net;
    Output *out;
    Map names;     /* from an empty name to 1 + the symbol that the interface has for it */
    Map locals;    /* from any other to its number */
    uint64_t room; /* for agents with ports, under --max-size */
} NetPrinter;

/* The caller destroys the printer even if this fails. */
bool net_printer_init(NetPrinter *printer, const Net *net, const Interface *interface, Output *out);
void net_printer_destroy(NetPrinter *printer);
bool net_print(NetPrinter *printer, Port term);

#endif
