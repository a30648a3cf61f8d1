/* The elementary computational step (Lai et al., §2.2), which both strategies share.
 *
 * `mode` is a constant wherever these functions are used, so each loop is compiled for its own
 * strategy, once plain and once for a trace or a set. */
#ifndef MACHINE_STREAM_STEP_H
#define MACHINE_STREAM_STEP_H

#include "machine/stream/machine.h"

typedef struct {
    bool full;
    bool careful;
} Mode;

HOT_INLINE bool is_traced(const Machine *machine, Mode mode) {
    return mode.careful && machine->trace;
}

/* Adds an action to C. Full combustion keeps C as one view for each node, in the node itself. */
HOT_INLINE bool schedule(Machine *machine, Mode mode, Action action) {
    bool is_new = true;
    if (mode.careful && machine->as_set && !input_is_new(machine, action, &is_new))
        return false;
    if (!is_new) {
        weight_release(&machine->monoid, action.weight);
        return true;
    }
    dump_feed(&machine->dump, action.source);
    if (mode.full) {
        machine->waiting++;
        return dump_add_edge(&machine->dump, action.target, action.source, action.weight);
    }
    dump_feed(&machine->dump, action.target);
    return control_push(&machine->control, action);
}

HOT_INLINE bool residual(Machine *machine, Mode mode, SideRef target, SideRef source,
                         Weight weight) {
    Action action = {weight, source, target};
    if (is_traced(machine, mode))
        trace_action(machine, "  gives", action);
    return schedule(machine, mode, action);
}

/* Equation 4, and the optimisation of one (Figure 10). The edge `a` is always the one on the +
 * side, whichever came first. That breaks both ties, when a' = b' = 1 and in the polarities of
 * the new node, so that the final graph is the same under every schedule. */
HOT_INLINE bool compose(Machine *machine, Mode mode, Edge a, Edge b) {
    Residuals rest;
    machine->counters.compositions++;
    Product product = weight_stable_form(&machine->monoid, a.weight, b.weight, &rest);
    if (product != LAMSTAR_STABLE) {
        machine->counters.zeros++;
        if (is_traced(machine, mode) && product == LAMSTAR_ZERO)
            trace_action(machine, "  gives", (Action){0});
        return product == LAMSTAR_ZERO;
    }
    if ((rest.a == WEIGHT_ONE || rest.b == WEIGHT_ONE) && machine->optimise_one) {
        machine->counters.ones++;
        return rest.b == WEIGHT_ONE ? residual(machine, mode, b.source, a.source, rest.a)
                                    : residual(machine, mode, a.source, b.source, rest.b);
    }
    SideRef node = dump_new_node(&machine->dump);
    return node && (!is_traced(machine, mode) || trace_name_node(machine, node, NULL)) &&
           residual(machine, mode, b.source, node, rest.a) &&
           residual(machine, mode, a.source, opposite(node), rest.b);
}

/* The first half of HC: the action meets its context, the edges on the opposite side. */
HOT_INLINE bool execute(Machine *machine, Mode mode, Action action, EdgeRef context) {
    if (is_traced(machine, mode))
        trace_action(machine, "HC", action);
    if (dump_is_observed(&machine->dump, action.target) && !observe_action(machine, action))
        return false;
    bool plus = polarity_of(action.target) == LAMSTAR_PLUS;
    Edge edge = {.weight = action.weight, .source = action.source};
    while (context) {
        Edge other = machine->dump.edges.at[context];
        context = other.next;
        if (is_traced(machine, mode))
            trace_action(machine, "  with",
                         (Action){other.weight, other.source, opposite(action.target)});
        if (!compose(machine, mode, plus ? edge : other, plus ? other : edge))
            return false;
    }
    return true;
}

/* A node that was part of the result is complete there too, which frees its name.
 * A set remembers its actions by their nodes, so it must not use a node again. */
HOT_INLINE bool reclaim(Machine *machine, SideRef node) {
    Dump *dump = &machine->dump;
    bool named = dump_is_observed(dump, node) || dump_is_observed(dump, opposite(node));
    if (!machine->as_set)
        dump_free_node(dump, node);
    return !machine->output || !named || put_complete(machine->output, node / 2);
}

#endif
