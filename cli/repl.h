/* The prompt. repl.c evaluates entries, and directives.c has the commands that start with ':'. */
#ifndef CLI_REPL_H
#define CLI_REPL_H

#include "cli.h"

typedef struct {
    Arguments *arguments;
    lamstar_program *program;
    const char *stats; /* "json" or "on"; NULL for none */
    bool shows_steps;  /* in place of results */
    bool has_quit;
} Repl;

/* Evaluates the inputs that have been added. With `may_go_on` it says nothing of one that has ended
 * too soon, and returns false. */
bool repl_evaluate(Repl *repl, bool may_go_on);

/* Shows the last error, if the status is one. */
void repl_report(Repl *repl, lamstar_status status);

void directive_obey(Repl *repl, const char *line);
/* A Completer whose `user` is the Repl. */
void directive_complete(void *repl, const char *line, const char *word, FILE *words);

#endif
