#include "machine/reduce/recovery.h"

#include "machine/stream/parallel/network.h"

#include <stdio.h>

#define USUAL_SECONDS 10.0

/* The pause after a checkpoint is so many times as long as that took, unless it is urgent. */
#define THRIFT 25.0

/* With so much kept in memory, here or at the writer, a checkpoint is wanted soon, or is urgent. */
enum { MANY_ITEMS = 1 << 20, TOO_MANY_ITEMS = 1 << 23 };

bool recovery_note(Recovery *recovery, const Item *item) {
    if (item)
        mark_pass(&recovery->read, item);
    recovery->read.ended = !item;
    return !item || !recovery->keeps_input || spool_put(&recovery->unsaved, item);
}

static bool forget(Spool *spool) {
    bool is_sealed = spool_seal(spool);
    spool_clear(spool);
    return is_sealed;
}

static bool release(Recovery *self, bool flushes) {
    const Text *frames = spool_seal(&self->held);
    bool released = frames && play_frames(self->output, "the output", frames->at, frames->count) &&
                    (!flushes || sink_flush(self->output));
    spool_clear(&self->held);
    self->output->jobs_begun = self->reducer->output.sink->jobs_begun;
    if (!released)
        self->reducer->output.failure = self->context->error;
    return released;
}

/* An output that cannot go back has all its results out first, so a kill may repeat but not lose.
 */
static bool settle_output(Recovery *self, Text *place) {
    Sink *output = self->output;
    if (self->reducer->output.failure.status) {
        self->context->error = self->reducer->output.failure;
        return false;
    }
    return output->tell ? output->tell(output, place) && spool_seal(&self->held)
                        : release(self, true);
}

static bool commit(Recovery *self, Draft *draft, Text place) {
    typedef Lamstar__Wire__Checkpoint__Job Entry;
    const Reducer *reducer = self->reducer;
    const Text *held = &self->held.packer->bytes;
    char message[2 * ERROR_CAPACITY];
    Lamstar__Wire__Saved input = LAMSTAR__WIRE__SAVED__INIT;
    Lamstar__Wire__Outcome failure = LAMSTAR__WIRE__OUTCOME__INIT;
    Record record = LAMSTAR__WIRE__CHECKPOINT__INIT;
    input.items = self->read.items;
    input.digest = self->read.digest;
    failure.status = (Lamstar__Wire__Status)reducer->failure.status;
    utf8_mend(reducer->failure.message, failure.message = message, sizeof message);
    record.input = &input;
    record.input_ended = self->read.ended;
    record.jobs_begun = reducer->output.sink->jobs_begun;
    record.place = bytes_field(place.at, place.count);
    record.held = bytes_field(held->at, held->count);
    record.failure = &failure;
    record.outlived = reducer->outlived;
    Entry *entries = memory_new(self->context, reducer->count * sizeof *entries);
    record.jobs = entries ? memory_new(self->context, reducer->count * sizeof(Entry *)) : NULL;
    for (const Task *task = reducer->first; task && record.jobs; task = task->next) {
        Entry *entry = record.jobs[record.n_jobs] = &entries[record.n_jobs];
        *entry = (Entry)LAMSTAR__WIRE__CHECKPOINT__JOB__INIT;
        entry->output_job = task->output_job;
        entry->steps = task_steps(task);
        record.n_jobs++;
    }
    bool committed = record.jobs && draft_commit(draft, &record);
    MEMORY_FREE_ALL(self->context, entries, record.jobs);
    return committed;
}

static bool write_checkpoint(Recovery *self) {
    Context *context = self->context;
    double start = clock_seconds();
    Draft draft;
    Text place = {0};
    context->saving = true;
    bool written = draft_open(&draft, &self->folder) && reducer_save(self->reducer, &draft.sink) &&
                   !context->halted && settle_output(self, &place) && commit(self, &draft, place);
    context->saving = false;
    draft_close(&draft);
    memory_free(context, place.at);
    self->saved_at = clock_seconds();
    self->cost = self->saved_at - start;
    stats_add(&context->stats, "checkpoints", written);
    stats_add(&context->stats, "checkpoint_milliseconds", (uint64_t)(self->cost * 1e3));
    return written;
}

/* The writer may forget only what neither of the two checkpoints needs. */
static bool take_checkpoint(Recovery *self) {
    if (!write_checkpoint(self))
        return false;
    self->secured = self->saved;
    self->saved = self->read;
    self->events_saved = self->reducer->events;
    self->is_failing = false;
    return forget(&self->unsaved) && (!self->input || !self->input->secure ||
                                      self->input->secure(self->input, &self->secured));
}

