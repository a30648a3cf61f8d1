/* What lamstar_reduce does with the option "server". */
#ifndef MACHINE_REDUCE_RELAY_H
#define MACHINE_REDUCE_RELAY_H

#include "streams/item.h"

/* After a fault in the input, the jobs that came in whole still get so long to finish. */
#define SALVAGE_SECONDS 2.0

/* `input` may be NULL. */
bool relay_to_server(Stream *input, Sink *output);

#endif
