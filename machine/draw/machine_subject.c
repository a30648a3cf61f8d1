/* The stream machine, as its trace shows it. So nodes have the names that --trace gives them, and D
 * is the paper's dump, from which nothing is reclaimed. */
#include "machine/draw/actions.h"
#include "machine/draw/subject.h"
#include "machine/stream/encoding/encoding.h"
#include "machine/stream/machine.h"

typedef enum { STACK, ENVIRONMENT, RESIDUALS, CONTROL, DUMP, LISTS } List;

typedef struct {
    Subject subject;
    Machine *machine;
    Sink input;        /* takes the terminals, and passes all on */
    Settings settings; /* with a trace of its own */
    Text trace;        /* that has not been read yet */
    TextWriter writer;
    ActionTexts texts;
    Actions lists[LISTS];
} Watch;

static bool put(Sink *sink, const Item *item) {
    Watch *self = (Watch *)((char *)sink - offsetof(Watch, input));
    return (item->kind != LAMSTAR_TERMINAL ||
            actions_add_item(&self->texts, NULL, item, MARK_NONE)) &&
           self->machine->input.put(&self->machine->input, item);
}

/* Equal actions are alike in the picture too, so any one may take the mark. */
static void mark_one(Actions *list, Symbol text, Mark from, Mark to) {
    for (size_t i = list->count; i--;) {
        if (list->at[i].text == text && list->at[i].mark == from) {
            list->at[i].mark = to;
            return;
        }
    }
}

static bool read_line(Watch *self, const char *line) {
    static const struct {
        const char *rule;
        List list;
        Mark mark;
    } rules[] = {{"HC ", STACK, MARK_CURRENT},       {"HC ", DUMP, MARK_CURRENT},
                 {"ENV ", ENVIRONMENT, MARK_NONE},   {"POP† ", ENVIRONMENT, MARK_NONE},
                 {"  with ", ENVIRONMENT, MARK_MET}, {"  gives ", RESIDUALS, MARK_NEW},
                 {"PENDING ", CONTROL, MARK_PENDING}};
    uint64_t unit = 1;
    if (scan_number(&line, &unit))
        line += strlen(": ");
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        size_t length = strlen(rules[i].rule);
        if (strncmp(line, rules[i].rule, length) == 0 &&
            !actions_add(&self->texts, &self->lists[rules[i].list], line + length, rules[i].mark,
                         (uint32_t)unit))
            return false;
    }
    return true;
}

static bool read_trace(Watch *self) {
    bool going = true;
    for (size_t at = 0; going && at < self->trace.count;
         at += strcspn(self->trace.at + at, "\n") + 1)
        going = read_line(self, self->trace.at + at);
    self->trace.count = 0;
    return going;
}

/* Full combustion performs all the actions of a node as one transition. */
static bool step(Subject *subject) {
    Watch *self = (Watch *)subject;
    Machine *machine = self->machine;
    for (List list = STACK; list < DUMP; list++)
        self->lists[list].count = 0;
    for (size_t i = 0; i < self->lists[DUMP].count; i++)
        self->lists[DUMP].at[i].mark = MARK_NONE;
    if (lamstar_machine_advance(machine, 1) != LAMSTAR_OK ||
        !machine_command(machine, COMMAND_FINISH_NODE) || !trace_flush(machine->first.trace))
        return false;
    subject->steps = machine_total(machine).counters.steps;
    subject->has_ended = lamstar_machine_is_idle(machine);
    return read_trace(self);
}

static void write_panels(const Watch *self, Picture *picture, uint32_t unit) {
    static const char *const titles[] = {"S", "E", "Residuals", "C", "D"};
    for (List list = STACK; list < LISTS; list++) {
        picture_panel(picture, titles[list], unit);
        for (size_t i = 0; i < self->lists[list].count; i++) {
            Written action = self->lists[list].at[i];
            if (action.unit != unit)
                continue;
            output_string(&picture->label, symbols_spelling(&self->texts.texts, action.text));
            picture_entry(picture, action.mark);
        }
    }
}

static bool sketch(Subject *subject, Picture *picture) {
    Watch *self = (Watch *)subject;
    Actions *lists = self->lists;
    if (!machine_command(self->machine, COMMAND_NONE) ||
        !machine_command(self->machine, COMMAND_LIST) || !trace_flush(self->machine->first.trace) ||
        !read_trace(self))
        return false;
    for (size_t i = 0; i < lists[ENVIRONMENT].count; i++)
        mark_one(&lists[DUMP], lists[ENVIRONMENT].at[i].text, MARK_NONE, MARK_MET);
    for (size_t i = 0; i < lists[RESIDUALS].count; i++)
        mark_one(&lists[CONTROL], lists[RESIDUALS].at[i].text, MARK_PENDING, MARK_NEW);
    for (uint32_t unit = 1; unit <= self->machine->first.setup.units; unit++)
        write_panels(self, picture, unit);
    return actions_sketch(&self->texts, (const Actions *[]){&lists[DUMP], &lists[CONTROL]}, 2,
                          picture);
}

static void destroy(Subject *subject) {
    Watch *self = (Watch *)subject;
    lamstar_machine_destroy(self->machine);
    action_texts_destroy(&self->texts);
    for (List list = STACK; list < LISTS; list++)
        memory_free(subject->context, self->lists[list].at);
    MEMORY_FREE_ALL(subject->context, self->trace.at, self);
}

Subject *machine_subject_new(const Job *job, const Settings *settings) {
    Context *context = job->context;
    Watch *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    *self = (Watch){
        {context, "stream", .only_grows = true, .step = step, .sketch = sketch, .destroy = destroy},
        machine_new(context, &self->settings, NULL),
        {.context = context, .put = put},
        .settings = *settings,
        .writer = {context, &self->trace},
        .texts.context = context};
    self->settings.engine.trace = text_write;
    self->settings.engine.trace_user = &self->writer;
    if (self->machine && job_encode(job, levels_to_encode(&self->settings), &self->input))
        return &self->subject;
    destroy(&self->subject);
    return NULL;
}
