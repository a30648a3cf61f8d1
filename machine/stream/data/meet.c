/* What an agent does when it meets an edge, another agent, or an observer.
 *
 * An agent has no word of its own: it stands for every context of its side. So it crosses an edge
 * of weight 1 as it is, and so does any agent with no ports, whatever the context. The others must
 * be copied for that context, and the copy sleeps until it is wanted. Without that, a function that
 * is shared would run each of its branches for all of its callers.
 *
 * Demand has no context either. An edge can lead from a suspension to its users but not back, so a
 * `want` crosses it and shows the way: whatever needs the value there sends a `go` to that want's
 * port. Both stay where they arrive, and only a side's first want is passed on. So each edge is
 * crossed about once each way, however many suspensions lie behind it. */
#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/post.h"

typedef enum {
    EDGE_OF_CONTEXT,  /* no p and no q: it leads to the same value, in some of its contexts */
    EDGE_OF_RESULT,   /* q and no p: one end is a function, and the other is what that gives */
    EDGE_OF_ARGUMENT, /* p: it has nothing to do with the value itself */
} EdgeRole;

/* The word's first `*contexts` letters are exponential. */
static EdgeRole role_of(Span word, size_t *contexts) {
    *contexts = 0;
    while (*contexts < word.length && letter_is_exponential(word.letters[*contexts]))
        ++*contexts;
    for (size_t i = *contexts; i < word.length; i++)
        if (word.letters[i].name == LAMSTAR_P)
            return EDGE_OF_ARGUMENT;
    return *contexts == word.length ? EDGE_OF_CONTEXT : EDGE_OF_RESULT;
}

/* Replaces a port by a new side, which stands for it in the given context alone. */
static bool narrow(Unit *unit, Letter *port, Span context) {
    SideRef old = (SideRef)port->level;
    SideRef node = agent_node(unit);
    Weight weight = WEIGHT_ONE;
    port->level = node | polarity_of(old);
    return node && weight_import(&unit->monoid, context, &weight) &&
           agent_link(unit, old, opposite((SideRef)port->level), weight);
}

static size_t first_port(const Agent *agent, size_t from) {
    while (!is_port(agent->letters[from]))
        from++;
    return from;
}

/* A consumer sleeps where its result will be, and a list cell where it will be itself. */
static bool fall_asleep(Unit *unit, const Agent *agent, SideRef place, Span context) {
    Word *rest = &unit->monoid.scratch[1];
    rest->letters.count = 0;
    Agent *sleeper =
        word_append_all(rest, agent_span(agent)) && word_append_all(rest, context)
            ? agent_join(unit, LETTERS(agent_letter(AGENT_SLEEP, 0, 0), port_letter(place)),
                         word_span(rest))
            : NULL;
    if (!sleeper || agent_kind(agent) == AGENT_CONS)
        return agent_send(unit, place, sleeper);
    Letter *out = &sleeper->letters[first_port(sleeper, AT_SLEEPER)];
    return narrow(unit, out, context) && agent_send(unit, (SideRef)out->level, sleeper);
}

static bool wake(Unit *unit, const Agent *sleeper) {
    size_t end = AT_SLEEPER;
    while (end < sleeper->length && letter_is_of_agent(sleeper->letters[end]))
        end++;
    Agent *agent = agent_new(unit, (Span){sleeper->letters + AT_SLEEPER, end - AT_SLEEPER});
    if (!agent)
        return false;
    unit->counters.copies++;
    for (size_t i = first_port(agent, 1) + is_consumer(agent_kind(agent)); i < agent->length; i++)
        if (is_port(agent->letters[i]) &&
            !narrow(unit, &agent->letters[i], span_after(agent_span(sleeper), end)))
            return false;
    return agent_send(unit, agent_port(sleeper, AT_PLACE), agent);
}

/* A suspension or a `want` has found something that needs its value. */
static bool demand(Unit *unit, Weight *slot) {
    const Agent *agent = weight_pooled(*slot);
    if (unit->setup.records)
        name_begin(unit, 0, agent, NULL);
    bool done = agent_kind(agent) == AGENT_THUNK ? rules_instantiate(unit, agent)
                : agent_kind(agent) == AGENT_SLEEP
                    ? wake(unit, agent)
                    : agent_send_go(unit, agent_port(agent, 1), false);
    return done && agent_spend(unit, slot);
}

