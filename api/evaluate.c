/* Normalising a term to a term, and comparing the normal forms of two. */
#include "api/api.h"
#include "core/comparer.h"
#include "core/term_builder.h"
#include "machine/run.h"

/* An engine only reads a job, so a shallow copy lets it run in another context. Functions are
 * wanted as normal forms, but a value of constructors has no form for them. */
static Job view_in(Context *context, const lamstar_term *term) {
    Job view = term->job;
    view.context = view.term.context = context;
    view.strong = !view.term.constructors.entries.count;
    return view;
}

/* The stream machine finds a primitive by its name, so the context must have it too. */
const Engine *choose_for_term(const Job *job, const Settings *settings) {
    for (size_t i = 0; i < job->term.details.count; i++) {
        const Primitive *primitive = job->term.details.at[i].primitive;
        if (primitive && !primitive_needed(job->context, primitive->name, primitive->arity))
            return NULL;
    }
    return run_choose_engine(job, settings);
}

static Settings settings_for_results(const Context *context) {
    Settings settings = context->settings;
    settings.output.print = PRINT_TERM;
    return settings;
}

lamstar_term *lamstar_term_normalise(lamstar_context *context, const lamstar_term *term) {
    Job job = view_in(context, term);
    Settings settings = settings_for_results(context);
    TermBuilder builder = {0};
    const Engine *engine = choose_for_term(&job, &settings);
    Job *result = engine ? lamstar_job_new(context) : NULL;
    bool done =
        result && job_become(result, JOB_TERM) && term_builder_init(&builder, &result->term) &&
        run_to_sink(engine, &job, &settings, &builder.sink) && job_begin(result, (Position){0});
    term_builder_destroy(&builder);
    if (done)
        result->strong = job.strong;
    return term_of_job(result, done);
}

/* One side of a comparison. */
typedef struct {
    Job job;
    Run run;
    Error failure; /* which counts only once the events before it have been compared */
} Operand;

static bool begin(Operand *self, const Settings *settings) {
    const Engine *engine = choose_for_term(&self->job, settings);
    if (engine && engine->is_weak)
        return FAIL(self->job.context, LAMSTAR_BAD_INPUT,
                    "--engine %s stops at a weak head normal form, so it cannot compare",
                    engine->name);
    if (!engine || run_begin(&self->run, engine, &self->job, settings))
        return engine;
    job_locate_error(&self->job);
    return false;
}

static bool advance(Operand *self) {
    Context *context = self->job.context;
    if (self->failure.status) {
        context->error = self->failure;
        return false;
    }
    if (!run_advance(&self->run)) {
        job_locate_error(&self->job);
        self->failure = context->error;
    }
    return self->failure.status != LAMSTAR_INTERRUPTED;
}

static bool compare(Comparer *comparer, Operand operands[2]) {
    while (comparer->state <= WANTS_SECOND)
        if (!advance(&operands[comparer->state == WANTS_SECOND]) || !comparer_advance(comparer))
            return false;
    return true;
}

lamstar_status lamstar_term_equal(lamstar_context *context, const lamstar_term *first,
                                  const lamstar_term *second, bool eta, bool *equal,
                                  lamstar_write_fn *write, void *user) {
    Operand operands[] = {{.job = view_in(context, first)}, {.job = view_in(context, second)}};
    Settings settings = settings_for_results(context);
    Comparer comparer;
    Output out;
    comparer_init(&comparer, context,
                  (Result *[]){&operands[0].run.result, &operands[1].run.result}, eta);
    output_open(&out, context, write, user);
    context_set_timeout(context, settings.limits.timeout);
    bool done = begin(&operands[0], &settings) && begin(&operands[1], &settings) &&
                compare(&comparer, operands);
    context_set_timeout(context, 0);
    progress_end(context);
    *equal = done && comparer.state == FOUND_EQUAL;
    done = done && (*equal || !write || comparer_show_difference(&comparer, &out));
    comparer_destroy(&comparer);
    for (size_t i = 0; i < 2; i++)
        if (operands[i].run.engine)
            run_end(&operands[i].run);
    return status_of(context, done);
}
