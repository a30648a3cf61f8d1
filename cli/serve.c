/* lamstar serve */
#include "cli.h"

static lamstar_status serve(Arguments *arguments) {
    if (!arguments->operand_count) {
        complain("'serve' needs an address, such as tcp://127.0.0.1:5555");
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_set_progress(arguments->context, NULL, NULL);
    return report(arguments->context, lamstar_serve(arguments->context, arguments->operands[0]));
}

const Command serve_command = {
    .name = "serve",
    .operands = "ADDRESS [OPTION...]",
    .summary = "reduce the jobs of many clients, and answer each",
    .details = "Binds ADDRESS, which is tcp://HOST:PORT or ipc://PATH, and runs until SIGTERM.\n"
               "A client is 'run' or 'reduce' with --server ADDRESS.",
    .example = "lamstar serve ipc://lamstar.socket &\n"
               "  lamstar run -e '2 2' --server ipc://lamstar.socket",
    .options = SERVE_OPTIONS,
    .most_operands = 1,
    .run = serve};
