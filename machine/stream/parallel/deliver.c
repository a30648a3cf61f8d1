/* Reading messages, and what each makes a unit do. post.h has the rules. */
#include "machine/stream/step.h"

#include <string.h>

/* `bad` is set by any read that is out of bounds, and is looked at before a message is acted on. */
typedef struct {
    Unit *unit;
    uint32_t from;
    const char *at, *end;
    bool bad;
    bool failed; /* with an error in the context */
} Delivery;

HOT_INLINE void take(Delivery *self, void *value, size_t size) {
    self->bad |= (size_t)(self->end - self->at) < size;
    if (LIKELY(!self->bad)) {
        memcpy(value, self->at, size);
        self->at += size;
    }
}

HOT_INLINE uint32_t take_word(Delivery *self) {
    uint32_t word = 0;
    take(self, &word, sizeof word);
    return word;
}

HOT_INLINE uint64_t take_number(Delivery *self) {
    uint64_t number = 0;
    take(self, &number, sizeof number);
    return number;
}

HOT_INLINE SideRef take_side(Delivery *self) {
    const Unit *unit = self->unit;
    SideRef side = take_word(self) | REMOTE;
    uint32_t owner = post_owner(unit->post, side);
    if (owner == unit->number)
        side ^= unit->post->prefix;
    self->bad |= owner >= unit->setup.units ||
                 (!is_remote(side) && (side < 2 || side >= unit->dump.sides.count));
    return side;
}

HOT_INLINE SideRef take_own_side(Delivery *self) {
    SideRef side = take_side(self);
    self->bad |= is_remote(side);
    return side;
}

HOT_INLINE SideRef take_named_side(Delivery *self) {
    SideRef side = take_side(self);
    if (UNLIKELY(self->unit->setup.named))
        self->failed |= !name_set(self->unit, side, take_number(self));
    return side;
}

static Weight take_letters(Delivery *self, size_t length) {
    Word *letters = &self->unit->monoid.scratch[1];
    Weight weight = WEIGHT_ONE;
    letters->letters.count = 0;
    self->bad |= !length || (size_t)(self->end - self->at) / sizeof(Letter) < length;
    self->failed |= !self->bad && !ARRAY_RESERVE(letters->context, letters->letters, length);
    if (!self->bad && !self->failed) {
        take(self, letters->letters.at, length * sizeof(Letter));
        self->failed |=
            !unit_import_weight(self->unit, (Span){letters->letters.at, length}, &weight);
    }
    return weight;
}

HOT_INLINE Weight take_weight(Delivery *self) {
    Weight weight = take_number(self);
    return weight_is_pooled(weight) ? take_letters(self, weight >> 32) : weight;
}

HOT_INLINE Action take_action(Delivery *self) {
    Action action;
    action.target = take_named_side(self);
    action.source = take_named_side(self);
    action.weight = take_weight(self);
    return action;
}

HOT_INLINE bool is_sound(const Delivery *self) {
    return !self->failed &&
           (!self->bad || FAIL(self->unit->context, LAMSTAR_FAILED,
                               "unit %u sent a message that makes no sense", self->from + 1));
}

/* An action that came by way of this unit, or ends here. */
static bool pass_on(Unit *unit, Action action) {
    Mode mode = mode_of(unit);
    return (is_remote(action.target) ? post_action(unit, action, true)
                                     : schedule(unit, mode, action)) &&
           (!mode.needed || needed_note_way(unit, action.source, action.target));
}

static bool on_action(Delivery *self, bool relayed) {
    Unit *unit = self->unit;
    Action action = take_action(self);
    self->bad |= is_remote(action.target);
    return is_sound(self) && schedule(unit, mode_of(unit), action) &&
           (!relayed || post_count_announced(unit, action.target, -1));
}

static bool on_unfed(Delivery *self) {
    Action action = take_action(self);
    self->bad |= is_remote(action.source);
    if (!is_sound(self))
        return false;
    dump_feed(&self->unit->dump, action.source);
    return pass_on(self->unit, action);
}

