/* The encodings are those of Intel's Software Developer's Manual, volume 2. */
#include "machine/native/x86.h"

#include <string.h>

enum { ALIGNMENT = 32 };

Assembler x86_begin(Context *context, Translation *result, size_t labels) {
    Assembler x = {.context = context, .result = result, .numbered = labels};
    result->addresses = memory_resize(context, NULL, labels * sizeof(uint8_t *));
    x.has_failed = !result->addresses;
    while (labels--)
        x86_label(&x);
    return x;
}

static Spot here(const Assembler *x) {
    return (Spot){x->section, (uint32_t)x->sections[x->section].count};
}

static size_t offset_of(const Assembler *x, Spot spot) {
    size_t offset = spot.offset;
    for (Section before = USUAL; before < spot.section; before++)
        offset += x->sections[before].count;
    return offset;
}

static bool link_sections(Assembler *x) {
    size_t size = offset_of(x, (Spot){SECTIONS, 0});
    if (!ARRAY_RESERVE(x->context, x->sections[USUAL], size - x->sections[USUAL].count))
        return false;
    uint8_t *bytes = x->sections[USUAL].at;
    for (Section section = RARE; section < SECTIONS; section++)
        if (x->sections[section].count)
            memcpy(bytes + offset_of(x, (Spot){section, 0}), x->sections[section].at,
                   x->sections[section].count);
    for (size_t i = 0; i < x->jumps.count; i++) {
        size_t end = offset_of(x, x->jumps.at[i].end);
        uint32_t distance = (uint32_t)(offset_of(x, x->labels.at[x->jumps.at[i].target]) - end);
        memcpy(bytes + end - sizeof distance, &distance, sizeof distance);
    }
    return translation_set_code(x->context, x->result, bytes, size);
}

bool x86_finish(Assembler *x) {
    bool has_code = !x->has_failed && link_sections(x);
    for (Label label = 0; has_code && label < x->numbered; label++)
        x->result->addresses[label] = x->result->start + offset_of(x, x->labels.at[label]);
    MEMORY_FREE_ALL(x->context, x->sections[USUAL].at, x->sections[RARE].at, x->sections[RARER].at,
                    x->labels.at, x->jumps.at);
    return has_code;
}

static void put(Assembler *x, uint64_t value, unsigned bytes) {
    x->has_failed = x->has_failed || !ARRAY_RESERVE(x->context, x->sections[x->section], bytes);
    for (; !x->has_failed && bytes; bytes--, value >>= 8)
        x->sections[x->section].at[x->sections[x->section].count++] = (uint8_t)value;
}

Label x86_label(Assembler *x) {
    x->has_failed = x->has_failed || !ARRAY_PUSH(x->context, x->labels, (Spot){0});
    return (Label)x->labels.count - 1;
}

void x86_place(Assembler *x, Label label) {
    if (!x->has_failed)
        x->labels.at[label] = here(x);
}

void x86_place_in(Assembler *x, Section section, Label label) {
    x->section = section;
    x86_place(x, label);
}

void x86_place_aligned(Assembler *x, Label label) {
    static const uint64_t nops[] = {0,        0x90,       0x9066,   0x1f0f,  0x401f0f,
                                    0x441f0f, 0x441f0f66, 0x801f0f, 0x841f0f};
    for (unsigned gap = -here(x).offset % ALIGNMENT, bytes = 0; gap; gap -= bytes) {
        bytes = gap < 8 ? gap : 8;
        put(x, nops[bytes], bytes);
    }
    x86_place(x, label);
}

Detour x86_detour(Assembler *x) {
    Label start = x86_label(x);
    return (Detour){start, x86_label(x), x->section};
}

void x86_begin_detour(Assembler *x, Detour detour) {
    x86_place_in(x, detour.section + 1, detour.start);
}

void x86_end_detour(Assembler *x, Detour detour) {
    x86_jump(x, ALWAYS, detour.end);
    x86_place_in(x, detour.section, detour.end);
}

