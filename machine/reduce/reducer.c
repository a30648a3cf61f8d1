/* Each round gives every job one slice, and then the input a turn of about the same length. So no
 * job starves another, and input is taken only as fast as work gets done. */
#include "machine/reduce/reducer.h"

#include <inttypes.h>
#include <string.h>

enum { TURN_ITEMS = 1 << 12, TURN_WORK = 1 << 16 };

/* The input gets a further turn for each job that has run this long, and so may never end. */
enum { LONG_RUN_SLICES = 8 };

/* While the jobs hold this much, the input gets only one turn in several. */
enum { CROWDED_MEMORY = 64 << 20, CROWDED_ROUNDS = 32 };

#define SALVAGE_SECONDS 2.0

void lamstar_request_save(lamstar_context *context, bool stop) {
    int none = SAVE_NOT_ASKED;
    if (stop)
        atomic_store(&context->save_request, SAVE_AND_STOP);
    else
        atomic_compare_exchange_strong(&context->save_request, &none, SAVE_AND_GO_ON);
}

static void remove_task(Reducer *self, Task *task) {
    *(task->previous ? &task->previous->next : &self->first) = task->next;
    *(task->next ? &task->next->previous : &self->last) = task->previous;
    if (map_get_pointer(&self->open_jobs, task->open_as) == task) {
        map_remove(&self->open_jobs, task->open_as);
        self->outlived = task->label.is_open ? task->open_as : self->outlived;
        self->outlived_since = clock_seconds();
    }
    progress_end(self->context);
    task_destroy(task);
}

static void end_task(Reducer *self, Task *task, lamstar_status status, const char *message) {
    Item end = {.kind = LAMSTAR_END, .job = task->output_job, .status = status, .label = message};
    remove_task(self, task);
    shared_output_put(&self->output, &end);
}

static bool follow(Reducer *self, Task *task, TaskState state) {
    Context *context = self->context;
    if (state == TASK_DONE)
        end_task(self, task, LAMSTAR_OK, NULL);
    if (state == TASK_CUT)
        end_task(self, task, LAMSTAR_LIMIT, "'reduce' has cut this result; raise its --max-size");
    if (state == TASK_FAILED_UPSTREAM) {
        Error failure = task->upstream;
        end_task(self, task, failure.status, or_null(failure.message));
    }
    if (state != TASK_FAILED)
        return true;
    if (context->error.status > LAMSTAR_LIMIT || context->halted)
        return false;
    error_locate_job(context, task->origin, task->output_job);
    Error error = context->error;
    end_task(self, task, error.status, error.message);
    context->error = error;
    return error_report(context);
}

static bool run_task(Reducer *self, Task *task) {
    uint64_t stop = self->context->settings.reduce.save_after;
    TaskState state = task_run(task, stop > self->steps ? stop - self->steps : 0);
    Report total = machine_total(task->machine);
    self->steps += total.counters.steps - task->steps;
    self->work += total.work - task->work;
    task->steps = total.counters.steps;
    task->work = total.work;
    return follow(self, task, state);
}

/* Between two slices or two items, the state is one that can be saved. */
static bool heed_requests(Reducer *self) {
    Context *context = self->context;
    int request = atomic_exchange(&context->save_request, SAVE_NOT_ASKED);
    bool asked = request != SAVE_NOT_ASKED;
    bool due =
        self->steps >= context->settings.reduce.save_after && (self->first || !self->input.ended);
    bool stops = request == SAVE_AND_STOP || due;
    if ((asked || stops) && *context->settings.reduce.save) {
        bool saved = reducer_save(self);
        if (!saved && (stops || !error_report(context)))
            return false;
        self->suspended = stops;
        if (saved && !due)
            context_notice(context, "saved the state");
    }
    if (due)
        return FAIL(context, LAMSTAR_LIMIT,
                    "saved the state after %" PRIu64 " steps, as --save-after asks", self->steps);
    if (stops)
        return FAIL(context, LAMSTAR_INTERRUPTED, "stopped on request");
    if (self->output.failure.status)
        context->error = self->output.failure;
    return !self->output.failure.status && context_poll(context);
}

static uint64_t count_pending(const Reducer *self) {
    uint64_t count = 0;
    for (const Task *task = self->first; task; task = task->next)
        count += machine_count_pending(task->machine);
    return count;
}

