/* One term on each engine that can run it. The first that finds the whole result is the reference.
 */
#include "machine/check/engines.h"

#include <inttypes.h>

typedef struct {
    Checking *checking;
    const Answer *stream;
    const Engine *first_engine;
    const Trial *first;
    const Answer *reference;
    Answer kept, latest;
} Comparison;

/* A weak head normal form is right if it has the right normal form. One that was cut has none. */
static bool normalise(Comparison *self, bool *is_known) {
    Answer weak = self->latest;
    Job job = {.context = weak.term.context, .kind = JOB_TERM, .term = weak.term, .strong = true};
    *is_known = !weak.is_cut;
    if (!*is_known)
        return true;
    self->latest = (Answer){0};
    bool found = answer_find(&self->latest, self->first_engine, &job, &self->checking->settings);
    *is_known = !answer_hit_limit(&self->latest);
    answer_destroy(&weak);
    return found;
}

static bool describe_difference(Comparison *self, const Trial *trial, const Answer *answer) {
    Checking *checking = self->checking;
    Context *context = checking->job->context;
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, &checking->verdict.difference});
    output_string(&out, "The results differ:\n");
    if (!answer_print(&out, self->first->name, self->reference) ||
        !answer_print(&out, trial->name, answer))
        return false;
    output_string(&out, "This replays the run:\n  ");
    output_string(&out, checking->command);
    output_format(&out, " %s --max-size %" PRIu64 "\n", trial->options,
                  checking->settings.limits.max_size);
    return output_flush(&out);
}

static void take_as_reference(Comparison *self, const Engine *engine, const Trial *trial,
                              const Answer *answer) {
    self->first_engine = engine;
    self->first = trial;
    self->kept = self->latest;
    self->latest = (Answer){0};
    self->reference = answer == self->stream ? answer : &self->kept;
    self->checking->verdict.has_answer = true;
    self->checking->verdict.is_cut = self->reference->is_cut;
}

/* `*word` is "-" if there is nothing to compare. */
static bool judge(Comparison *self, const Engine *engine, const Trial *trial, const Answer *answer,
                  const char **word) {
    Verdict *verdict = &self->checking->verdict;
    Finding finding = answer_hit_limit(answer) ? HIT_LIMIT : AGREES;
    bool is_known = self->first || !engine->is_weak;
    bool is_same = true;
    if (finding == AGREES && is_known && !self->first) {
        take_as_reference(self, engine, trial, answer);
    } else if (finding == AGREES && is_known) {
        bool needs_more = engine->is_weak && job_reading(self->checking->job) == READING_TERM;
        if ((needs_more && !normalise(self, &is_known)) ||
            (is_known && !answers_compare(self->reference, answer, &is_same)))
            return false;
    }
    finding = is_same ? finding : DIFFERS;
    verdict->worst = worse(verdict->worst, finding);
    *word = finding_word(finding, is_known ? "same" : "-");
    return is_same || verdict->difference.count || describe_difference(self, trial, answer);
}

static bool try_engine(Comparison *self, const Engine *engine, const Trial *trial) {
    Checking *checking = self->checking;
    Context *context = checking->job->context;
    Settings settings = checking->settings;
    uint64_t betas = trial->betas ? lamstar_stat(context, trial->betas) : 0;
    const Answer *answer =
        engine->takes == TAKES_ACTIONS && !trial->adjust ? self->stream : &self->latest;
    const char *word = NULL;
    settings.units.count = 1;
    if (trial->adjust)
        trial->adjust(&settings.engine);
    if (answer != self->stream && !answer_find(&self->latest, engine, checking->job, &settings))
        return false;
    output_format(&checking->out, "%-13s%23" PRIu64, trial->name, answer->steps);
    if (trial->betas)
        output_format(&checking->out, "%14" PRIu64, lamstar_stat(context, trial->betas) - betas);
    else
        output_format(&checking->out, "%14s", "-");
    if (!judge(self, engine, trial, answer, &word))
        return false;
    output_format(&checking->out, "  %s\n", word);
    return output_flush(&checking->out);
}

static bool try_all_ways(Comparison *self, const Engine *engine) {
    const Job *job = self->checking->job;
    if (!engine_takes(engine, job) || engine != engine_named(engine->name, job))
        return true;
    for (const Trial *trial = engine->trials;
         trial && trial->name && (trial == engine->trials || job_has_term(job)); trial++)
        if (!try_engine(self, engine, trial))
            return false;
    return true;
}

/* The weak engines need a reference, so they come on the way back up the table. */
bool compare_engines(Checking *checking, const Answer *stream) {
    Comparison self = {.checking = checking, .stream = stream};
    bool going = true;
    size_t row = 0;
    output_string(&checking->out, "engine                         steps    beta steps  result\n");
    for (; going && engine_at(row); row++)
        going = engine_at(row)->is_weak || try_all_ways(&self, engine_at(row));
    while (going && row--)
        going = !engine_at(row)->is_weak || try_all_ways(&self, engine_at(row));
    answer_destroy(&self.kept);
    answer_destroy(&self.latest);
    return going;
}
