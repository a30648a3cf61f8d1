/* The token that asks questions of a result: a list of trees.
 *
 * A letter (name, lift, level) acts on the tree at place `level`. On the way down it wraps `lift`
 * trees in a new one of its name; on the way up it unwraps such a tree.
 *
 * A token is as wide as the term is deep, and in a numeral a single letter wraps nearly all of it.
 * So that a move does not cost that width, a long list is kept as a few *bundles*: shared runs of
 * trees, opened only where a letter's range starts or ends inside one. */
#ifndef MACHINE_STREAM_READBACK_TOKEN_H
#define MACHINE_STREAM_READBACK_TOKEN_H

#include "algebra/word.h"
#include "base/pool.h"

typedef enum { TREE_LETTER, TREE_MARKER, TREE_BUNDLE } TokenTreeKind;

/* The λs in front of one subterm of the result. `first` is the level of the first. */
typedef struct {
    uint32_t first;
    uint32_t count;
} Binders;

typedef struct TokenTree {
    union {
        size_t holders;
        struct TokenTree *next_dead;
    };
    uint64_t span; /* how many trees the parts stand for: a letter's lift, a bundle's width */
    union {
        uint32_t name;
        Binders binders; /* a marker names the subterm whose address it ends */
    };
    TokenTreeKind kind;
    uint32_t count;
    struct TokenTree *parts[];
} TokenTree;

/* Trees live in the pool, so destroying a token frees all that it ever made. */
typedef struct {
    ARRAY(TokenTree *) parts;
    uint64_t width;
    Pool pool;
} Token;

void token_init(Token *token, Context *context);
void token_destroy(Token *token);

/* NULL past the end. */
const TokenTree *token_at(const Token *token, uint64_t place);

/* The letter's range must lie in the token. */
bool token_wrap(Token *token, Letter letter);
/* There must be a letter's tree at `place`. */
bool token_unwrap(Token *token, uint64_t place);

/* The token holds the marker, and so does the caller until it calls token_release. */
TokenTree *token_append_marker(Token *token);
void token_release(Token *token, TokenTree *tree);

/* A copy of the token, as one bundle that the caller holds. */
TokenTree *token_save(Token *token);
/* Replaces the token with a copy, and takes over the caller's hold on it. */
bool token_restore(Token *token, TokenTree *saved);

#endif
