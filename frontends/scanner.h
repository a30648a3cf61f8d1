/* The scanner that the grammars share. A language gives it a lexicon. */
#ifndef FRONTENDS_SCANNER_H
#define FRONTENDS_SCANNER_H

#include "frontends/symbols.h"

typedef struct {
    const char *spelling;
    int token;
} Spelling;

/* The lists end with a NULL spelling. */
typedef struct {
    const char *line_comment;
    const Spelling *keywords;
    const Spelling *marks; /* the first that matches wins */
    int name, unknown, end;
} Lexicon;

typedef struct {
    Context *context;
    const Lexicon *lexicon;
    Symbols *symbols;
    const char *at;
    Position position;
    /* The latest token. The end of the text is placed just after the token before it. */
    const char *start;
    Position start_position;
} Scanner;

/* A name is a run of letters, digits, _ and ', where all beyond ASCII counts as a letter but for
 * spaces and the lexicon's marks. Fails only for want of memory. */
bool scanner_next(Scanner *scanner, int *token, Symbol *name);

/* Fails with "expected a, b or c, found …" at the latest token. */
bool scanner_fail(const Scanner *scanner, const char *const *expected, size_t count);

#endif
