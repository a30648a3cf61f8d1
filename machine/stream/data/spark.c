/* Where work for other units comes from.
 *
 * An operator asks for its operands in turn, so one unit computes nothing that is not needed. A
 * *spark* asks for a later one early. It is wasted only if an earlier operand fails. A recorded
 * dump must not depend on that, or on a queue.
 *
 * Many chains of steps at once run slower than one, and each that moves costs messages. So units
 * that run on their own only note later operands, as *offers*. When another has no work, the oldest
 * is sparked, and the call that gives its value goes there (Mohr, Kranz and Halstead, "Lazy task
 * creation", 1991). A call leaves its arguments behind, and a list would then cost messages for
 * each cell, so a program with lists makes no offers. */
#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/post.h"

#include <string.h>

/* An operand that has waited for so many steps is likely to be worth its messages. A taker seems to
 * have no work until it has fetched the call's arguments, so its wishes are ignored for a while. */
enum { LEAST_WAIT = 1024, REST = 16384, ENOUGH_WORK = 1024 };

static bool drop_offer(Unit *unit, size_t index) {
    Offers *offers = &unit->offers;
    SideRef side = offers->at[index].side;
    memmove(offers->at + index, offers->at + index + 1, (--offers->count - index) * sizeof(Offer));
    return ARRAY_PUSH(unit->context, unit->released, side);
}

bool spark_withdraw(Unit *unit, SideRef operand) {
    for (size_t i = unit->offers.count; i--;)
        if (unit->offers.at[i].side == operand)
            return drop_offer(unit, i);
    return true;
}

static bool offer(Unit *unit, SideRef operand) {
    Offers *offers = &unit->offers;
    if (!is_remote(operand) && offers->count < COUNT_OF(offers->at)) {
        dump_feed(&unit->dump, operand);
        offers->at[offers->count++] = (Offer){operand, unit->counters.steps};
    }
    offers->is_wanted &= unit->counters.steps >= offers->resting_until;
    if (!offers->is_wanted || !offers->count ||
        unit->counters.steps < offers->at[0].step + LEAST_WAIT)
        return true;
    offers->resting_until = unit->counters.steps + REST;
    offers->sparked = offers->at[0].side;
    return agent_send_go(unit, offers->sparked, true) && drop_offer(unit, 0);
}

static bool makes_offers(const Unit *unit) {
    return unit->post && unit->post->carry && unit->setup.placement == PLACEMENT_LOAD &&
           !unit->rules.have_lists;
}

bool spark_operands(Unit *unit, const Agent *op) {
    if (!unit->post || unit->setup.records || op->letters[0].lift >= OPERATOR_HEAD ||
        control_length(&unit->control) >= ENOUGH_WORK)
        return true;
    for (size_t i = AT_OPERANDS; i < op->length; i++)
        if (is_port(op->letters[i]) &&
            !(makes_offers(unit) ? offer(unit, agent_port(op, i))
                                 : agent_send_go(unit, agent_port(op, i), true)))
            return false;
    return true;
}

uint32_t spark_place_call(Unit *unit, const Agent *call) {
    if (!unit->offers.sparked || agent_port(call, 1) != opposite(unit->offers.sparked))
        return unit->number;
    unit->offers.sparked = 0;
    return unit->offers.taker;
}
