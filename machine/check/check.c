/* One job on many stream machines, as a table whose rows are each one machine under several
 * schedules. The other engines follow in a table of their own. */
#include "machine/check/engines.h"
#include "machine/check/graph.h"

#include <inttypes.h>
#include <lamstar/check.h>

/* Unless the options set limits of their own. */
enum { DEFAULT_MAX_STEPS = 10000000, DEFAULT_MAX_SIZE = 10000 };

typedef struct {
    const char *name;
    int mode;
    int threads;
} Kind;

static const Kind sequential = {"sequential", MODE_ASYNC, THREADS_AUTO};
static const Kind parallel[] = {{"synchronous", MODE_SYNC, THREADS_AUTO},
                                {"asynchronous", MODE_ASYNC, THREADS_AUTO},
                                {"threads", MODE_ASYNC, THREADS_ON}};

/* Seed 0 is the queue's own order. */
typedef struct {
    const Kind *kind;
    uint64_t units;
    int strategy;
    uint64_t seed;
} Run;

typedef struct {
    Graph dump;
    Answer answer;
    uint64_t compositions;
} Outcome;

typedef struct {
    Checking common;
    Context *context;
    Symbols labels;
    bool falls_idle;
    bool combusts; /* half combustion finds the result within the limits */
    Outcome reference, latest;
    bool has_saved_dump;
} Check;

static const struct {
    const char *name;
    int value;
} placements[] = {
    {"local", PLACEMENT_LOCAL}, {"round-robin", PLACEMENT_ROUND_ROBIN}, {"load", PLACEMENT_LOAD}};

static const char *const strategy_names[] = {
    [STRATEGY_HALF] = "half", [STRATEGY_FULL] = "full", [STRATEGY_NEEDED] = "needed"};

static bool perform(Check *self, Run run, int print, Outcome *outcome) {
    const Job *job = self->common.job;
    Settings settings = self->common.settings;
    settings.output.print = print;
    settings.units.count = run.units;
    settings.units.mode = run.kind->mode;
    settings.units.threads = run.kind->threads;
    settings.units.placement = placements[run.seed % COUNT_OF(placements)].value;
    settings.machine.strategy = run.strategy;
    settings.machine.seed = run.seed;
    settings.machine.shuffled = run.seed;
    settings.engine.levels = LEVELS_OFF;
    settings.machine.dump = self->falls_idle ? &outcome->dump.sink : NULL;
    graph_clear(&outcome->dump);
    uint64_t compositions = lamstar_stat(self->context, "compositions");
    bool found = answer_find(&outcome->answer, engine_named("stream", job), job, &settings);
    outcome->compositions = lamstar_stat(self->context, "compositions") - compositions;
    return found;
}

static bool describe_difference(Check *self, Run run, const Difference *difference) {
    Output out;
    TextWriter writer = {self->context, &self->common.verdict.difference};
    output_open(&out, self->context, text_write, &writer);
    if (difference->count) {
        const char *reference = self->has_saved_dump ? "the saved dump" : "the sequential machine";
        output_format(&out, "The first edge that differs is one that only %s has:\n  ",
                      difference->owner ? "this run" : reference);
        graph_print_edge(&self->latest.dump, difference->first, &out);
        output_char(&out, '\n');
    } else {
        output_string(&out, "The results differ:\n");
        if (!answer_print(&out, "sequential", &self->reference.answer) ||
            !answer_print(&out, "this run", &self->latest.answer))
            return false;
    }
    output_string(&out, run.kind->threads == THREADS_ON
                            ? "Threads keep no schedule, but this tries again:\n  "
                            : "This replays the run:\n  ");
    output_string(&out, self->common.command);
    output_format(&out, " --strategy %s", strategy_names[run.strategy]);
    if (run.units > 1)
        output_format(&out, " --units %" PRIu64 " --mode %s --placement %s%s", run.units,
                      run.kind->mode == MODE_SYNC ? "sync" : "async",
                      placements[run.seed % COUNT_OF(placements)].name,
                      run.kind->threads == THREADS_ON ? " --threads on" : "");
    if (run.seed)
        output_format(&out, " --seed %" PRIu64, run.seed);
    output_format(&out, " --max-size %" PRIu64 "%s\n", self->common.settings.limits.max_size,
                  self->falls_idle ? " --dump replay.dump" : " --levels off");
    return output_flush(&out);
}

