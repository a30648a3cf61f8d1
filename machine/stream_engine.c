/* The stream machine as an engine: the encoder, the machine and the read-back, joined by sinks. */
#include "frontends/encode.h"
#include "frontends/readback/readback.h"
#include "machine/engine.h"
#include "machine/stream/machine.h"

typedef struct {
    Context *context;
    Machine *machine;
    Readback *readback; /* NULL under `--print none` */
} StreamEngine;

static void destroy(void *opaque) {
    StreamEngine *self = opaque;
    lamstar_machine_destroy(self->machine);
    readback_destroy(self->readback);
    memory_free(self->context, self);
}

static bool connect_parts(StreamEngine *self, const Job *job) {
    if (self->context->options.print != PRINT_NONE) {
        self->readback = readback_new(self->context);
        if (!self->readback)
            return false;
    }
    self->machine =
        lamstar_machine_new(self->context, self->readback ? readback_sink(self->readback) : NULL);
    return self->machine && term_encode(&job->term, lamstar_machine_input(self->machine));
}

static void *load(const Job *job) {
    StreamEngine *self = memory_new(job->context, sizeof *self);
    if (!self)
        return NULL;
    self->context = job->context;
    if (connect_parts(self, job))
        return self;
    destroy(self);
    return NULL;
}

/* The machine runs only while the read-back waits for it. So it stops once the term is whole,
 * even if it would never fall idle. */
static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    StreamEngine *self = opaque;
    ReadState reading = lamstar_machine_is_idle(self->machine) ? READ_WHOLE : READ_WAITING;
    if (self->readback && !readback_advance(self->readback, &reading))
        return false;
    *state = reading == READ_WHOLE ? ENGINE_DONE : ENGINE_RUNNING;
    if (reading != READ_WAITING)
        return true;
    if (!*steps) {
        *state = ENGINE_OUT_OF_STEPS;
        return true;
    }
    uint64_t before = self->machine->counters.steps;
    bool ran = machine_run_slice(self->machine, *steps);
    *steps -= self->machine->counters.steps - before;
    return ran;
}

static bool print(void *opaque, Output *out) {
    StreamEngine *self = opaque;
    return term_print(readback_term(self->readback), self->context->options.print, out);
}

const Engine stream_engine = {"stream", load, advance, print, destroy};
