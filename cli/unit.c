/* lamstar unit, and what makes `run` and `reduce` the first unit. */
#include "cli.h"

#include <stdlib.h>

static lamstar_status run_with_dump(Arguments *arguments, lamstar_status (*work)(Arguments *)) {
    const char *path = arguments->kept[KEPT_DUMP];
    if (!path)
        return work(arguments);
    lamstar_sink *dump = lamstar_writer_open(arguments->context, path);
    lamstar_set_dump(arguments->context, dump);
    lamstar_status status = dump ? work(arguments) : LAMSTAR_OK;
    lamstar_set_dump(arguments->context, NULL);
    lamstar_status closed = close_sink(arguments, dump, LAMSTAR_OK);
    return status ? status : closed;
}

lamstar_status run_on_units(Arguments *arguments, lamstar_status (*work)(Arguments *)) {
    lamstar_context *context = arguments->context;
    bool served = false;
    lamstar_status status = report(context, lamstar_units_join(context, 1, &served));
    if (served) /* the first unit has the statistics of all */
        arguments->kept[KEPT_STATS] = NULL;
    if (status || served)
        return status;
    status = run_with_dump(arguments, work);
    lamstar_status left = report(context, lamstar_units_leave(context));
    return status ? status : left;
}

static lamstar_status serve(Arguments *arguments) {
    char *end = NULL;
    unsigned long number = arguments->operand_count ? strtoul(arguments->operands[0], &end, 10) : 0;
    if (number < 2 || *end) {
        complain("'unit' needs its place in --peers, from 2 on; unit 1 is 'run' or 'reduce'");
        return LAMSTAR_BAD_INPUT;
    }
    bool served = false;
    return report(arguments->context, lamstar_units_join(arguments->context, number, &served));
}

const Command unit_command = {
    .name = "unit",
    .operands = "NUMBER --peers LIST [OPTION...]",
    .summary = "be one unit of a machine that spans processes or hosts",
    .details = "Serves as the unit with that place in --peers, until unit 1 has finished.\n"
               "Unit 1 is 'lamstar run' or 'lamstar reduce', with the same --peers.",
    .example = "lamstar unit 2 --peers ipc://one,ipc://two &\n"
               "  lamstar run -e '3 3' --peers ipc://one,ipc://two",
    .options = UNIT_OPTIONS,
    .most_operands = 1,
    .run = serve};
