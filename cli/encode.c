/* lamstar encode */
#include "cli.h"

static lamstar_status encode_job(void *sink, const lamstar_job *job) {
    return lamstar_job_encode(job, sink);
}

/* A bad line is a job that has failed, so that the jobs still match the lines. */
static lamstar_status encode_failure(void *sink, const lamstar_job *none) {
    (void)none;
    return lamstar_put_failure(sink);
}

static lamstar_status encode(Arguments *arguments) {
    lamstar_sink *sink = open_destination(arguments);
    return close_sink(arguments, sink,
                      sink ? each_job(arguments, encode_job, encode_failure, sink) : LAMSTAR_OK);
}

const Command encode_command = {.name = "encode",
                                .operands = "[FILE...] [-e TEXT] [-o DEST] [OPTION...]",
                                .summary = "turn programs into a stream of actions",
                                .details = "Writes each program as one job of a stream of actions.",
                                .example =
                                    "lamstar encode -e '2 2' | lamstar reduce | lamstar decode",
                                .options = PROGRAM_OPTIONS | WRITER_OPTIONS,
                                .most_operands = SIZE_MAX,
                                .run = encode};
