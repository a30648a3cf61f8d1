/* Pure terms as actions. With a certificate, the first places of a token belong to its levels, and
 * all else lies that many boxes deep, at the *floor*. A certified function stays there, and takes
 * its argument with no box. Any other value is in one box while such functions pass it on. */
#include "core/levels/levels.h"
#include "machine/stream/encoding/encoding.h"

/* A longer run of λs or of arguments goes on behind a cut of its own. That bounds the length of a
 * word, where the plain translation would be quadratic in the length of the run. */
enum { LONGEST_RUN = 16 };

/* Node 0 is the root. Free variable i has the terminal 1 + i. */
enum { ROOT = 0, FIRST_FREE_VARIABLE = 1 };

/* A side, and a word of the form  q^skipped [p] [!] q^lambdas [!]  under `level` boxes. */
typedef struct {
    lamstar_side side;
    uint32_t level;
    uint8_t skipped;
    bool is_argument, is_boxed;
    uint8_t lambdas;
    bool ends_in_box;
} End;

typedef struct {
    enum { ENCODE, WIRE, COMPLETE } kind;
    TermRef term; /* ENCODE this at `end`; the application that a WIRE leads to, if any */
    End end;
    End other; /* the far end of a WIRE */
} Task;

typedef struct {
    const Term *term;
    const Certificate *certificate;
    uint32_t floor;
    Sink *sink;
    uint64_t next_node;
    uint32_t next_name;
    uint32_t *place_of; /* for each λ, where its end is in `binders` */
    ARRAY(End) binders;
    ARRAY(Task) tasks;
} Encoder;

typedef struct {
    Letter letters[2 * LONGEST_RUN + 3];
    size_t length;
} Address;

static uint32_t depth_of(End end) {
    return end.level + end.is_boxed + end.ends_in_box;
}

static void append(Address *address, uint32_t name, uint32_t level, size_t times) {
    while (times--)
        address->letters[address->length++] = (Letter){.name = name, .level = level};
}

static void spell(End end, Address *address) {
    address->length = 0;
    append(address, LAMSTAR_Q, end.level, end.skipped);
    append(address, LAMSTAR_P, end.level, end.is_argument);
    append(address, LAMSTAR_Q, end.level + end.is_boxed, end.lambdas);
}

/* A fresh node, with one action to each of two places. */
static bool wire(Encoder *self, End from, lamstar_side to, const Address *to_address) {
    Address address;
    spell(from, &address);
    uint64_t node = self->next_node++;
    return put_action(self->sink, from.side, (lamstar_side){node, LAMSTAR_PLUS},
                      (Span){address.letters, address.length}) &&
           put_action(self->sink, to, (lamstar_side){node, LAMSTAR_MINUS},
                      (Span){to_address->letters, to_address->length}) &&
           put_complete(self->sink, node);
}

static bool append_generator(Encoder *self, Address *address, uint32_t lift, uint32_t level) {
    if (self->next_name == FIRST_AGENT_NAME)
        return FAIL(self->term->context, LAMSTAR_LIMIT, "more than 2^32 variables in one term");
    address->letters[address->length++] = (Letter){self->next_name++, lift, level};
    return true;
}

static bool is_certified(const Encoder *self, TermRef term) {
    return certificate_at(self->certificate, term).level;
}

/* A generator of lift 1 only tells occurrences apart. */
static bool encode_variable(Encoder *self, TermNode variable, End end) {
    End binder = {.side = {FIRST_FREE_VARIABLE + (uint64_t)variable.name, LAMSTAR_PLUS}};
    NodeLevel known = {0};
    if (variable.kind == TERM_BOUND) {
        binder = self->binders.at[self->place_of[variable.binder]];
        known = certificate_at(self->certificate, variable.binder);
    }
    Address address;
    spell(binder, &address);
    append(&address, LAMSTAR_P, depth_of(binder), variable.kind == TERM_BOUND);
    uint32_t lift = known.variable_level ? 1 : depth_of(end) - depth_of(binder);
    uint32_t level = known.variable_level ? known.variable_level - 2 : depth_of(binder);
    return ((known.level && !known.is_shared && lift == 1) ||
            append_generator(self, &address, lift, level)) &&
           wire(self, end, binder.side, &address);
}

static bool push(Encoder *self, Task task) {
    return ARRAY_PUSH(self->term->context, self->tasks, task);
}

static bool is_certified_call(const Encoder *self, TermRef term) {
    TermNode node = self->term->nodes.at[term];
    return node.kind == TERM_APPLY && is_certified(self, node.function);
}

/* M N1 … Nn, with n from 0: a cut, with M on its + side and the rest on its - side. */
static bool encode_cut(Encoder *self, TermRef term, End end) {
    const TermNode *nodes = self->term->nodes.at;
    bool is_on_floor = is_certified_call(self, term);
    End spine = {.side = {self->next_node++, LAMSTAR_MINUS},
                 .level = is_on_floor ? self->floor : depth_of(end)};
    for (TermRef at = term; nodes[at].kind == TERM_APPLY && spine.skipped < LONGEST_RUN &&
                            is_certified_call(self, at) == is_on_floor;
         at = nodes[at].function)
        spine.skipped++;
    if (!push(self, (Task){.kind = COMPLETE, .end = spine}) ||
        !push(self, (Task){WIRE, term, end, spine}))
        return false;
    for (spine.is_argument = true; spine.skipped; term = nodes[term].function) {
        spine.skipped--;
        spine.is_boxed = !is_certified(self, nodes[term].argument);
        if (!push(self, (Task){.kind = ENCODE, .term = nodes[term].argument, .end = spine}))
            return false;
    }
    End head = {.side = side_opposite(spine.side), .level = spine.level};
    return push(self, (Task){.kind = ENCODE, .term = term, .end = head});
}