static bool on_pair(Delivery *self) {
    Unit *unit = self->unit;
    uint64_t name = unit->setup.named ? take_number(self) : 0;
    Action actions[2];
    for (size_t i = 0; i < 2; i++) {
        actions[i].target = take_named_side(self);
        actions[i].weight = take_weight(self);
    }
    actions[0].source = is_sound(self) ? new_node(unit, mode_of(unit), name) : 0;
    actions[1].source = opposite(actions[0].source);
    return actions[0].source && pass_on(unit, actions[0]) && pass_on(unit, actions[1]);
}

static bool take_port(Delivery *self, Letter *port) {
    Unit *unit = self->unit;
    SideRef side = take_named_side(self);
    port->level = side;
    if (!is_sound(self))
        return false;
    if (!is_remote(side))
        dump_feed(&unit->dump, side);
    return !is_remote(side) || post_owner(unit->post, side) == self->from ||
           post_borrow(unit, side, self->from);
}

static bool on_agent(Delivery *self) {
    Letter room;
    Weight weight = take_weight(self);
    self->bad |= !self->unit->setup.agents || !is_agent(weight_span(weight, &room));
    if (!is_sound(self))
        return false;
    Agent *agent = weight_pooled(weight);
    SideRef target = agent_kind(agent) == AGENT_CALL ? NOWHERE : take_named_side(self);
    self->bad |= is_remote(target);
    for (size_t i = 1; i < agent->length; i++)
        if (is_port(agent->letters[i]) && !take_port(self, &agent->letters[i]))
            return false;
    return is_sound(self) && agent_schedule(self->unit, target, agent);
}

/* Several units may send the rules, each in the same order. */
static bool on_rule(Delivery *self) {
    Unit *unit = self->unit;
    uint64_t index = take_number(self);
    RuleAction action = {.rule = take_word(self)};
    action.target = take_word(self);
    action.source = take_word(self);
    action.weight = take_weight(self);
    self->bad |= index > unit->rules.actions.count;
    unit->post->has_rules[self->from] = true;
    if (!is_sound(self))
        return false;
    if (index == unit->rules.actions.count)
        return rules_add(unit, action);
    weight_release(&unit->monoid, action.weight);
    return true;
}

/* The sender has marked a source of its own. */
static bool on_result(Delivery *self) {
    Unit *unit = self->unit;
    Action action = take_action(self);
    self->bad |= !unit->output;
    if (!is_sound(self) || !emit_action(unit, action))
        return false;
    Letter room;
    bool is_edge = !is_agent(weight_span(action.weight, &room));
    weight_release(&unit->monoid, action.weight);
    if (!is_edge)
        return true;
    if (!is_remote(action.source))
        return observe_later(unit, opposite(action.source));
    return post_owner(unit->post, action.source) == self->from ||
           post_side(unit, MESSAGE_OBSERVE | RELAYED, opposite(action.source));
}

static bool on_complete(Delivery *self) {
    Unit *unit = self->unit;
    SideRef node = take_side(self);
    self->bad |= !unit->output || !is_remote(node);
    return is_sound(self) && put_complete(unit->output, side_by_place(unit, node).node) &&
           post_side(unit, MESSAGE_FREE, node);
}

static bool on_record(Delivery *self) {
    Unit *unit = self->unit;
    lamstar_kind kind = take_word(self) ? LAMSTAR_DUMPED : LAMSTAR_ACTION;
    lamstar_side target = side_of_key(take_number(self));
    lamstar_side source = side_of_key(take_number(self));
    Weight weight = take_weight(self);
    bool recorded = is_sound(self) && unit_record(unit, kind, target, source, weight);
    weight_release(&unit->monoid, weight);
    return recorded;
}

