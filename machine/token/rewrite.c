/* The rewrites-first machine (Muroya and Ghica, Figures 3 and 4). The top of the history says
 * whether a rewrite applies. If none does, the token passes one node. */
#include "machine/token/graph.h"

#include <string.h>

/* The kind of the node that was passed `back` passes ago. */
static LinkKind passed(const Graph *graph, size_t back) {
    size_t count = graph->history.count;
    return back < count ? link_at(graph, graph->history.at[count - 1 - back])->kind : LINK_ROOT;
}

static End *recent(const Graph *graph, size_t back) {
    return &graph->history.at[graph->history.count - 1 - back];
}

/* Takes one entry out of the history, and returns it. */
static End forget(Graph *graph, size_t back) {
    End *entry = recent(graph, back);
    End forgotten = *entry;
    memmove(entry, entry + 1, back * sizeof *entry);
    graph->history.count--;
    return forgotten;
}

/* Rewrites 1 and 5: a cut against an axiom becomes one edge. `back` is 1 if the token has gone on
 * into a box. */
static Label cut_axiom(Graph *graph, size_t back) {
    End cut = forget(graph, back);
    End axiom = forget(graph, back);
    join(graph, end_above(graph, cut ^ 1), end_below(graph, axiom ^ 1));
    return weak_name(&graph->weak, back ? "rewrite (5) Ax, Cut, !" : "rewrite (1) Ax, Cut", "",
                     LABEL_O);
}

/* Rewrite 3: β. The tensor's node becomes the cut between the variable and the argument. */
static Label cut_par_tensor(Graph *graph) {
    Link par = *link_at(graph, forget(graph, 0));
    End cut = *recent(graph, 0);
    End tensor = forget(graph, 1) & ~1U;
    join(graph, par.above[RIGHT], cut ^ 1);
    join(graph, end_above(graph, tensor + RIGHT), cut);
    link_at(graph, tensor)->kind = LINK_CUT;
    join(graph, par.above[LEFT], tensor + RIGHT);
    return weak_name(&graph->weak, "rewrite (3) beta: ⊗, Cut, ⅋", "", LABEL_B);
}

/* Rewrite 4: a dereliction opens a box, and all its doors go. */
static Label open_box(Graph *graph) {
    End bang = forget(graph, 0);
    End cut = *recent(graph, 0);
    join(graph, end_above(graph, bang), cut ^ 1);
    join(graph, end_above(graph, forget(graph, 1)), cut);
    for (End door = bang - 2; link_at(graph, door)->kind == LINK_WHY_NOT; door -= 2)
        join(graph, end_above(graph, door), end_below(graph, door));
    return weak_name(&graph->weak, "rewrite (4) open a box: D, Cut, !", "", LABEL_O);
}

/* Returns the !-node of the copy, whose doors add to the contractions under the original's. */
static End copy_box(Graph *graph, End bang) {
    uint32_t size = link_at(graph, bang)->count;
    End first = bang - 2 * (size - 1);
    End shift = 2 * (End)graph->links.count - first;
    for (End at = first; at <= bang; at += 2) {
        Link link = *link_at(graph, at);
        for (size_t i = 0; i < 2; i++) {
            bool is_inside = link.below[i] - first < 2 * size;
            link.above[i] += shift;
            link.below[i] += is_inside ? shift : 0;
            if (!i && !is_inside && link.kind == LINK_WHY_NOT &&
                link_at(graph, link.below[i])->kind == LINK_CONTRACTION)
                link_at(graph, link.below[i])->count++;
        }
        graph->links.at[graph->links.count++] = link;
    }
    return bang + shift;
}

/* Rewrites 6 and 7: the edge that the token came by leaves the contraction. It gets a copy of the
 * box, or if it was the last, the box itself. */