static bool encode(Encoder *self, TermRef term, End end) {
    const TermNode *nodes = self->term->nodes.at;
    for (; nodes[term].kind == TERM_LAMBDA && end.lambdas < LONGEST_RUN && !end.ends_in_box;
         end.lambdas++) {
        self->place_of[term] = (uint32_t)self->binders.count;
        if (!ARRAY_PUSH(self->term->context, self->binders, end))
            return false;
        end.ends_in_box = is_certified(self, term) && !is_certified(self, nodes[term].body);
        term = nodes[term].body;
    }
    if (nodes[term].kind == TERM_BOUND || nodes[term].kind == TERM_FREE)
        return encode_variable(self, nodes[term], end);
    return encode_cut(self, term, end);
}

/* The box that a certified function gives comes to its place as the value of a variable would. */
static bool perform(Encoder *self, Task task) {
    if (task.kind == ENCODE)
        return encode(self, task.term, task.end);
    if (task.kind == COMPLETE)
        return put_complete(self->sink, task.end.side.node);
    Address address;
    spell(task.other, &address);
    uint32_t lift = depth_of(task.end) - self->floor;
    bool is_moved =
        is_certified_call(self, task.term) && !is_certified(self, task.term) && lift != 1;
    return (!is_moved || append_generator(self, &address, lift, self->floor)) &&
           wire(self, task.end, task.other.side, &address);
}

/* Each box above the floor is opened at a cut, so no level shows in the result. */
static bool encode_on_floor(Encoder *self, End end) {
    while (end.level < self->floor) {
        End cut = {.side = {self->next_node++, LAMSTAR_MINUS}};
        Address address = {.length = 0};
        if (!append_generator(self, &address, 0, end.level) ||
            !wire(self, end, cut.side, &address) ||
            !push(self, (Task){.kind = COMPLETE, .end = cut}))
            return false;
        end = (End){.side = side_opposite(cut.side), .level = end.level + 1};
    }
    return encode(self, self->term->root, end);
}

/* A cut with one argument, whose end is a node of its own. */
static bool encode_opened(Encoder *self, End root, Opening *opening) {
    End spine = {.side = {self->next_node++, LAMSTAR_MINUS}, .skipped = 1};
    *opening = (Opening){true, .node = spine.side.node};
    return perform(self, (Task){.kind = WIRE, .end = root, .other = spine}) &&
           encode_on_floor(self, (End){.side = side_opposite(spine.side)});
}

/* The terminals and the cut are the first nodes. */
static bool leave_open(Encoder *self, Opening *opening) {
    uint64_t cut = opening->node;
    *opening = (Opening){true, self->next_node, self->next_name};
    bool going = put_action(self->sink, (lamstar_side){cut, LAMSTAR_MINUS},
                            (lamstar_side){opening->node, LAMSTAR_MINUS},
                            (Span){&(Letter){.name = LAMSTAR_P}, 1});
    for (uint64_t node = ROOT; going && node <= cut; node++)
        going = put_complete(self->sink, node);
    return going;
}

static bool encode_all(Encoder *self, Opening *opening) {
    const Symbols *free_names = &self->term->free_names;
    End root = {.side = {ROOT, LAMSTAR_PLUS}};
    if (!put_terminal(self->sink, root.side, NULL))
        return false;
    for (Symbol name = 0; name < free_names->entries.count; name++)
        if (!put_terminal(self->sink, (lamstar_side){self->next_node++, LAMSTAR_PLUS},
                          symbols_spelling(free_names, name)))
            return false;
    if (!(opening ? encode_opened(self, root, opening) : encode_on_floor(self, root)))
        return false;
    for (unsigned rounds = 0; self->tasks.count;)
        if (!context_tick(self->term->context, &rounds) || !perform(self, ARRAY_POP(self->tasks)))
            return false;
    return !opening || leave_open(self, opening);
}

static bool encode_certified(const Certificate *certificate, Opening *opening, Sink *sink) {
    const Term *term = certificate->term;
    Encoder self = {term,
                    certificate,
                    certificate->nodes ? certificate->highest - 1 : 0,
                    sink,
                    .next_node = FIRST_FREE_VARIABLE,
                    .next_name = LAMSTAR_W};
    self.place_of = memory_new(term->context, term->nodes.count * sizeof *self.place_of);
    bool encoded = self.place_of && encode_all(&self, opening);
    MEMORY_FREE_ALL(term->context, self.place_of, self.binders.at, self.tasks.at);
    return encoded;
}

/* Where no fan would get a label, "auto" leaves the paper's encoding as it is. */
bool term_encode(const Term *term, int levels, Opening *opening, Sink *sink) {
    Certificate certificate;
    Certificate none = {.term = term};
    bool encoded = certificate_init(&certificate, term->context, term, levels, OUTSIDE_ASKS);
    const Certificate *used = certificate.labelled || levels == LEVELS_ON ? &certificate : &none;
    encoded = encoded && encode_certified(used, opening, sink);
    certificate_add_stats(used, &term->context->stats);
    certificate_destroy(&certificate, term->context);
    return encoded;
}