static bool on_want(Delivery *self) {
    uint32_t count = take_word(self);
    if (!is_sound(self))
        return false;
    for (; count; count--) {
        SideRef node = dump_new_node(&self->unit->dump);
        if (!node || !post_to(self->unit, self->from, MESSAGE_GRANT, node))
            return false;
    }
    return true;
}

static bool on_grant(Delivery *self) {
    SideRef node = take_side(self);
    return is_sound(self) && place_add_granted(self->unit, node);
}

/* Units turn from one strategy to another at different times. */
static bool on_way(Delivery *self, unsigned kind) {
    Unit *unit = self->unit;
    SideRef side = take_own_side(self);
    SideRef other = take_side(self);
    uint32_t home = kind == MESSAGE_DEMAND ? take_word(self) : 0;
    self->bad |= home >= unit->setup.units;
    if (!is_sound(self))
        return false;
    if (!is_under_needed(unit))
        return true;
    if (kind == MESSAGE_ERASE)
        return half_erase(unit, side, other);
    if (kind == MESSAGE_DEMAND)
        return needed_demand(unit, side, other == side ? 0 : other, home);
    return (kind == MESSAGE_WAY ? needed_note_way : needed_forget_way)(unit, side, other);
}

static bool on_own_side(Delivery *self, unsigned kind) {
    Unit *unit = self->unit;
    SideRef side = take_own_side(self);
    if (!is_sound(self))
        return false;
    switch (kind) {
    case MESSAGE_UNFEED:
        dump_prefetch_side(&unit->dump, side);
        return ARRAY_PUSH(unit->context, unit->post->unfed, side);
    case MESSAGE_FEED:
        dump_feed(&unit->dump, side);
        return true;
    case MESSAGE_LEND:
        return post_count_lent(unit, side, self->from, 1);
    case MESSAGE_BORROW:
        dump_feed(&unit->dump, side);
        return post_count_lent(unit, side, take_word(self), -1) && is_sound(self);
    case MESSAGE_ANNOUNCE:
        return post_count_announced(unit, side, 1);
    case MESSAGE_OBSERVE:
        return observe_later(unit, side);
    case MESSAGE_OBSERVE | RELAYED:
        return observe_later(unit, side) && post_count_announced(unit, opposite(side), -1);
    case MESSAGE_FREE:
        free_node(unit, node_of(side));
        return true;
    default:
        self->bad = true;
        return is_sound(self);
    }
}

static bool on_message(Delivery *self, unsigned kind) {
    switch (kind) {
    case MESSAGE_ACTION:
    case MESSAGE_ACTION | RELAYED:
        return on_action(self, kind & RELAYED);
    case MESSAGE_UNFED:
        return on_unfed(self);
    case MESSAGE_PAIR:
        return on_pair(self);
    case MESSAGE_AGENT:
        return on_agent(self);
    case MESSAGE_RULE:
        return on_rule(self);
    case MESSAGE_RESULT:
        return on_result(self);
    case MESSAGE_COMPLETE:
        return on_complete(self);
    case MESSAGE_RECORD:
        return on_record(self);
    case MESSAGE_WANT:
        return on_want(self);
    case MESSAGE_GRANT:
        return on_grant(self);
    case MESSAGE_WAY:
    case MESSAGE_NO_WAY:
    case MESSAGE_DEMAND:
    case MESSAGE_ERASE:
        return on_way(self, kind);
    default:
        return on_own_side(self, kind);
    }
}

/* It is always safe to lose a feed later, so those of a batch go together, in one cascade. */
bool post_deliver(Unit *unit, uint32_t from, const char *bytes, size_t size) {
    Delivery self = {.unit = unit, .from = from, .at = bytes, .end = bytes + size};
    Post *post = unit->post;
    post->batches_received++;
    post->work_at_last_batch = unit_work(unit);
    post->unfed.count = 0;
    while (self.at < self.end)
        if (!on_message(&self, take_word(&self)))
            return false;
    return unit_unfeed_all(unit, post->unfed.at, post->unfed.count);
}
