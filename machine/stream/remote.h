/* The stream engine with the option "server": the encoder and the read-back are here, and the
 * machine is there. */
#ifndef MACHINE_STREAM_REMOTE_H
#define MACHINE_STREAM_REMOTE_H

#include "machine/engine.h"
#include "machine/stream/readback/reader.h"

typedef struct Remote Remote;

/* It borrows the reader, which may be NULL. NULL on failure. */
Remote *remote_open(const Evaluation *evaluation, Reader *reader);
bool remote_advance(Remote *remote, EngineState *state);
/* It takes NULL. */
void remote_close(Remote *remote);

#endif