/* The run can go on without the checkpoint, unless its output waits for that. */
static bool shrug_off(Recovery *self) {
    Context *context = self->context;
    char notice[ERROR_CAPACITY];
    if (self->holds || context->halted || self->reducer->output.failure.status ||
        context->error.status > LAMSTAR_LIMIT)
        return false;
    snprintf(notice, sizeof notice, "%.900s; the last good one stays", context->error.message);
    if (!self->is_failing)
        context_notice(context, notice);
    return self->is_failing = true;
}

static bool checkpoint_and_release(Recovery *self) {
    return take_checkpoint(self) ? !self->holds || release(self, true) : shrug_off(self);
}

static bool has_changed(const Recovery *self) {
    return self->reducer->events != self->events_saved || self->held.items;
}

static bool is_due(const Recovery *self) {
    bool is_waited_for = self->input && self->input->secure;
    bool has_writer_ended = is_waited_for && self->read.ended && !self->secured.ended;
    uint64_t kept = self->held.items + self->unsaved.items +
                    (is_waited_for ? self->read.items - self->saved.items : 0);
    double every = self->context->settings.reduce.checkpoint_every;
    double thrifty = THRIFT * self->cost;
    double pause = every > 0 ? every : thrifty > USUAL_SECONDS ? thrifty : USUAL_SECONDS;
    if (!self->is_failing && kept > TOO_MANY_ITEMS)
        pause = 0;
    if (!self->is_failing && (self->held.items || kept > MANY_ITEMS || has_writer_ended) &&
        thrifty < pause)
        pause = thrifty;
    return (has_changed(self) || has_writer_ended) &&
           clock_seconds() > self->saved_at + (pause > self->cost ? pause : self->cost);
}

/* A decoder pairs resumed jobs with suspended ones in order. So none of this reducer's own may come
 * while its input has some outstanding, and the checkpoint before them has to do. */
bool recovery_attend(Recovery *recovery, SaveRequest request, bool *stops) {
    Context *context = recovery->context;
    bool may_save = !recovery->reducer->suspended.count;
    bool going = !network_can_regroup(context);
    if (going && !may_save)
        return request != SAVE_AND_STOP || FAIL(context, LAMSTAR_INTERRUPTED, "stopped on request");
    if (going && request == SAVE_AND_STOP)
        going = *stops = take_checkpoint(recovery);
    else if (going && (request || is_due(recovery)))
        going = checkpoint_and_release(recovery);
    if (request && !going && network_can_regroup(context))
        lamstar_request_save(context, request == SAVE_AND_STOP);
    if (request && going && !recovery->is_failing)
        context_notice(context, "saved a checkpoint");
    return going;
}

bool recovery_finish(Recovery *recovery) {
    return !has_changed(recovery) || checkpoint_and_release(recovery);
}

bool recovery_let_go(Recovery *recovery) {
    if (recovery->holds && recovery->output->go_back)
        return false;
    recovery->reducer->output.sink = recovery->output;
    return true;
}

bool recovery_rewind(Recovery *recovery, const Record *record) {
    Sink *output = recovery->output;
    if (!output->go_back != !record->place.len)
        return FAIL(recovery->context, LAMSTAR_BAD_INPUT, "its output was of another kind");
    return !output->go_back ||
           (output->go_back(output, (const char *)record->place.data, record->place.len) &&
            play_frames(output, "the output", (const char *)record->held.data, record->held.len));
}

static bool restore_jobs(Recovery *self, const Checkpoint *checkpoint) {
    Reducer *reducer = self->reducer;
    const Record *record = checkpoint->record;
    Playback state;
    bool going = playback_open(&state, self->context, checkpoint->name, checkpoint->state,
                               checkpoint->state_size);
    reducer->restoring = true;
    for (const Item *item = NULL;
         going && (going = state.stream.next(&state.stream, &item)) && item;)
        if ((going = reducer_take(reducer, item, 0)) && item->kind == LAMSTAR_BEGIN &&
            item->job - 1 < record->n_jobs)
            reducer->last->steps_before = record->jobs[item->job - 1]->steps;
    playback_close(&state);
    reducer->outlived = record->outlived;
    reducer->outlived_since = clock_seconds();
    if (record->failure && record->failure->status) {
        reducer->failure = (Error){.status = record->failure->status < (int)LAMSTAR_LIMIT
                                                 ? (lamstar_status)record->failure->status
                                                 : LAMSTAR_LIMIT,
                                   .located = true};
        snprintf(reducer->failure.message, ERROR_CAPACITY, "%s", record->failure->message);
    }
    return going && reducer_resume(reducer, record->input_ended);
}

