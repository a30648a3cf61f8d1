#include "machine/stream/readback/scouts.h"

#include "machine/stream/readback/walk.h"

enum { MOST_MOVES = 1 << 12 };

/* Its spines before `first` have been taken by others. */
typedef struct {
    TokenTree *token; /* of its open question, or NULL */
    PlaceRef at;
    uint64_t told; /* the place and the side at which it last said that it waits */
    ARRAY(Arguments) spines;
    size_t first;
} Scout;

/* They take turns with one walk, so that their tokens share trees. */
struct Scouts {
    Walk walk;
    size_t count;
    Scout at[];
};

Scouts *scouts_new(Context *context, size_t count) {
    Scouts *self = memory_new(context, sizeof *self + count * sizeof(Scout));
    if (self) {
        token_init(&self->walk.token, context);
        self->count = count;
    }
    return self;
}

void scouts_destroy(Scouts *self) {
    if (!self)
        return;
    Context *context = self->walk.token.pool.context;
    for (size_t i = 0; i < self->count; i++)
        memory_free(context, self->at[i].spines.at);
    token_destroy(&self->walk.token);
    memory_free(context, self);
}

static bool keep_question(Walk *walk, Scout *scout) {
    scout->at = walk->at;
    scout->token = token_save(&walk->token);
    return scout->token;
}

/* A scout takes its own innermost argument, or else another's outermost, which is likely large. */
static bool take_argument(Scouts *self, Scout *scout, bool *has_one) {
    Scout *owner = scout;
    for (size_t i = 0; i < self->count && owner->first == owner->spines.count; i++)
        owner = &self->at[i];
    *has_one = owner->first < owner->spines.count;
    if (!*has_one)
        return true;
    Arguments *spine =
        owner == scout ? &ARRAY_LAST(owner->spines) : &owner->spines.at[owner->first];
    TokenTree *marker = walk_to_argument(&self->walk, spine);
    if (!marker)
        return false;
    token_release(&self->walk.token, marker);
    if (!spine->left && owner == scout)
        owner->spines.count--;
    else if (!spine->left)
        owner->first++;
    if (owner->first == owner->spines.count)
        owner->first = owner->spines.count = 0;
    return true;
}

static bool take_question(Scouts *self, Scout *scout, bool *has_one) {
    TokenTree *token = scout->token;
    if (!token)
        return take_argument(self, scout, has_one);
    *has_one = true;
    scout->token = NULL;
    self->walk.at = scout->at;
    self->walk.qs_used = 0;
    return token_restore(&self->walk.token, token);
}

static bool note_arguments(Walk *walk, Scout *scout) {
    HeadVariable head;
    if (!walk_down(walk, &head))
        return false;
    if (!head.arguments)
        return true;
    Arguments spine = {token_save(&walk->token), walk->at, .left = head.arguments};
    return spine.token && ARRAY_PUSH(walk->trie->context, scout->spines, spine);
}

bool scouts_advance(Scouts *self, const Trie *trie, size_t number, uint32_t *side) {
    Walk *walk = &self->walk;
    Scout *scout = &self->at[number];
    *side = 0;
    if (!walk->trie && trie->root) {
        walk->trie = trie;
        walk->at = trie->root;
        walk->endless = true;
        if (!keep_question(walk, scout))
            return false;
    }
    for (uint64_t pause = walk->moves + MOST_MOVES; walk->moves++ < pause;) {
        bool has_one = false;
        if (!take_question(self, scout, &has_one) || (has_one && !walk_up(walk)))
            return false;
        if (!has_one)
            break;
        if (!trie->places.at[walk->at].is_linked) {
            uint64_t news = (uint64_t)walk->at << 32 | trie_open_side(trie, walk->at);
            *side = news == scout->told ? 0 : (uint32_t)news;
            scout->told = news;
            return keep_question(walk, scout);
        }
        if (!note_arguments(walk, scout))
            return false;
    }
    return true;
}
