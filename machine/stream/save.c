/* A machine's state as items, which rebuild it when they are the input of a new one:
 *
 *     the result so far     terminals, EMITTED edges and completions, as they were put out
 *     the dump              DUMPED edges
 *     the control stream    actions
 *     completions           of the nodes that the input had completed
 *
 * It says nothing of how a machine stores these, so any later machine can resume it. Nodes that the
 * input may still mention keep the input's names, and the others get names that no input uses. */
#include "machine/stream/machine.h"

typedef struct {
    Machine *machine;
    Sink *sink;
    Map input_names; /* from the index of an open node to 1 + its name */
    Map reborn;      /* from that index to 1 + the place of its last completion in the result */
    bool *is_free;   /* by node index */
} Saving;

/* In the result, an index may have stood for other nodes before the one that has it now. */
static lamstar_side name_at(const Saving *self, lamstar_side side, size_t place) {
    uint64_t name =
        place >= map_get(&self->reborn, side.node) ? map_get(&self->input_names, side.node) : 0;
    return (lamstar_side){name ? name - 1 : FIRST_SAVED_NAME + side.node, side.polarity};
}

static bool learn_names(Saving *self, const Tape *results) {
    Context *context = self->machine->context;
    const Map *open = &self->machine->open_nodes;
    for (size_t i = 0; i < open->capacity; i++)
        if (open->slots[i].value &&
            !map_set(context, &self->input_names, open->slots[i].value / 2, open->slots[i].key + 1))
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

static bool save_edge(const Saving *self, lamstar_kind kind, Action action) {
    Letter room;
    if (!action.target)
        return put_null(self->sink);
    return put_edge(self->sink, kind, name_at(self, side_of_key(action.target), SIZE_MAX),
                    name_at(self, side_of_key(action.source), SIZE_MAX),
                    weight_span(action.weight, &room));
}

/* Between two nodes, full combustion has an empty dump, and its lists are the control stream. */
static bool save_graph(const Saving *self) {
    const Machine *machine = self->machine;
    const Dump *dump = &machine->dump;
    for (SideRef side = 2; side < dump->sides.count; side++) {
        for (EdgeRef next = self->is_free[side / 2] ? 0 : dump->sides.at[side].edges; next;) {
            Edge edge = dump->edges.at[next];
            next = edge.next;
            if (!save_edge(self, machine->full ? LAMSTAR_ACTION : LAMSTAR_DUMPED,
                           (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    for (size_t i = machine->control.head; !machine->full && i != machine->control.tail; i++)
        if (!save_edge(self, LAMSTAR_ACTION, *control_at(&machine->control, i)))
            return false;
    for (uint64_t i = 0; i < machine->nulls; i++)
        if (!put_null(self->sink))
            return false;
    for (size_t node = 1; node < dump->sides.count / 2; node++)
        if (!self->is_free[node] && !map_get(&self->input_names, node) &&
            !put_complete(self->sink, FIRST_SAVED_NAME + node))
            return false;
    return true;
}

bool machine_save(Machine *machine, const Tape *results, Sink *sink) {
    Context *context = machine->context;
    if (machine->full && !full_finish_node(machine))
        return false;
    const Dump *dump = &machine->dump;
    Saving self = {
        .machine = machine, .sink = sink, .is_free = memory_new(context, dump->sides.count / 2)};
    for (SideRef node = dump->free_nodes; self.is_free && node; node = dump->sides.at[node].edges)
        self.is_free[node / 2] = true;
    bool saved = self.is_free && learn_names(&self, results) && save_results(&self, results) &&
                 save_graph(&self);
    memory_free(context, self.is_free);
    map_destroy(context, &self.input_names);
    map_destroy(context, &self.reborn);
    return saved;
}
