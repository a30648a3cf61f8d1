/* What a language provides. Each has a folder, and a row in the table in program.c. */
#ifndef FRONTENDS_LANGUAGE_H
#define FRONTENDS_LANGUAGE_H

#include "frontends/term.h"

typedef enum {
    ROLE_LINE,    /* a line under --each-line: it may be empty, and its definitions do not last */
    ROLE_EARLIER, /* an input that others follow: it need not have anything to evaluate */
    ROLE_LAST
} Role;

typedef struct {
    const char *name;
    const char *extension;
    /* A session keeps the definitions of the texts read so far. */
    void *(*open)(Context *context);
    void (*close)(void *session);
    /* Fills an empty term, whose root stays 0 if the text has nothing to evaluate.
     * After a failure the session is as it was. */
    bool (*read)(void *session, const char *text, Position start, Role role, Term *term);
} Language;

extern const Language lambda_language;

#endif