static bool fits(int64_t number, unsigned bytes) {
    int64_t half = INT64_C(1) << (8 * bytes - 1);
    return number >= -half && number < half;
}

static void put_memory_operand(Assembler *x, unsigned field, Operand rm) {
    bool has_sib = rm.index != RSP || (rm.base & 7) == RSP;
    unsigned mode = !rm.number && (rm.base & 7) != RBP ? 0 : fits(rm.number, 1) ? 1 : 2;
    put(x, mode << 6 | (field & 7) << 3 | (has_sib ? RSP : rm.base & 7), 1);
    if (has_sib)
        put(x, rm.scale << 6 | (rm.index & 7) << 3 | (rm.base & 7), 1);
    put(x, (uint64_t)rm.number, mode * mode);
}

/* An opcode above 255 has two bytes. `field` is a register, or more of the opcode. */
static void encode(Assembler *x, unsigned opcode, unsigned field, Operand rm) {
    unsigned rex = (rm.bytes == 8 ? 8U : 0U) | field / 8 * 4 | rm.index / 8 * 2 | rm.base / 8;
    if (rex || rm.bytes == 1)
        put(x, 0x40 | rex, 1);
    if (opcode >> 8)
        put(x, opcode >> 8, 1);
    put(x, opcode, 1);
    if (rm.place == IN_REGISTER)
        put(x, 0xc0 | (field & 7) << 3 | (rm.base & 7), 1);
    else
        put_memory_operand(x, field, rm);
}

static void load(Assembler *x, Gpr to, Operand from) {
    if (from.place != IMMEDIATE) {
        if (from.bytes < 8 || !is_same_register(REG(to), from))
            encode(x, from.bytes == 2 ? 0x0fb7 : 0x8b, to, from);
        return;
    }
    bool is_long = (uint64_t)from.number >> 32;
    if (is_long || to >= R8)
        put(x, (is_long ? 0x48 : 0x40) | to / 8, 1);
    put(x, 0xb8 | (to & 7), 1);
    put(x, (uint64_t)from.number, is_long ? 8 : 4);
}

/* The source in a form that one instruction can take, with that destination. */
static Operand within_reach(Assembler *x, Operand to, Operand from) {
    if (from.place == IMMEDIATE ? fits(from.number, 4)
                                : from.place == IN_REGISTER || to.place == IN_REGISTER)
        return from;
    load(x, R11, from);
    return REG(R11);
}

void x86_move(Assembler *x, Operand to, Operand from) {
    if (to.place == IN_REGISTER) {
        load(x, to.base, from);
        return;
    }
    from = within_reach(x, to, from);
    encode(x, from.place == IMMEDIATE ? 0xc7 : 0x89, from.base, to);
    if (from.place == IMMEDIATE)
        put(x, (uint64_t)from.number, 4);
}

void x86_address(Assembler *x, Gpr to, Operand memory) {
    encode(x, 0x8d, to, memory);
}

void x86_exchange(Assembler *x, Gpr one, Operand other) {
    encode(x, 0x87, one, other);
}

/* These need no prefix to move eight bytes. */
void x86_push(Assembler *x, Operand from) {
    encode(x, 0xff, 6, low_bytes(from, 4));
}

void x86_pop(Assembler *x, Operand to) {
    encode(x, 0x8f, 0, low_bytes(to, 4));
}

void x86_do(Assembler *x, Arithmetic op, Operand to, Operand from) {
    from = within_reach(x, to, from);
    if (from.place == IMMEDIATE) {
        encode(x, fits(from.number, 1) ? 0x83 : 0x81, op, to);
        put(x, (uint64_t)from.number, fits(from.number, 1) ? 1 : 4);
    } else if (from.place == IN_REGISTER) {
        encode(x, 8 * op + 1, from.base, to);
    } else {
        encode(x, 8 * op + 3, to.base, from);
    }
}

