/* Writing messages. deliver.c reads them. */
#include "machine/stream/data/agents.h"
#include "machine/stream/parallel/place.h"

#include <string.h>

/* The most that a message takes, but for letters: a kind, two named sides and two weights. */
enum { MESSAGE_WORDS = 16, LETTER_WORDS = sizeof(Letter) / sizeof(uint32_t) };

bool post_open(Unit *unit) {
    Context *context = unit->context;
    uint32_t units = unit->setup.units;
    Post *post = unit->post = memory_new(context, sizeof *post);
    if (!post || !(post->batches = memory_new(context, units * sizeof(Batch))) ||
        !(post->is_pending = memory_new(context, units)) ||
        !(post->has_rules = memory_new(context, units)))
        return false;
    post->has_rules[0] = true;
    post->shift = (unsigned)__builtin_clz(units - 1) - 1;
    post->prefix = REMOTE | unit->number << post->shift;
    unit->dump.most_sides = (size_t)1 << post->shift;
    return placer_open(unit);
}

void post_close(Unit *unit) {
    Context *context = unit->context;
    Post *post = unit->post;
    for (size_t i = 0; post->batches && i < unit->setup.units; i++)
        memory_free(context, post->batches[i].at);
    placer_close(unit);
    map_destroy(context, &post->announced);
    MEMORY_FREE_ALL(context, post->batches, post->pending.at, post->is_pending, post->has_rules,
                    post->unfed.at, post);
}

static bool send_batch(Unit *unit, uint32_t to) {
    Post *post = unit->post;
    Batch *batch = &post->batches[to];
    if (batch->count <= BATCH_HEADER_WORDS)
        return true;
    post->batches_sent++;
    bool carried = post->carry(post->carrier, to, batch);
    batch->count = BATCH_HEADER_WORDS;
    return carried;
}

bool post_flush(Unit *unit) {
    Post *post = unit->post;
    post->unflushed_work = 0;
    while (post->pending.count) {
        uint32_t to = ARRAY_POP(post->pending);
        post->is_pending[to] = false;
        if (!send_batch(unit, to))
            return false;
    }
    return true;
}

static size_t words_for(Weight weight) {
    return weight_is_pooled(weight) ? weight_pooled(weight)->length * LETTER_WORDS : 0;
}

/* Starts a message, with room for all of it. NULL on failure. */
static Batch *begin(Unit *unit, uint32_t to, unsigned kind, size_t letter_words) {
    Post *post = unit->post;
    Batch *batch = &post->batches[to];
    if (batch->count >= FULL_BATCH_WORDS && post->carry && !send_batch(unit, to))
        return NULL;
    if (!ARRAY_RESERVE(unit->context, *batch, BATCH_HEADER_WORDS + MESSAGE_WORDS + letter_words) ||
        (!post->is_pending[to] && !ARRAY_PUSH(unit->context, post->pending, to)))
        return NULL;
    post->is_pending[to] = true;
    batch->count = batch->count ? batch->count : BATCH_HEADER_WORDS;
    batch->at[batch->count++] = kind;
    unit->counters.messages++;
    return batch;
}

static void add_number(Batch *batch, uint64_t number) {
    memcpy(batch->at + batch->count, &number, sizeof number);
    batch->count += 2;
}

static void add_side(const Unit *unit, Batch *batch, SideRef side) {
    batch->at[batch->count++] = post_global(unit->post, side);
}

static void add_named_side(const Unit *unit, Batch *batch, SideRef side) {
    add_side(unit, batch, side);
    if (unit->setup.named)
        add_number(batch, side_by_name(unit, side).node);
}

static void add_weight(Batch *batch, Weight weight) {
    if (!weight_is_pooled(weight)) {
        add_number(batch, weight);
        return;
    }
    add_number(batch, LETTERS_FOLLOW | (uint64_t)weight_pooled(weight)->length << 32);
    memcpy(batch->at + batch->count, weight_pooled(weight)->letters,
           words_for(weight) * sizeof(uint32_t));
    batch->count += words_for(weight);
}

static bool send_edge(Unit *unit, uint32_t to, unsigned kind, Action action) {
    Batch *batch = begin(unit, to, kind, words_for(action.weight));
    if (batch) {
        add_named_side(unit, batch, action.target);
        add_named_side(unit, batch, action.source);
        add_weight(batch, action.weight);
    }
    return batch;
}

bool post_to(Unit *unit, uint32_t to, MessageKind kind, SideRef side) {
    Batch *batch = begin(unit, to, kind, 0);
    if (batch)
        add_side(unit, batch, side);
    return batch;
}

bool post_want(Unit *unit, uint32_t owner, uint32_t count) {
    Batch *batch = begin(unit, owner, MESSAGE_WANT, 0);
    if (batch)
        batch->at[batch->count++] = count;
    return batch;
}

bool post_side(Unit *unit, MessageKind kind, SideRef side) {
    return post_to(unit, post_owner(unit->post, side), kind, side);
}

bool post_way(Unit *unit, MessageKind kind, SideRef side, SideRef other) {
    Batch *batch = begin(unit, post_owner(unit->post, side), kind, 0);
    if (batch) {
        add_side(unit, batch, side);
        add_side(unit, batch, other);
    }
    return batch;
}

bool post_demand(Unit *unit, SideRef target, SideRef source, uint32_t home) {
    Batch *batch = &unit->post->batches[post_owner(unit->post, target)];
    if (!post_way(unit, MESSAGE_DEMAND, target, source ? source : target))
        return false;
    batch->at[batch->count++] = home;
    return true;
}

