#include "machine/reduce/reducer.h"

static void remove_task(Reducer *self, Task *task) {
    *(task->previous ? &task->previous->next : &self->first) = task->next;
    *(task->next ? &task->next->previous : &self->last) = task->previous;
    self->count--;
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
    error_locate_job(context, task->origin, task->input_job);
    Error error = context->error;
    end_task(self, task, error.status, error.message);
    if (!self->failure.status)
        self->failure = error;
    context->error = error;
    return error_report(context);
}

bool reducer_run(Reducer *reducer, Task *task, uint64_t steps) {
    TaskState state = task_run(task, steps);
    Report total = machine_total(task->machine);
    reducer->events++;
    reducer->steps += total.counters.steps - task->steps;
    reducer->work += total.work - task->work;
    task->steps = total.counters.steps;
    task->work = total.work;
    return follow(reducer, task, state);
}

/* A job that the input resumes is left out if it had ended here before it was suspended. */
static bool is_done_already(Reducer *self, const Item *begin) {
    if (self->restoring || !begin->number || !self->suspended.count)
        return false;
    bool had_task = self->suspended.at[self->resumed++];
    if (self->resumed == self->suspended.count)
        self->resumed = self->suspended.count = 0;
    return !had_task;
}

static bool begin_task(Reducer *self, const Item *item) {
    Task *task = task_new(self->context, &self->output, item);
    if (!task)
        return false;
    task->previous = self->last;
    *(self->last ? &self->last->next : &self->first) = task;
    self->last = task;
    self->count++;
    task->open_as = item->job;
    task->input_job = self->restoring && item->number ? item->number : item->job;
    Item begin = *item;
    begin.job = task->output_job = ++self->output.sink->jobs_begun;
    shared_output_put(&self->output, &begin);
    stats_add(&self->context->stats, "jobs", 1);
    return map_set(self->context, &self->open_jobs, item->job, (uintptr_t)task);
}

static bool end_job(Reducer *self, Task *task, const Item *end, uint64_t steps) {
    map_remove(&self->open_jobs, end->job);
    if (self->restoring && end->status == SUSPENDED)
        return true;
    if (end->status)
        return follow(self, task, task_fail_upstream(task, end));
    TaskState state = task_put(task, end);
    return state != TASK_GOES_ON || self->restoring ? follow(self, task, state)
                                                    : reducer_run(self, task, steps);
}

bool reducer_take(Reducer *reducer, const Item *item, uint64_t steps) {
    reducer->events++;
    if (item->kind == LAMSTAR_BEGIN) {
        reducer->no_more_jobs = false;
        return is_done_already(reducer, item) || begin_task(reducer, item);
    }
    if (item->kind == LAMSTAR_LAST_JOB) {
        reducer->no_more_jobs = true;
        if (!reducer->restoring && reducer->last && reducer->last->label.is_open)
            shared_output_put(&reducer->output, item);
        return true;
    }
    if (item->kind == LAMSTAR_SAVED)
        return FAIL(reducer->context, LAMSTAR_BAD_INPUT,
                    "this state was saved before its input ended; give it to --resume");
    Task *task = map_get_pointer(&reducer->open_jobs, item->job); /* NULL if it has ended */
    if (item->kind != LAMSTAR_END)
        return !task || follow(reducer, task, task_put(task, item));
    if (item->job == reducer->outlived)
        reducer->outlived = 0;
    if (item->status == SUSPENDED && !reducer->restoring &&
        !ARRAY_PUSH(reducer->context, reducer->suspended, task != NULL))
        return false;
    return !task || end_job(reducer, task, item, steps);
}

bool reducer_end_input(Reducer *reducer) {
    reducer->input_ended = true;
    reducer->events++;
    reducer->resumed = reducer->suspended.count = 0;
    for (size_t cursor = 0; reducer->open_jobs.count;) {
        Task *task = (Task *)(uintptr_t)map_drain(&reducer->open_jobs, &cursor); // NOLINT(*-to-ptr)
        if (!follow(reducer, task,
                    task_put(task, &(Item){.kind = LAMSTAR_END, .job = task->open_as})))
            return false;
    }
    if (reducer->first)
        shared_output_put(&reducer->output, &(Item){.kind = LAMSTAR_LAST_JOB});
    return true;
}

bool reducer_holds_input(const Reducer *reducer) {
    for (const Task *task = reducer->first; task; task = task->next)
        if (task_holds_input(task))
            return true;
    return false;
}

bool reducer_save(Reducer *reducer, Sink *sink) {
    for (Task *task = reducer->first; task; task = task->next)
        if (!task_save(task, sink))
            return false;
    return (!reducer->no_more_jobs || sink->put(sink, &(Item){.kind = LAMSTAR_LAST_JOB})) &&
           sink->close(sink, NULL);
}

bool reducer_resume(Reducer *reducer, bool input_ended) {
    reducer->restoring = false;
    for (Task *task = reducer->first; task; task = task->next)
        if (!task->machine->input_ended && !task->upstream.status &&
            !map_set(reducer->context, &reducer->open_jobs, task->open_as = task->input_job,
                     (uintptr_t)task))
            return false;
    if (input_ended)
        return reducer_end_input(reducer);
    if (reducer->first && reducer->no_more_jobs)
        shared_output_put(&reducer->output, &(Item){.kind = LAMSTAR_LAST_JOB});
    return true;
}

void reducer_suspend(Reducer *reducer) {
    while (reducer->first)
        end_task(reducer, reducer->first, SUSPENDED, NULL);
}

void reducer_clear(Reducer *reducer) {
    Context *context = reducer->context;
    Error error = context->error;
    while (reducer->first)
        remove_task(reducer, reducer->first);
    map_destroy(context, &reducer->open_jobs);
    memory_free(context, reducer->suspended.at);
    *reducer = (Reducer){.context = context, .output = reducer->output, .steps = reducer->steps};
    context->error = error;
}
