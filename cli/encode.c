/* lamstar encode */
#include "cli.h"

#include <string.h>

static lamstar_status encode_job(void *sink, const lamstar_job *job) {
    return lamstar_job_encode(job, sink);
}

/* A bad line is a job that has failed, so that the jobs still match the lines. */
static lamstar_status encode_failure(void *sink, const lamstar_job *none) {
    (void)none;
    return lamstar_put_failure(sink);
}

static lamstar_status read_one_job(Arguments *arguments, lamstar_job **job) {
    lamstar_program *program = lamstar_program_new(arguments->context);
    lamstar_job *further = NULL;
    lamstar_status status = add_inputs_or_stdin(arguments, program);
    status = status ? status : lamstar_program_next(program, job);
    status = report(arguments->context, status ? status : lamstar_program_next(program, &further));
    if (!status && (!*job || further)) {
        complain("--apply needs one program, and there is %s", further ? "more than one" : "none");
        status = LAMSTAR_BAD_INPUT;
    }
    lamstar_job_destroy(further);
    lamstar_program_destroy(program);
    return status;
}

static lamstar_status apply(Arguments *arguments) {
    const char *source = arguments->kept[KEPT_APPLY];
    bool reads_stdin = !arguments->operand_count && !arguments->text_count;
    for (size_t i = 0; i < arguments->operand_count; i++)
        reads_stdin |= strcmp(arguments->operands[i], "-") == 0;
    if (arguments->kept[KEPT_INPUT] || (reads_stdin && strcmp(source, "-") == 0)) {
        complain(arguments->kept[KEPT_INPUT]
                     ? "--apply and --input cannot both be given"
                     : "standard input cannot be both the program and --apply");
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_job *job = NULL;
    lamstar_status status = read_one_job(arguments, &job);
    lamstar_stream *results = status ? NULL : lamstar_reader_open(arguments->context, source);
    lamstar_sink *sink = results ? open_destination(arguments) : NULL;
    if (!status)
        status =
            close_sink(arguments, sink, sink ? lamstar_job_apply(job, results, sink) : LAMSTAR_OK);
    lamstar_stream_destroy(results);
    lamstar_job_destroy(job);
    return status;
}

static lamstar_status encode(Arguments *arguments) {
    if (arguments->kept[KEPT_APPLY])
        return apply(arguments);
    lamstar_set(arguments->context, "run-once", "on");
    lamstar_sink *sink = open_destination(arguments);
    return close_sink(arguments, sink,
                      sink ? each_job(arguments, encode_job, encode_failure, sink) : LAMSTAR_OK);
}

const Command encode_command = {
    .name = "encode",
    .operands = "[FILE...] [-e TEXT] [-o DEST] [OPTION...]",
    .summary = "turn programs into a stream of actions",
    .details =
        "Writes each program as one job of a stream of actions. With --io or --scan the job\n"
        "goes on as its input arrives, and with --apply there is one for each result.",
    .example = "lamstar encode -e '2 2' | lamstar reduce | lamstar decode",
    .options = ENCODE_OPTIONS | PROGRAM_OPTIONS | WRITER_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = encode};
