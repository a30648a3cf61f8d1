/* What the three parts of the translation to x86-64 share. native.c says how it works. */
#ifndef MACHINE_LAZY_TRANSLATOR_H
#define MACHINE_LAZY_TRANSLATOR_H

#include "machine/lazy/vm.h"
#include "machine/native/x86.h"

/* What the loop keeps in registers. */
#define FRAME RBX
#define HEAP RBP
#define STEPS R12
#define VM R13
#define TABLE R14
#define CODE R15

#define SLOT(slot) WORD_AT(FRAME, slot)
#define FIELD(name) AT(VM, offsetof(Vm, name))

enum { KIND_BITS = 7 << 1, DESTINATION_BITS = 3 << 1 };

enum { USUAL_SIZES = 5 }; /* of closures, from 0 */

/* Arguments wait in these, and any further ones on the processor's stack, while a frame is made. */
static const Gpr holders[] = {RDI, R8, R9, R10};

typedef struct {
    Assembler x;
    const uint32_t *code, *at;
    Label slowly; /* leaves the instruction in hand to slow.c */
    Label leave;  /* the same for the instruction in RAX */
    Label return_thunk;
    Label read_out;       /* takes a value that is for neither a caller nor a thunk */
    Label apply_to_frame; /* takes a function that is for TO_ARGUMENTS */
    Label update_old;     /* takes a value that is for an old thunk */
    Label apply_partly[COUNT_OF(holders)]; /* by the count of arguments, from 1 */
    bool has_data;                         /* so that neutral values are rare */
} Translator;

static inline Label label_of(const Translator *t) {
    return (Label)(t->at - t->code);
}

static inline Operand operand(const Translator *t, size_t word) {
    return SLOT(t->at[word]);
}

static inline Operand result(const Translator *t) {
    return SLOT(top_of(t->at));
}

static inline int64_t constant(const Translator *t, size_t word) {
    return (int32_t)t->at[word];
}

static inline void check_step(Translator *t) {
    x86_compare_jump(&t->x, REG(FRAME), FIELD(stack_limit), IF_NOT_BELOW, t->slowly);
    x86_test_jump(&t->x, REG(STEPS), REG(STEPS), IF_ZERO, t->slowly);
}

static inline void take_step(Translator *t) {
    check_step(t);
    x86_do(&t->x, SUB, REG(STEPS), IMM(1));
}

/* Goes on if RAX is an object of that kind, and leaves its header in RCX. */
static inline void expect_object(Assembler *x, ObjectKind kind, Label otherwise) {
    x86_test_jump(x, REG(RAX), IMM(3), IF_NOT_ZERO, otherwise);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_address(x, RDX, AT(RCX, -(int64_t)header_of(kind, 0, 0)));
    x86_test_jump(x, REG(RDX), IMM(KIND_BITS), IF_NOT_ZERO, otherwise);
}

/* IF_ZERO jumps if RAX is an atom, and IF_NOT_ZERO if it is not. It spoils RCX. */
static inline void jump_if_atom(Assembler *x, Condition condition, Label target) {
    x86_address(x, RCX, AT(RAX, -(int64_t)small_cell(ATOM, 0)));
    x86_test_jump(x, REG(RCX), IMM(small_cell(0, 1) - SMALL_TAG - 1), condition, target);
}

void native_force_thunk(Translator *t, size_t word);
/* A label that brings the slot that a word names closer to a value, and then tries again. */
Label native_forcing(Translator *t, size_t word);
/* Returns the slot where the callee's frame starts. */
size_t native_push_return(Translator *t, bool is_tail);
void native_return_value(Translator *t);
void native_apply(Translator *t, bool is_tail);
/* These write code that all instructions share. */
void native_apply_to_frame(Translator *t);
void native_read_out(Translator *t);

#endif