/* The dump of `needed` need only be a part of the reference. That is seen by the nodes' names,
 * which a saved dump may not have kept. */
static bool compare_dumps(Check *self, Run run, Difference *difference) {
    if (run.strategy != STRATEGY_NEEDED)
        return graph_compare(&self->reference.dump, &self->latest.dump, difference);
    Difference found = graph_difference(&self->latest.dump, &self->reference.dump);
    if (found.count && !found.owner && !self->has_saved_dump)
        *difference = (Difference){found.count, 1, found.first, false};
    return true;
}

static bool compare_run(Check *self, Run run, Finding *dump, Finding *result) {
    Difference difference = {0};
    if (!perform(self, run, PRINT_TERM, &self->latest))
        return false;
    if (answer_hit_limit(&self->latest.answer)) {
        *dump = worse(*dump, HIT_LIMIT);
        *result = worse(*result, HIT_LIMIT);
        return true;
    }
    if (self->falls_idle && !compare_dumps(self, run, &difference))
        return false;
    bool same = true;
    if (!answers_compare(&self->reference.answer, &self->latest.answer, &same))
        return false;
    *dump = difference.count ? DIFFERS : *dump;
    *result = same ? *result : DIFFERS;
    return (same && !difference.count) || self->common.verdict.difference.count ||
           describe_difference(self, run, &difference);
}

static bool applies(const Check *self, int strategy) {
    return strategy == STRATEGY_NEEDED ? job_has_term(self->common.job) : self->combusts;
}

static bool check_row(Check *self, const Kind *kind, uint64_t units) {
    static const int strategies[] = {STRATEGY_NEEDED, STRATEGY_HALF, STRATEGY_FULL};
    Finding dump = AGREES;
    Finding result = AGREES;
    uint64_t runs = 0;
    for (uint64_t seed = units > 1; seed <= self->common.settings.check.seeds; seed++) {
        for (const int *strategy = strategies; strategy < strategies + COUNT_OF(strategies);
             strategy++) {
            if (!applies(self, *strategy))
                continue;
            runs++;
            if (!compare_run(self, (Run){kind, units, *strategy, seed}, &dump, &result))
                return false;
        }
    }
    self->common.verdict.worst = worse(self->common.verdict.worst, worse(dump, result));
    output_format(
        &self->common.out, "%-13s%6" PRIu64 "%6" PRIu64 "%11" PRIu64 "%14" PRIu64 "  %-12s%s\n",
        kind->name, units, runs, self->latest.answer.steps, self->latest.compositions,
        self->falls_idle ? finding_word(dump, "isomorphic") : "-", finding_word(result, "same"));
    return output_flush(&self->common.out);
}

static bool check_rows(Check *self, uint64_t only_units) {
    static const uint64_t usual_units[] = {2, 3, 8};
    output_string(&self->common.out,
                  "machine       units  runs      steps  compositions  dump        result\n");
    if (!check_row(self, &sequential, 1))
        return false;
    for (size_t i = 0; only_units != 1 && i < (only_units ? 1 : COUNT_OF(usual_units)); i++)
        for (const Kind *kind = parallel; kind < parallel + COUNT_OF(parallel); kind++)
            if (!check_row(self, kind, only_units ? only_units : usual_units[i]))
                return false;
    return true;
}

static bool print_conclusion(Check *self) {
    Output *out = &self->common.out;
    if (self->common.verdict.worst == DIFFERS)
        output_bytes(out, self->common.verdict.difference.at,
                     self->common.verdict.difference.count);
    else if (self->common.verdict.worst == AGREES)
        output_string(out,
                      self->common.verdict.is_error ? "All agree, on an error.\n" : "All agree.\n");
    else
        output_string(out, "All that stayed within the limits agree.\n");
    if (job_has_actions(self->common.job) && !self->falls_idle &&
        !answer_hit_limit(&self->reference.answer))
        output_string(out, "The machine does not fall idle within the limits, so only the results "
                           "were compared.\n");
    if (self->common.verdict.is_cut)
        output_format(out, "The results were compared up to --max-size %" PRIu64 ".\n",
                      self->common.settings.limits.max_size);
    return output_flush(out);
}