static bool awaits_demand(AgentKind kind) {
    return is_suspension(kind) || kind == AGENT_WANT;
}

static bool is_demand(AgentKind kind) {
    return is_consumer(kind) || kind == AGENT_GO;
}

bool agent_asks(Weight weight) {
    return weight != WEIGHT_ONE && is_demand(agent_kind(weight_pooled(weight)));
}

/* AGENT_KINDS for an edge, or an agent that is spent. */
static AgentKind kind_in_dump(const Edge *edge) {
    return edge->source || edge->weight == WEIGHT_ONE ? AGENT_KINDS
                                                      : agent_kind(weight_pooled(edge->weight));
}

static bool is_silent(const Agent *agent) {
    return agent_kind(agent) == AGENT_WANT && agent->letters[0].lift;
}

static bool has_waiting_agent(const Dump *dump, SideRef side) {
    for (EdgeRef next = dump->sides.at[side].edges; next; next = dump->edges.at[next].next)
        if (awaits_demand(kind_in_dump(&dump->edges.at[next])))
            return true;
    return false;
}

/* Nothing else can come to a consumer that has found what holds in all its contexts. */
static bool consume(Unit *unit, Weight *slot, Span value) {
    const Agent *consumer = weight_pooled(*slot);
    if (unit->setup.records)
        name_begin(unit, 0, consumer, NULL);
    return (agent_kind(consumer) == AGENT_OPERATOR ? operator_take(unit, consumer, value)
                                                   : print_take(unit, consumer, value)) &&
           agent_spend(unit, slot);
}

static bool meet_function(Unit *unit, Weight *slot, Span context) {
    const Agent *consumer = weight_pooled(*slot);
    Span function = LETTERS(agent_letter(AGENT_FUNCTION, 0, 0));
    if (!context.length)
        return consume(unit, slot, function);
    if (agent_kind(consumer) != AGENT_OPERATOR)
        return true;
    Agent *copy = agent_new(unit, agent_span(consumer));
    bool done = copy && narrow(unit, &copy->letters[AT_OUT], context) &&
                operator_take(unit, copy, function);
    weight_release(&unit->monoid, (uintptr_t)copy);
    return done;
}

static bool move(Unit *unit, Weight weight, SideRef target) {
    return agent_send(unit, target, weight_pooled(weight_share(weight)));
}

bool agent_meet_edge(Unit *unit, SideRef place, Weight *slot, Edge edge) {
    Letter room;
    Span word = weight_span(edge.weight, &room);
    EdgeRole role = role_of(word, &word.length);
    if (*slot == WEIGHT_ONE || role == EDGE_OF_ARGUMENT)
        return true;
    const Agent *agent = weight_pooled(*slot);
    AgentKind kind = agent_kind(agent);
    unit->counters.interactions++;
    if (unit->setup.records)
        name_begin(unit, place, agent, &edge);
    if (awaits_demand(kind))
        return is_silent(agent) ||
               agent_send(unit, edge.source,
                          agent_new(unit, LETTERS(agent_letter(AGENT_WANT, 0, 0),
                                                  port_letter(opposite(place)))));
    if (kind == AGENT_FAULT ||
        (kind == AGENT_GO && agent->letters[0].lift && edge.weight == WEIGHT_ONE))
        return move(unit, *slot, edge.source);
    if (kind > AGENT_RESUME)
        return true;
    if (role == EDGE_OF_RESULT && is_consumer(kind))
        return meet_function(unit, slot, word);
    if (role == EDGE_OF_RESULT) {
        Fault fault;
        fault_applied(&fault, (ValueKind)kind);
        return agent_send_fault(unit, edge.source, agent->letters[AT_SITE], &fault);
    }
    if (word.length && kind >= AGENT_CONS)
        return fall_asleep(unit, agent, edge.source, word);
    return move(unit, *slot, edge.source) && (!is_consumer(kind) || agent_spend(unit, slot));
}

