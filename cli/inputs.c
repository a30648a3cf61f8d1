/* From a command's operands to programs, sources and destinations. */
#include "cli.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

lamstar_status add_inputs(const Arguments *arguments, lamstar_program *program) {
    lamstar_status status = LAMSTAR_OK;
    if (arguments->kept[KEPT_LOAD])
        status = lamstar_program_add_definitions(program, arguments->kept[KEPT_LOAD]);
    for (size_t i = 0; !status && i < arguments->operand_count; i++)
        status = lamstar_program_add_file(program, arguments->operands[i]);
    for (size_t i = 0; !status && i < arguments->text_count; i++)
        status = lamstar_program_add_text(program, "-e", arguments->texts[i]);
    return status;
}

lamstar_status add_inputs_or_stdin(const Arguments *arguments, lamstar_program *program) {
    lamstar_status status =
        program ? add_inputs(arguments, program) : lamstar_error_status(arguments->context);
    if (status == LAMSTAR_OK && !arguments->operand_count && !arguments->text_count)
        status = lamstar_program_add_file(program, "-");
    return status;
}

/* Jobs and lines are independent, so a bad one costs only its own result. Later text may need the
 * definitions of what could not be read, so otherwise that ends the command. So does a failure of
 * the options or of the output, which every later job would meet too. */
static lamstar_status take_jobs(Arguments *arguments, lamstar_program *program, JobFunction *take,
                                JobFunction *skip, void *user) {
    bool by_line = arguments->kept[KEPT_EACH_LINE] || arguments->kept[KEPT_ACCEPT];
    for (;;) {
        lamstar_job *job = NULL;
        lamstar_status status = lamstar_program_next(program, &job);
        bool general = !by_line;
        if (job) {
            status = take(user, job);
            general = status == LAMSTAR_BAD_INPUT || ferror(stdout) || skip;
            lamstar_job_destroy(job);
        } else if (status == LAMSTAR_OK) {
            return status;
        }
        if (status == LAMSTAR_OK)
            continue;
        if (general || status > LAMSTAR_LIMIT)
            return status;
        report_job(arguments, status, lamstar_error_message(arguments->context));
        status = skip ? skip(user, NULL) : LAMSTAR_OK;
        if (status)
            return status;
    }
}

lamstar_status each_job(Arguments *arguments, JobFunction *take, JobFunction *skip, void *user) {
    lamstar_program *program = lamstar_program_new(arguments->context);
    lamstar_status status = add_inputs_or_stdin(arguments, program);
    if (status == LAMSTAR_OK)
        status = take_jobs(arguments, program, take, skip, user);
    lamstar_program_destroy(program);
    return status;
}

bool has_extension(const Arguments *arguments, const char *wanted) {
    const char *extension = arguments->operand_count ? strrchr(arguments->operands[0], '.') : NULL;
    return extension && strcasecmp(extension, wanted) == 0;
}

lamstar_stream *open_source(const Arguments *arguments, size_t operand) {
    return lamstar_reader_open(arguments->context, operand < arguments->operand_count
                                                       ? arguments->operands[operand]
                                                       : "-");
}

lamstar_sink *open_destination(const Arguments *arguments) {
    const char *destination = arguments->kept[KEPT_OUTPUT] ? arguments->kept[KEPT_OUTPUT] : "-";
    if (strcmp(destination, "-") == 0 && isatty(STDOUT_FILENO)) {
        lamstar_set(arguments->context, "text", "on");
        lamstar_set_progress(arguments->context, NULL, NULL); /* the stream shows that itself */
    }
    return lamstar_writer_open(arguments->context, destination);
}

lamstar_status close_sink(const Arguments *arguments, lamstar_sink *sink, lamstar_status status) {
    lamstar_context *context = arguments->context;
    if (!sink)
        return report(context, lamstar_error_status(context));
    report(context, status); /* first, since closing may wait long for the reader */
    lamstar_status closed = lamstar_sink_close(sink, status);
    lamstar_sink_destroy(sink);
    return status ? status : report(context, closed);
}

static bool is_same_file(const char *one, const char *other) {
    struct stat first;
    struct stat second;
    return one && other && stat(one, &first) == 0 && S_ISREG(first.st_mode) &&
           stat(strcmp(other, "-") == 0 ? "/dev/stdin" : other, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool would_overwrite_input(const Arguments *arguments) {
    const char *const *kept = arguments->kept;
    const char *outputs[] = {kept[KEPT_OUTPUT], kept[KEPT_SAVE], kept[KEPT_DUMP]};
    for (size_t i = 0; i < sizeof outputs / sizeof outputs[0]; i++) {
        bool clash = is_same_file(outputs[i], "-") || is_same_file(outputs[i], kept[KEPT_ACCEPT]) ||
                     is_same_file(outputs[i], kept[KEPT_LOAD]) ||
                     is_same_file(outputs[i], kept[KEPT_SCAN]) ||
                     is_same_file(outputs[i], kept[KEPT_INPUT]) ||
                     is_same_file(outputs[i], kept[KEPT_APPLY]) ||
                     (outputs[i] != kept[KEPT_SAVE] && is_same_file(outputs[i], kept[KEPT_RESUME]));
        for (size_t j = 0; j < arguments->operand_count; j++)
            clash |= is_same_file(outputs[i], arguments->operands[j]);
        for (size_t j = 0; outputs[i] && j < i; j++)
            clash |= outputs[j] &&
                     (strcmp(outputs[i], outputs[j]) == 0 || is_same_file(outputs[i], outputs[j]));
        if (clash) {
            complain("%s is also an input or another output, and writing to it would lose that",
                     outputs[i]);
            return true;
        }
    }
    return false;
}
