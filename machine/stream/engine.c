/* The stream machine as an engine: the encoder, the machine and the read-back, joined by sinks. */
#include "machine/engine.h"
#include "machine/stream/machine.h"
#include "machine/stream/readback/reader.h"

typedef struct {
    Context *context;
    Machine *machine;
    uint64_t steps_taken;
    bool settled;
    const Reading *reading;
    Sink *reader; /* NULL under `--print none` */
} StreamEngine;

static void destroy(void *opaque) {
    StreamEngine *self = opaque;
    lamstar_machine_destroy(self->machine);
    lamstar_sink_destroy(self->reader);
    memory_free(self->context, self);
}

static bool connect_parts(StreamEngine *self, const Job *job) {
    if (self->context->options.print != PRINT_NONE) {
        self->reading = reading_named(self->context, job->reading);
        self->reader = self->reading ? self->reading->open(self->context) : NULL;
        if (!self->reader)
            return false;
    }
    self->machine = lamstar_machine_new(self->context, self->reader);
    return self->machine &&
           lamstar_job_encode(job, lamstar_machine_input(self->machine)) == LAMSTAR_OK;
}

static void *load(Context *context, const Job *job) {
    StreamEngine *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->context = context;
    if (connect_parts(self, job))
        return self;
    destroy(self);
    return NULL;
}

/* The machine runs only while the read-back waits for it. So it stops once the term is whole,
 * even if it would never fall idle, unless its dump is wanted. */
static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    StreamEngine *self = opaque;
    ReadState reading = self->machine->output_ended ? READ_WHOLE : READ_WAITING;
    if (self->reader && !self->reading->advance(self->reader, &reading))
        return false;
    if (is_printable(reading) && self->context->dump && !self->machine->output_ended)
        reading = READ_WAITING;
    *state = is_printable(reading) ? ENGINE_DONE : ENGINE_RUNNING;
    if (reading != READ_WAITING)
        return true;
    if (!*steps && !self->settled) { /* messages may be all that is left to do */
        self->settled = true;
        return machine_command(self->machine, COMMAND_NONE);
    }
    if (!*steps && !lamstar_machine_is_idle(self->machine)) {
        *state = ENGINE_OUT_OF_STEPS;
        return true;
    }
    bool ran = machine_run_slice(self->machine, *steps);
    uint64_t taken = machine_total(self->machine).counters.steps - self->steps_taken;
    self->steps_taken += taken;
    *steps -= taken < *steps ? taken : *steps;
    return ran;
}

static bool print(void *opaque, Output *out) {
    StreamEngine *self = opaque;
    return self->reading->print(self->reader, out);
}

static bool print_part(void *opaque, bool last, Output *out) {
    StreamEngine *self = opaque;
    return !self->reader || !self->reading->print_part ||
           self->reading->print_part(self->reader, last, out);
}

static uint64_t count_pending(const void *opaque) {
    return machine_count_pending(((const StreamEngine *)opaque)->machine);
}

const Engine stream_engine = {.name = "stream",
                              .takes = TAKES_ACTIONS,
                              .load = load,
                              .advance = advance,
                              .print = print,
                              .print_part = print_part,
                              .destroy = destroy,
                              .count_pending = count_pending};
