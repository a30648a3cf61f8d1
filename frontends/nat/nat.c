#include "frontends/nat/nat.h"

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
    return job_begin_actions(chain->job, READING_NAT, chain->start) &&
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

const Language nat_language = {
    .name = "nat", .summary = "natural numbers as levels", .extension = ".nat", .read = read_text};
