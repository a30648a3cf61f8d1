/* From result actions to the β-normal form, one subterm at a time, from left to right.
 *
 * One link can stand for many occurrences of a variable, so the links are not listed but asked:
 * a token goes up with the address of a subterm and comes down with its head. A token that finds
 * no edge waits where it is until more of the result has come. */
#include "core/term.h"
#include "machine/stream/readback/reader.h"
#include "machine/stream/readback/walk.h"

enum { SLICE_MOVES = 1 << 15 };

/* An application with arguments still to be read. Its nodes are neighbours in the term's array. */
typedef struct {
    TokenTree *token; /* the head's address and a q for each argument read, as seen from `at` */
    PlaceRef at;
    TermRef next;
    TermRef last;
} Arguments;

typedef struct {
    Sink sink;
    Trie trie;
    Walk walk;
    Term term;
    ARRAY(Arguments) spines;
    Binders outermost;
    uint64_t room; /* for λs and variables, under --max-size */
    bool headless; /* the room ran out among some λs */
    bool ended;
    /* The open question: for the argument of `asker`, or for the whole term if that is 0. */
    bool asking;
    TermRef asker;
    TokenTree *marker;
} Readback;

static bool put(Sink *sink, const Item *item) {
    Readback *self = (Readback *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    return trie_put(&self->trie, item);
}

static void destroy(Sink *sink) {
    Readback *self = (Readback *)sink;
    trie_destroy(&self->trie);
    token_destroy(&self->walk.token);
    term_destroy(&self->term);
    memory_free(sink->context, self->spines.at);
    memory_free(sink->context, self);
}

static Sink *open_reader(Context *context) {
    Readback *self = memory_new(context, sizeof *self);
    if (!self)
        return NULL;
    self->sink = (Sink){.context = context, .put = put, .destroy = destroy};
    self->trie.context = context;
    self->walk = (Walk){.trie = &self->trie, .endless = true};
    self->room = context->options.max_size;
    self->asking = true;
    token_init(&self->walk.token, context);
    if (term_init(&self->term, context))
        return &self->sink;
    destroy(&self->sink);
    return NULL;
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
    *spine = (Arguments){token_save(&walk->token), walk->at, spine->next + 1, spine->last};
    walk->at = at;
    return spine->token && token_restore(&walk->token, kept);
}

/* An argument's address is its spine's, then p, then a fresh marker. */
static bool ask_next_argument(Readback *self) {
    Walk *walk = &self->walk;
    Arguments *spine = &ARRAY_LAST(self->spines);
    self->asker = spine->next;
    walk->at = spine->at;
    walk->endless = false;
    walk->qs_used = 0;
    if (spine->token && !token_restore(&walk->token, spine->token))
        return false;
    if (spine->next == spine->last)
        self->spines.count--;
    else if (!pass_argument(walk, spine))
        return false;
    self->asking = walk->endless = true;
    self->marker = append_letter(walk, LAMSTAR_P) ? token_append_marker(&walk->token) : NULL;
    return self->marker;
}

static TermRef add_head(Readback *self, HeadVariable head) {
    if (head.free_name)
        return term_free(&self->term, head.free_name);
    Binders binders = head.marker ? head.marker->binders : self->outermost;
    if (head.index < binders.count)
        return term_bound(&self->term, binders.first + head.index);
    fail_not_a_term(self->sink.context);
    return 0;
}

/* The walk's own token serves the first argument, so the spine needs no copy yet. */
static bool read_body(Readback *self, TermRef *body) {
    HeadVariable head;
    if (!walk_down(&self->walk, &head))
        return false;
    TermRef variable = add_head(self, head);
    if (!variable || !term_reserve(&self->term, head.arguments))
        return false;
    *body = variable;
    for (uint32_t i = 0; i < head.arguments; i++)
        *body = term_apply(&self->term, *body, 0);
    Arguments spine = {.at = self->walk.at, .next = variable + 1, .last = *body};
    return !head.arguments || ARRAY_PUSH(self->sink.context, self->spines, spine);
}

/* The token has reached a link, and the q's that it used up are the subterm's λs. */
static bool read_answer(Readback *self) {
    Term *term = &self->term;
    uint64_t lambdas = self->walk.qs_used < self->room ? self->walk.qs_used : self->room;
    if (!term_reserve(term, lambdas))
        return false;
    Binders binders = {(TermRef)term->nodes.count, (uint32_t)lambdas};
    for (uint32_t i = 0; i < binders.count; i++)
        term_lambda(term);
    *(self->marker ? &self->marker->binders : &self->outermost) = binders;
    self->room -= lambdas;
    TermRef subterm = 0;
    self->headless = !self->room;
    if (self->room) {
        self->room--;
        if (!read_body(self, &subterm))
            return false;
    }
    for (uint32_t i = binders.count; i--; subterm = binders.first + i)
        term->nodes.at[binders.first + i].body = subterm;
    *(self->asker ? &term->nodes.at[self->asker].argument : &term->root) = subterm;
    if (self->marker)
        token_release(&self->walk.token, self->marker);
    self->asking = false;
    return true;
}

static bool advance(Sink *reader, ReadState *state) {
    Readback *self = (Readback *)reader;
    Walk *walk = &self->walk;
    if (!walk->at)
        walk->at = self->trie.root;
    for (uint64_t pause = walk->moves + SLICE_MOVES; walk->moves++ < pause;) {
        *state = self->asking || self->spines.count || self->headless ? READ_CUT : READ_WHOLE;
        if (!self->room || *state == READ_WHOLE)
            return true;
        if ((!self->asking && !ask_next_argument(self)) || (walk->at && !walk_up(walk)))
            return false;
        *state = READ_WAITING;
        bool answered =
            walk->at && (self->trie.places.at[walk->at].link || walk->qs_used >= self->room);
        if (!answered)
            return !(self->ended || (walk->at && self->trie.places.at[walk->at].has_data)) ||
                   fail_not_a_term(self->sink.context);
        if (!read_answer(self))
            return false;
    }
    *state = READ_PAUSED;
    return true;
}

const Term *readback_term(const Sink *reader) {
    return &((const Readback *)reader)->term;
}

static bool print(Sink *reader, Output *out) {
    return term_print(readback_term(reader), reader->context->options.print, out);
}

const Reading term_reading = {"term", true, open_reader, advance, print, NULL};