static bool run_round(void *reducer, bool *more) {
    Reducer *self = reducer;
    if (!heed_requests(self))
        return false;
    self->long_runners = 0;
    for (Task *task = self->first, *next = NULL; task; task = next) {
        next = task->next;
        if (task_can_run(task)) {
            *more = true;
            if (task->slices && progress_is_due(self->context, self->steps))
                progress_show(self->context, self->steps, count_pending(self));
            self->long_runners += task->slices >= LONG_RUN_SLICES;
            if (!run_task(self, task) || !heed_requests(self))
                return false;
        }
    }
    return true;
}

static bool begin_task(Reducer *self, const Item *item) {
    Task *task = task_new(self->context, &self->output, item);
    if (!task)
        return false;
    task->previous = self->last;
    *(self->last ? &self->last->next : &self->first) = task;
    self->last = task;
    task->open_as = item->job;
    task->input_job = self->restoring && item->number ? item->number : item->job;
    Item begin = *item;
    begin.job = task->output_job = ++self->output.sink->jobs_begun;
    shared_output_put(&self->output, &begin);
    stats_add(&self->context->stats, "jobs", 1);
    return map_set(self->context, &self->open_jobs, item->job, (uintptr_t)task);
}

/* A job runs as soon as its input ends. */
static bool take_item(Reducer *self, const Item *item) {
    if (item->kind == LAMSTAR_END && item->job == self->outlived)
        self->outlived = 0;
    if (item->kind == LAMSTAR_BEGIN || item->kind == LAMSTAR_LAST_JOB)
        self->no_more_jobs = item->kind == LAMSTAR_LAST_JOB;
    if (item->kind == LAMSTAR_LAST_JOB && !self->restoring && self->last &&
        self->last->label.is_open)
        shared_output_put(&self->output, item);
    if (item->kind == LAMSTAR_BEGIN)
        return begin_task(self, item);
    if (item->kind == LAMSTAR_SAVED && !self->restoring)
        return FAIL(self->context, LAMSTAR_BAD_INPUT,
                    "this state was saved before its input ended; give it to --resume");
    if (item->kind == LAMSTAR_SAVED)
        self->input = (InputMark){.items = item->number, .digest = item->digest};
    Task *task = map_get_pointer(&self->open_jobs, item->job);
    if (!task) /* it has failed, or the item belongs to no job */
        return true;
    if (item->kind == LAMSTAR_END)
        map_remove(&self->open_jobs, item->job);
    if (item->kind == LAMSTAR_END && item->status) {
        if (self->restoring && item->status == SUSPENDED)
            return true;
        return follow(self, task, task_fail_upstream(task, item));
    }
    TaskState state = task_put(task, item);
    if (state != TASK_GOES_ON || item->kind != LAMSTAR_END || self->restoring)
        return follow(self, task, state);
    return run_task(self, task);
}

static bool read_turn(Reducer *self, Stream *input, uint64_t turns) {
    uint64_t start = self->work;
    for (size_t count = 0; count < turns * TURN_ITEMS && self->work - start < turns * TURN_WORK &&
                           self->steps < self->context->settings.reduce.save_after;
         count++) {
        const Item *item = NULL;
        if (input && !input->next(input, &item))
            return false;
        self->input.ended = !item;
        if (!item)
            break;
        mark_item(&self->input, item, *self->context->settings.reduce.save);
        if (!take_item(self, item))
            return false;
    }
    if (self->input.ended && self->first)
        shared_output_put(&self->output, &(Item){.kind = LAMSTAR_LAST_JOB});
    return true;
}

/* No job runs until the whole state is in, so that it can be saved again at any later time. */
static bool restore(Reducer *self, Stream *saved, Stream *input) {
    self->restoring = self->input.ended = true;
    for (const Item *item = NULL;;) {
        if (!saved->next(saved, &item) || (item && !take_item(self, item)))
            return false;
        if (!item)
            break;
        if (item->kind == LAMSTAR_SAVED && !skip_to_mark(self->context, input, self->input))
            return false;
    }
    self->restoring = false;
    if (self->input.ended || self->no_more_jobs)
        shared_output_put(&self->output, &(Item){.kind = LAMSTAR_LAST_JOB});
    for (Task *task = self->first; task && !self->input.ended; task = task->next)
        if (!task->machine->input_ended &&
            !map_set(self->context, &self->open_jobs, task->open_as = task->input_job,
                     (uintptr_t)task))
            return false;
    return true;
}

