/* Runs a job, and prints its result. */
#include "machine/run.h"
#include "api/api.h"
#include "core/printer.h"
#include "frontends/fun/fun.h"

static bool emit(const Job *job, Output *out) {
    if (job->kind != JOB_FUN)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "--emit needs --lang fun");
    if (!job->translate)
        return FAIL(job->context, LAMSTAR_BAD_INPUT, "--emit needs a program with no integers");
    return job->context->settings.output.emit == EMIT_RHO
               ? rho_print(&job->source->tree, job->source->root, false, out)
               : fun_print_net(job->source, out);
}

static void notice_statistics(Context *context) {
    static const char heading[] = "statistics so far\n";
    Text text = {0};
    if (text_append(context, &text, heading, strlen(heading)) &&
        !lamstar_stats_print(context, LAMSTAR_STATS_TEXT, text_write,
                             &(TextWriter){context, &text})) {
        ARRAY_LAST(text) = '\0';
        context_notice(context, text.at);
    }
    memory_free(context, text.at);
}

static bool run_and_print(const Job *job, const Glossary *glossary, Output *out) {
    Context *context = job->context;
    const Engine *engine = run_choose_engine(job, &context->settings);
    Printer printer = printer_of(context->settings.output.print, out);
    printer.glossary = glossary;
    printer_use_device(&printer, job->writes, LIST_START);
    if (engine && run_to_sink(engine, job, &context->settings, &printer.sink))
        return printer_end(&printer);
    Error error = context->error;
    printer_end(&printer);
    context->error = error;
    /* The rest of a long line is read only now. If it is bad, the later lines still count. */
    return engine && job->reads.kind == IO_LINE_END && error.status == LAMSTAR_BAD_INPUT &&
           error_report(context);
}

lamstar_status lamstar_job_run(const lamstar_job *job, lamstar_write_fn *write, void *user) {
    Context *context = job->context;
    Output out;
    output_open(&out, context, write, user);
    if (context->settings.output.emit != EMIT_RESULT)
        return status_of(context, emit(job, &out));
    Job *converted = context->settings.input.io ? job_with_io(context, job) : NULL;
    Glossary glossary = {.context = context};
    bool done = (converted || !context->settings.input.io) &&
                (!job->names.count || glossary_fill(&glossary, job)) &&
                run_and_print(converted ? converted : job, &glossary, &out);
    glossary_destroy(&glossary);
    lamstar_job_destroy(converted);
    if (done && job->wishes.statistics)
        notice_statistics(context);
    return status_of(context, done);
}
