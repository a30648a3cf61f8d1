/* A sharing graph as a picture. sketch.c draws the nodes, and sketch_code.c, in dashes, the regions
 * that have not been built. */
#ifndef MACHINE_SHARING_SKETCH_H
#define MACHINE_SHARING_SKETCH_H

#include "machine/picture/picture.h"
#include "machine/sharing/graph.h"

/* What a wire leads to, in the picture. */
typedef struct {
    uint32_t number;
    bool is_variable; /* of that node */
    bool is_fan;      /* that has not been built, and so can take more users */
} Target;

static inline unsigned branch_of(size_t port, size_t ports) {
    return ports == 2 ? (unsigned)port + 1 : 0;
}

void sketch_line(Picture *picture, uint32_t from, Target to, unsigned branch, Mark mark);
Target sketch_value(Picture *picture, Value value, Mark mark);
Target sketch_atom(const SharingGraph *graph, Picture *picture, Atom atom, Mark mark);

/* Draws a thunk, a closure or a select, with the given number and on those ports. */
bool sketch_code(const SharingGraph *graph, Picture *picture, const Node *node, uint32_t number,
                 const Target *ports);

/* Into the label. */
void sketch_operator_name(const SharingGraph *graph, Picture *picture, uint32_t detail);

#endif
