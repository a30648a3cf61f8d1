/* From a list of inputs to jobs: chooses each input's language, and cuts it into texts. */
#include "base/excerpt.h"
#include "base/source.h"
#include "frontends/language.h"
#include "streams/job.h"

#include <lamstar/prompt.h>
#include <string.h>
#include <strings.h>

/* The first is the default. */
static const Language *const languages[] = {&lambda_language, &bohm_language,  &pelcr_language,
                                            &nat_language,    &regex_language, &automaton_language,
                                            &inet_language,   &rho_language,   &fun_language};

enum { LANGUAGE_COUNT = COUNT_OF(languages) };

typedef struct {
    char *origin;
    char *text; /* NULL for a file */
    bool definitions_only;
} Input;

typedef struct lamstar_program {
    Context *context;
    ARRAY(Input) inputs;
    size_t inputs_opened;
    Source *source;
    bool forced;     /* --lang has chosen the language */
    size_t language; /* an input with no known extension keeps that of the one before */
    void *sessions[LANGUAGE_COUNT];
    Text text;
    bool is_open; /* more inputs may follow */
    bool stuck;
    bool may_have_more; /* jobs of the latest text */
} Program;

static void follow_option(Program *program) {
    for (size_t i = 0; i < LANGUAGE_COUNT; i++)
        if (strcmp(languages[i]->name, program->context->options.lang) == 0)
            program->language = i;
}

lamstar_program *lamstar_program_new(lamstar_context *context) {
    Program *program = memory_new(context, sizeof *program);
    if (program) {
        *program = (Program){.context = context, .forced = *context->options.lang};
        follow_option(program);
    }
    return program;
}

void lamstar_program_keep_open(lamstar_program *program) {
    program->is_open = true;
}

void lamstar_program_note_failure(lamstar_program *program) {
    const Language *language = languages[program->language];
    if (program->is_open && language->note_failure && program->sessions[program->language])
        language->note_failure(program->sessions[program->language]);
}

lamstar_status lamstar_program_set_language(lamstar_program *program, const char *name) {
    lamstar_status status = lamstar_set(program->context, "lang", name);
    if (status == LAMSTAR_OK) {
        follow_option(program);
        program->forced = false;
    }
    return status;
}

const char *lamstar_program_language(const lamstar_program *program) {
    return languages[program->language]->name;
}

void lamstar_program_destroy(lamstar_program *program) {
    if (!program)
        return;
    Context *context = program->context;
    source_close(program->source);
    for (size_t i = 0; i < LANGUAGE_COUNT; i++)
        if (program->sessions[i])
            languages[i]->close(program->sessions[i]);
    for (size_t i = 0; i < program->inputs.count; i++) {
        memory_free(context, program->inputs.at[i].origin);
        memory_free(context, program->inputs.at[i].text);
    }
    memory_free(context, program->inputs.at);
    memory_free(context, program->text.at);
    memory_free(context, program);
}

static bool add_input(Program *program, const char *origin, const char *text) {
    Context *context = program->context;
    Input input = {0};
    if (program->is_open && program->stuck) { /* it starts afresh */
        source_close(program->source);
        program->source = NULL;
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

static bool open_input(Program *program) {
    Input input = program->inputs.at[program->inputs_opened++];
    const char *extension = input.text || program->forced ? NULL : strrchr(input.origin, '.');
    size_t language = program->language;
    for (size_t i = 0; extension && i < LANGUAGE_COUNT; i++)
        if (strcasecmp(extension, languages[i]->extension) == 0)
            language = i;
    const char *accept = program->context->options.accept;
    if (*accept && !languages[language]->has_acceptors)
        return FAIL(program->context, LAMSTAR_BAD_INPUT,
                    "--accept needs --lang regex or --lang automaton");
    if (!input.text && strcmp(input.origin, "-") == 0 && strcmp(accept, "-") == 0)
        return FAIL(program->context, LAMSTAR_BAD_INPUT,
                    "standard input cannot be both the program and --accept");
    program->source = input.text ? source_of_text(program->context, input.origin, input.text)
                                 : source_open(program->context, input.origin);
    program->language = program->source ? language : program->language;
    return program->source;
}

static Role role_of_input(const Program *program) {
    if (program->inputs.at[program->inputs_opened - 1].definitions_only)
        return ROLE_DEFINITIONS;
    if (program->context->options.each_line)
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
    if (!by_line || !*found || !source_skip_bad_line(program->source)) {
        source_close(program->source);
        program->source = NULL;
    }
    return done;
}

static bool open_session(Program *program) {
    const Language *language = languages[program->language];
    void **session = &program->sessions[program->language];
    if (*session || !language->open)
        return true;
    program->stuck = !(*session = language->open(program->context)) ||
                     (program->context->options.prelude && language->prelude &&
                      !language->read(*session, language->prelude, (Position){"<prelude>", 1, 1},
                                      ROLE_DEFINITIONS, &(Job){0}));
    return !program->stuck;
}

lamstar_status lamstar_program_names(lamstar_program *program, lamstar_write_fn *write,
                                     void *user) {
    const Language *language = languages[program->language];
    Symbols names = {0};
    Output out;
    output_open(&out, program->context, write, user);
    bool listed = !language->list_names ||
                  (open_session(program) &&
                   language->list_names(program->sessions[program->language], &names));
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
    const Language *language = languages[program->language];
    void *session = program->sessions[program->language];
    Position start = source_position(program->source);
    Role role = role_of_input(program);
    bool found = false;
    if (role == ROLE_DEFINITIONS && !language->has_definitions)
        return FAIL(program->context, LAMSTAR_BAD_INPUT,
                    "the language %s has no definitions to load", language->name);
    if (!read_text(program, &found))
        return false;
    if (found)
        excerpts_keep(program->context, start, program->text.at, program->text.count);
    if (found && !language->read(session, program->text.at, start, role, job)) {
        error_locate(program->context, (Position){start.origin, start.line, 0});
        return false;
    }
    program->may_have_more = found && language->read_more;
    return true;
}

static bool read_further_job(Program *program, Job *job) {
    if (!languages[program->language]->read_more(program->sessions[program->language], job))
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
