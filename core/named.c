/* Prints a form with its largest parts that have a name folded back. The λ language reads each of
 * them again, under the same definitions. */
#include "core/printer.h"

#include <inttypes.h>
#include <stdio.h>

/* For one event. */
typedef struct {
    size_t end;      /* the first event after its parts */
    uint64_t level;  /* how many λs lie around it */
    uint64_t uses;   /* of a λ's variable */
    size_t lambda;   /* of a bound variable */
    uint64_t letter; /* the ordinal of a λ's name */
} Fact;

/* A part of the form, or else a piece of text. */
typedef struct {
    const char *text;
    size_t part;
    uint64_t letter; /* the first that its λs may have */
    bool is_argument;
} Task;

enum { NUMBER_CAPACITY = 24, LONGEST_SHOWN_NAME = 80, MOST_CHOICES = 8 };

/* The best comes first. */
typedef struct {
    const char *names[MOST_CHOICES];
    size_t count;
    char number[NUMBER_CAPACITY];
} Choices;

static const char a_pair[] = "a pair";
static const char a_list[] = "a list";

typedef struct {
    Context *context;
    const Result *result;
    const Event *form;
    const Glossary *glossary;
    Output *out;
    Fact *facts;
    ARRAY(Task) tasks; /* the next one last */
    Text bytes;
    Symbols notices;   /* that have been given */
    bool has_numerals; /* above 0, among which 0 is likely to be one too */
} Folder;

/* The λs that are open are kept in the `letter`s of the first facts, by level. */
static void find_facts(Folder *self, size_t count) {
    const Event *form = self->form;
    Fact *facts = self->facts;
    for (size_t i = count; i--;) {
        facts[i].end = i + 1;
        for (uint32_t part = 0; part < form[i].parts; part++)
            facts[i].end = facts[facts[i].end].end;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t value = 0;
        for (size_t part = i + 1; part < facts[i].end; part = facts[part].end)
            facts[part].level = facts[i].level + (form[i].kind == EVENT_LAMBDA);
        if (form[i].kind == EVENT_LAMBDA)
            facts[form[i].number].letter = i;
        if (form[i].kind == EVENT_BOUND)
            facts[facts[i].lambda = (size_t)facts[form[i].number].letter].uses++;
        self->has_numerals |= !form_read_numeral(form + i, &value) && value;
    }
}

static bool is_call(const Folder *self, size_t at, size_t lambda, uint32_t parts) {
    return self->form[at].kind == EVENT_BOUND && self->facts[at].lambda == lambda &&
           self->form[at].parts == parts;
}

/* The counts of uses show that no item has the list's own variables. */
static bool is_list(const Folder *self, size_t at) {
    if (self->form[at].kind != EVENT_LAMBDA || self->form[at + 1].kind != EVENT_LAMBDA)
        return false;
    uint64_t length = 0;
    size_t cell = at + 2;
    for (; is_call(self, cell, at, 2); cell = self->facts[cell + 1].end)
        length++;
    return length && is_call(self, cell, at + 1, 0) && self->facts[at].uses == length &&
           self->facts[at + 1].uses == 1;
}

static bool is_taken(const Folder *self, const char *name, size_t size) {
    const Symbols *variables = self->result->variables;
    return symbols_find(&self->glossary->names, name, size, &(Symbol){0}) ||
           (variables && symbols_find(variables, name, size, &(Symbol){0}));
}

static void offer(Choices *choices, const char *name) {
    if (choices->count < MOST_CHOICES)
        choices->names[choices->count++] = name;
}

static void offer_unless_taken(const Folder *self, Choices *choices, const char *name) {
    if (!is_taken(self, name, strlen(name)))
        offer(choices, name);
}

/* Of the names that a program uses the oldest comes first, since it is the most basic. Of the
 * others the newest does, since it is the most likely to be the user's own. */
