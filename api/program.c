/* From a list of inputs to jobs: chooses each input's language, and cuts it into texts. */
#include "base/source.h"
#include "frontends/environment.h"

#include <lamstar/prompt.h>

typedef struct {
    char *origin;
    char *text; /* NULL for a file */
    bool definitions_only;
} ProgramInput;

typedef struct lamstar_program {
    Context *context;
    ARRAY(ProgramInput) inputs;
    size_t inputs_opened;
    Source *source;
    Environment environment;
    Text text;
    bool is_open; /* more inputs may follow */
    bool stuck;
    bool may_have_more; /* jobs of the latest text */
} Program;

lamstar_program *lamstar_program_new(lamstar_context *context) {
    Program *program = memory_new(context, sizeof *program);
    if (program)
        *program = (Program){.context = context, .environment = environment_of(context)};
    return program;
}

void lamstar_program_keep_open(lamstar_program *program) {
    program->is_open = true;
}

void lamstar_program_note_failure(lamstar_program *program) {
    const Language *language = program->environment.language;
    void *session = environment_session(&program->environment);
    if (program->is_open && language->note_failure && session)
        language->note_failure(session);
}

lamstar_status lamstar_program_set_language(lamstar_program *program, const char *name) {
    lamstar_status status = lamstar_set(program->context, "lang", name);
    if (status == LAMSTAR_OK) {
        program->environment.language = name ? language_named(name) : program->environment.language;
        program->environment.is_forced = false;
    }
    return status;
}

const char *lamstar_program_language(const lamstar_program *program) {
    return program->environment.language->name;
}

void lamstar_program_destroy(lamstar_program *program) {
    if (!program)
        return;
    Context *context = program->context;
    source_close(program->source);
    environment_clear(&program->environment);
    for (size_t i = 0; i < program->inputs.count; i++) {
        memory_free(context, program->inputs.at[i].origin);
        memory_free(context, program->inputs.at[i].text);
    }
    memory_free(context, program->inputs.at);
    memory_free(context, program->text.at);
    memory_free(context, program);
}

static void close_source(Program *program) {
    source_close(program->source);
    program->source = NULL;
}

static bool add_input(Program *program, const char *origin, const char *text) {
    Context *context = program->context;
    ProgramInput input = {0};
    if (program->is_open && program->stuck) { /* it starts afresh */
        close_source(program);
        program->inputs_opened = program->inputs.count;
        program->stuck = program->may_have_more = false;
    }
    if (memory_copy_string(context, &input.origin, origin) &&
        memory_copy_string(context, &input.text, text) &&
        ARRAY_PUSH(context, program->inputs, input))
        return true;
    memory_free(context, input.origin);
    memory_free(context, input.text);
    return false;
}

lamstar_status lamstar_program_add_file(lamstar_program *program, const char *path) {
    return status_of(program->context, add_input(program, path, NULL));
}

lamstar_status lamstar_program_add_definitions(lamstar_program *program, const char *path) {
    bool added = add_input(program, path, NULL);
    if (added)
        ARRAY_LAST(program->inputs).definitions_only = true;
    return status_of(program->context, added);
}

lamstar_status lamstar_program_add_text(lamstar_program *program, const char *origin,
                                        const char *text) {
    return status_of(program->context, add_input(program, origin, text));
}

static bool check_options(Context *context, const Language *language, bool is_standard_input) {
    const InputSettings *settings = &context->settings.input;
    const char *asking = *settings->scan ? "scan" : "accept";
    const char *asked = *settings->scan ? settings->scan : settings->accept;
    if (*settings->scan && *settings->accept)
        return FAIL(context, LAMSTAR_BAD_INPUT, "--accept and --scan cannot both be given");
    if (*asked && !language->has_acceptors)
        return FAIL(context, LAMSTAR_BAD_INPUT, "--%s needs --lang regex or --lang automaton",
                    asking);
    if (is_standard_input && strcmp(asked, "-") == 0)
        return FAIL(context, LAMSTAR_BAD_INPUT,
                    "standard input cannot be both the program and --%s", asking);
    if (!settings->io && strcmp(settings->path, "-") != 0)
        return FAIL(context, LAMSTAR_BAD_INPUT, "--input needs --io");
    return !is_standard_input || !settings->io || settings->read ||
           strcmp(settings->path, "-") != 0 || (language->read_start && !settings->each_line) ||
           FAIL(context, LAMSTAR_BAD_INPUT,
                "standard input cannot be both the program and its input; --input names a file");
}

