/* The scanner that the grammars share. A language gives it a lexicon. */
#ifndef FRONTENDS_SCANNER_H
#define FRONTENDS_SCANNER_H

#include "base/cursor.h"
#include "base/symbols.h"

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
    Cursor cursor;
    const Lexicon *lexicon;
    Symbols *symbols;
    /* The latest token. The end of the text is placed just after the token before it. */
    const char *start;
    Position start_position;
} Scanner;

/* A name is a run of letters, digits, _ and ', where all beyond ASCII counts as a letter but for
 * spaces and the lexicon's marks. Fails only for want of memory. */
bool scanner_next(Scanner *scanner, int *token, Symbol *name);

typedef struct {
    const char *name;
    bool starts_phrase;
} Expected;

/* Fails with "expected a, b or c, found …" at the latest token. Where all `phrase_starts` of the
 * tokens that can start a phrase are expected, `phrase` names them as one. */
void scanner_fail(const Scanner *scanner, const Expected *expected, size_t count,
                  const char *phrase, size_t phrase_starts);

#endif