static void offer_names(const Folder *self, Choices *choices, Symbol form, Rank rank) {
    const Glossary *glossary = self->glossary;
    size_t count = glossary->glosses.count;
    for (size_t i = 0; i < count; i++) {
        Gloss gloss = glossary->glosses.at[rank == RANK_WRITTEN_AND_USED ? count - 1 - i : i];
        if (gloss.form == form && gloss.rank == rank)
            offer(choices, symbols_spelling(&glossary->names, gloss.name));
    }
}

static bool find_choices(Folder *self, size_t at, Choices *choices) {
    const Event *form = self->form + at;
    size_t size = self->facts[at].end - at;
    Symbol found = 0;
    uint64_t value = 0;
    bool is_named = map_get(&self->glossary->sizes, size);
    if (is_named &&
        !form_spell(self->result, form, size, (int64_t)self->facts[at].level, &self->bytes))
        return false;
    is_named =
        is_named && symbols_find(&self->glossary->forms, self->bytes.at, self->bytes.count, &found);
    bool is_numeral = !form_read_numeral(form, &value);
    bool numeral_leads = is_numeral && self->has_numerals;
    snprintf(choices->number, sizeof choices->number, "%" PRIu64, value);
    if (numeral_leads)
        offer_unless_taken(self, choices, choices->number);
    if (is_named)
        offer_names(self, choices, found, RANK_WRITTEN_AND_USED);
    if (is_numeral && !numeral_leads)
        offer_unless_taken(self, choices, choices->number);
    if (is_list(self, at))
        offer(choices, a_list);
    if (form->kind == EVENT_LAMBDA && is_call(self, at + 1, at, 2) && self->facts[at].uses == 1)
        offer(choices, a_pair);
    for (int rank = RANK_WRITTEN; is_named && rank >= RANK_COMPUTED; rank--)
        offer_names(self, choices, found, (Rank)rank);
    if (size == 3 && form[0].kind == EVENT_LAMBDA && form[1].kind == EVENT_LAMBDA &&
        (is_numeral || is_call(self, at + 2, at, 0)))
        offer_unless_taken(self, choices, is_numeral ? "false" : "true");
    return true;
}

static bool notice_once(Folder *self, const char *message) {
    size_t before = self->notices.entries.count;
    if (!symbols_include(self->context, &self->notices, message))
        return false;
    if (self->notices.entries.count > before)
        context_notice(self->context, message);
    return true;
}

static bool notice_choices(Folder *self, const Choices *choices) {
    char message[ERROR_CAPACITY];
    snprintf(message, sizeof message, "%.80s is the same term as", choices->names[0]);
    for (size_t i = 1; i < choices->count; i++)
        list_append(message, sizeof message,
                    i == 1                   ? " "
                    : i + 1 < choices->count ? ", "
                                             : " and ",
                    choices->names[i]);
    return choices->count < 2 || notice_once(self, message);
}

static bool add_text(Folder *self, const char *text) {
    return ARRAY_PUSH(self->context, self->tasks, (Task){.text = text});
}

/* Adds the parts from `first` on, with `separator` before each but the first. A list has a cell
 * before each. */
static bool add_parts(Folder *self, Task first, size_t end, const char *separator, bool has_cells) {
    size_t low = self->tasks.count;
    for (Task part = first; part.part < end; part.part = self->facts[part.part].end + has_cells)
        if ((part.part != first.part && !add_text(self, separator)) ||
            !ARRAY_PUSH(self->context, self->tasks, part))
            return false;
    for (size_t high = self->tasks.count; low < high--; low++) {
        Task kept = self->tasks.at[low];
        self->tasks.at[low] = self->tasks.at[high];
        self->tasks.at[high] = kept;
    }
    return true;
}

static void print_letter(Folder *self, uint64_t letter) {
    char name[BINDER_NAME_CAPACITY];
    output_bytes(self->out, name, binder_spelling(letter, name));
}

static bool print_lambda(Folder *self, Task task) {
    char name[BINDER_NAME_CAPACITY];
    while (is_taken(self, name, binder_spelling(task.letter, name)))
        task.letter++;
    output_char(self->out, '\\');
    print_letter(self, self->facts[task.part].letter = task.letter);
    output_char(self->out, '.');
    return ARRAY_PUSH(self->context, self->tasks,
                      (Task){NULL, task.part + 1, task.letter + 1, false});
}

