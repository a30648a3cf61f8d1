/* The lazy engine evaluates by need. It compiles a term to bytecode, and runs that on a stack of
 * its own, so each thunk is evaluated at most once and no depth overflows the C stack. run.c has
 * each instruction's usual case, slow.c has all the others, and native.c has the usual cases again
 * as machine code.
 *
 * Under each frame lies a word that says where its value goes:
 *
 *     TO_CALLER      the code after a call, and the caller's `top`
 *     TO_THUNK       the instruction to try again, and its slot; the thunk is the word before
 *     TO_ARGUMENTS   an application in the term, and how many of its arguments lie before, the
 *                    first one last
 *     TO_READOUT
 *
 * A fault is a value like any other, which the frame that meets it returns. */
#ifndef MACHINE_LAZY_VM_H
#define MACHINE_LAZY_VM_H

#include "machine/lazy/bytecode.h"
#include "machine/native/translation.h"
#include "machine/readout.h"

typedef enum { TO_CALLER, TO_THUNK, TO_ARGUMENTS, TO_READOUT } Destination;

static inline Cell return_word(Destination destination, size_t where, size_t count) {
    return (Cell)where << 32 | count << 3 | destination << 1 | 1;
}

static inline Destination return_destination(Cell word) {
    return (Destination)(word >> 1 & 3);
}

static inline uint32_t return_count(Cell word) {
    return (uint32_t)word >> 3;
}

typedef struct {
    Evaluator evaluator;
    Bytecode code;
    Heap heap;
    ARRAY(Cell) stack;
    Cell *stack_limit; /* a frame that starts below it has room for itself and for the next */
    Cell *frame;
    const uint32_t *next; /* NULL between evaluations */
    uint64_t steps;       /* that are left: calls, applications and thunks */
    Translation native;
    Map slots_read; /* from a place in the code to a bit for each slot that is read from there on */
} Vm;

/* Runs until an instruction needs vm_step_slowly. */
void vm_run(Vm *vm);
/* native.c: the same, if translation has given the machine native code. */
void vm_run_natively(Vm *vm);
void vm_translate(Vm *vm);
/* Works on the slot that a word of the instruction names, if that is a thunk. */
bool vm_force(Vm *vm, size_t word);
/* Does that instruction, or makes room for it. It sets `*value` once the evaluation has one. */
bool vm_step_slowly(Vm *vm, Cell *value);
/* For the frame that there is, if any. */
bool vm_make_room(Vm *vm);
/* For the frames of an evaluation that is under way. */
bool vm_clear_dead_slots(Vm *vm);
/* For a cell that is no thunk. An atom or a neutral value reads as a function. */
Value cell_value(Cell cell);

#endif
