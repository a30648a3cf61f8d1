/* lamstar check */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Arguments *arguments;
    lamstar_stream *against;
    char *command;
    size_t jobs;
} Checking;

static void print_word(FILE *file, const char *option, const char *word) {
    if (!word)
        return;
    fprintf(file, "%s '", option);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", file);
        else
            fputc(*word, file);
    fputc('\'', file);
}

/* The part of a `run` command that says what to run. The caller frees it. */
static char *replay_command(const Arguments *arguments) {
    char *command = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&command, &size);
    if (!file)
        return NULL;
    fputs(arguments->operand_count || arguments->text_count ? "lamstar run" : "lamstar run -",
          file);
    for (size_t i = 0; i < arguments->operand_count; i++)
        print_word(file, "", arguments->operands[i]);
    for (size_t i = 0; i < arguments->text_count; i++)
        print_word(file, " -e", arguments->texts[i]);
    print_word(file, " --load", arguments->kept[KEPT_LOAD]);
    print_word(file, " --lang", arguments->kept[KEPT_LANG]);
    print_word(file, " --names", arguments->kept[KEPT_NAMES]);
    print_word(file, " --accept", arguments->kept[KEPT_ACCEPT]);
    print_word(file, " --optimise-one", arguments->kept[KEPT_ONE]);
    fputs(arguments->kept[KEPT_EACH_LINE] ? " --each-line" : "", file);
    fputs(arguments->kept[KEPT_PRELUDE] ? " --prelude" : "", file);
    fputs(arguments->kept[KEPT_STRONG] ? " --strong" : "", file);
    fclose(file);
    return command;
}

static lamstar_status check_job(void *user, const lamstar_job *job) {
    Checking *self = user;
    bool agree = true;
    lamstar_status status =
        self->arguments->kept[KEPT_COSTS]
            ? lamstar_job_costs(job, &agree, write_and_flush, stdout)
            : lamstar_job_check(job, self->against,
                                self->command ? self->command : "lamstar run ...", &agree,
                                write_and_flush, stdout);
    self->jobs++;
    if (!agree)
        self->arguments->job_failure = LAMSTAR_FAILED;
    return status;
}

static bool looks_like_a_comparison(const Arguments *arguments) {
    const char *language = arguments->kept[KEPT_LANG];
    return arguments->operand_count + arguments->text_count > 1 && !arguments->kept[KEPT_COSTS] &&
           (language ? strcmp(language, "lambda") == 0
                     : !arguments->operand_count || has_extension(arguments, ".lam"));
}

static lamstar_status check_programs(Arguments *arguments) {
    const char *against = arguments->kept[KEPT_AGAINST];
    Checking self = {arguments, against ? lamstar_reader_open(arguments->context, against) : NULL,
                     replay_command(arguments), 0};
    lamstar_status status = against && !self.against ? lamstar_error_status(arguments->context)
                                                     : each_job(arguments, check_job, NULL, &self);
    const lamstar_item *left_over = NULL;
    if (status == LAMSTAR_OK && self.against)
        status = lamstar_stream_next(self.against, &left_over);
    if (left_over)
        report_job(arguments, LAMSTAR_BAD_INPUT, "the saved dump has too many jobs");
    if (self.jobs > 1 && looks_like_a_comparison(arguments))
        complain("each term was checked apart; 'lamstar equal' compares two terms with each other");
    lamstar_stream_destroy(self.against);
    free(self.command);
    return report(arguments->context, status);
}

static lamstar_status check_dumps(Arguments *arguments) {
    if (arguments->operand_count != 2 || arguments->text_count || arguments->kept[KEPT_AGAINST]) {
        complain("comparing saved dumps takes two of them, and no program or --against");
        return LAMSTAR_BAD_INPUT;
    }
    lamstar_stream *first = open_source(arguments, 0);
    lamstar_stream *second = first ? open_source(arguments, 1) : NULL;
    bool agree = true;
    lamstar_status status =
        report(arguments->context,
               second ? lamstar_compare_dumps(first, second, &agree, write_to_file, stdout)
                      : lamstar_error_status(arguments->context));
    lamstar_stream_destroy(first);
    lamstar_stream_destroy(second);
    return status || agree ? status : LAMSTAR_FAILED;
}

static lamstar_status check(Arguments *arguments) {
    bool dumps = arguments->kept[KEPT_DUMPS] || has_extension(arguments, ".dump");
    return dumps ? check_dumps(arguments) : check_programs(arguments);
}

const Command check_command = {
    .name = "check",
    .operands = "[FILE...] [-e TEXT] [OPTION...]",
    .summary = "run machines side by side, and compare their graphs and results",
    .details =
        "Runs each program on the sequential machine and on 2, 3 and 8 units, or on --units,\n"
        "and compares the dumps and the results. Then it compares each other engine that applies.\n"
        "The status is 1 on a difference.\n"
        "Given two dumps, as 'run --dump' writes them, it compares those.",
    .example = "lamstar check -e '(\\x.x x) 2'",
    .options = PROGRAM_OPTIONS | CHECK_OPTIONS,
    .most_operands = SIZE_MAX,
    .run = check};
