/* This folder lets `lazy` and `net` run their programs as x86-64 code. This header is an assembler
 * for the few instructions that they need, and translation.h says when the code is made and where
 * it lives.
 *
 * Rare cases are written to sections of their own, which lie after the usual one. No function here
 * returns a failure: once memory has run out they do nothing, and x86_finish says so. */
#ifndef MACHINE_NATIVE_X86_H
#define MACHINE_NATIVE_X86_H

#include "core/operator.h"
#include "machine/native/translation.h"

/* In the processor's order. RSP is never an index, so it stands for none. */
typedef enum { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15 } Gpr;

typedef struct {
    enum { IN_REGISTER, IN_MEMORY, IMMEDIATE } place;
    unsigned bytes; /* that are read or written */
    Gpr base, index;
    unsigned scale; /* its logarithm */
    int64_t number; /* an offset, or the immediate */
} Operand;

#define REG(gpr) ((Operand){.place = IN_REGISTER, .bytes = 8, .base = (gpr)})
#define IMM(value) ((Operand){.place = IMMEDIATE, .bytes = 8, .number = (int64_t)(value)})
#define INDEXED(gpr, other, shift, offset)                                                         \
    ((Operand){IN_MEMORY, 8, gpr, other, shift, (int64_t)(offset)})
#define AT(gpr, offset) INDEXED(gpr, RSP, 0, offset)
#define WORD_AT(gpr, word) AT(gpr, 8 * (int64_t)(word))

static inline Operand low_bytes(Operand operand, unsigned bytes) {
    operand.bytes = bytes;
    return operand;
}

static inline bool is_same_register(Operand one, Operand other) {
    return one.place == IN_REGISTER && other.place == IN_REGISTER && one.base == other.base;
}

/* These have the processor's numbers too. A condition's opposite differs in its last bit. */
typedef enum { ADD, OR, AND = 4, SUB, XOR, CMP } Arithmetic;
typedef enum { SHL = 4, SHR, SAR = 7 } Shift;
typedef enum {
    IF_OVERFLOW,
    IF_BELOW = 2,
    IF_NOT_BELOW,
    IF_ZERO,
    IF_NOT_ZERO,
    IF_NOT_ABOVE,
    IF_ABOVE,
    IF_LESS = 12,
    IF_NOT_LESS,
    IF_NOT_GREATER,
    IF_GREATER,
    ALWAYS
} Condition;

static inline Condition unless(Condition condition) {
    return (Condition)(condition ^ 1);
}

typedef uint32_t Label;
typedef enum { USUAL, RARE, RARER, SECTIONS } Section;

typedef struct {
    Section section;
    uint32_t offset;
} Spot;

typedef struct {
    Spot end; /* of its four bytes */
    Label target;
} Jump;

typedef struct {
    Context *context;
    Section section; /* that is being written */
    ARRAY(uint8_t) sections[SECTIONS];
    ARRAY(Spot) labels;
    ARRAY(Jump) jumps;
    Translation *result;
    size_t numbered;
    bool has_failed;
} Assembler;

/* The first `labels` labels are the caller's to number, and the result has room for their addresses
 * from now on. */
Assembler x86_begin(Context *context, Translation *result, size_t labels);
/* Tells whether the result has code now. The assembler is gone in any case. */
bool x86_finish(Assembler *x);

Label x86_label(Assembler *x);
void x86_place(Assembler *x, Label label);
/* Goes on in that section, at a label. */
void x86_place_in(Assembler *x, Section section, Label label);
/* The same for a label that a loop or a call comes to. */
void x86_place_aligned(Assembler *x, Label label);

/* Code for a rare case. It lies in the next section, and comes back to where it was begun. */
typedef struct {
    Label start, end;
    Section section;
} Detour;

Detour x86_detour(Assembler *x);
void x86_begin_detour(Assembler *x, Detour detour);
void x86_end_detour(Assembler *x, Detour detour);

/* A narrow source is extended with zeros. No flag changes. Where the processor has no such move,
 * into memory from memory or from a long number, it goes through R11. */
void x86_move(Assembler *x, Operand to, Operand from);
void x86_address(Assembler *x, Gpr to, Operand memory);
void x86_exchange(Assembler *x, Gpr one, Operand other);
void x86_push(Assembler *x, Operand from);
void x86_pop(Assembler *x, Operand to);

/* An immediate may be long, and then goes through R11. */
void x86_do(Assembler *x, Arithmetic op, Operand to, Operand from);
void x86_shift(Assembler *x, Shift op, Gpr gpr, unsigned bits);

void x86_jump(Assembler *x, Condition condition, Label target);
void x86_jump_through(Assembler *x, Operand target);
void x86_call(Assembler *x, Label target);
void x86_call_through(Assembler *x, Operand target);
void x86_return(Assembler *x);
void x86_compare_jump(Assembler *x, Operand one, Operand other, Condition condition, Label target);
/* On the bits that two have in common: a register twice, or the low byte of anything and a mask. */
void x86_test_jump(Assembler *x, Operand one, Operand other, Condition condition, Label target);
/* RAX = 1 if the condition holds, or else 0. */
void x86_truth(Assembler *x, Condition condition);

/* For code that C calls. It may use any register, and so many words from RSP up. */
void x86_enter(Assembler *x, size_t words);
void x86_leave(Assembler *x, size_t words);

/* Both engines keep an integer n as the word 2n + 1. This sets RAX to RAX op RCX, and spoils RCX
 * and RDX. On overflow, or for a divisor below 1, it jumps to `rare`. */
void x86_tagged(Assembler *x, Operator op, Label rare);

#endif
