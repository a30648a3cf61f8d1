/* The scanner that the grammars share. A language gives it a lexicon. */
#ifndef FRONTENDS_SYNTAX_SCANNER_H
#define FRONTENDS_SYNTAX_SCANNER_H

#include "base/cursor.h"
#include "base/symbols.h"
#include "core/operator.h"

typedef struct {
    const char *spelling;
    int token;
} Spelling;

typedef struct {
    const char *open, *close; /* "\n" closes one that the end of the text may close too */
} Comment;

/* The lists end with a NULL spelling. */
typedef struct {
    Comment comments[6];
    const Spelling *keywords;
    const Spelling *marks;    /* the first that matches wins */
    const char *inside_names; /* further characters that a name may have, but not first; or NULL */
    bool ignores_case;        /* of A to Z */
    int name, unknown, end;
    int number, string; /* 0 in a language where digits are a name, or that has no strings */
} Lexicon;

typedef struct {
    Cursor cursor;
    const Lexicon *lexicon;
    Symbols *symbols;
    /* The latest token. The end of the text is placed just after the token before it. */
    const char *start;
    Position start_position;
    unsigned rounds;
} Scanner;

/* A name is a run of letters, digits, _ and ', where all beyond ASCII counts as a letter but for
 * spaces and the lexicon's marks. `*name` is the spelling of a name, a number or a string. */
bool scanner_next(Scanner *scanner, int *token, Symbol *name);

/* A name as the lexicon keeps it, which may be in lower case. */
bool lexicon_intern(Context *context, const Lexicon *lexicon, Symbols *symbols, const char *name,
                    size_t size, Symbol *symbol);

/* For a grammar with locations: the next token and its site in that file, or `error` after a
 * failure. */
int scanner_scan(Scanner *scanner, uint32_t file, Symbol *name, Site *site, int error);

/* Memory for a parser's stack of so many symbols, or NULL if that is too deep. */
void *scanner_grow_stack(const Scanner *scanner, size_t symbols, size_t bytes);

typedef struct {
    const char *name;
    int token;
} Expected;

/* A name for all the tokens that can start something, such as "a term". */
typedef struct {
    const char *name;
    const int *tokens;
    size_t count;
} Phrase;

/* Fails with "expected a, b or c, found …" at the latest token. A phrase stands for its tokens if
 * all of them are expected, unless earlier phrases have stood for them. */
void scanner_fail(const Scanner *scanner, const Expected *expected, size_t count,
                  const Phrase *phrases, size_t phrase_count);

#endif
