/* The result as it has arrived so far: a trie of addresses for each terminal, one letter a step,
 * whose leaves are linked in pairs. */
#ifndef MACHINE_STREAM_READBACK_TRIE_H
#define MACHINE_STREAM_READBACK_TRIE_H

#include "base/symbols.h"
#include "streams/item.h"

/* 0 is no place. */
typedef uint32_t PlaceRef;

typedef struct {
    Letter letter;   /* the step from its parent; a terminal has 1 + its label's symbol as name */
    PlaceRef parent; /* 0 for a terminal */
    union {
        PlaceRef link; /* if it is linked */
        uint32_t side; /* of any other side: the low bits of its key */
    };
    /* The list holds one child for each level. The other children are only in the trie's map. */
    PlaceRef first_child;
    PlaceRef next_level;
    uint32_t qs;  /* the q's in the address since its last p */
    bool is_side; /* an edge ends here, so no other edge of the same side can match too */
    bool is_linked;
    bool has_data; /* an agent is here, so this is no part of a λ-term */
} Place;

typedef struct Trie {
    Context *context;
    ARRAY(Place) places;
    Map children; /* by a hash of parent and letter; a clash moves on to the next key */
    Map sides;    /* the observed sides of nodes that are not complete */
    Symbols labels;
    PlaceRef root;
} Trie;

void trie_destroy(Trie *trie);
bool trie_put(Trie *trie, const Item *item);

/* The low bits of the key of a side that is not linked, or 0 once its node is complete. */
uint32_t trie_open_side(const Trie *trie, PlaceRef place);

/* The child by `letter`, or 0, given the listed child of that letter's level. */
PlaceRef trie_child(const Trie *trie, PlaceRef listed, Letter letter);
/* The listed child of `parent` for a level, or 0. */
PlaceRef trie_listed(const Trie *trie, PlaceRef parent, uint64_t level);

bool fail_not_a_term(Context *context);

#endif
