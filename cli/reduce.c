/* lamstar reduce */
#include "cli.h"

static lamstar_status reduce_stream(Arguments *arguments) {
    const char *resume = arguments->kept[KEPT_RESUME];
    lamstar_stream *saved = resume ? lamstar_reader_open(arguments->context, resume) : NULL;
    lamstar_stream *input = saved || !resume ? open_source(arguments, 0) : NULL;
    lamstar_sink *sink = input ? open_destination(arguments) : NULL;
    lamstar_status status =
        close_sink(arguments, sink, sink ? lamstar_reduce(saved, input, sink) : LAMSTAR_OK);
    lamstar_stream_destroy(input);
    lamstar_stream_destroy(saved);
    return status;
}

static lamstar_status reduce(Arguments *arguments) {
    return run_on_units(arguments, reduce_stream);
}

const Command reduce_command = {
    .name = "reduce",
    .operands = "[SOURCE] [-o DEST] [OPTION...]",
    .summary = "run a stream of actions, and write the stream of results",
    .details =
        "Runs each job of SOURCE on the stream machine while it reads, and writes result\n"
        "actions as they arise. SOURCE is a path, tcp://HOST:PORT or ipc://PATH; else stdin.",
    .example = "lamstar encode -e '2 2' | lamstar reduce --text",
    .options = ENGINE_OPTIONS | MACHINE_OPTIONS | READER_OPTIONS | WRITER_OPTIONS | REDUCE_OPTIONS |
               UNIT_OPTIONS,
    .most_operands = 1,
    .run = reduce};
