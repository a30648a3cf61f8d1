#include "machine/check/engines.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    const char *name;
    const char *options;
    const Engine *engine;
    int order;
    const char *betas; /* the statistic that counts them, or NULL */
} Row;

/* The first that finds the whole result is the reference. */
static const Row rows[] = {
    {"lazy", "--engine lazy", &lazy_engine, 0, NULL},
    {"sharing", "--engine sharing", &sharing_engine, 0, "beta_steps"},
    {"stream", "--engine stream", &stream_engine, 0, NULL},
    {"net", "--engine net", &net_engine, 0, NULL},
    {"sam", "--engine sam", &sam_engine, 0, "b_transitions"},
    {"token, need", "--order need", &token_engine, ORDER_NEED, "b_transitions"},
    {"token, value", "--order value", &token_engine, ORDER_VALUE, "b_transitions"},
    {"token, name", "--order name", &token_engine, ORDER_NAME, NULL}};

typedef struct {
    const Job *job;
    const char *command;
    Verdict *verdict;
    const Row *first;
    Answer reference, latest;
} Comparison;

bool answer_find(Answer *answer, const Engine *engine, const Job *job) {
    Context *context = job->context;
    uint64_t steps = lamstar_stat(context, "steps");
    Output out;
    answer->text.count = 0;
    output_open(&out, context, text_write, &(TextWriter){context, &answer->text});
    lamstar_status status = status_of(context, engine_run(engine, job, &out));
    const char *message = status ? context->error.message : "";
    answer->steps = lamstar_stat(context, "steps") - steps;
    answer->hit_limit = status == LAMSTAR_LIMIT;
    return (status == LAMSTAR_OK || status == LAMSTAR_FAILED || status == LAMSTAR_LIMIT) &&
           text_append(context, &answer->text, message, strlen(message));
}

void answer_print(Output *out, const char *whose, const Answer *answer) {
    enum { LONGEST_SHOWN = 200 };
    size_t size = answer->text.count - (answer->text.count && ARRAY_LAST(answer->text) == '\n');
    output_format(out, "  %s: %.*s%s\n", whose, size < LONGEST_SHOWN ? (int)size : LONGEST_SHOWN,
                  answer->text.at, size > LONGEST_SHOWN ? "..." : "");
}

/* The stream machine knows where a value was made that is applied, and the others know where. */
static bool is_same(const char *one, const char *other) {
    const char *reasons[] = {strrchr(one, ':'), strrchr(other, ':')};
    if (!reasons[0] || !reasons[1] || !strstr(reasons[0], "is applied"))
        return strcmp(one, other) == 0;
    return strcmp(reasons[0], reasons[1]) == 0 &&
           (!strchr(one, '\n') || strncmp(one, other, strcspn(one, "\n") + 1) == 0);
}

/* A weak head normal form is right if it has the right normal form. One that was cut has none. */
static bool normalise(Comparison *self, bool *is_known) {
    Context *context = self->job->context;
    Options given = context->options;
    Job *job = NULL;
    context->options.each_line = false;
    *context->options.accept = '\0';
    lamstar_set(context, "lang", "lambda");
    lamstar_program *program = lamstar_program_new(context);
    *is_known = program && !lamstar_program_add_text(program, "result", self->latest.text.at) &&
                !lamstar_program_next(program, &job) && job;
    bool going = !*is_known || answer_find(&self->latest, self->first->engine, job);
    *is_known &= !self->latest.hit_limit;
    lamstar_job_destroy(job);
    lamstar_program_destroy(program);
    context->options = given;
    return going;
}

static bool describe_difference(Comparison *self, const Row *row) {
    Context *context = self->job->context;
    Output out;
    output_open(&out, context, text_write, &(TextWriter){context, &self->verdict->difference});
    output_string(&out, "The results differ:\n");
    answer_print(&out, self->first->name, &self->reference);
    answer_print(&out, row->name, &self->latest);
    output_string(&out, "This replays the run:\n  ");
    output_string(&out, self->command);
    output_format(&out, " %s --max-size %" PRIu64 "\n", row->options, context->options.max_size);
    return output_flush(&out);
}

static bool judge(Comparison *self, const Row *row, const char **finding) {
    Verdict *verdict = self->verdict;
    bool is_weak = row->engine->takes == TAKES_PURE_TERMS;
    bool is_known = self->first;
    *finding = self->latest.hit_limit ? "limit" : self->first || !is_weak ? "same" : "-";
    if (self->latest.hit_limit) {
        verdict->worst = worse(verdict->worst, HIT_LIMIT);
        return true;
    }
    if (!self->first && !is_weak) {
        Answer none = self->reference;
        self->first = row;
        self->reference = self->latest;
        self->latest = none;
        verdict->has_answer = true;
        verdict->is_cut = strstr(self->reference.text.at, "...");
        return true;
    }
    if (is_known && is_weak && !is_job_of_agents(self->job->reading) && !normalise(self, &is_known))
        return false;
    *finding = is_known ? "same" : "-";
    if (!is_known || is_same(self->reference.text.at, self->latest.text.at))
        return true;
    *finding = "DIFFERENT";
    verdict->worst = DIFFERS;
    return verdict->difference.count || describe_difference(self, row);
}

static bool copy_answer(Context *context, Answer *copy, const Answer *answer) {
    *copy = (Answer){{copy->text.at, 0, copy->text.capacity}, answer->hit_limit, answer->steps};
    return text_append(context, &copy->text, answer->text.at, answer->text.count);
}

static bool compare_row(Comparison *self, const Row *row, const Answer *stream, Output *out) {
    Context *context = self->job->context;
    uint64_t betas = row->betas ? lamstar_stat(context, row->betas) : 0;
    const char *finding = NULL;
    context->options.order = row->order;
    context->options.mode = MODE_ASYNC;
    context->options.units = 1;
    if (!(row->engine == &stream_engine ? copy_answer(context, &self->latest, stream)
                                        : answer_find(&self->latest, row->engine, self->job)))
        return false;
    output_format(out, "%-13s%23" PRIu64, row->name, self->latest.steps);
    if (row->betas)
        output_format(out, "%14" PRIu64, lamstar_stat(context, row->betas) - betas);
    else
        output_format(out, "%14s", "-");
    if (!judge(self, row, &finding))
        return false;
    output_format(out, "  %s\n", finding);
    return output_flush(out);
}

bool compare_engines(const Job *job, const Answer *stream, const char *command, Output *out,
                     Verdict *verdict) {
    Comparison self = {.job = job, .command = command, .verdict = verdict};
    bool going = true;
    output_string(out, "engine                         steps    beta steps  result\n");
    for (const Row *row = rows; going && row < rows + COUNT_OF(rows); row++)
        going = !engine_takes(row->engine, job) || compare_row(&self, row, stream, out);
    MEMORY_FREE_ALL(job->context, self.reference.text.at, self.latest.text.at);
    return going;
}
