/* Which registers a rule's code still needs at each instruction. */
#ifndef MACHINE_NET_LIVENESS_H
#define MACHINE_NET_LIVENESS_H

#include "machine/net/code.h"

/* A bit for each register. Constants have none. */
typedef uint64_t Registers;
enum { MOST_REGISTERS = 64 };

static inline Registers register_bit(Register place) {
    return place < 0 ? 0 : (Registers)1 << place;
}

/* The operation itself, or the first of two that are fused. */
Opcode plain_opcode(const Instruction *instruction);

/* What an instruction that makes an agent with a cell of two or four words puts in that word. It
 * fails if the word is a hole, is not needed, or has that value already. */
bool stored_register(const NetCode *code, const Instruction *instruction, Register word,
                     Register *place);

/* Sets `live[n]` to those that the rule needs from its instruction n on, for each n up to and with
 * its size. The rule has no more than MOST_REGISTERS. */
void find_live_registers(const NetCode *code, const CompiledRule *rule, Registers *live);

#endif
