/* The definitions that texts have left, for each language apart. A text is parsed once, when it is
 * read. A job takes only the definitions that it can reach, so its cost does not grow with the
 * rest. */
#ifndef FRONTENDS_ENVIRONMENT_H
#define FRONTENDS_ENVIRONMENT_H

#include "frontends/language.h"

#include <lamstar/term.h>

typedef struct lamstar_environment {
    Context *context;
    const Language *language; /* of the next text */
    bool is_forced;           /* --lang has chosen it, so extensions do not count */
    Map sessions;             /* by language */
} Environment;

/* It follows the context's settings, and holds nothing yet. */
Environment environment_of(Context *context);
void environment_clear(Environment *environment);

/* The language that a file would be read in. One with no known extension keeps the present one. */
const Language *environment_language_for(const Environment *environment, const char *path);

/* Opens the present language's session, with any prelude, unless it is open already or needs none.
 */
bool environment_open(Environment *environment);
/* NULL if it is not open. */
void *environment_session(const Environment *environment);

/* Fails unless the present language can read a text in that role. */
bool environment_check_role(const Environment *environment, Role role);
/* Whether a file is for the language's `read_start`. */
bool environment_reads_start(const Environment *environment);
/* As Language has them, for an open session. */
bool environment_read(Environment *environment, const Text *text, Position start, Role role,
                      Job *job);
bool environment_read_more(Environment *environment, Job *job);

#endif
