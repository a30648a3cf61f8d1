/* lamstar run */
#include "cli.h"

static lamstar_status run_job(void *user, const lamstar_job *job) {
    (void)user;
    return lamstar_job_run(job, write_and_flush, stdout);
}

static lamstar_status run_jobs(Arguments *arguments) {
    return report(arguments->context, each_job(arguments, run_job, NULL, NULL));
}

static lamstar_status run(Arguments *arguments) {
    lamstar_set(arguments->context, "run-once", "on");
    return run_on_units(arguments, run_jobs);
}

const Command run_command = {
    .name = "run",
    .operands = "[FILE...] [-e TEXT] [OPTION...]",
    .summary = "evaluate programs, and print each result on a line",
    .details = "Evaluates each FILE and then each TEXT, and prints their normal forms.\n"
               "With neither, or with '-', it reads standard input.\n"
               "An option that only one engine has selects that engine.",
    .example = "lamstar run -e '(\\x.x x) (\\f.\\x.f (f x))' --print nat",
    .options = RUN_OPTIONS | PROGRAM_OPTIONS | ENGINE_OPTIONS | MACHINE_OPTIONS | PRINT_OPTIONS |
               UNIT_OPTIONS,
    .most_operands = SIZE_MAX,
    .lists_choices = true,
    .run = run};
