/* lamstar draw */
#include "cli.h"

static lamstar_status draw_stream(Arguments *arguments, const char *destination) {
    if (arguments->operand_count > 1 || arguments->text_count) {
        complain("'draw' takes one stream, and then no program");
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_stream *stream = open_source(arguments, 0);
    lamstar_status status =
        report(arguments->context, stream ? lamstar_stream_draw(stream, destination)
                                          : lamstar_error_status(arguments->context));
    lamstar_stream_destroy(stream);
    return status;
}

/* The caller destroys `*last` even after a failure. */
static lamstar_status find_last_job(Arguments *arguments, lamstar_program *program,
                                    lamstar_job **last) {
    lamstar_status status = add_inputs_or_stdin(arguments, program);
    for (lamstar_job *job = NULL; !status && !(status = lamstar_program_next(program, &job)) && job;
         *last = job)
        lamstar_job_destroy(*last);
    return status;
}

static lamstar_status draw(Arguments *arguments) {
    lamstar_context *context = arguments->context;
    const char *destination = arguments->kept[KEPT_OUTPUT] ? arguments->kept[KEPT_OUTPUT] : "-";
    if (arguments->kept[KEPT_STREAM] || has_extension(arguments, ".dump") ||
        has_extension(arguments, ".txt") || has_extension(arguments, ".bin"))
        return draw_stream(arguments, destination);
    lamstar_program *program = lamstar_program_new(context);
    lamstar_job *job = NULL;
    lamstar_status status = find_last_job(arguments, program, &job);
    status = report(context, status || !job ? status : lamstar_job_draw(job, destination));
    if (!status && !job) {
        complain("there is nothing to draw");
        status = LAMSTAR_BAD_INPUT;
    }
    lamstar_job_destroy(job);
    lamstar_program_destroy(program);
    return status;
}

const Command draw_command = {
    .name = "draw",
    .operands = "[FILE...] [-e TEXT] [-o FILE] [OPTION...]",
    .summary = "draw a machine's graph, or a page that steps through a run",
    .details =
        "Draws the last program that it is given, by default on the stream machine.\n"
        "Given a dump, as 'run --dump' writes it, it draws that.\n"
        "An HTML page steps through the run, and needs no network. SVG and HTML need Graphviz.",
    .example = "lamstar draw -e '(\\x.x x) (\\x.x)' -o run.html",
    .options = PROGRAM_OPTIONS | DRAW_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = draw};
