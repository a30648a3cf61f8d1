/* lamstar decode */
#include "cli.h"

static lamstar_status decode(Arguments *arguments) {
    lamstar_stream *input = open_source(arguments, 0);
    lamstar_sink *sink =
        input ? lamstar_decoder_new(arguments->context, write_to_file, stdout) : NULL;
    lamstar_status status =
        close_sink(arguments, sink, sink ? lamstar_stream_copy(input, sink) : LAMSTAR_OK);
    lamstar_stream_destroy(input);
    return status;
}

const Command decode_command = {
    .name = "decode",
    .operands = "[SOURCE] [OPTION...]",
    .summary = "print a stream of results as 'run' would",
    .details = "Prints the result of each job of SOURCE, in order, as soon as it is whole.\n"
               "SOURCE is a path, tcp://HOST:PORT or ipc://PATH; else stdin.",
    .example = "lamstar encode -e '2 2' | lamstar reduce | lamstar decode --print nat",
    .options = PRINT_OPTIONS | READER_OPTIONS | DECODE_OPTIONS,
    .most_operands = 1,
    .run = decode};
