/* lamstar run */
#include "cli.h"

/* Lines are independent, so a bad one costs only its own result. A later file may need the
 * definitions of an earlier one, so without --each-line the first failure ends the run. */
static lamstar_status run_jobs(const Arguments *arguments, lamstar_program *program) {
    lamstar_status first_failure = LAMSTAR_OK;
    for (;;) {
        lamstar_job *job = NULL;
        lamstar_status status = lamstar_program_next(program, &job);
        if (status == LAMSTAR_OK && !job)
            return first_failure;
        bool bad_usage = false;
        if (job) {
            status = lamstar_job_run(job, write_to_file, stdout);
            bad_usage = status == LAMSTAR_BAD_INPUT;
            lamstar_job_destroy(job);
        }
        if (!flush_results())
            return LAMSTAR_FAILED;
        report(arguments->context, status);
        if (status == LAMSTAR_INTERRUPTED || bad_usage || (status && !arguments->each_line))
            return status;
        if (!first_failure)
            first_failure = status;
    }
}

static lamstar_status run(const Arguments *arguments) {
    lamstar_program *program = program_of(arguments);
    if (!program)
        return lamstar_error_status(arguments->context);
    lamstar_status status = run_jobs(arguments, program);
    lamstar_program_destroy(program);
    return status;
}

const Command run_command = {
    .name = "run",
    .operands = "[FILE...] [-e TEXT] [OPTION...]",
    .summary = "evaluate programs, and print each result on a line",
    .details = "Evaluates each FILE and then each TEXT, and prints their normal forms.\n"
               "With neither, or with '-', it reads standard input.",
    .example = "lamstar run -e '(\\x.x x) (\\f.\\x.f (f x))' --print nat",
    .options = PROGRAM_OPTIONS | ENGINE_OPTIONS | MACHINE_OPTIONS | PRINT_OPTIONS,
    .run = run};