static bool flush_output(Reducer *self) {
    if (!self->output.failure.status && !sink_flush(self->output.sink))
        self->output.failure = self->context->error;
    return heed_requests(self);
}

/* The input of an open job may go on for ever after that job has ended. */
static bool stop_if_satisfied(Reducer *self) {
    self->is_satisfied = !self->first && self->outlived && self->no_more_jobs &&
                         clock_seconds() > self->outlived_since + LINGER_SECONDS;
    return !self->is_satisfied || FAIL(self->context, LAMSTAR_CLOSED, "the reducer needs no more");
}

static bool is_input_held(const Reducer *self) {
    for (const Task *task = self->first; task; task = task->next)
        if (task_holds_input(task))
            return true;
    return false;
}

/* The chore flushes too, so that it is the first to learn of a closed output, and can still save.
 */
static bool run_round_and_flush(void *reducer, bool *more) {
    return run_round(reducer, more) && flush_output(reducer) && stop_if_satisfied(reducer);
}

static bool run_all(Reducer *self, Stream *input) {
    for (bool busy = false; !self->input.ended || self->first;) {
        bool crowded = busy && self->context->memory_used > CROWDED_MEMORY;
        if (!self->input.ended && !is_input_held(self) &&
            (!crowded || ++self->rounds % CROWDED_ROUNDS == 0) &&
            !read_turn(self, input, crowded ? 1 : 1 + self->long_runners))
            return false;
        busy = false;
        if (!run_round(self, &busy) || (busy && !flush_output(self)))
            return false;
    }
    return flush_output(self);
}

/* After a fault in the input, the jobs that came in whole still get a little time to finish. */
static void salvage(Reducer *self) {
    Error fault = self->context->error;
    double end = clock_seconds() + SALVAGE_SECONDS;
    for (bool busy = true; busy && clock_seconds() < end;) {
        busy = false;
        if (!run_round(self, &busy))
            break;
    }
    self->context->error = fault;
}

static bool check_engine(Context *context) {
    const char *engine = context->settings.engine.name;
    return !*engine || strcmp(engine, "auto") == 0 || strcmp(engine, "stream") == 0 ||
           FAIL(context, LAMSTAR_BAD_INPUT, "only --engine stream runs streams, not '%s'", engine);
}

/* The state does not hold the jobs that have finished, so their results must still get out. */
static void close_after_saving(Reducer *self) {
    Context *context = self->context;
    Error error = context->error;
    if (!self->output.failure.status &&
        lamstar_sink_close(self->output.sink, LAMSTAR_OK) == LAMSTAR_OK) {
        context->error = error;
        return;
    }
    error = self->output.failure.status ? self->output.failure : context->error;
    error_set(context, LAMSTAR_FAILED,
              "the state is saved, but the results of finished jobs may be lost: %s",
              error.message);
}

lamstar_status lamstar_reduce(lamstar_stream *saved, lamstar_stream *input, lamstar_sink *output) {
    Context *context = output->context;
    Reducer self = {.context = context, .output = {.sink = output}};
    self.chore = (Chore){.work = run_round_and_flush, .self = &self};
    stats_describe(&context->stats, "engine", "stream");
    bool ready = check_engine(context) && check_save_path(context) &&
                 (!saved || restore(&self, saved, input));
    chore_add(context, &self.chore);
    bool done = ready && (run_all(&self, input) || self.is_satisfied);
    chore_remove(context, &self.chore);
    if (ready && !done && !self.suspended && context->error.status < LAMSTAR_LIMIT)
        salvage(&self);
    Error error = context->error;
    while (self.first)
        if (self.suspended)
            end_task(&self, self.first, SUSPENDED, NULL);
        else
            remove_task(&self, self.first);
    context->error = error;
    if (self.suspended)
        close_after_saving(&self);
    atomic_store(&context->save_request, SAVE_NOT_ASKED);
    map_destroy(context, &self.open_jobs);
    return status_of(context, done);
}
