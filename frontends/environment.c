#include "frontends/environment.h"

#include "base/excerpt.h"

Environment environment_of(Context *context) {
    const Language *chosen = language_named(context->settings.input.language);
    return (Environment){context, chosen ? chosen : language_at(0), .is_forced = chosen};
}

void environment_clear(Environment *environment) {
    const Language *language = NULL;
    for (size_t i = 0; (language = language_at(i)); i++) {
        void *session = map_get_pointer(&environment->sessions, (uintptr_t)language);
        if (session)
            language->close(session);
    }
    map_destroy(environment->context, &environment->sessions);
}

const Language *environment_language_for(const Environment *environment, const char *path) {
    const Language *named = environment->is_forced ? NULL : language_of_path(path);
    return named ? named : environment->language;
}

void *environment_session(const Environment *environment) {
    return map_get_pointer(&environment->sessions, (uintptr_t)environment->language);
}

bool environment_open(Environment *environment) {
    Context *context = environment->context;
    const Language *language = environment->language;
    if (!language->open || environment_session(environment))
        return true;
    void *session = language->open(context);
    if (session &&
        (!context->settings.input.prelude || !language->prelude ||
         language->read(session, language->prelude, (Position){"<prelude>", 1, 1}, ROLE_DEFINITIONS,
                        &(Job){0})) &&
        map_set(context, &environment->sessions, (uintptr_t)language, (uintptr_t)session))
        return true;
    if (session)
        language->close(session);
    return false;
}

bool environment_check_role(const Environment *environment, Role role) {
    return role != ROLE_DEFINITIONS || environment->language->has_definitions ||
           FAIL(environment->context, LAMSTAR_BAD_INPUT,
                "the language %s has no definitions to load", environment->language->name);
}

bool environment_read(Environment *environment, const Text *text, Position start, Role role,
                      Job *job) {
    if (!environment->language->read)
        return FAIL(environment->context, LAMSTAR_BAD_INPUT,
                    "the language %s is no text, so it needs a whole file",
                    environment->language->name);
    excerpts_keep(environment->context, start, text->at, text->count);
    if (environment->language->read(environment_session(environment), text->at, start, role, job))
        return true;
    error_locate(environment->context, (Position){start.origin, start.line, 0});
    return false;
}

bool environment_reads_start(const Environment *environment) {
    const Language *language = environment->language;
    return language->read_start && (environment->context->settings.input.io || !language->read);
}

bool environment_read_more(Environment *environment, Job *job) {
    const Language *language = environment->language;
    return !language->read_more || language->read_more(environment_session(environment), job);
}
