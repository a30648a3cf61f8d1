/* Putting an IN mux on a wire, with the safe rules (Asperti, Giovannetti and Naletto, §5). These
 * are inline, since every control rule ends in them. */
#ifndef MACHINE_SHARING_ATTACH_H
#define MACHINE_SHARING_ATTACH_H

#include "machine/sharing/graph.h"

HOT_INLINE bool has_branch(Mux mux, unsigned branch) {
    return mux.branches >> branch & 1;
}

HOT_INLINE void check_depth(SharingGraph *graph, uint64_t depth) {
    if (UNLIKELY(depth >= CLOSED))
        graph_require(graph, FAIL(graph->evaluator.context, LAMSTAR_LIMIT,
                                  "boxes are nested 2^31 deep; no option raises that"));
}

/* The change may be below 0, modulo 2^64. */
HOT_INLINE uint64_t shifted(SharingGraph *graph, uint64_t index, uint64_t change) {
    if (index & LABEL)
        return index;
    check_depth(graph, index + change);
    return index + change;
}

/* The lift of two muxes in one. */
HOT_INLINE uint64_t joined(SharingGraph *graph, uint64_t one, uint64_t other) {
    if (one == CLOSED || other == CLOSED)
        return CLOSED;
    check_depth(graph, one + other - 1);
    return one + other - 1;
}

HOT_INLINE void set_mux(Node *node, Mux mux) {
    node->state = mux.branches & BOTH_BRANCHES;
    node->code = (uint32_t)mux.index;
    node->ports[AT_LIFTS] = mux.lifts[0] | mux.lifts[1] << 32;
}

HOT_INLINE void set_lift(Node *node, unsigned branch, uint64_t lift) {
    set_mux(node, (Mux){node->code,
                        {branch ? lift_of(node, 0) : lift, branch ? lift : lift_of(node, 1)},
                        node->state});
}

/* Takes what is waiting at the end of a wire, so that nothing hides a value or a safe mux. */
HOT_INLINE Wire settle(SharingGraph *graph, Wire wire) {
    for (;;) {
        Node *node = node_at(wire);
        bool is_share = is_node(wire, NODE_SHARE) && !node->state;
        if (!(is_share                       ? node->code == 1 || is_small(node->ports[0])
              : tag_of(wire) == TAG_VARIABLE ? node->state == LAMBDA_BOUND
                                             : is_branch(wire) && node->state & MUX_SPLIT))
            return wire;
        wire = node->ports[node->size - 1];
        if (!is_share || !--node->code)
            node_free(graph, node);
    }
}

/* A safe mux with one branch of lift 1 does nothing. */
HOT_INLINE Wire set_door(SharingGraph *graph, Wire door, uint64_t lift) {
    Node *node = node_at(door);
    if (lift != 1 || node->state == BOTH_BRANCHES) {
        set_lift(node, door & 1, lift);
        return door;
    }
    Wire source = node->ports[AT_SOURCE];
    node_free(graph, node);
    return source;
}

/* Returns the mux's new source. If the mux had one branch, it is left with none, and that wire is
 * all of it. */
HOT_INLINE Wire absorb(SharingGraph *graph, Mux *mux, Wire door) {
    uint64_t lift = lift_of(node_at(door), door & 1);
    unsigned branches = mux->branches;
    graph->tally.absorptions++;
    if (branches == BOTH_BRANCHES) {
        *mux = (Mux){
            0, {joined(graph, mux->lifts[0], lift), joined(graph, mux->lifts[1], lift)}, branches};
        return set_door(graph, door, 1);
    }
    mux->branches = 0;
    return set_door(graph, door, joined(graph, mux->lifts[branches >> 1], lift));
}

HOT_INLINE Node *in_new(SharingGraph *graph, Mux mux, Wire source) {
    Node *node = node_new(graph, NODE_IN, 2, 0);
    set_mux(node, mux);
    node->ports[AT_SOURCE] = source;
    return node;
}

HOT_INLINE Wire door_new(SharingGraph *graph, uint64_t lift, Wire source) {
    return lift == 1 ? source : wire_to(in_new(graph, (Mux){0, {lift, 1}, 1}, source), TAG_BRANCH);
}

HOT_INLINE Wire add_user(SharingGraph *graph, Wire source) {
    if (is_node(source, NODE_SHARE) && node_at(source)->code < UINT32_MAX) {
        node_at(source)->code++;
        return source;
    }
    Node *share = node_new(graph, NODE_SHARE, 1, 2);
    share->ports[0] = source;
    return wire_to(share, TAG_NODE);
}

/* Puts an IN mux on a wire, and gives the wire of each branch that it has. */
HOT_INLINE void attach(SharingGraph *graph, Mux mux, Wire source, Wire shares[2]) {
    source = settle(graph, source);
    if (is_door(source, mux.index))
        source = absorb(graph, &mux, source);
    shares[0] = shares[1] = source;
    if (is_small(source) || !mux.branches)
        return;
    if (mux.index) {
        shares[0] = wire_to(in_new(graph, mux, source), TAG_BRANCH);
        shares[1] = shares[0] + 1;
    } else if (mux.branches == BOTH_BRANCHES) {
        source = add_user(graph, source);
        shares[0] = door_new(graph, mux.lifts[0], source);
        shares[1] = door_new(graph, mux.lifts[1], source);
    } else {
        shares[0] = shares[1] = door_new(graph, mux.lifts[mux.branches >> 1], source);
    }
}

/* The same, where a call costs less than the size of the code. */
void mux_attach(SharingGraph *graph, Mux mux, Wire source, Wire shares[2]);

#endif
