/* From result actions to the β-normal form, one subterm at a time, from left to right.
 *
 * One link can stand for many occurrences of a variable, so the links are not listed but asked:
 * a token goes up with the address of a subterm and comes down with its head. A token that finds
 * no edge waits where it is until more of the result has come. */
#include "machine/stream/readback/reader.h"
#include "machine/stream/readback/walk.h"

enum { SLICE_MOVES = 1 << 15 };

typedef struct {
    Reader reader;
    Trie trie;
    Walk walk;
    ARRAY(Arguments) spines;
    Binders outermost;
    uint64_t room; /* for λs and variables, under --max-size */
    bool headless; /* the room ran out among some λs */
    bool ended;
    /* The open question: for an argument at that level, or with no marker for the whole term. */
    bool asking;
    uint32_t level;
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
    memory_free(sink->context, self->spines.at);
    memory_free(sink->context, self);
}

static void start(Reader *reader) {
    Readback *self = (Readback *)reader;
    self->trie.context = reader->sink.context;
    self->walk = (Walk){.trie = &self->trie, .endless = true};
    reader->trie = &self->trie;
    self->room = reader->settings->limits.max_size;
    self->asking = true;
    token_init(&self->walk.token, reader->sink.context);
}

static bool ask_next_argument(Readback *self) {
    Arguments *spine = &ARRAY_LAST(self->spines);
    self->level = spine->level;
    self->marker = walk_to_argument(&self->walk, spine);
    self->spines.count -= !spine->left;
    self->asking = true;
    return self->marker;
}

static bool add_head(Readback *self, HeadVariable head) {
    Result *result = self->reader.result;
    if (head.is_free) {
        result->variables = &self->trie.labels;
        return result_add(result, (Event){EVENT_FREE, head.arguments, head.name});
    }
    Binders binders = head.marker ? head.marker->binders : self->outermost;
    if (head.index >= binders.count || (uint64_t)binders.first + head.index >= self->level)
        return fail_not_a_term(result->context);
    return result_add(result, (Event){EVENT_BOUND, head.arguments, binders.first + head.index});
}

/* The walk's own token serves the first argument, so the spine needs no copy yet. */
static bool read_body(Readback *self) {
    HeadVariable head;
    if (!walk_down(&self->walk, &head) || !add_head(self, head))
        return false;
    Arguments spine = {.at = self->walk.at, .left = head.arguments, .level = self->level};
    return !head.arguments || ARRAY_PUSH(self->reader.sink.context, self->spines, spine);
}

/* The token has reached a link, and the q's that it used up are the subterm's λs. */
static bool read_answer(Readback *self) {
    uint64_t lambdas = self->walk.qs_used < self->room ? self->walk.qs_used : self->room;
    if (lambdas >= UINT32_MAX - self->level)
        return FAIL(self->reader.sink.context, LAMSTAR_LIMIT,
                    "a result has 2^32 nested λs; no option raises that");
    *(self->marker ? &self->marker->binders : &self->outermost) =
        (Binders){self->level, (uint32_t)lambdas};
    for (self->room -= lambdas; lambdas; lambdas--)
        if (!result_add(self->reader.result, (Event){EVENT_LAMBDA, 1, self->level++}))
            return false;
    self->headless = !self->room;
    if (self->room) {
        self->room--;
        if (!read_body(self))
            return false;
    }
    if (self->marker)
        token_release(&self->walk.token, self->marker);
    self->asking = false;
    return true;
}

static bool wait_for_edge(Readback *self) {
    PlaceRef at = self->walk.at;
    self->reader.awaited = at ? trie_open_side(&self->trie, at) : 0;
    return !(self->ended || (at && self->trie.places.at[at].has_data)) ||
           fail_not_a_term(self->reader.sink.context);
}

static bool advance(Reader *reader, ReadState *state) {
    Readback *self = (Readback *)reader;
    Walk *walk = &self->walk;
    if (!walk->at)
        walk->at = self->trie.root;
    for (uint64_t pause = walk->moves + SLICE_MOVES; walk->moves++ < pause;) {
        *state = self->asking || self->spines.count || self->headless ? READ_CUT : READ_WHOLE;
        if (!self->room || *state == READ_WHOLE)
            return *state == READ_WHOLE || result_add(reader->result, (Event){.kind = EVENT_CUT});
        if ((!self->asking && !ask_next_argument(self)) || (walk->at && !walk_up(walk)))
            return false;
        *state = READ_WAITING;
        bool answered =
            walk->at && (self->trie.places.at[walk->at].is_linked || walk->qs_used >= self->room);
        if (!answered)
            return wait_for_edge(self);
        if (!read_answer(self))
            return false;
    }
    *state = READ_PAUSED;
    return true;
}

const ReaderType term_reader = {sizeof(Readback), start, put, advance, destroy};
