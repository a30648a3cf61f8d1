/* A cycle of empty transitions would keep its nodes open for ever, and they would then keep every
 * letter that has passed. So the states of such a cycle become one. */
#include "base/components.h"
#include "frontends/automaton/automaton.h"

static void rename_states(Automaton *automaton, const uint32_t *names) {
    size_t kept = 0;
    for (size_t i = 0; i < automaton->starts.count; i++)
        automaton->starts.at[i] = names[automaton->starts.at[i]];
    for (size_t i = 0; i < automaton->accepting.count; i++)
        automaton->accepting.at[i] = names[automaton->accepting.at[i]];
    for (size_t i = 0; i < automaton->transitions.count; i++) {
        Transition transition = automaton->transitions.at[i];
        transition.from = names[transition.from];
        transition.to = names[transition.to];
        if (!transition.empty || transition.from != transition.to)
            automaton->transitions.at[kept++] = transition;
    }
    automaton->transitions.count = kept;
}

bool automaton_merge_cycles(Automaton *automaton) {
    Digraph graph;
    if ((automaton->states | automaton->transitions.count) >= UINT32_MAX)
        return FAIL(automaton->context, LAMSTAR_LIMIT,
                    "an automaton has 2^32 states or transitions");
    bool going = digraph_init(&graph, automaton->context, (uint32_t)automaton->states);
    for (size_t i = 0; going && i < automaton->transitions.count; i++) {
        Transition transition = automaton->transitions.at[i];
        going = !transition.empty ||
                digraph_add(&graph, (uint32_t)transition.from, (uint32_t)transition.to);
    }
    going = going && digraph_condense(&graph);
    if (going)
        rename_states(automaton, graph.leaders);
    digraph_destroy(&graph);
    return going;
}
