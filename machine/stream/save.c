/* A machine's state as items, which rebuild it when they are the input of a new one:
 *
 *     the result so far     terminals, EMITTED edges and completions, as they were put out
 *     the rules             actions
 *     the dump              DUMPED edges
 *     the control stream    actions
 *     completions           of the nodes that the input had completed
 *
 * It says nothing of how a machine stores these, or on how many units, so any machine can resume
 * it. Nodes that the input may still mention keep the input's names, and the others get names that
 * no input uses. */
#include "machine/stream/data/agents.h"
#include "machine/stream/machine.h"

/* As a sink, it renames what the units list. */
typedef struct {
    Sink listed;
    Sink *sink;
    Map input_names; /* from the place of an open node to 1 + its name */
    Map reborn;      /* from that place to 1 + the index of its last completion in the result */
    Map to_complete;
    Word agent;
} Saving;

/* In the result, a place may have held other nodes before the one that has it now. */
static lamstar_side name_at(const Saving *self, lamstar_side side, size_t index) {
    uint64_t name =
        index >= map_get(&self->reborn, side.node) ? map_get(&self->input_names, side.node) : 0;
    return (lamstar_side){name ? name - 1 : FIRST_SAVED_NAME + side.node, side.polarity};
}

static bool learn_names(Saving *self, const Machine *machine, const Tape *results) {
    Context *context = machine->context;
    const Map *open = &machine->open_nodes;
    for (const MapSlot *slot = open->slots; slot && slot < open->slots + open->capacity; slot++)
        if (slot->value &&
            !map_set(context, &self->input_names,
                     side_by_place(&machine->first, (SideRef)slot->value).node, slot->key + 1))
            return false;
    for (size_t i = 0; i < results->records.count; i++) {
        Item item = tape_item(results, i, 0);
        if (item.kind == LAMSTAR_COMPLETE && map_get(&self->input_names, item.target.node) &&
            !map_set(context, &self->reborn, item.target.node, i + 1))
            return false;
    }
    return true;
}

static bool save_results(const Saving *self, const Tape *results) {
    for (size_t i = 0; i < results->records.count; i++) {
        Item item = tape_item(results, i, self->sink->job);
        item.target = name_at(self, item.target, i);
        if (item.kind == LAMSTAR_ACTION) {
            item.kind = LAMSTAR_EMITTED;
            item.source = name_at(self, item.source, i);
        }
        if (!self->sink->put(self->sink, &item))
            return false;
    }
    return true;
}

static bool rename_side(Saving *self, lamstar_side *side) {
    bool open = map_get(&self->input_names, side->node);
    *side = name_at(self, *side, SIZE_MAX);
    return open || map_set(self->sink->context, &self->to_complete, side->node, side->node);
}

static bool rename_ports(Saving *self, Span *weight) {
    self->agent.letters.count = 0;
    for (size_t i = 0; i < weight->length; i++) {
        Letter letter = weight->letters[i];
        lamstar_side side = side_of_key(letter.level);
        if ((is_port(letter) && !rename_side(self, &side)) ||
            !word_append(&self->agent, is_port(letter) ? port_letter(side_key(side)) : letter))
            return false;
    }
    *weight = word_span(&self->agent);
    return true;
}

static bool put_listed(Sink *sink, const Item *item) {
    Saving *self = (Saving *)sink;
    Item renamed = *item;
    renamed.job = self->sink->job;
    return (!has_edge(item->kind) ||
            (rename_side(self, &renamed.target) && rename_side(self, &renamed.source))) &&
           (!is_agent(item->weight) || rename_ports(self, &renamed.weight)) &&
           self->sink->put(self->sink, &renamed);
}

static bool save_graph(Saving *self, Machine *machine) {
    Sink *records = machine->first.records;
    machine->first.records = &self->listed;
    bool going = machine_command(machine, COMMAND_LIST);
    machine->first.records = records;
    for (size_t cursor = 0; going && self->to_complete.count;)
        going = put_complete(self->sink, map_drain(&self->to_complete, &cursor));
    return going;
}

bool machine_save(Machine *machine, const Tape *results, Sink *sink) {
    Context *context = machine->context;
    Saving self = {
        .listed = {.context = context, .put = put_listed}, .sink = sink, .agent.context = context};
    bool saved = machine_command(machine, COMMAND_FINISH_NODE) &&
                 learn_names(&self, machine, results) && save_results(&self, results) &&
                 rules_save(&machine->first, sink) && save_graph(&self, machine);
    word_destroy(&self.agent);
    map_destroy(context, &self.input_names);
    map_destroy(context, &self.reborn);
    map_destroy(context, &self.to_complete);
    return saved;
}
