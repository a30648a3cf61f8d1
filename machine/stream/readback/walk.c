#include "machine/stream/readback/walk.h"

static const Place *place_at(const Walk *walk, PlaceRef place) {
    return &walk->trie->places.at[place];
}

/* The first child that the token matches, trying the levels from that of `listed` on. */
static PlaceRef matching_child(const Walk *walk, PlaceRef listed) {
    for (; listed; listed = place_at(walk, listed)->next_level) {
        Letter letter = {.name = LAMSTAR_Q, .level = place_at(walk, listed)->letter.level};
        const TokenTree *tree = token_at(&walk->token, letter.level);
        if (tree && tree->kind == TREE_LETTER)
            letter = (Letter){tree->name, (uint32_t)tree->span, letter.level};
        else if (!walk->endless || letter.level != walk->token.width)
            continue;
        PlaceRef child = trie_child(walk->trie, listed, letter);
        if (child)
            return child;
    }
    return 0;
}

static bool step_up(Walk *walk, PlaceRef child) {
    uint64_t level = place_at(walk, child)->letter.level;
    walk->at = child;
    walk->moves++;
    if (level < walk->token.width)
        return token_unwrap(&walk->token, level);
    walk->qs_used++;
    return true;
}

static bool step_back(Walk *walk) {
    const Place *place = place_at(walk, walk->at);
    walk->at = place->parent;
    if (walk->qs_used && place->letter.name == LAMSTAR_Q &&
        place->letter.level == walk->token.width) {
        walk->qs_used--;
        return true;
    }
    return token_wrap(&walk->token, place->letter);
}

/* Two edges of a side may differ first at different levels, so a letter that matches can lead
 * nowhere. The walk then steps back and tries the next level, but never back past a side. */
bool walk_up(Walk *walk) {
    PlaceRef untried = place_at(walk, walk->at)->first_child;
    while (!place_at(walk, walk->at)->is_linked) {
        const Place *place = place_at(walk, walk->at);
        PlaceRef child = matching_child(walk, untried);
        if (child) {
            if (!step_up(walk, child))
                return false;
            untried = place_at(walk, child)->first_child;
        } else if (place->is_side) {
            return true;
        } else {
            if (!step_back(walk))
                return false;
            PlaceRef tried = trie_listed(walk->trie, place->parent, place->letter.level);
            untried = place_at(walk, tried)->next_level;
        }
    }
    return true;
}

static bool step_down(Walk *walk, bool wraps) {
    const Place *place = place_at(walk, walk->at);
    walk->at = place->parent;
    walk->moves++;
    if (!wraps)
        return true;
    if (place->letter.level + place->letter.lift > walk->token.width)
        return fail_not_a_term(walk->trie->context);
    return token_wrap(&walk->token, place->letter);
}

static bool find_binder(const Walk *walk, HeadVariable *head) {
    const Place *place = place_at(walk, walk->at);
    if (!place->parent) {
        if (!place->letter.name)
            return fail_not_a_term(walk->trie->context);
        head->is_free = true;
        head->name = place->letter.name - 1;
        return true;
    }
    head->index = place_at(walk, place->parent)->qs;
    if (place->letter.level == 0)
        return true;
    head->marker = token_at(&walk->token, place->letter.level - 1);
    return (head->marker && head->marker->kind == TREE_MARKER) ||
           fail_not_a_term(walk->trie->context);
}

/* The whole address would read  marker q^index p signature q^arguments,  and the first p on the way
 * down is that p. The q's above it are left out, since the questions to come replace them. */
bool walk_down(Walk *walk, HeadVariable *head) {
    walk->at = place_at(walk, walk->at)->link;
    const Place *place = place_at(walk, walk->at);
    *head = (HeadVariable){.arguments = place->qs};
    for (; place->parent && place->letter.name != LAMSTAR_P; place = place_at(walk, walk->at))
        if (!step_down(walk, place->letter.name != LAMSTAR_Q))
            return false;
    if (!find_binder(walk, head))
        return false;
    if (!place->parent || !head->arguments)
        return true;
    do {
        if (!step_down(walk, true))
            return false;
    } while (!place_at(walk, walk->at)->is_side);
    return true;
}

static bool append_letter(Walk *walk, uint32_t name) {
    return token_wrap(&walk->token, (Letter){.name = name, .level = walk->token.width});
}

/* Moves the spine on by one q, and as far up as that takes it. The arguments of a long
 * application then do not each walk the whole spine again. */
static bool pass_argument(Walk *walk, Arguments *spine) {
    TokenTree *kept = token_save(&walk->token);
    PlaceRef at = walk->at;
    if (!kept || !append_letter(walk, LAMSTAR_Q) || !walk_up(walk))
        return false;
    spine->token = token_save(&walk->token);
    spine->at = walk->at;
    walk->at = at;
    return spine->token && token_restore(&walk->token, kept);
}

/* An argument's address is its spine's, then p, then a fresh marker. */
TokenTree *walk_to_argument(Walk *walk, Arguments *spine) {
    walk->at = spine->at;
    walk->endless = false;
    walk->qs_used = 0;
    if ((spine->token && !token_restore(&walk->token, spine->token)) ||
        (--spine->left && !pass_argument(walk, spine)))
        return NULL;
    walk->endless = true;
    return append_letter(walk, LAMSTAR_P) ? token_append_marker(&walk->token) : NULL;
}
