/* One job on many stream machines, as a table whose rows are each one machine under several
 * schedules. The other engines follow in a table of their own. */
#include "machine/check/engines.h"
#include "machine/check/graph.h"

#include <inttypes.h>
#include <lamstar/check.h>
#include <string.h>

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
    Context *context;
    const Job *job;
    const char *command;
    Output out;
    Symbols labels;
    bool falls_idle;
    Outcome reference, latest;
    bool has_saved_dump;
    Verdict verdict;
} Check;

static const char *placement_of(Run run) {
    static const char *const placements[] = {"local", "round-robin", "load"};
    return placements[run.seed % COUNT_OF(placements)];
}

static bool perform(Check *self, Run run, Outcome *outcome) {
    Context *context = self->context;
    Options *options = &context->options;
    options->units = run.units;
    options->mode = run.kind->mode;
    options->threads = run.kind->threads;
    options->strategy = run.strategy;
    options->seed = run.seed;
    options->shuffled = run.seed;
    lamstar_set(context, "placement", placement_of(run));
    graph_clear(&outcome->dump);
    context->dump = self->falls_idle ? &outcome->dump.sink : NULL;
    uint64_t compositions = lamstar_stat(context, "compositions");
    bool found = answer_find(&outcome->answer, &stream_engine, self->job);
    outcome->compositions = lamstar_stat(context, "compositions") - compositions;
    return found;
}

static bool describe_difference(Check *self, Run run, const Difference *difference) {
    Output out;
    TextWriter writer = {self->context, &self->verdict.difference};
    output_open(&out, self->context, text_write, &writer);
    if (difference->count) {
        const char *reference = self->has_saved_dump ? "the saved dump" : "the sequential machine";
        output_format(&out, "The first edge that differs is one that only %s has:\n  ",
                      difference->owner ? "this run" : reference);
        graph_print_edge(&self->latest.dump, difference->first, &out);
        output_char(&out, '\n');
    } else {
        output_string(&out, "The results differ:\n");
        answer_print(&out, "sequential", &self->reference.answer);
        answer_print(&out, "this run", &self->latest.answer);
    }
    output_string(&out, run.kind->threads == THREADS_ON
                            ? "Threads keep no schedule, but this tries again:\n  "
                            : "This replays the run:\n  ");
    output_string(&out, self->command);
    output_format(&out, " --strategy %s", run.strategy == STRATEGY_FULL ? "full" : "half");
    if (run.units > 1)
        output_format(&out, " --units %" PRIu64 " --mode %s --placement %s%s", run.units,
                      run.kind->mode == MODE_SYNC ? "sync" : "async", placement_of(run),
                      run.kind->threads == THREADS_ON ? " --threads on" : "");
    if (run.seed)
        output_format(&out, " --seed %" PRIu64, run.seed);
    output_format(&out, " --max-size %" PRIu64 "%s\n", self->context->options.max_size,
                  self->falls_idle ? " --dump replay.dump" : "");
    return output_flush(&out);
}

static bool compare_run(Check *self, Run run, Finding *dump, Finding *result) {
    Difference difference = {0};
    if (!perform(self, run, &self->latest))
        return false;
    if (self->latest.answer.hit_limit) {
        *dump = worse(*dump, HIT_LIMIT);
        *result = worse(*result, HIT_LIMIT);
        return true;
    }
    if (self->falls_idle && !graph_compare(&self->reference.dump, &self->latest.dump, &difference))
        return false;
    bool same = strcmp(self->reference.answer.text.at, self->latest.answer.text.at) == 0;
    *dump = difference.count ? DIFFERS : *dump;
    *result = same ? *result : DIFFERS;
    return (same && !difference.count) || self->verdict.difference.count ||
           describe_difference(self, run, &difference);
}