static bool find_reference(Check *self, Stream *against) {
    Run plain = {&sequential, 1, STRATEGY_HALF, 0};
    if (!perform(self, plain, PRINT_NONE, &self->reference))
        return false;
    self->falls_idle = !answer_hit_limit(&self->reference.answer);
    if (!perform(self, plain, PRINT_TERM, &self->reference))
        return false;
    self->combusts = !answer_hit_limit(&self->reference.answer);
    plain.strategy = STRATEGY_NEEDED;
    if (!self->combusts && applies(self, plain.strategy) &&
        !perform(self, plain, PRINT_TERM, &self->reference))
        return false;
    self->common.verdict.is_error = answer_is_error(&self->reference.answer);
    if (against && !self->falls_idle)
        return FAIL(self->context, LAMSTAR_LIMIT,
                    "nothing was compared: the run does not fall idle; raise --max-steps");
    self->has_saved_dump = against;
    if (!against)
        return true;
    graph_clear(&self->reference.dump);
    const Graph *saved = &self->reference.dump;
    return graph_read(&self->reference.dump, against) &&
           ((saved->begun && !saved->status) ||
            FAIL(self->context, LAMSTAR_BAD_INPUT, "the saved dump %s",
                 saved->begun ? "is of a run that did not fall idle" : "has too few jobs"));
}

static bool check_all(Check *self) {
    const Answer *stream = &self->reference.answer;
    bool has_table = !answer_hit_limit(stream) || job_has_term(self->common.job);
    if (has_table && self->common.job->origin) {
        output_string(&self->common.out, self->common.job->origin);
        output_char(&self->common.out, '\n');
    }
    if ((!answer_hit_limit(stream) && !check_rows(self, self->common.settings.units.count)) ||
        (job_has_term(self->common.job) && !compare_engines(&self->common, stream)))
        return false;
    return !answer_hit_limit(stream) || self->common.verdict.has_answer ||
           FAIL(self->context, LAMSTAR_LIMIT, "nothing was compared: %s", stream->error.message);
}

Settings settings_to_check(const Context *context) {
    Settings settings = context->settings;
    Limits *limits = &settings.limits;
    limits->max_steps = limits->max_steps == UNLIMITED ? DEFAULT_MAX_STEPS : limits->max_steps;
    limits->max_size = limits->max_size == UNLIMITED ? DEFAULT_MAX_SIZE : limits->max_size;
    settings.output.print = PRINT_TERM;
    settings.units.mode = MODE_ASYNC;
    settings.units.schedule = "";
    settings.machine.dump = NULL;
    return settings;
}

lamstar_status lamstar_job_check(const lamstar_job *job, lamstar_stream *against,
                                 const char *command, bool *agree, lamstar_write_fn *write,
                                 void *user) {
    Context *context = job->context;
    Check self = {{job, settings_to_check(context), .command = command}, .context = context};
    output_open(&self.common.out, context, write, user);
    graph_init(&self.reference.dump, context, &self.labels);
    graph_init(&self.latest.dump, context, &self.labels);
    stats_add(&context->stats, "jobs", 1);
    bool done = job_check_whole(job) &&
                (job_has_actions(job) ? find_reference(&self, against) && check_all(&self)
                                      : compare_threads(&self.common)) &&
                print_conclusion(&self);
    *agree = self.common.verdict.worst != DIFFERS;
    graph_clear(&self.reference.dump);
    graph_clear(&self.latest.dump);
    symbols_destroy(context, &self.labels);
    answer_destroy(&self.reference.answer);
    answer_destroy(&self.latest.answer);
    memory_free(context, self.common.verdict.difference.at);
    return status_of(context, done);
}
