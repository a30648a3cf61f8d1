/* The reducer of one stream. Each round gives every job one slice, and then the input a turn of
 * about the same length. So no job starves another, and input is taken only as fast as work gets
 * done. */
#include "base/wait.h"
#include "machine/reduce/recovery.h"
#include "machine/reduce/relay.h"
#include "machine/reduce/state.h"

#include <inttypes.h>
#include <string.h>

enum { TURN_ITEMS = 1 << 12, TURN_WORK = 1 << 16 };

/* The input gets a further turn for each job that has run this long, and so may never end. */
enum { LONG_RUN_SLICES = 8 };

/* While the jobs hold this much, the input gets only one turn in several. */
enum { CROWDED_MEMORY = 64 << 20, CROWDED_ROUNDS = 32 };

typedef struct {
    Context *context;
    Reducer reducer;
    Stream *input;      /* may be NULL */
    Mark read;          /* kept only for --save */
    Recovery *recovery; /* NULL without checkpoints */
    bool is_suspended;
    bool
        is_satisfied; /* it has failed only so as to stop reading the input of a job that is done */
    uint64_t rounds;
    uint64_t long_runners; /* in the last round */
} Reduction;

void lamstar_request_save(lamstar_context *context, bool stop) {
    int none = SAVE_NOT_ASKED;
    if (stop)
        atomic_store(&context->save_request, SAVE_AND_STOP);
    else
        atomic_compare_exchange_strong(&context->save_request, &none, SAVE_AND_GO_ON);
}

static uint64_t steps_until_save(const Reduction *self) {
    uint64_t stop = self->context->settings.reduce.save_after;
    return stop > self->reducer.steps ? stop - self->reducer.steps : 0;
}

static bool save_as_asked(Reduction *self, bool stops, bool is_due) {
    Context *context = self->context;
    if (!*context->settings.reduce.save)
        return true;
    if (!state_save(&self->reducer, self->read))
        return !stops && error_report(context);
    self->is_suspended = stops;
    if (!is_due)
        context_notice(context, "saved the state");
    return true;
}

/* Between two slices or two items, the state is one that can be saved. */
static bool heed_requests(Reduction *self) {
    Context *context = self->context;
    const Reducer *reducer = &self->reducer;
    int request = atomic_exchange(&context->save_request, SAVE_NOT_ASKED);
    bool is_due = !steps_until_save(self) && (reducer->first || !reducer->input_ended);
    bool stops = request == SAVE_AND_STOP || is_due;
    if (self->recovery ? !recovery_attend(self->recovery, (SaveRequest)request, &self->is_suspended)
                       : (request || stops) && !save_as_asked(self, stops, is_due))
        return false;
    if (is_due)
        return FAIL(context, LAMSTAR_LIMIT,
                    "saved the state after %" PRIu64 " steps, as --save-after asks",
                    reducer->steps);
    if (self->recovery ? self->is_suspended : stops)
        return FAIL(context, LAMSTAR_INTERRUPTED, "stopped on request");
    if (reducer->output.failure.status)
        context->error = reducer->output.failure;
    return !reducer->output.failure.status && context_poll(context);
}

static uint64_t count_pending(const Reducer *reducer) {
    uint64_t count = 0;
    for (const Task *task = reducer->first; task; task = task->next)
        count += machine_count_pending(task->machine);
    return count;
}

static bool run_round(Reduction *self, bool *more) {
    Reducer *reducer = &self->reducer;
    if (!heed_requests(self))
        return false;
    self->long_runners = 0;
    for (Task *task = reducer->first, *next = NULL; task; task = next) {
        next = task->next;
        if (task_can_run(task)) {
            *more = true;
            if (task->slices && progress_is_due(self->context, reducer->steps))
                progress_show(self->context, reducer->steps, count_pending(reducer));
            self->long_runners += task->slices >= LONG_RUN_SLICES;
            if (!reducer_run(reducer, task, steps_until_save(self)) || !heed_requests(self))
                return false;
        }
    }
    return true;
}

static bool read_turn(Reduction *self, uint64_t turns) {
    Reducer *reducer = &self->reducer;
    for (uint64_t count = 0, start = reducer->work;
         count < turns * TURN_ITEMS && reducer->work - start < turns * TURN_WORK &&
         steps_until_save(self);
         count++) {
        const Item *item = NULL;
        if ((self->input && !self->input->next(self->input, &item)) ||
            (self->recovery && !recovery_note(self->recovery, item)))
            return false;
        if (!item)
            return reducer_end_input(reducer);
        if (*self->context->settings.reduce.save)
            state_mark_pass(&self->read, item);
        if (!reducer_take(reducer, item, steps_until_save(self)))
            return false;
    }
    return true;
}

static bool flush_output(Reduction *self) {
    SharedOutput *output = &self->reducer.output;
    if (!output->failure.status && !sink_flush(output->sink))
        output->failure = self->context->error;
    return heed_requests(self);
}