static Label substitute(Graph *graph) {
    End bang = *recent(graph, 0);
    End cut = *recent(graph, 1);
    bool copies = --link_at(graph, forget(graph, 2))->count;
    if (copies) {
        size_t more = link_at(graph, bang)->count + (size_t)1;
        if (!weak_has_room(&graph->weak, graph->links.count + more) ||
            !ARRAY_RESERVE(graph->weak.context, graph->links, more))
            return BROKEN;
        bang = *recent(graph, 0) = copy_box(graph, bang);
        cut = *recent(graph, 1) = 2 * (End)graph->links.count;
        graph->links.at[graph->links.count++] = (Link){.kind = LINK_CUT};
        join(graph, bang, cut ^ 1);
        graph->token.edge = end_above(graph, bang);
    }
    join(graph, *recent(graph, 2), cut);
    return weak_name(&graph->weak,
                     copies ? "rewrite (6) copy a box: C, Cut, !"
                            : "rewrite (7) take a box: C, Cut, !",
                     "", LABEL_S);
}

static Label move(Graph *graph, End passed_node, End edge, bool is_rising) {
    graph->token.edge = edge;
    graph->token.is_rising = is_rising;
    return weak_name(&graph->weak, "pass ", link_name(link_at(graph, passed_node)->kind),
                     ARRAY_PUSH(graph->weak.context, graph->history, passed_node) ? LABEL_O
                                                                                  : BROKEN);
}

/* Call by value: from a function that is about to be opened, the token goes to its argument. The
 * history has the tensor's left edge until it comes back. */
static Label visit_argument(Graph *graph) {
    End tensor = *recent(graph, 3) & ~1U;
    link_at(graph, tensor)->count = true;
    return move(graph, tensor + LEFT, end_above(graph, tensor + LEFT), true);
}

/* An argument is done at a box, or at a free variable. With no argument under way, so is the run.
 */
static Label leave_argument(Graph *graph) {
    size_t back = 0;
    while (back < graph->history.count &&
           (passed(graph, back) != LINK_TENSOR || *recent(graph, back) & 1))
        back++;
    if (back == graph->history.count)
        return FINAL;
    graph->history.count -= back + 1;
    graph->token = (Token){.edge = end_above(graph, *recent(graph, 0)), .is_rising = true};
    return weak_name(&graph->weak, "return from the argument", "", LABEL_O);
}

static Label pass(Graph *graph) {
    End edge = graph->token.edge;
    End node = graph->token.is_rising ? edge : end_below(graph, edge);
    switch (link_at(graph, node)->kind) {
    case LINK_AXIOM:
        return move(graph, node ^ 1, node ^ 1, false);
    case LINK_CUT:
        return move(graph, node, end_above(graph, node ^ 1), true);
    case LINK_BANG:
        return move(graph, node, end_above(graph, node), true);
    case LINK_PAR:
        return move(graph, node, end_above(graph, node + RIGHT), true);
    case LINK_FREE:
        return leave_argument(graph);
    default:
        return move(graph, node, node & ~1U, false);
    }
}

static Label step_in_box(Graph *graph) {
    if (passed(graph, 1) != LINK_CUT)
        return leave_argument(graph);
    if (passed(graph, 2) == LINK_CONTRACTION)
        return substitute(graph);
    if (passed(graph, 2) == LINK_AXIOM)
        return cut_axiom(graph, 1);
    if (graph->weak.settings->engine.order == ORDER_VALUE &&
        !link_at(graph, *recent(graph, 3))->count)
        return visit_argument(graph);
    return open_box(graph);
}

Label rewrite_step(Weak *weak) {
    Graph *graph = (Graph *)weak;
    if (passed(graph, 0) == LINK_BANG)
        return step_in_box(graph);
    if (passed(graph, 0) == LINK_PAR)
        return cut_par_tensor(graph);
    if (passed(graph, 0) == LINK_CUT && passed(graph, 1) == LINK_AXIOM)
        return cut_axiom(graph, 0);
    return pass(graph);
}
