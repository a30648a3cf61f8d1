/* A token's way through the trie: up from a terminal to a link, and down from its other end. */
#ifndef MACHINE_STREAM_READBACK_WALK_H
#define MACHINE_STREAM_READBACK_WALK_H

#include "machine/stream/readback/token.h"
#include "machine/stream/readback/trie.h"

/* Between calls the token is always at a side. */
typedef struct {
    const Trie *trie;
    Token token;
    PlaceRef at;
    bool endless;     /* the token goes on with q for ever */
    uint64_t qs_used; /* of those */
    uint64_t moves;
} Walk;

/* What a token finds on its way down: a variable, and how many arguments it has. */
typedef struct {
    bool is_free;
    Symbol name;             /* of a free one, among the labels of the trie */
    const TokenTree *marker; /* of the subterm that binds it; NULL for the whole term */
    uint32_t index;          /* among that subterm's λs */
    uint32_t arguments;
} HeadVariable;

/* An application with arguments still to be read. */
typedef struct {
    /* The head's address and a q for each argument read, as seen from `at`. With NULL, the walk's
     * own token is that. */
    TokenTree *token;
    PlaceRef at;
    uint32_t left;
    uint32_t level;
} Arguments;

/* Sets the walk to the next of them. The caller holds the marker that ends its address, which is
 * NULL on failure. */
TokenTree *walk_to_argument(Walk *walk, Arguments *spine);

/* Goes up as many whole edges as match, or as far as a link. */
bool walk_up(Walk *walk);

/* Crosses a link and goes down until the head is known. The token is then the address of that
 * occurrence of the variable, as seen from the side where it stopped. */
bool walk_down(Walk *walk, HeadVariable *head);

#endif
