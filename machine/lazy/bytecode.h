/* The lazy engine's code: 32-bit words, for a machine whose registers are the slots of a frame.
 *
 * A frame starts with a region's free variables and then its parameters, and each result takes the
 * next slot. The first word of an instruction has its operation and `top`, the number of slots that
 * are filled, which is also where its result goes. An instruction that finds a thunk where it needs
 * a value runs that thunk above `top`, and is then tried again. */
#ifndef MACHINE_LAZY_BYTECODE_H
#define MACHINE_LAZY_BYTECODE_H

#include "core/regions.h"
#include "machine/lazy/heap.h"

/* With the words that follow. `a` and `b` are slots, and a constant is a cell in 32 bits. */
typedef enum {
    OP_MOVE,  /* a, the slot to copy it to */
    OP_JUMP,  /* target */
    OP_CELL,  /* two halves */
    OP_BUILD, /* the two halves of a header, then a slot for each word of the object */
    OP_TIE,   /* a, b: the busy object a comes to stand for b */
    /* In place of the thunk that the next instruction builds, if that costs less. */
    OP_TRY_ADD,   /* a, a constant, the target on success */
    OP_TRY_FIELD, /* a, which field, the target on success */
    OP_TRY,       /* a, b, an operator, the target on failure */
    /* Operators. Each has its detail next. */
    OP_ADD,          /* detail, a, b */
    OP_ADD_CONSTANT, /* detail, a, a constant, which is negated for a subtraction */
    OP_BINARY,       /* detail, a, b, the operator */
    OP_FIELD,        /* detail, a, which field */
    OP_CHECK,        /* detail, a: that operand is accepted, before the next is computed */
    OP_GUARD,   /* a target in place of the detail, a: unless that is an integer, it jumps and fills
   the slots that it skips with nil */
    OP_OPERATE, /* detail, a slot for each operand */
    OP_IF,      /* detail, a, the target if false */
    OP_IF_NIL,  /* the same */
    OP_IF_ORDER,          /* detail, a, the target if false, b, the orders that hold */
    OP_IF_ORDER_CONSTANT, /* the same, with a constant for b */
    /* Control. */
    OP_CALL,       /* entry, count, slots */
    OP_TAIL_CALL,  /* the same; no slot is one that an earlier argument overwrites */
    OP_APPLY,      /* a, count, the last application in the term, slots */
    OP_TAIL_APPLY, /* the same */
    OP_RETURN      /* a */
} Opcode;

enum { TOP_SHIFT = 8, MOST_SLOTS = (1 << 24) - 64, MOST_ARGUMENTS = 16 };

/* Code that is always there: to return the value of slot 0, and to apply slot 0 to slot 1. */
enum { RETURN_FIRST = 0, APPLY_FIRST = 3 };

/* The word before the entry of a region is the number of slots that it starts with. */
typedef struct {
    ARRAY(uint32_t) words;
    ARRAY(uint32_t) entries; /* by region, and so in order, or 0 for one with no code of its own */
    size_t largest_frame;    /* which also bounds any object */
} Bytecode;

static inline size_t top_of(const uint32_t *instruction) {
    return *instruction >> TOP_SHIFT;
}

/* The cell of an OP_CELL, or the header of an OP_BUILD. */
static inline Cell whole_word(const uint32_t *instruction) {
    return instruction[1] | (Cell)instruction[2] << 32;
}

/* Only OP_OPERATE needs the term. */
size_t instruction_words(const uint32_t *instruction, const Term *term);

/* The code starts zeroed, and the caller frees its arrays even if this fails. */
bool bytecode_compile(Bytecode *code, Context *context, const Term *term);

#endif
