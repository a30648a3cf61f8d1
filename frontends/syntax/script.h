/* A session of a language whose texts are runs of statements: definitions, expressions and
 * directives. Each expression is a job, under the definitions that came before it. */
#ifndef FRONTENDS_SYNTAX_SCRIPT_H
#define FRONTENDS_SYNTAX_SCRIPT_H

#include "frontends/syntax/scope.h"

typedef enum {
    STATEMENT_DEFINE,
    STATEMENT_EVALUATE,
    STATEMENT_LOAD,
    STATEMENT_STATISTICS,
    STATEMENT_COLLECT,
    STATEMENT_NOTICE
} StatementKind;

typedef struct {
    StatementKind kind;
    Site site;
    SyntaxRef node; /* the definition or the expression */
    Symbol name; /* the path to load, the number of nodes to collect above, or the directive that a
                    notice is about */
    const char *notice;   /* what follows that name */
    SyntaxRef first, end; /* of all its nodes */
    unsigned loads;       /* how many it is inside */
} Statement;

typedef struct Script Script;

/* What a grammar needs while it reads one text. */
typedef struct Parser {
    Script *script;
    Syntax *syntax;
    Scanner scanner;
    Scope *scope;      /* of the definitions in earlier texts */
    unsigned *notices; /* a bit for each kind that this text has given, or this run of lines */
    Role role;
    uint32_t file;
    SyntaxRef first_node; /* of the statement that is being read */
    bool has_quit;        /* the rest of the text is not read */
} Parser;

typedef struct {
    const Lexicon *lexicon;
    /* Calls script_add for each statement, and gives 0 on success. */
    int (*parse)(Parser *parser);
    bool checks_names; /* a name that is not defined is an error, even where nothing uses it */
    bool is_pure;      /* it has no data and no primitives, and a free variable may be a slip */
    bool is_strong;    /* a function prints as its normal form, with or without --strong */
} Dialect;

void *script_open(Context *context, const Dialect *dialect);
void script_close(void *session);
bool script_read(void *session, const char *text, Position start, Role role, Job *job);
bool script_read_more(void *session, Job *job);
bool script_read_built(void *session, const Built *built, Job *job);
bool script_list_names(void *session, Symbols *names);

/* The members of a Language that all scripts have. */
#define SCRIPT_MEMBERS                                                                             \
    .has_definitions = true, .close = script_close, .read = script_read,                           \
    .read_more = script_read_more, .read_built = script_read_built,                                \
    .list_names = script_list_names

/* Unless it has a `first` and an `end`, a statement has all the nodes since the one before. */
bool script_add(Parser *parser, Statement statement);
/* The integer that a name of digits spells, or 0 on failure. */
SyntaxRef script_integer(Parser *parser, Site site, Symbol digits);

#endif
