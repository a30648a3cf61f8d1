/* What a language provides. Each has a folder, and a row in the table in program.c. */
#ifndef FRONTENDS_LANGUAGE_H
#define FRONTENDS_LANGUAGE_H

#include "streams/job.h"

typedef enum {
    ROLE_LINE,    /* a line under --each-line: it may be empty, and its definitions do not last */
    ROLE_EARLIER, /* an input that others follow: it need not have anything to evaluate */
    ROLE_DEFINITIONS, /* the same, and what it has is not evaluated */
    ROLE_LAST
} Role;

typedef struct {
    const char *name;
    const char *extension;
    const char *prelude;  /* definitions, for --prelude; may be NULL */
    bool has_definitions; /* for --load */
    bool has_acceptors;   /* for --accept */
    /* A session keeps what lasts from text to text. NULL for a language that needs none. */
    void *(*open)(Context *context);
    void (*close)(void *session);
    /* Fills an empty job, and leaves it unbegun if the text has nothing to evaluate.
     * After a failure the session has only whole definitions. */
    bool (*read)(void *session, const char *text, Position start, Role role, Job *job);
    /* The same for the text's further jobs, until one is left unbegun. May be NULL. */
    bool (*read_more)(void *session, Job *job);
    /* Adds the names that it has defined. May be NULL. */
    bool (*list_names)(void *session, Symbols *names);
    /* The latest text's job has failed, so later ones must not run it again. May be NULL. */
    void (*note_failure)(void *session);
} Language;

extern const Language lambda_language, bohm_language, pelcr_language, nat_language,
    automaton_language, regex_language, inet_language, rho_language, fun_language;

#endif
