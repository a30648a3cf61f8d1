#include "machine/net/liveness.h"

Opcode plain_opcode(const Instruction *instruction) {
#define AS_FIRST(first, second) OP_##first,
    static const Opcode firsts[] = {NET_OPERATIONS(AS_OPCODE) NET_FUSIONS(AS_FIRST)};
    return firsts[instruction->op];
}

bool stored_register(const NetCode *code, const Instruction *instruction, Register word,
                     Register *place) {
    Opcode op = plain_opcode(instruction);
    const Register ports[] = {instruction->b, instruction->c, instruction->d, instruction->e};
    bool has_hole = op == OP_new_hole || op == OP_reuse_hole;
    Register first_port = instruction->a == LEFT ? LEFT_PORTS : RIGHT_PORTS;
    if ((has_hole && word == instruction->c) ||
        (word > 1 && (uint32_t)word >= code->rows[id_of(instruction->tag)].arity))
        return false;
    *place = ports[has_hole ? 0 : word];
    return op < OP_reuse_hole || *place != first_port + word;
}

static Registers before_agent(const NetCode *code, const Instruction *i, Registers live) {
    Opcode op = plain_opcode(i);
    Register place = 0;
    if (op == OP_new_hole || op == OP_reuse_hole)
        live &= ~register_bit(i->d);
    live = op < OP_reuse_hole ? live & ~register_bit(i->a) : live | register_bit(i->a);
    for (Register word = 0; word < 4; word++)
        live |= stored_register(code, i, word, &place) ? register_bit(place) : 0;
    return live;
}

/* `live` is at this instruction, and all that follow are known. */
static Registers before(const NetCode *code, const Instruction *i, const Registers *live) {
    Opcode op = plain_opcode(i);
    Registers pair = register_bit(LEFT) | register_bit(RIGHT);
    if (op < OP_check || op == OP_add_at_once)
        return pair;
    if (op >= OP_if_less && op <= OP_if_unequal)
        return live[1] | live[i->a] | register_bit(i->b) | register_bit(i->c);
    if (op >= OP_add && op <= OP_unequal)
        return (live[1] & ~register_bit(i->a)) | register_bit(i->b) | register_bit(i->c);
    switch (op) {
    case OP_check:
        return live[1] | pair | register_bit(i->a) | register_bit(i->b) | register_bit(i->c);
    case OP_load:
        return (live[1] & ~register_bit(i->a)) | register_bit(i->b);
    case OP_name:
    case OP_new_large:
        return live[1] & ~register_bit(i->a);
    case OP_release:
        return live[1] | register_bit(i->a);
    case OP_store:
    case OP_link:
        return live[1] | register_bit(i->a) | register_bit(i->b);
    case OP_tail:
        return register_bit(i->a) | register_bit(i->b);
    case OP_done:
        return 0;
    default:
        return before_agent(code, i, live[1]);
    }
}

void find_live_registers(const NetCode *code, const CompiledRule *rule, Registers *live) {
    live[rule->size] = 0;
    for (size_t at = rule->size; at--;)
        live[at] = before(code, &code->instructions.at[rule->start + at], live + at);
}
