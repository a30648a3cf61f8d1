/* The λ language: terms, numerals and lets, which may be recursive. A name that nothing binds is a
 * free variable, and so any text that parses is a term.
 *
 * A text is read in the *plain* notation if it can be. Only one that is refused there is read again
 * in the *loose* notation, which has other spellings, layout and definitions in any order. So no
 * addition to the loose notation can change what a plain text means. Both have one grammar, since
 * loose.c rewrites the tokens. */
#ifndef FRONTENDS_LAMBDA_LAMBDA_H
#define FRONTENDS_LAMBDA_LAMBDA_H

#include "frontends/syntax/scope.h"

/* Those after the colon are never scanned, but made. */
typedef enum {
    KIND_END,
    KIND_UNKNOWN,
    KIND_NAME,
    KIND_LAMBDA,
    KIND_OPEN,
    KIND_LET,
    KIND_OPEN_LIST,
    KIND_CLOSE,
    KIND_CLOSE_LIST,
    KIND_DOT,
    KIND_EQUALS,
    KIND_SEMICOLON,
    KIND_IN,
    KIND_COMMA,
    KIND_COLON,
    KIND_OPEN_TUPLE,
    KIND_NAMELESS, /* a λ and its dot */
    KIND_LET_REC,
    KIND_BREAK,         /* between two clauses */
    KIND_DEFINE,        /* starts a clause that may use later ones */
    KIND_DEFINE_IN_TURN /* starts one that may not */
} TokenKind;

static inline bool starts_term(TokenKind kind) {
    return kind >= KIND_NAME && kind <= KIND_OPEN_LIST;
}

static inline bool ends_term(TokenKind kind) {
    return kind == KIND_NAME || kind == KIND_CLOSE || kind == KIND_CLOSE_LIST;
}

typedef struct {
    TokenKind kind;
    Symbol name;
    const char *start, *end;
    Position position;
    bool follows_no_dot; /* it is the first of the body of a λ that has no dot */
} Token;

/* What a text has at its top. A plain text is one clause. */
typedef struct {
    SyntaxRef node; /* a term, whose innermost let may lack its body */
    TokenKind kind; /* the token that started a definition, or else 0 */
    uint32_t line;
} Clause;

/* One attempt to read a text. It starts zeroed but for the first four members. */
typedef struct {
    Syntax *syntax;
    Scope *scope;
    Scanner scanner; /* after a failure, its `start` says how far the attempt came */
    Role role;
    bool is_loose;
    ARRAY(Token) tokens; /* of a loose text */
    ARRAY(Clause) clauses;
    Map undotted; /* from the node of a name that follows no dot to 1 + its token */
    Position
        second_term; /* a line that is applied to the one before, but looks as if it stood alone */
    Position grouping; /* a list that stands where brackets that group would */
    bool has_commas;
    bool needs_review; /* it has a let, or a name of several letters */
} LambdaText;

extern const Lexicon plain_lexicon, loose_lexicon;

/* The names that frontends/lambda/ makes up. The last is that of the outermost nameless λ. */
enum { HIDDEN_CHOICE, HIDDEN_OTHER, HIDDEN_GROUP, HIDDEN_NAMELESS };

/* grammar.y: fills the clauses. */
bool lambda_parse(LambdaText *text);

/* loose.c: fills the tokens. */
bool loose_scan(LambdaText *text);

/* group.c: turns lets that may all use each other into lets that use only themselves and those
 * before them. Of two with one name, the later counts. */
bool group_order(Syntax *syntax, Scope *scope, Chain *lets);

/* review.c: looks for signs that a term of the text `whole` was meant otherwise. It gives a
 * notice of each kind that is not yet in `*notices`, and fails if a λ has lost its dot. */
bool lambda_review(LambdaText *text, SyntaxRef root, Cursor whole, unsigned *notices);

#endif
