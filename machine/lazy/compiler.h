/* What the two halves of the compiler share: compile.c walks the term, and emit.c writes the
 * instructions. The slots of subterms that have been compiled wait on `results`. */
#ifndef MACHINE_LAZY_COMPILER_H
#define MACHINE_LAZY_COMPILER_H

#include "machine/lazy/bytecode.h"

typedef struct {
    Context *context;
    const Term *term;
    const TermNode *nodes;
    Bytecode *code;
    Regions regions;
    uint32_t *slot_of; /* by binder, in the region being compiled */
    uint32_t top;
    ARRAY(uint32_t) results;
    ARRAY(size_t) entries_wanted; /* the words that have a region in place of its entry */
} Emitter;

/* Where the last word lies, to be patched with a target. */
static inline size_t last_word(const Emitter *self) {
    return self->code->words.count - 1;
}

static inline void land_here(Emitter *self, size_t jump) {
    self->code->words.at[jump] = (uint32_t)self->code->words.count;
}

bool emit_words(Emitter *self, const uint32_t *words, size_t count);
#define EMIT(self, op, ...)                                                                        \
    emit_words(self, (uint32_t[]){(op) | (self)->top << TOP_SHIFT, __VA_ARGS__},                   \
               1 + COUNT_OF(((uint32_t[]){__VA_ARGS__})))

/* The last instruction has filled the next slot, which is a result. */
bool emit_result(Emitter *self);
bool emit_cell(Emitter *self, Cell cell);
bool emit_constant(Emitter *self, Value value);
/* These take their last `count` results. A region takes its free variables before them. */
bool emit_object(Emitter *self, ObjectKind kind, RegionRef region, size_t count);
bool emit_call(Emitter *self, RegionRef region, size_t count, bool is_tail);
/* The function is the result before those. */
bool emit_apply(Emitter *self, TermRef application, size_t count, bool is_tail);
bool emit_thunk(Emitter *self, RegionRef region);

/* Which operand goes into the instruction itself, or else their count. The others are results. */
size_t constant_operand(const Emitter *self, const Operation *operation, bool is_test);
bool emit_operation(Emitter *self, const Operation *operation);
/* Whether a condition is an operation that can be a part of its `if`. */
bool is_test(const Emitter *self, TermRef condition, Operation *test);
/* Gives the word that is to have the target if the condition is false. */
bool emit_test(Emitter *self, const Operation *conditional, size_t *jump);

static inline uint32_t detail_number(const Emitter *self, const Operation *operation) {
    return (uint32_t)(operation->detail - self->term->details.at);
}

#endif