static bool open_input(Program *program) {
    ProgramInput input = program->inputs.at[program->inputs_opened++];
    Environment *environment = &program->environment;
    const Language *language =
        input.text ? environment->language : environment_language_for(environment, input.origin);
    if (!check_options(program->context, language, !input.text && strcmp(input.origin, "-") == 0))
        return false;
    program->source = input.text ? source_of_text(program->context, input.origin, input.text)
                                 : source_open(program->context, input.origin);
    environment->language = program->source ? language : environment->language;
    return program->source;
}

static Role role_of_input(const Program *program) {
    if (program->inputs.at[program->inputs_opened - 1].definitions_only)
        return ROLE_DEFINITIONS;
    if (program->context->settings.input.each_line)
        return ROLE_LINE;
    return program->is_open || program->inputs_opened < program->inputs.count ? ROLE_EARLIER
                                                                              : ROLE_LAST;
}

/* Takes a line, or the whole input. An input that cannot be read is closed like a finished one. */
static bool read_text(Program *program, bool *found) {
    bool by_line = role_of_input(program) == ROLE_LINE;
    program->text.count = 0;
    *found = true;
    bool done = by_line ? source_line(program->source, &program->text, found)
                        : source_rest(program->source, &program->text);
    if (!by_line || !*found || !source_skip_bad_line(program->source))
        close_source(program);
    return done;
}

static bool open_session(Program *program) {
    bool is_open = environment_open(&program->environment);
    program->stuck |= !is_open;
    return is_open;
}

lamstar_status lamstar_program_names(lamstar_program *program, lamstar_write_fn *write,
                                     void *user) {
    const Language *language = program->environment.language;
    Symbols names = {0};
    Output out;
    output_open(&out, program->context, write, user);
    bool listed = !language->list_names ||
                  (open_session(program) &&
                   language->list_names(environment_session(&program->environment), &names));
    for (Symbol name = 0; listed && name < names.entries.count; name++) {
        output_string(&out, symbols_spelling(&names, name));
        output_char(&out, '\n');
    }
    symbols_destroy(program->context, &names);
    return status_of(program->context, listed && output_flush(&out));
}

static bool read_first_job(Program *program, Job *job) {
    if ((!program->source && !open_input(program)) || !open_session(program))
        return false;
    Environment *environment = &program->environment;
    Position start = source_position(program->source);
    Role role = role_of_input(program);
    bool found = false;
    if (role != ROLE_LINE && role != ROLE_DEFINITIONS &&
        !program->inputs.at[program->inputs_opened - 1].text &&
        environment_reads_start(environment)) {
        bool has_read = environment->language->read_start(program->source, job);
        close_source(program);
        return has_read;
    }
    if (!environment_check_role(environment, role) || !read_text(program, &found) ||
        (found && !environment_read(environment, &program->text, start, role, job)))
        return false;
    program->may_have_more = found && environment->language->read_more;
    return true;
}

static bool read_further_job(Program *program, Job *job) {
    if (!environment_read_more(&program->environment, job))
        return false;
    program->may_have_more = job->begun;
    return true;
}

static bool has_input(const Program *program) {
    return program->may_have_more || program->source ||
           program->inputs_opened < program->inputs.count;
}

/* A failure that uses up no input would come again for ever, so it ends the program. */
static bool next_job(Program *program, Job **result) {
    if (!has_input(program) || program->stuck || program->context->halted)
        return true;
    Job *job = lamstar_job_new(program->context);
    program->stuck = !job;
    bool going = job;
    while (going && !job->begun && has_input(program))
        going =
            program->may_have_more ? read_further_job(program, job) : read_first_job(program, job);
    /* Without their definitions, later lines would give wrong results. */
    program->stuck |= !going && job && role_of_input(program) == ROLE_DEFINITIONS;
    if (going && job->begun)
        *result = job;
    else
        lamstar_job_destroy(job);
    return going;
}

lamstar_status lamstar_program_next(lamstar_program *program, lamstar_job **job) {
    *job = NULL;
    return status_of(program->context, next_job(program, job));
}
