/* A net as a picture. An arrow points at a principal port. */
#ifndef MACHINE_NET_SKETCH_H
#define MACHINE_NET_SKETCH_H

#include "machine/net/net.h"
#include "machine/picture/picture.h"

bool net_sketch_term(const Net *net, Picture *picture, uint32_t parent, Port term);
bool net_sketch_pairs(const Net *net, Picture *picture);

#endif
