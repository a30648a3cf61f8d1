/* This folder lets the stream machine compute with data. Values and operators are *agents*, which
 * travel as actions do, and a part of a program is set up only when its value is asked for.
 * streams/agent.h spells the agents, and docs/data.md explains them.
 *
 *     agents.c    making, sending and spending     meet.c     what happens when two things meet
 *     operate.c   operators                        print.c    a result, as a run of tokens
 *     rules.c     rules and their instances       spark.c    work for other units
 *
 * An agent is an action or an edge whose source is 0. Its ports hold SideRefs, and it feeds each of
 * them as an edge feeds its source. One that has done its work is *spent*: it gives its ports up,
 * and if it lies in the dump, it stays there with the weight 1 until its side is cleared. */
#ifndef MACHINE_STREAM_DATA_AGENTS_H
#define MACHINE_STREAM_DATA_AGENTS_H

#include "machine/stream/unit.h"

typedef PooledWord Agent;

/* The target of a call, which meets nothing and so can be performed on any unit. */
enum { NOWHERE = 1 };

static inline Span agent_span(const Agent *agent) {
    return (Span){agent->letters, agent->length};
}

static inline AgentKind agent_kind(const Agent *agent) {
    return letter_kind(agent->letters[0]);
}

static inline bool is_port(Letter letter) {
    return letter_kind(letter) == FIELD_PORT;
}

static inline SideRef agent_port(const Agent *agent, size_t index) {
    return (SideRef)agent->letters[index].level;
}

/* For a function that takes letters: LETTERS(a, b, c). */
#define LETTERS(...) ((Span){(Letter[]){__VA_ARGS__}, COUNT_OF(((Letter[]){__VA_ARGS__}))})

/* An agent that is spelled `first` and then `second`, and does not yet feed its ports. */
Agent *agent_join(Unit *unit, Span first, Span second);

static inline Agent *agent_new(Unit *unit, Span letters) {
    return agent_join(unit, letters, (Span){0});
}

/* Takes over a new agent, and fails if that is NULL. The caller must be feeding the target and the
 * ports; the agent gets feeds of its own. */
bool agent_send(Unit *unit, SideRef target, Agent *agent);
bool agent_feed_ports(Unit *unit, const Agent *agent);
/* For one that feeds its ports, and whose target is on this unit. */
bool agent_schedule(Unit *unit, SideRef target, Agent *agent);
bool agent_send_go(Unit *unit, SideRef target, bool is_spark);
bool agent_send_fault(Unit *unit, SideRef target, Letter site, const Fault *fault);

/* Its ports lose their feeds when the step ends, so that no edge dies in the middle of one. */
bool agent_spend(Unit *unit, Weight *slot);

/* A copy whose ports are named as an item names them. The caller releases it as a weight. */
Agent *agent_export(Unit *unit, const Agent *agent, SideNamer *name);

/* A node that lasts as long as something feeds it. This step does, until it ends. */
SideRef agent_node(Unit *unit);
/* Schedules an edge, and takes over the weight. */
bool agent_link(Unit *unit, SideRef target, SideRef source, Weight weight);

/* Whether an agent, which may be spent, asks for a value. */
bool agent_asks(Weight weight);
/* The elementary step for an agent. It leaves the weight 1 if the agent is spent. */
bool agent_execute(Unit *unit, Action *action);
/* An edge that has just arrived meets the agent in `slot`, which lies at `place`. */
bool agent_meet_edge(Unit *unit, SideRef place, Weight *slot, Edge edge);
/* The agent in `slot` lies at a side that is observed. */
bool agent_observe(Unit *unit, SideRef place, Weight *slot);

/* A consumer has found a value. A function is no agent, and comes as the one letter `function`. */
bool operator_take(Unit *unit, const Agent *consumer, Span value);
bool print_take(Unit *unit, const Agent *consumer, Span value);

/* For an operator that is about to be sent for the first time. */
bool spark_operands(Unit *unit, const Agent *op);
/* The operator now asks for it. */
bool spark_withdraw(Unit *unit, SideRef operand);
/* The unit that is to perform a call. */
uint32_t spark_place_call(Unit *unit, const Agent *call);

/* Adds an action whose sides are those of a rule, and takes over the weight. */
bool rules_add(Unit *unit, RuleAction action);
bool rules_read(Unit *unit, const Item *item);
/* Puts the items that rules_read would take. */
bool rules_save(Unit *unit, Sink *sink);
/* Schedules the actions of the rule that a call or a thunk names. */
bool rules_instantiate(Unit *unit, const Agent *call);

#endif
