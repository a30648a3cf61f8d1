#include "frontends/nat/nat.h"

#include "frontends/readback/observed.h"
#include "frontends/reading.h"

enum { NUMBER_NODE = 1 };

/* Each link of the chain is a node, whose + side leads on to the next cut, or to the terminal. */
static bool lead_on(NatChain *chain, uint64_t target) {
    Sink *sink = &chain->job->input;
    return put_action(sink, (lamstar_side){target, LAMSTAR_PLUS},
                      (lamstar_side){chain->node, LAMSTAR_PLUS},
                      (Span){&chain->number, chain->node == NUMBER_NODE}) &&
           put_complete(sink, chain->node);
}

bool nat_start(NatChain *chain, uint64_t number) {
    chain->number = (Letter){.name = LAMSTAR_Q, .level = number + 1};
    chain->node = NUMBER_NODE;
    return job_begin(chain->job, "nat", chain->start) &&
           put_terminal(&chain->job->input, (lamstar_side){0, LAMSTAR_PLUS}, NULL);
}

bool nat_compose(NatChain *chain, uint32_t lift) {
    Sink *sink = &chain->job->input;
    Letter generator = {.name = LAMSTAR_W + 1, .lift = lift};
    uint64_t cut = chain->node + 1;
    if (!lead_on(chain, cut))
        return false;
    chain->node = cut + 1;
    return put_action(sink, (lamstar_side){cut, LAMSTAR_MINUS},
                      (lamstar_side){chain->node, LAMSTAR_MINUS}, (Span){&generator, 1}) &&
           put_complete(sink, cut);
}

static bool read_text(void *session, const char *text, Position start, Role role, Job *job) {
    (void)session;
    NatChain chain = {.job = job, .start = start};
    return nat_parse(&chain, text, role) && (!job->begun || lead_on(&chain, 0));
}

const Language nat_language = {.name = "nat", .extension = ".nat", .read = read_text};

/* The result is a path of edges of weight 1, and then the number. */
typedef struct {
    Sink sink;
    Map sides;
    uint64_t level; /* 0 until a number has come */
    bool ended;
} NatReader;

static bool put(Sink *sink, const Item *item) {
    NatReader *self = (NatReader *)sink;
    self->ended |= item->kind == LAMSTAR_END;
    if (item->kind == LAMSTAR_COMPLETE)
        observed_forget(&self->sides, item);
    if (item->kind == LAMSTAR_TERMINAL)
        return map_set(sink->context, &self->sides, side_key(item->target), 1);
    if (item->kind != LAMSTAR_ACTION)
        return true;
    if (item->weight.length == 1 && item->weight.letters[0].name == LAMSTAR_Q)
        self->level = item->weight.letters[0].level;
    return observed_target(sink->context, &self->sides, item) &&
           map_set(sink->context, &self->sides, side_key(side_opposite(item->source)), 1);
}

static void destroy(Sink *sink) {
    map_destroy(sink->context, &((NatReader *)sink)->sides);
    memory_free(sink->context, sink);
}

static Sink *open_reader(Context *context) {
    Sink *sink = memory_new(context, sizeof(NatReader));
    if (sink)
        *sink = (Sink){.context = context, .put = put, .destroy = destroy};
    return sink;
}

/* The predecessor of 0 has level 0, and any generator after that gives the product 0. */
static bool advance(Sink *reader, ReadState *state) {
    NatReader *self = (NatReader *)reader;
    *state = self->level ? READ_WHOLE : READ_WAITING;
    return self->level || !self->ended ||
           FAIL(reader->context, LAMSTAR_FAILED, "the result is no number: 0 has no predecessor");
}

static bool print(Sink *reader, Output *out) {
    output_number(out, ((NatReader *)reader)->level - 1);
    output_char(out, '\n');
    return output_flush(out);
}

const Reading nat_reading = {"nat", false, open_reader, advance, print, NULL};
