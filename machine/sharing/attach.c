#include "machine/sharing/attach.h"

void mux_attach(SharingGraph *graph, Mux mux, Wire source, Wire shares[2]) {
    attach(graph, mux, source, shares);
}

void mux_share(SharingGraph *graph, Wire source, Wire shares[2]) {
    attach(graph, (Mux){0, {1, 1}, BOTH_BRANCHES}, source, shares);
}

Wire mux_put(SharingGraph *graph, uint64_t index, uint64_t lift, Wire source) {
    Wire shares[2];
    attach(graph, (Mux){index, {lift, 1}, 1}, source, shares);
    return shares[0];
}

Wire mux_put_croissants(SharingGraph *graph, uint64_t count, Wire source) {
    for (source = settle(graph, source); count; source = settle(graph, source)) {
        Node *node = node_at(source);
        if (is_node(source, NODE_CROISSANTS)) {
            count += node->code;
            source = node->ports[0];
            node_free(graph, node);
        } else if (is_door(source, 1)) {
            uint64_t lift = lift_of(node, source & 1);
            uint64_t ended = count < lift ? count : lift - 1;
            count -= ended;
            source = set_door(graph, source, lift == CLOSED ? lift : lift - ended);
        } else {
            break;
        }
        graph->tally.absorptions++;
    }
    if (!count || is_small(source))
        return source;
    check_depth(graph, count);
    Node *run = node_new(graph, NODE_CROISSANTS, 1, (uint32_t)count);
    run->ports[0] = source;
    return wire_to(run, TAG_NODE);
}

bool mux_absorb(SharingGraph *graph, Wire *source) {
    Node *node = node_at(ARRAY_LAST(graph->path));
    Mux mux = mux_of(node);
    if (!is_door(*source, mux.index) ||
        (mux.branches == BOTH_BRANCHES && lift_of(node_at(*source), *source & 1) == 1))
        return false;
    *source = absorb(graph, &mux, *source);
    if (mux.branches) {
        set_mux(node, mux);
        node->state |= MUX_BUSY;
    } else {
        node_free(graph, node);
        graph->path.count--;
    }
    return true;
}

void mux_sink(SharingGraph *graph, Node *node, Node *apply) {
    for (size_t i = 0; i < 2; i++) {
        Wire shares[2];
        if (node->kind == NODE_CROISSANTS) {
            apply->ports[i] = mux_put_croissants(graph, node->code, apply->ports[i]);
        } else {
            attach(graph, mux_of(node), apply->ports[i], shares);
            apply->ports[i] = shares[mux_of(node).branches >> 1];
        }
    }
    graph->tally.crossings++;
    node_free(graph, node);
}