static bool replay_input(Recovery *self) {
    const Text *frames = spool_seal(&self->unsaved);
    Playback input = {0};
    bool going =
        frames && playback_open(&input, self->context, "the input", frames->at, frames->count);
    for (const Item *item = NULL;
         going && (going = input.stream.next(&input.stream, &item)) && item;)
        going = reducer_take(self->reducer, item, UINT64_MAX);
    playback_close(&input);
    return going &&
           (!self->read.ended || self->reducer->input_ended || reducer_end_input(self->reducer));
}

/* In a stream that goes on, the jobs that were open are suspended, and then resumed. */
static bool go_on_from(Recovery *self, const Checkpoint *checkpoint, bool stream_goes_on) {
    SharedOutput *output = &self->reducer->output;
    const Record *record = checkpoint->record;
    if (stream_goes_on)
        self->output->jobs_begun = output->sink->jobs_begun = record->jobs_begun;
    for (size_t i = 0; stream_goes_on && i < record->n_jobs; i++)
        shared_output_put(
            output,
            &(Item){.kind = LAMSTAR_END, .job = record->jobs[i]->output_job, .status = SUSPENDED});
    self->saved = (Mark){record->input->items, record->input->digest, record->input_ended};
    bool going = restore_jobs(self, checkpoint);
    self->events_saved = self->reducer->events;
    return going && replay_input(self);
}

/* An output that is held has had nothing since the checkpoint. */
bool recovery_survive(Recovery *recovery) {
    Context *context = recovery->context;
    bool going = false;
    while (!going && network_can_regroup(context) && !recovery->reducer->output.failure.status) {
        Checkpoint checkpoint = {0};
        reducer_clear(recovery->reducer);
        going = network_regroup(context) && forget(&recovery->held) &&
                checkpoint_open(&checkpoint, &recovery->folder, recovery->folder.current) &&
                (recovery->holds || recovery_rewind(recovery, checkpoint.record)) &&
                go_on_from(recovery, &checkpoint, true);
        if (!going && !context->halted)
            error_locate_in(context, checkpoint.name);
        checkpoint_close(&checkpoint);
    }
    return going;
}

static bool check_settings(Context *context) {
    const Settings *settings = &context->settings;
    const char *clash = *settings->reduce.save            ? "--save"
                        : settings->machine.dump          ? "--dump"
                        : settings->transport.receive     ? "--receive"
                        : settings->transport.writers > 1 ? "--writers"
                                                          : NULL;
    return !clash || FAIL(context, LAMSTAR_BAD_INPUT, "--checkpoint does not go with %s", clash);
}

/* A job that had failed before still decides the status of the run. */
static bool restart(Recovery *self) {
    Checkpoint checkpoint = {0};
    char notice[ERROR_CAPACITY];
    bool going = recovery_choose(self, &checkpoint);
    if (going) {
        snprintf(notice, sizeof notice, "going on from %.900s", checkpoint.name);
        context_notice(self->context, notice);
        going = go_on_from(self, &checkpoint, self->output->go_back);
    }
    bool had_failure = going && checkpoint.record->failure && checkpoint.record->failure->status;
    checkpoint_close(&checkpoint);
    if (had_failure) {
        self->context->error = self->reducer->failure;
        going = error_report(self->context);
    }
    self->saved_at = clock_seconds();
    return going && (self->keeps_input || forget(&self->unsaved));
}

static bool start_afresh(Recovery *self) {
    if (self->input && self->input->seek)
        self->input->seek(self->input, &self->read);
    return take_checkpoint(self);
}

Recovery *recovery_start(Reducer *reducer, Stream *input) {
    Context *context = reducer->context;
    Sink *output = reducer->output.sink;
    Recovery *self = check_settings(context) ? memory_new(context, sizeof *self) : NULL;
    if (!self)
        return NULL;
    *self = (Recovery){context, reducer, input, output, .folder = {.file = -1}};
    bool going = folder_open(&self->folder, context, context->settings.reduce.checkpoint) &&
                 spool_init(&self->unsaved, context) && spool_init(&self->held, context);
    self->keeps_input = going && network_outlive_workers(context);
    self->holds = !output->can_unwrite && (output->go_back || self->keeps_input);
    if (self->holds)
        reducer->output.sink = &self->held.sink;
    if (going && (self->folder.found[0] ? restart(self) : start_afresh(self)))
        return self;
    reducer->output.sink = output;
    recovery_destroy(self);
    return NULL;
}

void recovery_destroy(Recovery *recovery) {
    if (!recovery)
        return;
    folder_close(&recovery->folder);
    spool_destroy(&recovery->unsaved);
    spool_destroy(&recovery->held);
    memory_free(recovery->context, recovery);
}
