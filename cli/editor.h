/* Reads lines for the prompt. On a terminal it has libedit's keys, history and completion. */
#ifndef CLI_EDITOR_H
#define CLI_EDITOR_H

#include <stdbool.h>
#include <stdio.h>

typedef struct Editor Editor;

/* Writes each word that could stand at `word` in `line`, one on each line. */
typedef void Completer(void *user, const char *line, const char *word, FILE *words);

/* NULL if memory is short. */
Editor *editor_new(Completer *complete, void *user);
void editor_destroy(Editor *editor);

bool editor_has_terminal(const Editor *editor);
/* The next line, without its end, until the next call. NULL at the end of the input, or on Ctrl-C.
 */
const char *editor_read(Editor *editor, const char *prompt);
void editor_remember(Editor *editor, const char *entry);

#endif