static bool meet_agent(Unit *unit, Weight *arriving, Weight *stored) {
    bool arriving_needs = is_demand(agent_kind(weight_pooled(*arriving)));
    Weight *needy = arriving_needs ? arriving : stored;
    Weight *other = arriving_needs ? stored : arriving;
    AgentKind need = agent_kind(weight_pooled(*needy));
    AgentKind kind = agent_kind(weight_pooled(*other));
    unit->counters.interactions++;
    if (is_demand(need) && awaits_demand(kind))
        return demand(unit, other);
    return !is_consumer(need) || kind > AGENT_FAULT ||
           consume(unit, needy, agent_span(weight_pooled(*other)));
}

/* Agents come first, so that a suspension that is needed already tells no edge about itself. */
static bool meet_context(Unit *unit, SideRef place, Weight *slot) {
    Dump *dump = &unit->dump;
    bool has_edges = false;
    for (int edges = 0; edges <= has_edges; edges++) {
        for (EdgeRef next = dump->sides.at[opposite(place)].edges; next && *slot != WEIGHT_ONE;) {
            Edge *other = &dump->edges.at[next];
            next = other->next;
            has_edges |= other->source != 0;
            unit_add_work(unit, 1);
            if (edges ? !other->source : kind_in_dump(other) == AGENT_KINDS)
                continue;
            if (unit->trace)
                trace_action(unit, "  with",
                             (Action){other->weight, other->source, opposite(place)});
            if (!(edges ? agent_meet_edge(unit, place, slot, *other)
                        : meet_agent(unit, slot, &other->weight)))
                return false;
        }
    }
    return true;
}

/* Sides inside a function are observed when its normal form is asked for. All that is there is then
 * needed, and an operator there would wait for ever. */
bool agent_observe(Unit *unit, SideRef place, Weight *slot) {
    if (*slot == WEIGHT_ONE)
        return true;
    const Agent *agent = weight_pooled(*slot);
    AgentKind kind = agent_kind(agent);
    if (awaits_demand(kind))
        return demand(unit, slot);
    if (kind == AGENT_OPERATOR) {
        Fault fault;
        fault_say(&fault, "this needs the value of a variable that has none");
        return agent_send_fault(unit, agent_port(agent, AT_OUT), agent->letters[AT_SITE], &fault) &&
               agent_spend(unit, slot);
    }
    if (is_demand(kind))
        return true;
    Agent *result =
        kind == AGENT_CONS
            ? agent_new(unit, LETTERS(agent_letter(AGENT_TOKEN, 0, 0), agent->letters[0]))
            : weight_pooled(weight_share(*slot));
    bool emitted = result && observe_result(unit, (Action){(uintptr_t)result, place, place});
    weight_release(&unit->monoid, (uintptr_t)result);
    return emitted;
}

/* How often a thunk is asked for depends on the schedule, so demand is no part of the graph. */
static bool record(Unit *unit, Action action) {
    AgentKind kind = agent_kind(weight_pooled(action.weight));
    return kind == AGENT_WANT || kind == AGENT_GO ||
           unit_record_action(unit, LAMSTAR_DUMPED, action, side_by_name);
}

bool agent_execute(Unit *unit, Action *action) {
    Dump *dump = &unit->dump;
    SideRef target = action->target;
    Weight *slot = &action->weight;
    if (unit->trace)
        trace_action(unit, "HC", *action);
    if (unit->setup.records && !record(unit, *action))
        return false;
    if (target == NOWHERE) {
        if (unit->setup.records)
            name_begin(unit, 0, weight_pooled(*slot), NULL);
        return rules_instantiate(unit, weight_pooled(*slot)) && agent_spend(unit, slot);
    }
    if (dump_is_observed(dump, target) && !agent_observe(unit, target, slot))
        return false;
    if (*slot != WEIGHT_ONE && agent_kind(weight_pooled(*slot)) == AGENT_WANT)
        weight_pooled(*slot)->letters[0].lift = has_waiting_agent(dump, target);
    return meet_context(unit, target, slot);
}
