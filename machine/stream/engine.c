/* The stream machine as an engine: the encoder, the machine and the read-back, joined by sinks. */
#include "machine/engine.h"
#include "machine/stream/encoding/encoding.h"
#include "machine/stream/machine.h"
#include "machine/stream/remote.h"

typedef struct {
    Context *context;
    Machine *machine; /* or else */
    Remote *remote;
    Feed feed;
    uint64_t steps_taken;
    bool settled;
    Reader *reader;   /* NULL under `--print none` */
    bool gives_parts; /* its result is worth having before it is whole */
} StreamEngine;

static void destroy(void *opaque) {
    StreamEngine *self = opaque;
    lamstar_machine_destroy(self->machine);
    remote_close(self->remote);
    reader_destroy(self->reader);
    memory_free(self->context, self);
}

static bool connect_parts(StreamEngine *self, const Evaluation *evaluation) {
    const Job *job = evaluation->job;
    const char *label = job_has_term(job) ? reading_name(job_reading(job)) : job->actions.label;
    self->gives_parts = job_reading(job) == READING_VALUE || job_reading(job) == READING_SCAN;
    if (evaluation->settings->output.print != PRINT_NONE &&
        !(self->reader = reader_open(label, evaluation->settings, evaluation->result)))
        return false;
    if (*evaluation->settings->reduce.server)
        return (self->remote = remote_open(evaluation, self->reader)) != NULL;
    self->machine = machine_new(self->context, evaluation->settings, (Sink *)self->reader);
    if (!self->machine)
        return false;
    self->machine->reader = self->reader;
    return feed_begin(&self->feed, job, levels_to_encode(evaluation->settings), evaluation->input,
                      lamstar_machine_input(self->machine));
}

static void *load(const Evaluation *evaluation) {
    StreamEngine *self = memory_new(evaluation->context, sizeof *self);
    if (!self)
        return NULL;
    self->context = evaluation->context;
    if (connect_parts(self, evaluation))
        return self;
    destroy(self);
    return NULL;
}

/* The machine runs only while the read-back waits for it. So it stops once the term is whole,
 * even if it would never fall idle, unless its dump is wanted. It gets more input only when it is
 * idle. */
static bool advance(void *opaque, uint64_t *steps, EngineState *state) {
    StreamEngine *self = opaque;
    if (self->remote)
        return remote_advance(self->remote, state);
    bool must_go_on = self->machine->settings->machine.dump && !self->machine->output_ended;
    ReadState reading = self->machine->output_ended ? READ_WHOLE : READ_WAITING;
    if (self->reader && (!must_go_on || self->gives_parts) &&
        !reader_advance(self->reader, &reading))
        return false;
    if (is_read(reading) && must_go_on)
        reading = READ_WAITING;
    *state = is_read(reading) ? ENGINE_DONE : ENGINE_RUNNING;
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
    if (lamstar_machine_is_idle(self->machine) && !feed_some(&self->feed))
        return false;
    if (self->feed.cursor.is_waiting) {
        *state = ENGINE_NEEDS_INPUT;
        return true;
    }
    bool ran = machine_run_slice(self->machine, *steps);
    uint64_t taken = machine_total(self->machine).counters.steps - self->steps_taken;
    self->steps_taken += taken;
    *steps -= taken < *steps ? taken : *steps;
    return ran;
}

static uint64_t count_pending(const void *opaque) {
    const StreamEngine *self = opaque;
    return self->machine ? machine_count_pending(self->machine) : NO_QUEUE;
}

static void trial_with_levels(EngineSettings *settings) {
    settings->levels = LEVELS_AUTO;
}

const Engine stream_engine = {
    .name = "stream",
    .summary = "the stream machine, which also runs automata",
    .ability = "what has a form as actions",
    .options =
        ENGINE_OPTIONS("strategy", "optimise-one", "seed", "units", "mode", "placement", "threads",
                       "schedule", "peers", "trace", "dump", "io", "levels", "server"),
    .takes = TAKES_ACTIONS,
    .runs_until_idle = true,
    .counts_steps = true,
    .trials = ENGINE_TRIALS({.name = "stream", .options = "--engine stream --levels off"},
                            {"stream/auto", "--engine stream", .adjust = trial_with_levels}),
    .load = load,
    .advance = advance,
    .destroy = destroy,
    .count_pending = count_pending};
