/* The result (Lai et al., Remark 8). A side is observed if it is terminal, or if the other side of
 * its node has an edge to an observed side. Edges into observed sides go to the output, each after
 * the edge that made its target observed. They then die like any other.
 *
 * No edge dies too early for that: while a side might yet become observed, the edge that would
 * make it so still feeds the opposite side. */
#include "machine/stream/machine.h"

/* In full combustion a side's list is still pending, and will be seen when its node burns. */
static bool mark(Machine *machine, SideRef ref) {
    Side *side = &machine->dump.sides.at[ref];
    bool has_unseen_edges = !(side->state & OBSERVED) && side->edges && !machine->full;
    side->state |= OBSERVED;
    return !has_unseen_edges || ARRAY_PUSH(machine->context, machine->newly_observed, ref);
}

static bool emit(Machine *machine, Action action) {
    Letter room;
    machine->counters.results++;
    return (!machine->output ||
            put_action(machine->output, side_of_key(action.target), side_of_key(action.source),
                       weight_span(action.weight, &room))) &&
           mark(machine, opposite(action.source));
}

static bool emit_unseen_edges(Machine *machine) {
    while (machine->newly_observed.count) {
        SideRef side = ARRAY_POP(machine->newly_observed);
        for (EdgeRef next = machine->dump.sides.at[side].edges; next;) {
            Edge edge = machine->dump.edges.at[next];
            next = edge.next;
            if (!emit(machine, (Action){edge.weight, edge.source, side}))
                return false;
        }
    }
    return true;
}

bool observe_action(Machine *machine, Action action) {
    return emit(machine, action) && emit_unseen_edges(machine);
}

bool observe_terminal(Machine *machine, SideRef side, const char *label) {
    return (!machine->output || put_terminal(machine->output, side_of_key(side), label)) &&
           mark(machine, side) && emit_unseen_edges(machine);
}
