/* The execution formula of a graph (Lai et al., §2.1), found path by path and with no machine.
 *
 * A *straight* path leaves each node by the other side than it came to. It multiplies its weight by
 * that of an edge where it goes from the target to the source, and by the inverse the other way.
 * The machine changes a graph but not this sum, so a job and its result have the same one. */
#include "algebra/form.h"
#include "streams/tape.h"

#include <lamstar/check.h>
#include <stdlib.h>

/* One end of an edge, which starts a step along it. Lists count them from 1. */
typedef struct {
    size_t item;
    size_t next;  /* at the same side */
    size_t other; /* the side at the other end */
    bool is_source;
} End;

typedef struct {
    size_t ends;
    size_t terminal; /* 1 + its item, or 0 */
} Side;

/* A path so far: its weight, among the kept letters, and the next way on from where it is. */
typedef struct {
    size_t letters, a_length;
    size_t end;
} Path;

typedef struct {
    Context *context;
    Tape tape;
    Map nodes; /* from a name to 1 + its + side */
    ARRAY(Side) sides;
    ARRAY(End) ends;
    ARRAY(Path) paths;
    Word kept;
    Form form;
    uint64_t steps;
    ARRAY(Text) terms; /* of one line */
    bool has_terms;
    Output *out;
} Formula;

static bool find_side(Formula *self, lamstar_side side, size_t *found) {
    uint64_t entry = map_get(&self->nodes, side.node);
    *found = (entry ? entry - 1 : self->sides.count) + side.polarity;
    return entry || (map_set(self->context, &self->nodes, side.node, self->sides.count + 1) &&
                     ARRAY_PUSH(self->context, self->sides, (Side){0}) &&
                     ARRAY_PUSH(self->context, self->sides, (Side){0}));
}

static bool add_end(Formula *self, size_t side, End end) {
    end.next = self->sides.at[side].ends;
    self->sides.at[side].ends = self->ends.count + 1;
    return ARRAY_PUSH(self->context, self->ends, end);
}

static bool add_item(Formula *self, size_t index) {
    Item item = tape_item(&self->tape, index, 0);
    size_t target = 0;
    size_t source = 0;
    if (item.kind == LAMSTAR_COMPLETE)
        map_remove(&self->nodes, item.target.node);
    if (item.kind == LAMSTAR_TERMINAL && find_side(self, item.target, &target))
        return (self->sides.at[target].terminal = index + 1);
    if (item.kind != LAMSTAR_ACTION)
        return item.kind != LAMSTAR_TERMINAL &&
               (!has_edge(item.kind) || FAIL(self->context, LAMSTAR_BAD_INPUT,
                                             "a dump or a saved state has no execution formula"));
    if (item.weight.length && letter_is_of_agent(item.weight.letters[0]))
        return FAIL(self->context, LAMSTAR_BAD_INPUT, "a graph with data has no execution formula");
    return find_side(self, item.target, &target) && find_side(self, item.source, &source) &&
           add_end(self, target, (End){index, .other = source}) &&
           add_end(self, source, (End){index, .other = target, .is_source = true});
}

static bool go_on_from(Formula *self, size_t side) {
    return ARRAY_PUSH(self->context, self->paths,
                      (Path){self->kept.letters.count, self->form.a.letters.count,
                             self->sides.at[side].ends}) &&
           word_append_all(&self->kept, word_span(&self->form.a)) &&
           word_append_all(&self->kept, word_span(&self->form.b));
}

static bool add_term(Formula *self) {
    Output out;
    if (!ARRAY_PUSH(self->context, self->terms, (Text){0}))
        return false;
    TextWriter writer = {self->context, &ARRAY_LAST(self->terms)};
    output_open(&out, self->context, text_write, &writer);
    sum_print_term(&(SumPrinter){.out = &out}, word_span(&self->form.a), word_span(&self->form.b));
    return output_flush(&out);
}

static bool take_step(Formula *self, size_t goal) {
    Path *path = &ARRAY_LAST(self->paths);
    if (!path->end) {
        self->kept.letters.count = ARRAY_POP(self->paths).letters;
        return true;
    }
    End end = self->ends.at[path->end - 1];
    Span words = span_after(word_span(&self->kept), path->letters);
    path->end = end.next;
    if (self->steps++ == self->context->settings.limits.max_steps)
        return fail_out_of_steps(self->context, self->steps - 1);
    if (!context_poll(self->context) ||
        !form_set(&self->form, (Span){words.letters, path->a_length},
                  span_after(words, path->a_length)) ||
        !form_multiply(&self->form, tape_item(&self->tape, end.item, 0).weight, end.is_source))
        return false;
    return self->form.is_zero || ((!end.is_source || end.other != goal || add_term(self)) &&
                                  go_on_from(self, end.other ^ 1));
}

