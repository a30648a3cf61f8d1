#include "machine/stream/data/agents.h"

#include "machine/stream/step.h"

Agent *agent_join(Unit *unit, Span first, Span second) {
    size_t length = first.length + second.length;
    Agent *agent = pool_take(&unit->monoid.pool, pooled_size(length));
    if (!agent)
        return NULL;
    *agent = (Agent){.holders = 1, .length = (uint32_t)length};
    for (size_t i = 0; i < first.length; i++)
        agent->letters[i] = first.letters[i];
    for (size_t i = 0; i < second.length; i++)
        agent->letters[first.length + i] = second.letters[i];
    return agent;
}

bool agent_feed_ports(Unit *unit, const Agent *agent) {
    for (size_t i = 1; i < agent->length; i++) {
        if (!is_port(agent->letters[i]))
            continue;
        if (!is_remote(agent_port(agent, i)))
            dump_feed(&unit->dump, agent_port(agent, i));
        else if (!post_side(unit, MESSAGE_FEED, agent_port(agent, i)))
            return false;
    }
    return true;
}

bool agent_schedule(Unit *unit, SideRef target, Agent *agent) {
    if (target != NOWHERE)
        dump_feed(&unit->dump, target);
    return control_push(&unit->control, (Action){.weight = (uintptr_t)agent, .target = target});
}

bool agent_send(Unit *unit, SideRef target, Agent *agent) {
    if (!agent)
        return false;
    uint32_t owner = unit->number;
    if (agent_kind(agent) == AGENT_CALL) {
        target = NOWHERE;
        owner = unit->to_place ? place_gift(unit) : spark_place_call(unit, agent);
    } else if (is_remote(target)) {
        owner = post_owner(unit->post, target);
    }
    if (owner != unit->number)
        return post_agent(unit, owner, target, (uintptr_t)agent);
    return agent_feed_ports(unit, agent) && agent_schedule(unit, target, agent);
}

bool agent_send_go(Unit *unit, SideRef target, bool is_spark) {
    return agent_send(unit, target, agent_new(unit, LETTERS(agent_letter(AGENT_GO, is_spark, 0))));
}

bool agent_send_fault(Unit *unit, SideRef target, Letter site, const Fault *fault) {
    Word *text = &unit->monoid.scratch[1];
    text->letters.count = 0;
    return word_append_text(text, fault->message) &&
           agent_send(
               unit, target,
               agent_join(unit, LETTERS(agent_letter(AGENT_FAULT, 0, 0), site), word_span(text)));
}

bool agent_spend(Unit *unit, Weight *slot) {
    const Agent *agent = weight_pooled(*slot);
    if (!ARRAY_RESERVE(unit->context, unit->released, agent->length))
        return false;
    for (size_t i = 1; i < agent->length; i++)
        if (is_port(agent->letters[i]))
            unit->released.at[unit->released.count++] = agent_port(agent, i);
    weight_release(&unit->monoid, *slot);
    *slot = WEIGHT_ONE;
    return true;
}

Agent *agent_export(Unit *unit, const Agent *agent, SideNamer *name) {
    Agent *copy = agent_new(unit, agent_span(agent));
    for (size_t i = 1; copy && i < copy->length; i++)
        if (is_port(copy->letters[i]))
            copy->letters[i].level = side_key(name(unit, agent_port(agent, i)));
    return copy;
}

SideRef agent_node(Unit *unit) {
    SideRef node = new_node(unit, mode_of(unit), unit->setup.named ? name_next(unit) : 0);
    if (!node || !ARRAY_RESERVE(unit->context, unit->released, 2))
        return 0;
    unit->counters.agent_nodes++;
    unit->released.at[unit->released.count++] = node;
    unit->released.at[unit->released.count++] = opposite(node);
    return node;
}

bool agent_link(Unit *unit, SideRef target, SideRef source, Weight weight) {
    return feed_and_schedule(unit, (Mode){.needed = is_under_needed(unit)},
                             (Action){weight, source, target});
}