void x86_shift(Assembler *x, Shift op, Gpr gpr, unsigned bits) {
    encode(x, 0xc1, op, REG(gpr));
    put(x, bits, 1);
}

static void aim_at(Assembler *x, Label target) {
    x->has_failed = x->has_failed || !ARRAY_PUSH(x->context, x->jumps, (Jump){here(x), target});
}

void x86_jump(Assembler *x, Condition condition, Label target) {
    if (condition == ALWAYS)
        put(x, 0xe9, 5);
    else
        put(x, 0x800f + (condition << 8), 6);
    aim_at(x, target);
}

void x86_call(Assembler *x, Label target) {
    put(x, 0xe8, 5);
    aim_at(x, target);
}

void x86_call_through(Assembler *x, Operand target) {
    encode(x, 0xff, 2, low_bytes(target, 4));
}

void x86_return(Assembler *x) {
    put(x, 0xc3, 1);
}

void x86_jump_through(Assembler *x, Operand target) {
    encode(x, 0xff, 4, low_bytes(target, 4));
}

void x86_compare_jump(Assembler *x, Operand one, Operand other, Condition condition, Label target) {
    x86_do(x, CMP, one, other);
    x86_jump(x, condition, target);
}

void x86_test_jump(Assembler *x, Operand one, Operand other, Condition condition, Label target) {
    if (other.place == IMMEDIATE) {
        encode(x, 0xf6, 0, low_bytes(one, 1));
        put(x, (uint64_t)other.number, 1);
    } else {
        put(x, 0x66, one.bytes == 2);
        encode(x, 0x85, other.base, one);
    }
    x86_jump(x, condition, target);
}

void x86_truth(Assembler *x, Condition condition) {
    load(x, RAX, IMM(0));
    encode(x, 0x0f90 + condition, 0, low_bytes(REG(RAX), 1));
}

static const Gpr preserved[] = {RBX, RBP, R12, R13, R14, R15};

void x86_enter(Assembler *x, size_t words) {
    x86_do(x, SUB, REG(RSP), IMM(8 * (words + COUNT_OF(preserved))));
    for (size_t i = 0; i < COUNT_OF(preserved); i++)
        x86_move(x, WORD_AT(RSP, words + i), REG(preserved[i]));
}

void x86_leave(Assembler *x, size_t words) {
    for (size_t i = 0; i < COUNT_OF(preserved); i++)
        load(x, preserved[i], WORD_AT(RSP, words + i));
    x86_do(x, ADD, REG(RSP), IMM(8 * (words + COUNT_OF(preserved))));
    x86_return(x);
}

static void divide(Assembler *x, Gpr result, Label rare) {
    x86_compare_jump(x, REG(RCX), IMM(1), IF_NOT_GREATER, rare);
    x86_shift(x, SAR, RAX, 1);
    x86_shift(x, SAR, RCX, 1);
    put(x, 0x9948, 2); /* cqo */
    encode(x, 0xf7, 7, REG(RCX));
    x86_address(x, RAX, INDEXED(result, result, 0, 1));
}

void x86_tagged(Assembler *x, Operator op, Label rare) {
    if (op >= OPERATOR_DIVIDE) {
        divide(x, op == OPERATOR_DIVIDE ? RAX : RDX, rare);
        return;
    }
    x86_do(x, SUB, REG(RCX), IMM(1));
    if (op == OPERATOR_MULTIPLY) {
        x86_shift(x, SAR, RAX, 1);
        encode(x, 0x0faf, RAX, REG(RCX));
    } else {
        x86_do(x, op == OPERATOR_ADD ? ADD : SUB, REG(RAX), REG(RCX));
    }
    x86_jump(x, IF_OVERFLOW, rare);
    if (op == OPERATOR_MULTIPLY)
        x86_do(x, OR, REG(RAX), IMM(1));
}
