/* frontends/ has the languages, each in a folder of its own. A language turns text into jobs, and
 * knows no engine. It rejects bad text with the position of the fault, and a text that it has
 * rejected leaves no half-made definition behind.
 *
 * This header says what a language provides. Each has one row in the table in languages.c, from
 * which the options, the help and the prompt learn of it. */
#ifndef FRONTENDS_LANGUAGE_H
#define FRONTENDS_LANGUAGE_H

#include "base/source.h"
#include "streams/job.h"

typedef enum {
    ROLE_LINE, /* a query, or a line under --each-line: it may be empty, and its definitions do not
                  last */
    ROLE_EARLIER,     /* an input that others follow: it need not have anything to evaluate */
    ROLE_DEFINITIONS, /* the same, and what it has is not evaluated */
    ROLE_LAST
} Role;

typedef struct Built Built; /* see syntax/syntax.h */

typedef struct {
    const char *name;
    const char *summary;
    const char *extension;
    const char *prelude;  /* definitions, for --prelude; may be NULL */
    bool has_definitions; /* for --load */
    bool has_acceptors;   /* for --accept and --scan */
    /* A session keeps what lasts from text to text. NULL for a language that needs none. */
    void *(*open)(Context *context);
    void (*close)(void *session);
    /* Fills an empty job, and leaves it unbegun if the text has nothing to evaluate.
     * After a failure the session has only whole definitions. */
    bool (*read)(void *session, const char *text, Position start, Role role, Job *job);
    /* In place of `read`, for a program that ends by itself. What follows it is the start of its
     * input. It serves under --io, and always if `read` is NULL. May be NULL. */
    bool (*read_start)(Source *source, Job *job);
    /* The same as `read`, for the text's further jobs, until one is left unbegun. May be NULL. */
    bool (*read_more)(void *session, Job *job);
    /* As `read`, for an expression or a definition that a builder has made. May be NULL. */
    bool (*read_built)(void *session, const Built *built, Job *job);
    /* Adds the names that it has defined. May be NULL. */
    bool (*list_names)(void *session, Symbols *names);
    /* The latest text's job has failed, so later ones must not run it again. May be NULL. */
    void (*note_failure)(void *session);
} Language;

/* A row of the table, or NULL past the last. The first is the default. */
const Language *language_at(size_t index);
/* These give NULL if there is none. A path's extension may be in either case. */
const Language *language_named(const char *name);
const Language *language_of_path(const char *path);

#endif
