/* A term of the net paper's calculus is one word, a *port*:
 *
 *     an integer   | 63 bits                                | 1 |
 *     an agent     | the address of its cell | its AgentId  | 0 |
 *     a name       | the address of its cell | 0, in 15 bits | 0 |
 *
 * So a rule is found without reading memory, and a cell changes its agent for free. An agent's cell
 * is just its auxiliary ports, and an agent with none has no cell. A name's cell is the paper's
 * environment and its connection map in one: it is empty until the first of the name's two
 * occurrences is in an equation, and then it holds the other side of that for the second.
 *
 * The last port of a cell of two words can be a *hole*: a name that is its own cell. What is put in
 * that name is then the port itself, so a list that is made from its front needs no names. If the
 * agent is wanted while the hole is still empty, it moves, and leaves its cell to the name. */
#ifndef MACHINE_NET_PORT_H
#define MACHINE_NET_PORT_H

#include "core/net_program.h"

typedef uint64_t Port;

enum { TAG_BITS = 16, TAG_MASK = (1 << TAG_BITS) - 1 };
/* A cell of class c has 2^c words. Class 0 is no cell, and names have class 1. */
enum { NAME_CLASS = 1, CLASSES = 33 };

static inline unsigned class_of_arity(size_t arity) {
    return arity <= 2 ? arity > 0 : 64U - (unsigned)__builtin_clzll(arity - 1);
}

static inline bool is_integer(Port port) {
    return port & 1;
}

static inline bool is_name(Port port) {
    return !(port & TAG_MASK);
}

static inline Port integer_port(int64_t number) {
    return (Port)number << 1 | 1;
}

static inline int64_t integer_of(Port port) {
    return (int64_t)port >> 1;
}

static inline uint16_t tag_of_id(AgentId id) {
    return (uint16_t)(id << 1);
}

/* A name has the id of the wildcard. */
static inline AgentId id_of(Port port) {
    return is_integer(port) ? ID_INTEGER : (AgentId)(port & TAG_MASK) >> 1;
}

static inline Port *cell_of(Port port) {
    return (Port *)(uintptr_t)(port >> TAG_BITS); // NOLINT(performance-no-int-to-ptr)
}

static inline Port port_of(const Port *cell, uint16_t tag) {
    return (Port)(uintptr_t)cell << TAG_BITS | tag;
}

/* What a name holds, or 0. Another thread may be filling it. */
static inline Port value_of(Port name) {
    return __atomic_load_n(cell_of(name), __ATOMIC_ACQUIRE);
}

/* Substitution and collection, for looking at a net: the agent or the empty name that a port leads
 * to. It changes nothing. */
static inline Port follow(Port port) {
    while (is_name(port) && value_of(port))
        port = value_of(port);
    return port;
}

/* The port at that place, which may be a hole. */
static inline Port port_at(Port agent, size_t place) {
    Port hole = port_of(cell_of(agent) + place, 0);
    return value_of(hole) ? value_of(hole) : hole;
}

typedef struct {
    Port left, right;
} Pair;

#endif
