/* lamstar steps */
#include "cli.h"

lamstar_status show_steps(void *user, const lamstar_job *job) {
    bool marks = has_colour(stdout);
    (void)user;
    return lamstar_job_steps(job, marks ? "\033[1;4m" : "", marks ? "\033[0m" : "", write_and_flush,
                             stdout);
}

static lamstar_status run(Arguments *arguments) {
    return report(arguments->context, each_job(arguments, show_steps, NULL, NULL));
}

const Command steps_command = {
    .name = "steps",
    .operands = "[FILE...] [-e TEXT] [--order NAME] [OPTION...]",
    .summary = "show each β-step of a pure term",
    .details =
        "Prints the term, and then one line after each step. A terminal shows the next redex.\n"
        "It stops when a term repeats, or after 1000 steps unless --max-steps is given.",
    .example = "lamstar steps --prelude -e 'plus 1 1'",
    .options = PROGRAM_OPTIONS | STEPS_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = run};
