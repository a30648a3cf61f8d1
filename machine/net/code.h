/* Rules as code for a register machine.
 *
 * Registers 0 and 1 hold the active pair, and its ports follow. The program's constants lie below
 * register 0, so that every operand is a register. */
#ifndef MACHINE_NET_CODE_H
#define MACHINE_NET_CODE_H

#include "machine/net/port.h"

typedef int32_t Register;

enum { LEFT, RIGHT, LEFT_PORTS, RIGHT_PORTS = LEFT_PORTS + 4, FIRST_TEMPORARY = RIGHT_PORTS + 4 };
/* The first constant is an integer, for operands that are not needed. */
enum { ZERO_REGISTER = -1 };
/* What a tail remembers at first. */
enum { NO_PAIR = -1 };

/* The operands are a to e. An ENTER loads two cells of so many words, and then does as CHECK. */
// clang-format off
#define NET_OPERATIONS(X) \
    X(enter_0_0) X(enter_0_2) X(enter_0_4) \
    X(enter_2_0) X(enter_2_2) X(enter_2_4) \
    X(enter_4_0) X(enter_4_2) X(enter_4_4) \
    X(check)       /* that a, b and c are integers */ \
    X(load)        /* a = port c of b */ \
    X(store)       /* port c of a = b */ \
    /* a = b and c, the first five in the order of Operator; e is the operation's node */ \
    X(add) X(subtract) X(multiply) X(divide) X(modulo) X(join) X(random) \
    X(less) X(at_most) X(equal) X(unequal) \
    /* These go on if b and c compare so, and otherwise skip to a instructions ahead. */ \
    X(if_less) X(if_at_most) X(if_equal) X(if_unequal) \
    X(name)        /* a = a new name */ \
    X(new_hole)    /* a = a new agent with a hole at place c, which d names, and the port b */ \
    X(new_2)       /* or with the ports b and c */ \
    X(new_4)       /* or b to e */ \
    X(new_large)   /* or of class b, with no ports yet */ \
    X(reuse_hole) X(reuse_2) X(reuse_4) /* the same, in the cell that a has */ \
    X(release)     /* the cell of a, of class b */ \
    X(link)        /* the equation a = b */ \
    X(tail)        /* the same, and it goes on with that pair if there is one */ \
    X(done) \
    /* The machine's own rules. The agent that they are for is on the left. */ \
    X(add_at_once) X(erase) X(duplicate) X(open_amb) X(choose) X(resume) X(no_rule) \
    X(native)      /* stands at the start of a rule that native.c has translated */

/* Two operations that often come together, and are then done without a jump between. */
#define NET_FUSIONS(X)                                                                             \
    X(enter_2_0, if_equal) X(enter_2_0, if_less) X(enter_2_0, reuse_2) X(enter_2_0, add)           \
    X(enter_2_2, name) X(enter_2_2, if_less) X(enter_2_2, if_at_most) X(enter_4_2, name)           \
    X(enter_4_2, if_less) X(enter_4_2, if_equal) X(enter_4_2, subtract) X(name, reuse_2)           \
    X(name, new_2) X(reuse_2, link) X(new_2, link) X(reuse_4, link) X(reuse_2, tail)               \
    X(reuse_4, tail) X(new_2, tail) X(release, tail) X(link, reuse_2) X(link, reuse_4)             \
    X(link, release) X(subtract, link) X(subtract, tail) X(new_2, new_2) X(reuse_hole, link)       \
    X(new_hole, link) X(subtract, new_hole) X(subtract, reuse_2) X(subtract, new_2)

// clang-format on

#define AS_OPCODE(name) OP_##name,
#define AS_FUSED_OPCODE(first, second) OP_##first##_then_##second,
typedef enum { NET_OPERATIONS(AS_OPCODE) NET_FUSIONS(AS_FUSED_OPCODE) } Opcode;

typedef struct {
    uint16_t op;
    uint16_t tag; /* of the agent that it makes */
    Register a, b, c, d, e;
} Instruction;

/* Where the code for a pair starts, times two, and 1 more if the pair must be swapped first.
 * 0 is none. */
typedef uint32_t Entry;

/* The entries of one agent, for the agents from `first` on. */
typedef struct {
    Entry *entries;
    uint32_t first, count;
    Entry wildcard;
    uint32_t arity;
} Row;

typedef struct {
    uint32_t start, size, registers;
    AgentId sides[2];
} CompiledRule;

typedef struct {
    Context *context;
    const NetProgram *program;
    ARRAY(Instruction) instructions;
    ARRAY(CompiledRule) rules;
    ARRAY(Port) constants;
    Map constant_places;
    size_t registers;            /* the most that any rule needs */
    bool has_rules_for_integers; /* against Eraser or Dup */
    Row *rows;                   /* by agent */
} NetCode;

/* The caller destroys the code even if this fails. */
bool net_code_init(NetCode *code, Context *context, const NetProgram *program);
void net_code_destroy(NetCode *code);
bool net_code_constant(NetCode *code, Port value, Register *place);
bool net_code_set_rule(NetCode *code, AgentId left, AgentId right, size_t start);
/* For a pair that has no rule of its own: that of a built-in agent, of a wildcard, or else none. */
Entry net_code_general_rule(const NetCode *code, AgentId left, AgentId right);

/* Each of a net's names that the machine knows already, to its port. */
typedef Map Interface;

bool compile_rule(NetCode *code, TreeRef rule);
/* Its code starts at the end of what there was. */
bool compile_net(NetCode *code, TreeRef net, const Interface *interface);

#endif
