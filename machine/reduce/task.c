#include "machine/reduce/task.h"

/* Most jobs fall idle in their first slice, and so never pay for a watcher. */
enum { LONGEST_UNWATCHED_LOG = 1 << 16, SLICES_FOR_ONE_READ = 4, PASSING_SLICES = 16 };

void shared_output_put(SharedOutput *output, const Item *item) {
    if (!output->failure.status && !output->sink->put(output->sink, item))
        output->failure = output->sink->context->error;
}

/* A result that is no term, or too large to read, just runs until it is idle. */
static void drop_watcher(Task *task) {
    reader_destroy(task->watcher);
    result_destroy(&task->watched);
    task->machine->reader = task->watcher = NULL;
}

static void watch(Task *task, const Item *item) {
    if (task->watcher && !task->watcher->sink.put(&task->watcher->sink, item))
        drop_watcher(task);
}

static void start_watching(Task *task) {
    Context *context = task->results.context;
    task->wants_watcher = false;
    task->machine->reader = task->watcher =
        reader_open(task->reading, &context->settings, &task->watched);
    watch(task, &(Item){.kind = LAMSTAR_BEGIN, .label = task->reading});
    for (size_t i = 0; i < task->log.records.count; i++) {
        Item item = tape_item(&task->log, i, task->output_job);
        watch(task, &item);
    }
    task->logging = *context->settings.reduce.save;
    if (!task->logging)
        tape_clear(&task->log);
}

/* The reducer ends the job itself, since it knows more ways for one to end. */
static bool put_result(Sink *sink, const Item *item) {
    Task *task = (Task *)sink;
    if (item->kind == LAMSTAR_BEGIN || item->kind == LAMSTAR_END)
        return true;
    Item numbered = *item;
    numbered.job = task->output_job;
    shared_output_put(task->output, &numbered);
    watch(task, &numbered);
    if (task->logging && !tape_put(&task->log, item))
        return false;
    if (task->wants_watcher && task->log.records.count > LONGEST_UNWATCHED_LOG)
        start_watching(task);
    return true;
}

Task *task_new(Context *context, SharedOutput *output, const Item *begin) {
    Task *task = memory_new(context, sizeof *task);
    if (!task)
        return NULL;
    task->results = (Sink){.context = context, .put = put_result};
    task->output = output;
    tape_init(&task->log, context);
    Reading reading = begin->label ? reading_of(begin->label) : READING_UNKNOWN;
    task->watched.context = context;
    task->wants_watcher = (reading == READING_TERM || reading == READING_VALUE) &&
                          !context->settings.reduce.until_idle;
    task->logging = task->wants_watcher || *context->settings.reduce.save;
    task->machine = lamstar_machine_new(context, &task->results);
    bool made = task->machine && memory_copy_string(context, &task->reading, begin->label) &&
                memory_copy_string(context, &task->origin, begin->origin);
    if (made && task->wants_watcher && context->settings.machine.strategy == STRATEGY_NEEDED)
        start_watching(task);
    if (made && input_put(&task->machine->input, begin))
        return task;
    task_destroy(task);
    return NULL;
}

void task_destroy(Task *task) {
    Context *context = task->results.context;
    lamstar_machine_destroy(task->machine);
    reader_destroy(task->watcher);
    result_destroy(&task->watched);
    tape_clear(&task->log);
    memory_free(context, task->reading);
    memory_free(context, task->origin);
    memory_free(context, task);
}

TaskState task_put(Task *task, const Item *item) {
    Context *context = task->results.context;
    size_t before = context->memory_used;
    bool taken = input_put(&task->machine->input, item);
    task->memory += context->memory_used - before;
    return taken ? TASK_GOES_ON : TASK_FAILED;
}

void task_pass_results_on(Task *task) {
    for (unsigned slices = PASSING_SLICES; slices && !lamstar_machine_is_idle(task->machine);
         slices--)
        if (!machine_run_slice(task->machine, UINT64_MAX))
            break;
}

bool task_can_run(const Task *task) {
    return task->machine->input_ended || !lamstar_machine_is_idle(task->machine);
}

/* A fault is a result too, which the decoder tells. */
static bool watch_on(Task *task, ReadState *state) {
    bool has_read = reader_advance(task->watcher, state);
    task->watched.events.count = 0;
    *state = has_read ? *state : READ_WHOLE;
    return has_read || reader_has_result(task->watcher);
}

/* With `to_the_end` it reads as far as the result so far allows. */
static ReadState read_result(Task *task, bool to_the_end) {
    ReadState state = READ_WAITING;
    if (task->wants_watcher)
        start_watching(task);
    for (unsigned slices = to_the_end ? 1000 : 1; task->watcher && slices; slices--) {
        if (!watch_on(task, &state))
            drop_watcher(task);
        if (state != READ_PAUSED)
            break;
    }
    return task->watcher ? state : READ_WAITING;
}

/* Under `needed` a machine is idle once its reader stops, which --max-size may have made it do. */
static TaskState ending_when_idle(const Machine *machine) {
    bool is_cut =
        machine_is_needed(machine) && machine->reader && machine->reader->state == READ_CUT;
    return is_cut ? TASK_CUT : TASK_DONE;
}

static TaskState run_slice(Task *task, uint64_t steps) {
    Machine *machine = task->machine;
    const Settings *settings = machine->settings;
    uint64_t done = machine_total(machine).counters.steps;
    uint64_t allowed = settings->limits.max_steps > done ? settings->limits.max_steps - done : 0;
    double start = settings->limits.timeout > 0 ? clock_seconds() : 0;
    if (task->wants_watcher && machine_wants_reader(machine))
        start_watching(task);
    if (!machine_run_slice(machine, steps < allowed ? steps : allowed))
        return TASK_FAILED;
    task->watched.events.count = 0;
    if (lamstar_machine_is_idle(machine))
        return machine->input_ended ? ending_when_idle(machine) : TASK_GOES_ON;
    bool out_of_steps = machine_total(machine).counters.steps >= settings->limits.max_steps;
    if (machine->input_ended && (task->slices++ % SLICES_FOR_ONE_READ == 0 || out_of_steps)) {
        ReadState state = read_result(task, out_of_steps);
        if (is_read(state))
            return state == READ_CUT ? TASK_CUT : TASK_DONE;
    }
    task->seconds += settings->limits.timeout > 0 ? clock_seconds() - start : 0;
    if (out_of_steps)
        fail_out_of_steps(machine->context, settings->limits.max_steps);
    else if (task->seconds > settings->limits.timeout)
        fail_out_of_time(machine->context, settings->limits.timeout);
    else
        return TASK_GOES_ON;
    return TASK_FAILED;
}

/* A large job stops short of the limit, so that it is not a small one that finds no memory. */
TaskState task_run(Task *task, uint64_t steps) {
    Context *context = task->results.context;
    size_t before = context->memory_used;
    uint64_t limit = context->settings.limits.max_memory;
    context->memory_reserved = task->memory > limit / 16 ? limit / 8 : 0;
    TaskState state = run_slice(task, steps);
    context->memory_reserved = 0;
    task->memory += context->memory_used - before;
    return state;
}
