/* lamstar equal */
#include "cli.h"

/* The verdict is all that stdout has, and it comes before the words on stderr that explain it. */
static bool explain(void *has_begun, const char *text, size_t size) {
    if (!*(bool *)has_begun && write_and_flush(stdout, "different\n", sizeof "different\n" - 1))
        fputs("lamstar: ", stderr);
    *(bool *)has_begun = true;
    return !ferror(stdout) && write_to_file(stderr, text, size);
}

/* The rest of the terms may have no end, so this tries only briefly. */
static void hint_at_eta(lamstar_context *context, lamstar_term *const terms[2]) {
    bool equal = false;
    if (!lamstar_set(context, "max-steps", "100000") &&
        !lamstar_term_equal(context, terms[0], terms[1], true, &equal, NULL, NULL) && equal)
        complain("they are equal up to η, which --eta allows");
}

/* The terms are the texts, and as many of the last files as it takes to make two. */
static lamstar_status compare(const Arguments *arguments, lamstar_environment *environment,
                              bool *equal) {
    lamstar_context *context = arguments->context;
    size_t from_files = 2 - arguments->text_count;
    size_t definitions = arguments->operand_count - from_files;
    const char *load = arguments->kept[KEPT_LOAD];
    lamstar_status status = load ? lamstar_environment_define_file(environment, load) : LAMSTAR_OK;
    lamstar_term *terms[2] = {NULL, NULL};
    for (size_t i = 0; !status && i < definitions; i++)
        status = lamstar_environment_define_file(environment, arguments->operands[i]);
    for (size_t i = 0; !status && i < 2; i++) {
        terms[i] =
            i < from_files
                ? lamstar_environment_parse_file(environment, arguments->operands[definitions + i])
                : lamstar_environment_parse(environment, i > from_files ? "second -e" : "-e",
                                            arguments->texts[i - from_files]);
        status = terms[i] ? LAMSTAR_OK : lamstar_error_status(context);
    }
    if (!status)
        status = lamstar_term_equal(context, terms[0], terms[1], arguments->kept[KEPT_ETA], equal,
                                    explain, &(bool){false});
    if (!status && !*equal && !arguments->kept[KEPT_ETA] && !arguments->kept[KEPT_STATS])
        hint_at_eta(context, terms);
    lamstar_term_destroy(terms[0]);
    lamstar_term_destroy(terms[1]);
    return status;
}

static lamstar_status run(Arguments *arguments) {
    lamstar_context *context = arguments->context;
    if (arguments->text_count > 2 || arguments->text_count + arguments->operand_count < 2) {
        complain("'equal' takes two terms: lamstar equal -e '2 2' -e 4");
        return LAMSTAR_BAD_INPUT;
    }
    bool equal = false;
    lamstar_environment *environment = lamstar_environment_new(context);
    lamstar_status status = report(context, environment ? compare(arguments, environment, &equal)
                                                        : lamstar_error_status(context));
    lamstar_environment_destroy(environment);
    if (equal)
        write_to_file(stdout, "equal\n", sizeof "equal\n" - 1);
    return status || equal ? status : LAMSTAR_FAILED;
}

const Command equal_command = {
    .name = "equal",
    .operands = "[FILE...] -e A -e B [OPTION...]",
    .summary = "decide whether two terms have the same normal form",
    .details =
        "Prints 'equal' with status 0, or 'different' with status 1 and the first difference on\n"
        "stderr. A limit is status 3. Each FILE gives definitions, but the last ones stand for\n"
        "any -e that is missing.",
    .example = "lamstar equal --prelude -e 'plus 2 2' -e 'times 2 2'",
    .options = REPL_OPTIONS | ENGINE_OPTIONS | EQUAL_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = run};