static bool check_row(Check *self, const Kind *kind, uint64_t units) {
    static const char *const dump_words[] = {"isomorphic", "limit", "DIFFERENT"};
    static const char *const result_words[] = {"same", "limit", "DIFFERENT"};
    Finding dump = AGREES;
    Finding result = AGREES;
    uint64_t runs = 0;
    for (uint64_t seed = units > 1; seed <= self->context->options.seeds; seed++)
        for (int strategy = STRATEGY_HALF; strategy <= STRATEGY_FULL; strategy++, runs++)
            if (!compare_run(self, (Run){kind, units, strategy, seed}, &dump, &result))
                return false;
    self->verdict.worst = worse(self->verdict.worst, worse(dump, result));
    output_format(&self->out, "%-13s%6" PRIu64 "%6" PRIu64 "%11" PRIu64 "%14" PRIu64 "  %-12s%s\n",
                  kind->name, units, runs, self->latest.answer.steps, self->latest.compositions,
                  self->falls_idle ? dump_words[dump] : "-", result_words[result]);
    return output_flush(&self->out);
}

static bool check_rows(Check *self, uint64_t only_units) {
    static const uint64_t usual_units[] = {2, 3, 8};
    output_string(&self->out,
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
    Output *out = &self->out;
    if (self->verdict.worst == DIFFERS)
        output_bytes(out, self->verdict.difference.at, self->verdict.difference.count);
    else if (self->verdict.worst == AGREES && answer_is_error(&self->reference.answer))
        output_string(out, "All agree, on an error.\n");
    else
        output_string(out, self->verdict.worst == AGREES
                               ? "All agree.\n"
                               : "All that stayed within the limits agree.\n");
    if (!self->falls_idle && !self->reference.answer.hit_limit)
        output_string(out, "The machine does not fall idle within the limits, so only the results "
                           "were compared.\n");
    if (self->verdict.is_cut)
        output_format(out, "The results were compared up to --max-size %" PRIu64 ".\n",
                      self->context->options.max_size);
    return output_flush(out);
}

static bool find_reference(Check *self, Stream *against) {
    Options *options = &self->context->options;
    Run plain = {&sequential, 1, STRATEGY_HALF, 0};
    options->print = PRINT_NONE;
    if (!perform(self, plain, &self->reference))
        return false;
    self->falls_idle = !self->reference.answer.hit_limit;
    options->print = PRINT_TERM;
    if (!perform(self, plain, &self->reference))
        return false;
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

static bool check_all(Check *self, uint64_t only_units) {
    const Answer *stream = &self->reference.answer;
    const char *message = strrchr(stream->text.at, '\n');
    bool has_table = !stream->hit_limit || self->job->term.root;
    if (has_table && self->job->origin) {
        output_string(&self->out, self->job->origin);
        output_char(&self->out, '\n');
    }
    if (!stream->hit_limit && !check_rows(self, only_units))
        return false;
    self->context->dump = NULL;
    if (self->job->term.root &&
        !compare_engines(self->job, stream, self->command, &self->out, &self->verdict))
        return false;
    return !stream->hit_limit || self->verdict.has_answer ||
           FAIL(self->context, LAMSTAR_LIMIT, "nothing was compared: %s",
                message ? message + 1 : stream->text.at);
}

lamstar_status lamstar_job_check(const lamstar_job *job, lamstar_stream *against,
                                 const char *command, bool *agree, lamstar_write_fn *write,
                                 void *user) {
    Context *context = job->context;
    Options *options = &context->options;
    Options given = *options;
    Sink *dump = context->dump;
    Check self = {.context = context, .job = job, .command = command};
    output_open(&self.out, context, write, user);
    graph_init(&self.reference.dump, context, &self.labels);
    graph_init(&self.latest.dump, context, &self.labels);
    stats_add(&context->stats, "jobs", 1);
    *options->schedule = '\0';
    options->max_steps = given.max_steps == UNLIMITED ? DEFAULT_MAX_STEPS : given.max_steps;
    options->max_size = given.max_size == UNLIMITED ? DEFAULT_MAX_SIZE : given.max_size;
    bool done = job_has_actions(job) ? find_reference(&self, against) &&
                                           check_all(&self, given.units) && print_conclusion(&self)
                                     : compare_threads(job, given.units, &self.out, &self.verdict);
    *agree = self.verdict.worst != DIFFERS;
    *options = given;
    context->dump = dump;
    graph_clear(&self.reference.dump);
    graph_clear(&self.latest.dump);
    symbols_destroy(context, &self.labels);
    memory_free(context, self.reference.answer.text.at);
    memory_free(context, self.latest.answer.text.at);
    memory_free(context, self.verdict.difference.at);
    return status_of(context, done);
}