static int compare_terms(const void *one, const void *other) {
    return strcmp(((const Text *)one)->at, ((const Text *)other)->at);
}

static const char *name_of(const Formula *self, size_t side) {
    const char *label = tape_item(&self->tape, self->sides.at[side].terminal - 1, 0).label;
    return label ? label : "(root)";
}

/* The terms are sorted, so that equal sums print alike. With several terminals a line names its
 * two, and a sum of 0 has none. */
static bool print_sum(Formula *self, size_t start, size_t goal, bool is_named) {
    bool going = form_set(&self->form, (Span){0}, (Span){0}) && go_on_from(self, start);
    while (going && self->paths.count)
        going = take_step(self, goal);
    if (going && self->terms.count)
        qsort(self->terms.at, self->terms.count, sizeof(Text), compare_terms);
    if (going && self->terms.count && is_named)
        output_format(self->out, "%.100s <- %.100s: ", name_of(self, start), name_of(self, goal));
    for (size_t i = 0; i < self->terms.count; i++) {
        if (going) {
            output_string(self->out, self->terms.at[i].at);
            output_string(self->out, i + 1 < self->terms.count ? " + " : "\n");
        }
        memory_free(self->context, self->terms.at[i].at);
    }
    self->has_terms |= self->terms.count > 0;
    self->terms.count = 0;
    return going;
}

static bool print_formula(Formula *self) {
    ARRAY(size_t) terminals = {0};
    bool going = true;
    for (size_t i = 0; going && i < self->tape.records.count; i++)
        going = add_item(self, i);
    for (size_t side = 0; going && side < self->sides.count; side++)
        going = !self->sides.at[side].terminal || ARRAY_PUSH(self->context, terminals, side);
    for (size_t i = 0; i < terminals.count; i++)
        for (size_t j = 0; going && j < terminals.count; j++)
            going = print_sum(self, terminals.at[i], terminals.at[j], terminals.count > 1);
    memory_free(self->context, terminals.at);
    output_string(self->out, going && !self->has_terms ? "0\n" : "");
    return going && output_flush(self->out);
}

static void destroy(Formula *self) {
    tape_clear(&self->tape);
    map_destroy(self->context, &self->nodes);
    form_destroy(&self->form);
    MEMORY_FREE_ALL(self->context, self->sides.at, self->ends.at, self->paths.at,
                    self->kept.letters.at, self->terms.at, self);
}

static bool begin(Context *context, Map *jobs, uint64_t job, Output *out) {
    Formula *self = memory_new(context, sizeof *self);
    if (!self)
        return false;
    *self = (Formula){context, .kept.context = context, .form = form_one(context), .out = out};
    tape_init(&self->tape, context);
    if (map_set(context, jobs, job, (uintptr_t)self))
        return true;
    destroy(self);
    return false;
}

static bool end(Formula *self, const Item *item) {
    Context *context = self->context;
    context_set_timeout(context, context->settings.limits.timeout);
    bool printed = item->status
                       ? FAIL(context, item->status == SUSPENDED ? LAMSTAR_LIMIT : item->status,
                              "upstream: %s", item->label ? item->label : "the job did not end")
                       : print_formula(self);
    context_set_timeout(context, 0);
    if (!printed)
        error_locate_job(context, NULL, item->job);
    destroy(self);
    return printed;
}

lamstar_status lamstar_execution_formula(lamstar_stream *graphs, lamstar_write_fn *write,
                                         void *user) {
    Context *context = graphs->context;
    Map jobs = {0};
    Output out;
    output_open(&out, context, write, user);
    const Item *item = NULL;
    bool going = true;
    while (going && (going = graphs->next(graphs, &item)) && item) {
        Formula *self = map_get_pointer(&jobs, item->job);
        if (item->kind == LAMSTAR_END)
            map_remove(&jobs, item->job);
        going = item->kind == LAMSTAR_BEGIN
                    ? begin(context, &jobs, item->job, &out)
                    : !self || (item->kind == LAMSTAR_END ? end(self, item)
                                                          : tape_put(&self->tape, item));
    }
    for (size_t cursor = 0; jobs.count;)
        destroy(map_drain_pointer(&jobs, &cursor));
    map_destroy(context, &jobs);
    return status_of(context, going);
}