/* The side has one extra feed while more has been announced than has arrived. */
static bool count_holds(Unit *unit, SideRef side, uint64_t key, int change) {
    Map *announced = &unit->post->announced;
    int64_t before = (int64_t)map_remove(announced, key);
    int64_t after = before + change;
    if (after && !map_set(unit->context, announced, key, (uint64_t)after))
        return false;
    if (before == 0 && after == 1)
        dump_feed(&unit->dump, side);
    return before != 1 || after != 0 || unit_unfeed(unit, side);
}

bool post_count_announced(Unit *unit, SideRef side, int change) {
    return count_holds(unit, side, side, change);
}

bool post_count_lent(Unit *unit, SideRef side, uint32_t lender, int change) {
    return count_holds(unit, side, (lender + UINT64_C(1)) << 32 | side, change);
}

bool post_borrow(Unit *unit, SideRef side, uint32_t lender) {
    Batch *batch = begin(unit, post_owner(unit->post, side), MESSAGE_BORROW, 0);
    if (batch) {
        add_side(unit, batch, side);
        batch->at[batch->count++] = lender;
    }
    return batch;
}

/* Rule 2, for a message about `side` that goes first to the unit `via`. */
static bool announce(Unit *unit, SideRef side, uint32_t via) {
    if (post_owner(unit->post, side) == via)
        return true;
    return is_remote(side) ? post_side(unit, MESSAGE_ANNOUNCE, side)
                           : post_count_announced(unit, side, 1);
}

bool post_action(Unit *unit, Action action, bool relayed) {
    bool sent = send_edge(unit, post_owner(unit->post, action.target),
                          MESSAGE_ACTION | (relayed ? RELAYED : 0), action);
    weight_release(&unit->monoid, action.weight);
    return sent;
}

bool post_unfed_action(Unit *unit, Action action) {
    uint32_t via = post_owner(unit->post, action.source);
    bool sent = announce(unit, action.target, via) && send_edge(unit, via, MESSAGE_UNFED, action);
    weight_release(&unit->monoid, action.weight);
    return sent;
}

bool post_pair(Unit *unit, uint32_t owner, uint64_t name, Action plus, Action minus) {
    Batch *batch =
        announce(unit, plus.target, owner) && announce(unit, minus.target, owner)
            ? begin(unit, owner, MESSAGE_PAIR, words_for(plus.weight) + words_for(minus.weight))
            : NULL;
    if (!batch)
        return false;
    if (unit->setup.named)
        add_number(batch, name);
    for (const Action *action = &plus; action; action = action == &plus ? &minus : NULL) {
        add_named_side(unit, batch, action->target);
        add_weight(batch, action->weight);
        weight_release(&unit->monoid, action->weight);
    }
    return true;
}

static bool send_rules(Unit *unit, uint32_t to) {
    unit->post->has_rules[to] = true;
    for (size_t i = 0; i < unit->rules.actions.count; i++) {
        RuleAction action = unit->rules.actions.at[i];
        Batch *batch = begin(unit, to, MESSAGE_RULE, words_for(action.weight));
        if (!batch)
            return false;
        add_number(batch, i);
        batch->at[batch->count++] = action.rule;
        batch->at[batch->count++] = action.target;
        batch->at[batch->count++] = action.source;
        add_weight(batch, action.weight);
    }
    return true;
}

static bool hand_over_ports(Unit *unit, uint32_t to, const Agent *agent) {
    for (size_t i = 1; i < agent->length; i++) {
        if (!is_port(agent->letters[i]))
            continue;
        if (!is_remote(agent_port(agent, i)))
            dump_feed(&unit->dump, agent_port(agent, i));
        else if (post_owner(unit->post, agent_port(agent, i)) != to &&
                 !post_side(unit, MESSAGE_LEND, agent_port(agent, i)))
            return false;
    }
    return true;
}

/* The letters go as they are, and then each port as a side. */
bool post_agent(Unit *unit, uint32_t to, SideRef target, Weight weight) {
    const Agent *agent = weight_pooled(weight);
    bool needs_rules = agent_kind(agent) == AGENT_CALL || agent_kind(agent) == AGENT_THUNK;
    if ((needs_rules && !unit->post->has_rules[to] && !send_rules(unit, to)) ||
        !hand_over_ports(unit, to, agent))
        return false;
    Batch *batch = begin(unit, to, MESSAGE_AGENT, 2 * words_for(weight));
    if (!batch)
        return false;
    add_weight(batch, weight);
    if (target != NOWHERE)
        add_named_side(unit, batch, target);
    for (size_t i = 1; i < agent->length; i++)
        if (is_port(agent->letters[i]))
            add_named_side(unit, batch, agent_port(agent, i));
    weight_release(&unit->monoid, weight);
    return true;
}

bool post_result(Unit *unit, Action action) {
    return (!is_remote(action.source) || announce(unit, action.source, 0)) &&
           send_edge(unit, 0, MESSAGE_RESULT, action);
}

bool post_complete(Unit *unit, SideRef node) {
    return post_to(unit, 0, MESSAGE_COMPLETE, node);
}

bool post_record(Unit *unit, lamstar_kind kind, lamstar_side target, lamstar_side source,
                 Weight weight) {
    Batch *batch = begin(unit, 0, MESSAGE_RECORD, words_for(weight));
    if (batch) {
        batch->at[batch->count++] = kind == LAMSTAR_DUMPED;
        add_number(batch, side_key(target));
        add_number(batch, side_key(source));
        add_weight(batch, weight);
    }
    return batch;
}
