/* The public face of environments. */
#include "frontends/environment.h"
#include "api/api.h"
#include "base/source.h"

lamstar_environment *lamstar_environment_new(lamstar_context *context) {
    Environment *environment = memory_new(context, sizeof *environment);
    if (environment)
        *environment = environment_of(context);
    if (!environment || environment_open(environment))
        return environment;
    lamstar_environment_destroy(environment);
    return NULL;
}

void lamstar_environment_destroy(lamstar_environment *environment) {
    if (environment) {
        environment_clear(environment);
        memory_free(environment->context, environment);
    }
}

/* `text` is NULL for the file `origin`, whose language the environment takes if it can be read. */
static bool read_input(Environment *environment, const char *origin, const char *text, Role role,
                       Job *job) {
    Context *context = environment->context;
    const Language *before = environment->language;
    Source *source = text ? source_of_text(context, origin, text) : source_open(context, origin);
    if (!source)
        return false;
    Position start = source_position(source);
    Text whole = {0};
    environment->language = text ? before : environment_language_for(environment, origin);
    bool done = environment_check_role(environment, role) && environment_open(environment) &&
                (!text && environment_reads_start(environment)
                     ? environment->language->read_start(source, job)
                     : source_rest(source, &whole) &&
                           environment_read(environment, &whole, start, role, job));
    environment->language = done ? environment->language : before;
    memory_free(context, whole.at);
    source_close(source);
    return done;
}

static lamstar_status define(Environment *environment, const char *origin, const char *text) {
    Job unused = {.context = environment->context};
    return status_of(environment->context,
                     read_input(environment, origin, text, ROLE_DEFINITIONS, &unused));
}

lamstar_status lamstar_environment_define(lamstar_environment *environment, const char *origin,
                                          const char *text) {
    return define(environment, origin, text);
}

lamstar_status lamstar_environment_define_file(lamstar_environment *environment, const char *path) {
    return define(environment, path, NULL);
}

static bool check_one_term(Environment *environment, const char *origin, const Job *job) {
    Context *context = environment->context;
    if (!job->begun)
        return FAIL(context, LAMSTAR_BAD_INPUT, "%.500s: expected a term, found none", origin);
    if (!job_has_term(job))
        return FAIL(context, LAMSTAR_BAD_INPUT, "%.500s: a program in the %s language is no term",
                    origin, environment->language->name);
    Job *further = lamstar_job_new(context);
    bool is_alone =
        further && environment_read_more(environment, further) &&
        (!further->begun ||
         FAIL(context, LAMSTAR_BAD_INPUT, "%s: expected one term, found another", further->origin));
    lamstar_job_destroy(further);
    return is_alone;
}

static lamstar_term *parse(Environment *environment, const char *origin, const char *text) {
    Job *job = lamstar_job_new(environment->context);
    return term_of_job(job, job && read_input(environment, origin, text, ROLE_LINE, job) &&
                                check_one_term(environment, origin, job));
}

lamstar_term *lamstar_environment_parse(lamstar_environment *environment, const char *origin,
                                        const char *text) {
    return parse(environment, origin, text);
}

lamstar_term *lamstar_environment_parse_file(lamstar_environment *environment, const char *path) {
    return parse(environment, path, NULL);
}

lamstar_term *lamstar_term_parse(lamstar_context *context, const char *origin, const char *text) {
    Environment environment = environment_of(context);
    lamstar_term *term = parse(&environment, origin, text);
    environment_clear(&environment);
    return term;
}