/* The input of an open job may go on for ever after that job has ended. */
static bool stop_if_satisfied(Reduction *self) {
    const Reducer *reducer = &self->reducer;
    self->is_satisfied = !reducer->first && reducer->outlived && reducer->no_more_jobs &&
                         clock_seconds() > reducer->outlived_since + LINGER_SECONDS;
    return !self->is_satisfied || FAIL(self->context, LAMSTAR_CLOSED, "the reducer needs no more");
}

/* After a failure, which it undoes if that was the loss of a unit. */
static bool survive(Reduction *self, bool *more) {
    return *more = self->recovery && recovery_survive(self->recovery);
}

/* It flushes too, so that it is the first to learn of a closed output, and can still save. */
static bool work_as_chore(void *self, bool *more) {
    return (run_round(self, more) && flush_output(self) && stop_if_satisfied(self)) ||
           survive(self, more);
}

static bool read_and_run(Reduction *self, bool *busy) {
    bool crowded = *busy && self->context->memory_used > CROWDED_MEMORY;
    if (!self->reducer.input_ended && !reducer_holds_input(&self->reducer) &&
        (!crowded || ++self->rounds % CROWDED_ROUNDS == 0) &&
        !read_turn(self, crowded ? 1 : 1 + self->long_runners))
        return false;
    *busy = false;
    return run_round(self, busy) && (!*busy || flush_output(self));
}

static bool run_all(Reduction *self) {
    for (bool busy = false;;) {
        bool is_done = self->is_satisfied || (self->reducer.input_ended && !self->reducer.first);
        bool going =
            is_done ? flush_output(self) && (!self->recovery || recovery_finish(self->recovery))
                    : read_and_run(self, &busy) || self->is_satisfied;
        if (going ? is_done : !survive(self, &busy))
            return going;
    }
}

static void salvage(Reduction *self) {
    Error fault = self->context->error;
    double end = clock_seconds() + SALVAGE_SECONDS;
    bool going = true;
    for (bool busy = true; going && busy && clock_seconds() < end;) {
        busy = false;
        going = run_round(self, &busy);
    }
    if (going && self->recovery)
        recovery_finish(self->recovery);
    self->context->error = fault;
}

/* The state does not hold the jobs that have finished, so their results must still get out. */
static void close_after_saving(Reduction *self) {
    Context *context = self->context;
    const SharedOutput *output = &self->reducer.output;
    Error error = context->error;
    if (self->recovery && !recovery_let_go(self->recovery))
        return;
    reducer_suspend(&self->reducer);
    if (!output->failure.status && lamstar_sink_close(output->sink, LAMSTAR_OK) == LAMSTAR_OK) {
        context->error = error;
        return;
    }
    error = output->failure.status ? output->failure : context->error;
    error_set(context, LAMSTAR_FAILED,
              "the state is saved, but the results of finished jobs may be lost: %s",
              error.message);
}

static bool check_settings(Context *context, bool resumes) {
    const Settings *settings = &context->settings;
    const char *engine = settings->engine.name;
    if (*engine && strcmp(engine, "auto") != 0 && strcmp(engine, "stream") != 0)
        return FAIL(context, LAMSTAR_BAD_INPUT, "only --engine stream runs streams, not '%s'",
                    engine);
    if (resumes && (*settings->reduce.checkpoint || *settings->reduce.server))
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "--resume does not go with --checkpoint or --server");
    return (*settings->reduce.checkpoint || settings->reduce.checkpoint_every <= 0 ||
            FAIL(context, LAMSTAR_BAD_INPUT, "--checkpoint-every needs --checkpoint")) &&
           check_save_path(context);
}

static bool reduce_here(Stream *saved, Stream *input, Sink *output) {
    Context *context = output->context;
    Reduction self = {context, {.context = context, .output = {.sink = output}}, .input = input};
    Chore chore = {.work = work_as_chore, .self = &self};
    bool ready = *context->settings.reduce.checkpoint
                     ? (self.recovery = recovery_start(&self.reducer, input)) != NULL
                     : !saved || state_restore(&self.reducer, saved, input, &self.read);
    chore_add(context, &chore);
    bool done = ready && run_all(&self);
    chore_remove(context, &chore);
    if (ready && !done && !self.is_suspended && context->error.status < LAMSTAR_LIMIT)
        salvage(&self);
    if (self.is_suspended)
        close_after_saving(&self);
    reducer_clear(&self.reducer);
    recovery_destroy(self.recovery);
    atomic_store(&context->save_request, SAVE_NOT_ASKED);
    return done;
}

lamstar_status lamstar_reduce(lamstar_stream *saved, lamstar_stream *input, lamstar_sink *output) {
    Context *context = output->context;
    stats_describe(&context->stats, "engine", "stream");
    return status_of(context,
                     check_settings(context, saved) &&
                         (*context->settings.reduce.server ? relay_to_server(input, output)
                                                           : reduce_here(saved, input, output)));
}
