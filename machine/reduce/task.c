#include "machine/reduce/task.h"

#include <stdio.h>

/* Most jobs fall idle in their first slice, and so never pay for a watcher. */
enum { LONGEST_UNWATCHED_LOG = 1 << 16, SLICES_FOR_ONE_READ = 4, PASSING_SLICES = 16 };

enum { MOST_AHEAD = 1 << 12, MORE_PATIENCE = 64 };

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
    Reader *watcher = task->watcher;
    if (watcher && !watcher->sink.put(&watcher->sink, item))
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
    task->logging = may_be_saved(&context->settings.reduce);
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
    task->label = label_read(begin->label);
    task->label.words = NULL;
    task->watched.context = context;
    task->wants_watcher = begin->label && task->label.reading <= READING_VALUE &&
                          (!context->settings.reduce.until_idle || task->label.io);
    task->logging = task->wants_watcher || may_be_saved(&context->settings.reduce);
    task->machine = lamstar_machine_new(context, &task->results);
    bool made = task->machine && memory_copy_string(context, &task->reading, begin->label) &&
                memory_copy_string(context, &task->origin, begin->origin);
    if (made && task->wants_watcher &&
        (task->label.is_open || context->settings.machine.strategy == STRATEGY_NEEDED))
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
    context->job_memory_base = before - task->memory;
    bool taken = input_put(&task->machine->input, item);
    context->job_memory_base = NO_JOB_AT_WORK;
    task->memory += context->memory_used - before;
    task->pace.ahead += task->label.is_open || task->label.reading == READING_ACCEPT;
    return taken ? TASK_GOES_ON : TASK_FAILED;
}

TaskState task_fail_upstream(Task *task, const Item *end) {
    task->upstream.status = end->status;
    snprintf(task->upstream.message, sizeof task->upstream.message, "%s",
             end->label ? end->label : "");
    if (task->label.is_open && end->status != SUSPENDED)
        return TASK_GOES_ON;
    for (unsigned slices = PASSING_SLICES; slices && !lamstar_machine_is_idle(task->machine);
         slices--)
        if (!machine_run_slice(task->machine, UINT64_MAX))
            break;
    return TASK_FAILED_UPSTREAM;
}

uint64_t task_steps(const Task *task) {
    return task->steps_before + machine_total(task->machine).counters.steps;
}

bool task_can_run(const Task *task) {
    return task->machine->input_ended || task->upstream.status ||
           !lamstar_machine_is_idle(task->machine);
}

bool task_holds_input(const Task *task) {
    return task->pace.ahead >= MOST_AHEAD && !task->machine->input_ended &&
           !task->upstream.status && task_can_run(task);
}

static void keep_pace(Task *task) {
    Pace *pace = &task->pace;
    if (lamstar_machine_is_idle(task->machine))
        *pace = (Pace){.patience = pace->patience};
    else if (task_holds_input(task) && ++pace->slices > pace->patience + MORE_PATIENCE)
        *pace = (Pace){.patience = pace->slices};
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

/* An output list goes on from where it is, so a state needs none of the tokens before that. */
static bool prune_log(Task *task) {
    if (!task->label.io || !task->watcher)
        return true;
    Tape all = task->log;
    tape_init(&task->log, task->results.context);
    task->label.place = task->watcher->place;
    bool going = true;
    for (size_t i = 0; going && i < all.records.count; i++) {
        Item item = tape_item(&all, i, 0);
        Letter first = item.weight.length ? item.weight.letters[0] : (Letter){0};
        going = (letter_kind(first) == AGENT_TOKEN && first.level < task->label.place.pieces) ||
                tape_put(&task->log, &item);
    }
    tape_clear(&all);
    task->log_kept = task->log.records.count;
    return going;
}

/* Once all messages have arrived, the watcher reads just as far as a decoder will. */
static bool spell_rest(Task *task, Text *label) {
    if (!machine_command(task->machine, COMMAND_NONE))
        return false;
    read_result(task, true);
    return prune_log(task) && label_spell(task->results.context, task->label, NULL, label);
}

bool task_save(Task *task, Sink *sink) {
    const Error *upstream = &task->upstream;
    Text label = {0};
    bool saved =
        (!task->label.io || spell_rest(task, &label)) &&
        put_begin(sink, label.at ? label.at : task->reading, task->origin, task->input_job) &&
        machine_save(task->machine, &task->log, sink) &&
        put_outcome(sink,
                    task->machine->input_ended || upstream->status ? upstream->status : SUSPENDED,
                    or_null(upstream->message));
    memory_free(task->results.context, label.at);
    return saved;
}

/* Under `needed` a machine is idle once its reader stops, which --max-size may have made it do. */
static TaskState ending_when_idle(const Machine *machine) {
    bool is_cut =
        machine_is_needed(machine) && machine->reader && machine->reader->state == READ_CUT;
    return is_cut ? TASK_CUT : TASK_DONE;
}

static bool is_within_limits(const Task *task, bool out_of_steps) {
    const Limits *limits = &task->machine->settings->limits;
    if (out_of_steps)
        return fail_out_of_steps(task->machine->context, limits->max_steps);
    return task->seconds <= limits->timeout ||
           fail_out_of_time(task->machine->context, limits->timeout);
}

static TaskState run_slice(Task *task, uint64_t steps) {
    Machine *machine = task->machine;
    const Settings *settings = machine->settings;
    uint64_t done = task_steps(task);
    uint64_t allowed = settings->limits.max_steps > done ? settings->limits.max_steps - done : 0;
    double start = settings->limits.timeout > 0 ? clock_seconds() : 0;
    if (task->wants_watcher && machine_wants_reader(machine))
        start_watching(task);
    if (!machine_run_slice(machine, steps < allowed ? steps : allowed))
        return TASK_FAILED;
    task->watched.events.count = 0;
    keep_pace(task);
    bool is_idle = lamstar_machine_is_idle(machine);
    if (is_idle && machine->input_ended)
        return ending_when_idle(machine);
    bool out_of_steps = task_steps(task) >= settings->limits.max_steps;
    if (task->label.is_open ||
        (machine->input_ended && (task->slices++ % SLICES_FOR_ONE_READ == 0 || out_of_steps))) {
        ReadState state = read_result(task, out_of_steps);
        if (is_read(state))
            return state == READ_CUT ? TASK_CUT : TASK_DONE;
    }
    if (task->log.records.count > 2 * task->log_kept + LONGEST_UNWATCHED_LOG && !prune_log(task))
        return TASK_FAILED;
    if (is_idle)
        return task->upstream.status ? TASK_FAILED_UPSTREAM : TASK_GOES_ON;
    task->seconds += settings->limits.timeout > 0 ? clock_seconds() - start : 0;
    return is_within_limits(task, out_of_steps) ? TASK_GOES_ON : TASK_FAILED;
}

/* A large job stops short of the limit, so that it is not a small one that finds no memory. */
TaskState task_run(Task *task, uint64_t steps) {
    Context *context = task->results.context;
    size_t before = context->memory_used;
    uint64_t limit = context->settings.limits.max_memory;
    context->memory_reserved = task->memory > limit / 16 ? limit / 8 : 0;
    context->job_memory_base = before - task->memory;
    TaskState state = run_slice(task, steps);
    context->job_memory_base = NO_JOB_AT_WORK;
    context->memory_reserved = 0;
    task->memory += context->memory_used - before;
    return state;
}
