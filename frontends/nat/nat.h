/* The nat language writes natural numbers as levels (Lai et al., Example 4). It makes actions
 * directly, with no term between.
 *
 * The number n is the letter q at level n + 1. By commutation, a generator of lift e at level 0
 * adds e - 1 to that. The extra level keeps 0 above the generator, where commutation applies. */
#ifndef FRONTENDS_NAT_NAT_H
#define FRONTENDS_NAT_NAT_H

#include "frontends/language.h"

/* An expression is a number and then generators, one after another, each at a cut of its own. */
typedef struct {
    Job *job;
    Position start;
    uint64_t node; /* the latest link of the chain */
    Letter number;
} NatChain;

bool nat_start(NatChain *chain, uint64_t number);
bool nat_compose(NatChain *chain, uint32_t lift);

/* Parses the text into the chain. */
bool nat_parse(NatChain *chain, const char *text, Role role);

#endif
