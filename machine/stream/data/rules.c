/* A rule is a set of actions, kept to be scheduled afresh for each call or thunk that names it.
 *
 * Its nodes are numbered from 0. If the call has n ports, the first n nodes stand for those, with
 * either polarity, and each of the others is a new node. Every level is raised by the call's. */
#include "machine/stream/data/agents.h"

#include <inttypes.h>

/* Far above what a program needs, and low enough that a count of nodes cannot overflow. */
enum { MOST_NODES = 1 << 30 };

static bool count_node(Unit *unit, Rule *rule, uint64_t side) {
    if (side / 2 >= MOST_NODES)
        return FAIL(unit->context, LAMSTAR_BAD_INPUT,
                    "the nodes of a rule are numbers from 0, below 2^30");
    rule->nodes = side / 2 < rule->nodes ? rule->nodes : (uint32_t)(side / 2) + 1;
    return true;
}

bool rules_add(Unit *unit, RuleAction action) {
    Rules *rules = &unit->rules;
    Letter room;
    Span weight = weight_span(action.weight, &room);
    if (action.rule == rules->all.count &&
        !ARRAY_PUSH(unit->context, rules->all, (Rule){.first = rules->actions.count}))
        return false;
    if (action.rule + (size_t)1 != rules->all.count)
        return FAIL(unit->context, LAMSTAR_BAD_INPUT,
                    "rules must come in order, from 0, but rule %" PRIu32 " comes here",
                    action.rule);
    Rule *rule = &ARRAY_LAST(rules->all);
    action.is_agent = is_agent(weight);
    rules->have_lists |= action.is_agent && letter_kind(weight.letters[0]) == AGENT_CONS;
    for (size_t i = 0; i < weight.length; i++)
        if (is_port(weight.letters[i]) && !count_node(unit, rule, weight.letters[i].level))
            return false;
    if (!count_node(unit, rule, action.target) || !count_node(unit, rule, action.source) ||
        !ARRAY_PUSH(unit->context, rules->actions, action))
        return false;
    rule->count++;
    return true;
}

static SideRef side_in_rule(lamstar_side side) {
    return side.node < MOST_NODES ? (SideRef)side_key(side) : UINT32_MAX;
}

bool rules_read(Unit *unit, const Item *item) {
    RuleAction action = {.rule = item->weight.letters[0].lift,
                         .target = side_in_rule(item->target),
                         .source = side_in_rule(item->source)};
    return unit_import_weight(unit, span_after(item->weight, 1), &action.weight) &&
           rules_add(unit, action);
}

bool rules_save(Unit *unit, Sink *sink) {
    Word *weight = &unit->monoid.scratch[1];
    for (size_t i = 0; i < unit->rules.actions.count; i++) {
        RuleAction action = unit->rules.actions.at[i];
        Letter room;
        weight->letters.count = 0;
        if (!word_append(weight, agent_letter(FIELD_RULE, action.rule, 0)) ||
            !word_append_all(weight, weight_span(action.weight, &room)) ||
            !put_action(sink, side_of_key(action.target), side_of_key(action.source),
                        word_span(weight)))
            return false;
    }
    return true;
}

/* `sides` has what each side of the rule stands for. */
static bool instantiate_agent(Unit *unit, RuleAction action, const SideRef *sides, uint64_t level) {
    Agent *agent = agent_new(unit, agent_span(weight_pooled(action.weight)));
    if (!agent)
        return false;
    for (size_t i = 1; i < agent->length; i++)
        if (is_port(agent->letters[i]))
            agent->letters[i].level = sides[agent->letters[i].level];
    if (agent_kind(agent) == AGENT_CALL || agent_kind(agent) == AGENT_THUNK) {
        agent->letters[0].level += level;
        if (agent->letters[0].level > MAX_LEVEL)
            return FAIL(unit->context, LAMSTAR_FAILED, "a level has passed 2^62");
    }
    return (agent_kind(agent) != AGENT_OPERATOR || spark_operands(unit, agent)) &&
           agent_send(unit, sides[action.target], agent);
}

static bool instantiate_edge(Unit *unit, RuleAction action, const SideRef *sides, uint64_t level) {
    Weight weight = action.weight;
    if ((weight & 1) && ((weight >> LEVEL_SHIFT) + level) >> LEVEL_BITS == 0)
        weight += level << LEVEL_SHIFT;
    else if (weight != WEIGHT_ONE && !weight_raise(&unit->monoid, weight, level, &weight))
        return false;
    return agent_link(unit, sides[action.target], sides[action.source], weight);
}

bool rules_instantiate(Unit *unit, const Agent *call) {
    Rules *rules = &unit->rules;
    Letter first = call->letters[0];
    if (first.lift >= rules->all.count)
        return FAIL(unit->context, LAMSTAR_BAD_INPUT, "there is no rule %" PRIu32, first.lift);
    Rule rule = rules->all.at[first.lift];
    if (!ARRAY_RESERVE(unit->context, rules->sides, 2 * (size_t)rule.nodes))
        return false;
    SideRef *sides = rules->sides.at;
    for (size_t node = 0; node < rule.nodes; node++) {
        bool is_new = node + 1 >= call->length;
        sides[2 * node] = is_new ? agent_node(unit) : agent_port(call, node + 1);
        sides[2 * node + 1] = sides[2 * node] | is_new;
        if (!sides[2 * node])
            return false;
    }
    unit->counters.instances++;
    unit_add_work(unit, rule.count);
    for (size_t i = 0; i < rule.count; i++) {
        RuleAction action = rules->actions.at[rule.first + i];
        if (!(action.is_agent ? instantiate_agent(unit, action, sides, first.level)
                              : instantiate_edge(unit, action, sides, first.level)))
            return false;
    }
    return true;
}