/* The first part of a redex is its head. */
static bool print_unfolded(Folder *self, Task task) {
    Event event = self->form[task.part];
    Fact fact = self->facts[task.part];
    if (task.is_argument && event.parts) {
        output_char(self->out, '(');
        if (!add_text(self, ")"))
            return false;
    }
    if (event.kind == EVENT_LAMBDA)
        return print_lambda(self, task);
    if (event.kind == EVENT_BOUND)
        print_letter(self, self->facts[fact.lambda].letter);
    else if (event.kind == EVENT_FREE)
        output_string(self->out, event_name(self->result, event));
    output_string(self->out, event.parts && event.kind != EVENT_REDEX ? " " : "");
    return add_parts(self, (Task){NULL, task.part + 1, task.letter, true}, fact.end, " ", false);
}

static bool print_part(Folder *self, Task task) {
    Choices choices = {0};
    if (self->form[task.part].parts && (!find_choices(self, task.part, &choices) ||
                                        (choices.count && !notice_choices(self, &choices))))
        return false;
    if (!choices.count)
        return print_unfolded(self, task);
    bool has_cells = choices.names[0] == a_list;
    if (!has_cells && choices.names[0] != a_pair) {
        output_string(self->out, choices.names[0]);
        return true;
    }
    output_char(self->out, has_cells ? '[' : '(');
    return add_text(self, has_cells ? "]" : ")") &&
           add_parts(self, (Task){NULL, task.part + 2 + has_cells, task.letter, false},
                     self->facts[task.part].end, ",", has_cells);
}

/* It matters if the form has no name as it is, or is a numeral only so. */
static bool notice_eta(Folder *self, size_t count) {
    const Glossary *glossary = self->glossary;
    Choices exact = {0};
    Reduced reduced;
    Symbol found = 0;
    uint64_t value = 0;
    char name[LONGEST_SHOWN_NAME] = "";
    if (!form_read_numeral(self->form, &value))
        return true;
    bool going = form_reduce_eta(self->result, self->form, count, &reduced) &&
                 find_choices(self, 0, &exact) &&
                 form_spell(&reduced.result, reduced.result.events.at, reduced.result.events.count,
                            0, &self->bytes);
    bool is_near = going && !exact.count &&
                   symbols_find(&glossary->forms, self->bytes.at, self->bytes.count, &found);
    for (size_t i = 0; is_near && !*name && i < glossary->glosses.count; i++)
        if (glossary->glosses.at[i].reduced == found)
            snprintf(name, sizeof name, "%s",
                     symbols_spelling(&glossary->names, glossary->glosses.at[i].name));
    if (going && reduced_is_numeral(&reduced, &value))
        snprintf(name, sizeof name, "%" PRIu64, value);
    reduced_destroy(&reduced);
    char message[ERROR_CAPACITY];
    snprintf(message, sizeof message, "the result is %s, but only up to η", name);
    return going && (!*name || notice_once(self, message));
}

bool form_print_named(const Result *result, const Event *form, size_t count,
                      const Glossary *glossary, Output *out) {
    static const Glossary empty = {0};
    Context *context = out->context;
    Folder self = {context, result,
                   form,    glossary ? glossary : &empty,
                   out,     .facts = memory_new(context, count * sizeof(Fact))};
    bool going = self.facts && ARRAY_PUSH(context, self.tasks, (Task){0});
    if (going)
        find_facts(&self, count);
    going = going && notice_eta(&self, count);
    for (unsigned rounds = 0; going && self.tasks.count;) {
        Task task = ARRAY_POP(self.tasks);
        output_string(out, task.text ? task.text : "");
        going = !out->failed && context_tick(context, &rounds) &&
                (task.text || print_part(&self, task));
    }
    symbols_destroy(context, &self.notices);
    MEMORY_FREE_ALL(context, self.facts, self.tasks.at, self.bytes.at);
    return going;
}
