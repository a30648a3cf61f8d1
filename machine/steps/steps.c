/* The public iterator: its limits, and the terms that it has passed. */
#include "machine/steps/steps.h"
#include "base/random.h"
#include "machine/engine.h"

#include <inttypes.h>
#include <lamstar/steps.h>

/* Unless the options set limits of their own. A step prints a whole term, so these are small. */
enum { USUAL_MAX_STEPS = 1000, USUAL_MAX_SIZE = 100000, LARGEST_SIZE = 1 << 30 };

struct lamstar_steps {
    Rewriting rewriting;
    char *origin; /* may be NULL */
    Cells view;
    ShownLine line;
    uint64_t lines, max_steps;
    double timeout, seconds; /* which counts only the time inside the calls */
    Symbols passed;          /* two hashes of each line's term */
    Symbol earlier;          /* the first line with the term of the latest */
    Error failure;           /* which every later call repeats */
};

lamstar_steps *lamstar_steps_new(lamstar_context *context, const lamstar_job *job) {
    const Settings *settings = &context->settings;
    const Limits *limits = &settings->limits;
    if (!job_has_term(job) || job->term.has_data) {
        error_set(context, LAMSTAR_BAD_INPUT, "only a pure λ-term has β-steps to show");
        if (job->origin)
            error_locate_in(context, job->origin);
        return NULL;
    }
    lamstar_steps *self =
        term_check_whole(&job->term, context) ? memory_new(context, sizeof *self) : NULL;
    if (!self)
        return NULL;
    uint64_t size = limits->max_size == UNLIMITED ? USUAL_MAX_SIZE : limits->max_size;
    *self = (lamstar_steps){
        {context,
         .order = option_is_given(settings, "order") ? settings->engine.order : ORDER_NORMAL,
         .max_size = size < LARGEST_SIZE ? size : LARGEST_SIZE},
        .max_steps = limits->max_steps == UNLIMITED ? USUAL_MAX_STEPS : limits->max_steps,
        .timeout = limits->timeout};
    if (memory_copy_string(context, &self->origin, job->origin) &&
        rewriting_load(&self->rewriting, &job->term)) {
        rewriting_prepare(&self->rewriting);
        return self;
    }
    lamstar_steps_destroy(self);
    return NULL;
}

void lamstar_steps_destroy(lamstar_steps *steps) {
    if (!steps)
        return;
    Context *context = steps->rewriting.context;
    rewriting_destroy(&steps->rewriting);
    symbols_destroy(context, &steps->passed);
    MEMORY_FREE_ALL(context, steps->origin, steps->view.at, steps->line.text.at, steps);
}

/* The names of bound variables do not count. */
static bool note_term(lamstar_steps *self) {
    uint64_t hashes[2] = {1, 2};
    for (const Cell *cell = self->view.at; cell < self->view.at + self->view.count; cell++) {
        uint64_t word = (uint64_t)(cell->kind == CELL_LAMBDA ? 0 : cell->value) << 3 | cell->kind;
        hashes[0] = hash_mix(hashes[0] + word + 1);
        hashes[1] = hash_mix(hashes[1] ^ hashes[0]);
    }
    return symbols_intern(self->rewriting.context, &self->passed, (const char *)hashes,
                          sizeof hashes, &self->earlier);
}

static bool may_step(const lamstar_steps *self) {
    Context *context = self->rewriting.context;
    if (self->earlier + (uint64_t)1 < self->lines)
        return FAIL(context, LAMSTAR_LIMIT,
                    "the term of line %" PRIu64 " repeats, so in this order the steps never end",
                    self->earlier + (uint64_t)1);
    if (self->timeout > 0 && self->seconds > self->timeout)
        return fail_out_of_time(context, self->timeout);
    return self->lines <= self->max_steps || fail_out_of_steps(context, self->max_steps);
}

static bool advance(lamstar_steps *self, bool *has_line) {
    Rewriting *rewriting = &self->rewriting;
    uint32_t marked = NO_CELL;
    *has_line = !self->lines;
    if (self->line.mark_end && !(may_step(self) && rewriting_step(rewriting, has_line)))
        return false;
    stats_add(&rewriting->context->stats, "beta_steps", self->lines && *has_line);
    self->lines += *has_line;
    self->line.mark_start = self->line.mark_end = 0;
    return !*has_line || (rewriting_view(rewriting, &self->view, &marked) && note_term(self) &&
                          rewriting_print(rewriting, &self->view, marked, &self->line));
}

lamstar_status lamstar_steps_next(lamstar_steps *steps, const char **line) {
    Context *context = steps->rewriting.context;
    double start = clock_seconds();
    bool has_line = false;
    if (!steps->failure.status && !(context_poll(context) && advance(steps, &has_line))) {
        if (steps->origin)
            error_locate_in(context, steps->origin);
        steps->failure = context->error;
    }
    steps->seconds += clock_seconds() - start;
    *line = has_line && !steps->failure.status ? steps->line.text.at : NULL;
    if (steps->failure.status)
        context->error = steps->failure;
    return steps->failure.status;
}

static bool write_line(const ShownLine *line, const char *mark, const char *unmark, Output *out) {
    output_bytes(out, line->text.at, line->mark_start);
    output_string(out, line->mark_end ? mark : "");
    output_bytes(out, line->text.at + line->mark_start, line->mark_end - line->mark_start);
    output_string(out, line->mark_end ? unmark : "");
    output_string(out, line->text.at + line->mark_end);
    output_char(out, '\n');
    return output_flush(out);
}

lamstar_status lamstar_job_steps(const lamstar_job *job, const char *mark, const char *unmark,
                                 lamstar_write_fn *write, void *user) {
    lamstar_steps *steps = lamstar_steps_new(job->context, job);
    bool going = steps;
    Output out;
    output_open(&out, job->context, write, user);
    for (const char *line = ""; going && line;)
        going = !lamstar_steps_next(steps, &line) &&
                (!line || write_line(&steps->line, mark, unmark, &out));
    lamstar_steps_destroy(steps);
    return status_of(job->context, going);
}
