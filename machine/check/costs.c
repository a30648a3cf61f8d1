/* What one term costs in each order, as a table. */
#include "machine/check/engines.h"

#include <inttypes.h>
#include <lamstar/check.h>

typedef struct {
    const char *name;
    bool is_optimal;
    int order, levels;
} Row;

static const Row rows[] = {{"by name", .order = ORDER_NAME},
                           {"by value", .order = ORDER_VALUE},
                           {"by need", .order = ORDER_NEED},
                           {"optimal", true, .levels = LEVELS_AUTO},
                           {"optimal, no levels", true, .levels = LEVELS_OFF}};

typedef struct {
    Job job;
    Answer first, latest; /* the first is that of the first row within the limits */
    bool agree;
    Output out;
} Costs;

static uint64_t count_bookkeeping(lamstar_context *context) {
    return lamstar_stat(context, "interactions") - lamstar_stat(context, "proper_interactions");
}

static bool add_row(Costs *self, Row row) {
    Context *context = self->job.context;
    Settings settings = settings_to_check(context);
    uint64_t betas = lamstar_stat(context, "beta_steps");
    uint64_t bookkeeping = count_bookkeeping(context);
    Answer *answer =
        self->first.term.root && !answer_hit_limit(&self->first) ? &self->latest : &self->first;
    bool is_same = true;
    settings.engine.order = row.order;
    settings.engine.levels = row.levels;
    settings.units.count = 1;
    if (!answer_find(answer, row.is_optimal ? engine_named("sharing", NULL) : &counting_engine,
                     &self->job, &settings) ||
        (!answer_hit_limit(answer) && !answers_compare(&self->first, answer, &is_same)))
        return false;
    self->agree &= is_same;
    output_format(&self->out, "%-18s%14" PRIu64, row.name,
                  lamstar_stat(context, "beta_steps") - betas);
    if (row.is_optimal)
        output_format(&self->out, "%14" PRIu64, count_bookkeeping(context) - bookkeeping);
    else
        output_format(&self->out, "%14s", "-");
    output_format(&self->out, "  %s\n",
                  finding_word(answer_hit_limit(answer) ? HIT_LIMIT
                               : is_same                ? AGREES
                                                        : DIFFERS,
                               answer->is_cut ? "same, cut" : "same"));
    return output_flush(&self->out);
}

lamstar_status lamstar_job_costs(const lamstar_job *job, bool *agree, lamstar_write_fn *write,
                                 void *user) {
    Context *context = job->context;
    Costs self = {*job, .agree = true};
    self.job.strong = true;
    output_open(&self.out, context, write, user);
    output_string(&self.out, "order                 beta steps   bookkeeping  result\n");
    bool going = (engine_takes(&counting_engine, job) ||
                  FAIL(context, LAMSTAR_BAD_INPUT, "--costs needs a pure λ-term")) &&
                 job_check_whole(job);
    for (size_t i = 0; going && i < COUNT_OF(rows); i++)
        going = add_row(&self, rows[i]);
    if (going && answer_hit_limit(&self.first))
        context->error = self.first.error;
    going = going && !answer_hit_limit(&self.first);
    *agree = self.agree;
    answer_destroy(&self.first);
    answer_destroy(&self.latest);
    return status_of(context, going);
}
