/* The instructions of run.c as x86-64 code, one by one. Slots stay in the frame, so the code can be
 * left and entered at any instruction, and the stack looks the same to the collector.
 *
 * Instruction n has label n. The word before a region's entry is no instruction, and its label is
 * where a thunk is unpacked. A table gives each label's address.
 *
 * A value returns to a *landing*, which knows the size of its frame, so that the processor need not
 * wait for a load to find that. The landing for a call has the label of its last word, and the
 * landing for a thunk that of the second word of the instruction that forced it. */
#include "machine/lazy/vm.h"
#include "machine/native/x86.h"

#include <string.h>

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

typedef struct {
    Assembler x;
    const uint32_t *code, *at;
    Label slowly; /* leaves the instruction in hand to slow.c */
    Label leave;  /* the same for the instruction in RAX */
    Label return_thunk;
    Label read_out; /* takes a value that is for neither a caller nor a thunk */
} Translator;

static Label label_of(const Translator *t) {
    return (Label)(t->at - t->code);
}

static Operand operand(const Translator *t, size_t word) {
    return SLOT(t->at[word]);
}

static Operand result(const Translator *t) {
    return SLOT(top_of(t->at));
}

static int64_t constant(const Translator *t, size_t word) {
    return (int32_t)t->at[word];
}

static void take_step(Translator *t) {
    x86_compare_jump(&t->x, REG(FRAME), FIELD(stack_limit), IF_NOT_BELOW, t->slowly);
    x86_test_jump(&t->x, REG(STEPS), REG(STEPS), IF_ZERO, t->slowly);
    x86_do(&t->x, SUB, REG(STEPS), IMM(1));
}

/* Goes on if RAX is an object of that kind, and leaves its header in RCX. */
static void expect_object(Assembler *x, ObjectKind kind, Label otherwise) {
    x86_test_jump(x, REG(RAX), IMM(3), IF_NOT_ZERO, otherwise);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_address(x, RDX, AT(RCX, -(int64_t)header_of(kind, 0, 0)));
    x86_test_jump(x, REG(RDX), IMM(KIND_BITS), IF_NOT_ZERO, otherwise);
}

/* RAX is the thunk and RCX its header. It is to become of that kind, and to hold `other`. */
static void enter_thunk(Assembler *x, ObjectKind kind, Operand other) {
    x86_move(x, REG(RSI), other);
    x86_move(x, AT(RAX, 0), IMM(header_of(kind, 1, 0)));
    x86_shift(x, SHR, RCX, 32);
    x86_jump_through(x, INDEXED(TABLE, RCX, 3, -8));
}

static void unpack_thunk(Translator *t) {
    x86_place_in(&t->x, USUAL, label_of(t));
    for (size_t i = 0; i < *t->at; i++)
        x86_move(&t->x, SLOT(i), WORD_AT(RAX, i + 1));
    x86_move(&t->x, WORD_AT(RAX, 1), REG(RSI));
}

/* RAX is the thunk in the slot that a word names, and RCX its header. */
static void force_thunk(Translator *t, size_t word) {
    Assembler *x = &t->x;
    size_t top = top_of(t->at);
    take_step(t);
    x86_move(x, SLOT(top), REG(RAX));
    x86_move(x, SLOT(top + 1), IMM(return_word(TO_THUNK, label_of(t), t->at[word])));
    x86_address(x, FRAME, SLOT(top + 2));
    enter_thunk(x, OBJECT_BUSY, IMM(NIL_CELL));
}

/* A label that brings the slot that a word names closer to a value, and then tries again. */
static Label forcing(Translator *t, size_t word) {
    Assembler *x = &t->x;
    Label start = x86_label(x);
    Label is_no_thunk = x86_label(x);
    x86_place_in(x, RARE, start);
    x86_move(x, REG(RAX), operand(t, word));
    x86_test_jump(x, REG(RAX), IMM(3), IF_NOT_ZERO, t->slowly);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_test_jump(x, REG(RCX), IMM(KIND_BITS), IF_NOT_ZERO, is_no_thunk);
    force_thunk(t, word);
    x86_place(x, is_no_thunk);
    x86_compare_jump(x, REG(RCX), IMM(header_of(OBJECT_FORWARD, 1, 0)), IF_NOT_ZERO, t->slowly);
    x86_move(x, operand(t, word), WORD_AT(RAX, 1));
    x86_jump(x, ALWAYS, label_of(t));
    x->section = USUAL;
    return start;
}

static void load_integer(Translator *t, Gpr to, size_t word) {
    x86_move(&t->x, REG(to), operand(t, word));
    x86_test_jump(&t->x, REG(to), IMM(1), IF_ZERO, forcing(t, word));
}

static void load_past_forward(Translator *t, Gpr to, size_t word) {
    Assembler *x = &t->x;
    Label done = x86_label(x);
    x86_move(x, REG(to), operand(t, word));
    x86_test_jump(x, REG(to), IMM(3), IF_NOT_ZERO, done);
    x86_compare_jump(x, AT(to, 0), IMM(header_of(OBJECT_FORWARD, 1, 0)), IF_NOT_ZERO, done);
    x86_move(x, REG(to), WORD_AT(to, 1));
    x86_place(x, done);
}

static Condition condition_of(unsigned orders) {
    static const Condition conditions[] = {
        [1] = IF_LESS,    [2] = IF_ZERO,     [3] = IF_NOT_GREATER,
        [4] = IF_GREATER, [5] = IF_NOT_ZERO, [6] = IF_NOT_LESS};
    return conditions[orders];
}

/* The result is RAX op RCX. */
static void compute(Translator *t, Operator op, Label rare) {
    Assembler *x = &t->x;
    if (op < OPERATOR_LESS) {
        x86_tagged(x, op, rare);
    } else {
        x86_do(x, CMP, REG(RAX), REG(RCX));
        x86_truth(x, condition_of(orders_holding(op)));
        x86_shift(x, SHL, RAX, (unsigned)__builtin_ctzll(small_cell(0, 1) - SMALL_TAG));
        x86_do(x, OR, REG(RAX), IMM(small_cell(VALUE_BOOLEAN, 0)));
    }
    x86_move(x, result(t), REG(RAX));
}

static void add_constant(Translator *t, size_t word, Label rare) {
    x86_do(&t->x, ADD, REG(RAX), IMM(constant(t, word) - 1));
    x86_jump(&t->x, IF_OVERFLOW, rare);
    x86_move(&t->x, result(t), REG(RAX));
}

static void op_build(Translator *t, Cell header) {
    Assembler *x = &t->x;
    x86_compare_jump(x, REG(HEAP), FIELD(heap.limit), IF_NOT_BELOW, t->slowly);
    x86_move(x, AT(HEAP, 0), IMM(header));
    for (size_t i = 0; i < header_size(header); i++)
        x86_move(x, WORD_AT(HEAP, i + 1), operand(t, 3 + i));
    x86_move(x, result(t), REG(HEAP));
    x86_address(x, HEAP, WORD_AT(HEAP, header_size(header) + 1));
}

static void op_try_one(Translator *t, bool is_field) {
    Assembler *x = &t->x;
    Label failure = label_of(t) + 4;
    load_past_forward(t, RAX, 1);
    if (is_field) {
        expect_object(x, OBJECT_CONS, failure);
        x86_move(x, result(t), WORD_AT(RAX, t->at[2]));
    } else {
        x86_test_jump(x, REG(RAX), IMM(1), IF_ZERO, failure);
        add_constant(t, 2, failure);
    }
    x86_jump(x, ALWAYS, t->at[3]);
}

static void op_try(Translator *t) {
    for (Gpr to = RAX; to <= RCX; to++) {
        load_past_forward(t, to, 1 + to);
        x86_test_jump(&t->x, REG(to), IMM(1), IF_ZERO, t->at[4]);
    }
    compute(t, (Operator)t->at[3], t->at[4]);
}

static void op_if(Translator *t) {
    x86_move(&t->x, REG(RAX), operand(t, 2));
    x86_compare_jump(&t->x, REG(RAX), IMM(small_cell(VALUE_BOOLEAN, 0)), IF_ZERO, t->at[3]);
    x86_compare_jump(&t->x, REG(RAX), IMM(small_cell(VALUE_BOOLEAN, 1)), IF_NOT_ZERO,
                     forcing(t, 2));
}

static void op_if_nil(Translator *t) {
    x86_move(&t->x, REG(RAX), operand(t, 2));
    x86_compare_jump(&t->x, REG(RAX), IMM(NIL_CELL), IF_ZERO, label_of(t) + 4);
    expect_object(&t->x, OBJECT_CONS, forcing(t, 2));
    x86_jump(&t->x, ALWAYS, t->at[3]);
}

static void op_if_order(Translator *t, bool has_constant) {
    load_integer(t, RAX, 2);
    if (!has_constant)
        load_integer(t, RCX, 4);
    x86_compare_jump(&t->x, REG(RAX), has_constant ? IMM(constant(t, 4)) : REG(RCX),
                     unless(condition_of(t->at[5])), t->at[3]);
}

/* Returns the slot where the callee's frame starts. */
static size_t push_return(Translator *t, bool is_tail) {
    size_t after = label_of(t) + instruction_words(t->at, NULL);
    if (!is_tail)
        x86_move(&t->x, result(t), IMM(return_word(TO_CALLER, after, top_of(t->at))));
    return is_tail ? 0 : top_of(t->at) + 1;
}

static void op_call(Translator *t, bool is_tail) {
    take_step(t);
    size_t frame = push_return(t, is_tail);
    for (size_t i = 0; i < t->at[2]; i++)
        if (t->at[3 + i] != frame + i)
            x86_move(&t->x, SLOT(frame + i), operand(t, 3 + i));
    if (frame)
        x86_address(&t->x, FRAME, SLOT(frame));
    x86_jump(&t->x, ALWAYS, t->at[1]);
}

/* Of the value in RAX. It goes on at a landing, where RCX is the thunk's slot in bytes. */
static void return_value(Translator *t) {
    Assembler *x = &t->x;
    Label not_to_caller = x86_label(x);
    x86_move(x, REG(RDX), SLOT(-1));
    x86_move(x, REG(RCX), low_bytes(REG(RDX), 4));
    x86_shift(x, SHR, RDX, 32);
    x86_test_jump(x, REG(RCX), IMM(DESTINATION_BITS), IF_NOT_ZERO, not_to_caller);
    x86_jump_through(x, INDEXED(TABLE, RDX, 3, -8));
    x86_place(x, not_to_caller);
    x86_do(x, SUB, REG(RCX), IMM(return_word(TO_THUNK, 0, 0)));
    x86_test_jump(x, REG(RCX), IMM(DESTINATION_BITS), IF_NOT_ZERO, t->read_out);
    x86_move(x, REG(RSI), SLOT(-2));
    x86_move(x, AT(RSI, 0), IMM(header_of(OBJECT_FORWARD, 1, 0)));
    x86_move(x, WORD_AT(RSI, 1), REG(RAX));
    x86_jump_through(x, INDEXED(TABLE, RDX, 3, 8));
}

static void land_from_call(Translator *t) {
    x86_place_in(&t->x, USUAL, label_of(t) + (Label)instruction_words(t->at, NULL) - 1);
    x86_address(&t->x, FRAME, SLOT(-(int64_t)top_of(t->at) - 1));
    x86_move(&t->x, result(t), REG(RAX));
}

static void land_from_thunk(Translator *t) {
    Assembler *x = &t->x;
    x86_place_in(x, RARE, label_of(t) + 1);
    x86_address(x, FRAME, SLOT(-(int64_t)top_of(t->at) - 2));
    x86_move(x, INDEXED(FRAME, RCX, 0, 0), REG(RAX));
    x86_jump(x, ALWAYS, label_of(t));
}

static void op_return(Translator *t) {
    Assembler *x = &t->x;
    Label is_value = x86_label(x);
    x86_move(x, REG(RAX), operand(t, 1));
    x86_test_jump(x, REG(RAX), IMM(3), IF_NOT_ZERO, is_value);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_do(x, AND, REG(RCX), IMM(KIND_BITS));
    x86_compare_jump(x, REG(RCX), IMM(OBJECT_FORWARD << 1), IF_NOT_ABOVE, t->return_thunk);
    x86_place(x, is_value);
    return_value(t);
}

/* IF_ZERO jumps if RAX is an atom, and IF_NOT_ZERO if it is not. It spoils RCX. */
static void jump_if_atom(Assembler *x, Condition condition, Label target) {
    x86_address(x, RCX, AT(RAX, -(int64_t)small_cell(ATOM, 0)));
    x86_test_jump(x, REG(RCX), IMM(small_cell(0, 1) - SMALL_TAG - 1), condition, target);
}

/* For RETURN_FIRST, whose landing is here. It does with a neutral value in RAX what the read-out
 * would, in its lane. RSI is the next event, R9 the count of arguments, and R10 what is read next.
 */
static void read_out(Translator *t) {
    Assembler *x = &t->x;
    Label next_argument = x86_label(x);
    Label has_reached = x86_label(x);
    Label has_more = x86_label(x);
    Label is_bare = x86_label(x);
    Label at_head = x86_label(x);
    x86_place_in(x, RARE, t->read_out);
    x86_move(x, SLOT(0), REG(RAX));
    x86_compare_jump(x, SLOT(-1), IMM(return_word(TO_READOUT, 0, 0)), IF_NOT_ZERO, t->slowly);
    x86_jump(x, ALWAYS, has_reached);
    x86_place_in(x, USUAL, label_of(t) + 1);
    x86_address(x, FRAME, SLOT(-(int64_t)top_of(t->at) - 2));
    x86_move(x, SLOT(0), REG(RAX));
    x86_compare_jump(x, SLOT(-1), IMM(return_word(TO_READOUT, 0, 0)), IF_NOT_ZERO, RETURN_FIRST);
    x86_place(x, has_reached);
    x86_move(x, REG(RSI), FIELD(evaluator.lane.next));
    x86_compare_jump(x, REG(RSI), FIELD(evaluator.lane.end), IF_NOT_BELOW, t->slowly);
    x86_test_jump(x, REG(STEPS), REG(STEPS), IF_ZERO, t->slowly);
    x86_move(x, REG(R9), IMM(0));
    expect_object(x, OBJECT_NEUTRAL, is_bare);
    x86_place(x, next_argument);
    x86_move(x, REG(R10), WORD_AT(RAX, 2));
    x86_move(x, REG(RAX), WORD_AT(RAX, 1));
    x86_do(x, ADD, REG(R9), IMM(1));
    x86_test_jump(x, REG(RAX), IMM(3), IF_ZERO, has_more);
    x86_place_in(x, RARE, has_more);
    x86_move(x, REG(RDI), FIELD(evaluator.agenda.count));
    x86_address(x, RDI, INDEXED(RDI, R9, 0, -1));
    x86_compare_jump(x, REG(RDI), FIELD(evaluator.agenda.capacity), IF_NOT_BELOW, t->slowly);
    x86_move(x, REG(R8), FIELD(evaluator.agenda.at));
    x86_move(x, INDEXED(R8, RDI, 3, 0), REG(R10));
    x86_jump(x, ALWAYS, next_argument);
    x86_place(x, is_bare);
    jump_if_atom(x, IF_NOT_ZERO, t->slowly);
    x86_move(x, REG(RDI), FIELD(evaluator.agenda.count));
    x86_compare_jump(x, REG(RDI), FIELD(evaluator.lane.floor), IF_NOT_ABOVE, t->slowly);
    x86_move(x, REG(R8), FIELD(evaluator.agenda.at));
    x86_move(x, REG(R10), INDEXED(R8, RDI, 3, -8));
    x86_jump(x, ALWAYS, at_head);
    x86_place_in(x, USUAL, at_head);
    x86_address(x, RDI, AT(R9, -1));
    x86_do(x, ADD, FIELD(evaluator.agenda.count), REG(RDI));
    x86_move(x, SLOT(0), REG(R10));
    x86_shift(x, SHR, RAX, (unsigned)__builtin_ctzll(small_cell(0, 1) - SMALL_TAG));
    x86_move(x, REG(RCX), REG(RAX));
    x86_do(x, AND, REG(RCX), IMM(1));
    x86_shift(x, SHL, R9, 8 * offsetof(Event, parts));
    x86_address(x, R9, INDEXED(R9, RCX, 0, EVENT_BOUND));
    x86_move(x, AT(RSI, 0), REG(R9));
    x86_shift(x, SHR, RAX, 1);
    x86_move(x, AT(RSI, offsetof(Event, number)), REG(RAX));
    x86_do(x, ADD, REG(RSI), IMM(sizeof(Event)));
    x86_move(x, FIELD(evaluator.lane.next), REG(RSI));
    x86_do(x, SUB, REG(STEPS), IMM(1));
    x86_move(x, REG(RAX), REG(R10));
    expect_object(x, OBJECT_THUNK, RETURN_FIRST);
    force_thunk(t, 1);
}

/* For RETURN_FIRST. */
static void return_thunk(Translator *t) {
    Assembler *x = &t->x;
    Label force = forcing(t, 1);
    x86_place(x, t->return_thunk);
    x86_move(x, SLOT(0), REG(RAX));
    expect_object(x, OBJECT_THUNK, force);
    x86_move(x, REG(RDX), SLOT(-1));
    x86_do(x, AND, REG(RDX), IMM(DESTINATION_BITS));
    x86_compare_jump(x, REG(RDX), IMM(TO_THUNK << 1), IF_NOT_ZERO, force);
    take_step(t);
    enter_thunk(x, OBJECT_FORWARD, SLOT(-2));
}

/* The RDX words of the closure RAX, to the words from `to` on. */
static void copy_closure(Assembler *x, Gpr base, int64_t to) {
    Label again = x86_label(x);
    Label done = x86_label(x);
    x86_test_jump(x, REG(RDX), REG(RDX), IF_ZERO, done);
    x86_move(x, REG(RSI), REG(RDX));
    x86_place(x, again);
    x86_move(x, INDEXED(base, RSI, 3, 8 * (to - 1)), INDEXED(RAX, RSI, 3, 0));
    x86_do(x, SUB, REG(RSI), IMM(1));
    x86_jump(x, IF_NOT_ZERO, again);
    x86_place(x, done);
}

/* A closure that still lacks arguments. The flags compare what it gets with what it needs. */
static void apply_partly(Translator *t, bool is_tail) {
    Assembler *x = &t->x;
    size_t count = t->at[2];
    x86_jump(x, IF_ABOVE, t->slowly);
    x86_compare_jump(x, REG(HEAP), FIELD(heap.limit), IF_NOT_BELOW, t->slowly);
    take_step(t);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_do(x, ADD, REG(RCX), IMM(header_of(0, count, 0) - header_of(0, 0, 0)));
    x86_move(x, AT(HEAP, 0), REG(RCX));
    copy_closure(x, HEAP, 1);
    for (size_t i = 0; i < count; i++)
        x86_move(x, INDEXED(HEAP, RDX, 3, 8 * (i + 1)), operand(t, 4 + i));
    x86_move(x, is_tail ? REG(RAX) : result(t), REG(HEAP));
    x86_address(x, HEAP, INDEXED(HEAP, RDX, 3, 8 * (count + 1)));
    if (is_tail)
        return_value(t);
    else
        x86_jump(x, ALWAYS, label_of(t) + 4 + (Label)count);
}

/* RAX is no closure. An atom or a neutral value takes the arguments as they are. */
static void apply_neutral(Translator *t, bool is_tail, Label force) {
    Assembler *x = &t->x;
    Label is_neutral = x86_label(x);
    jump_if_atom(x, IF_ZERO, is_neutral);
    expect_object(x, OBJECT_NEUTRAL, force);
    x86_place(x, is_neutral);
    x86_compare_jump(x, REG(HEAP), FIELD(heap.limit), IF_NOT_BELOW, t->slowly);
    take_step(t);
    for (size_t i = 0; i < t->at[2]; i++) {
        x86_move(x, AT(HEAP, 0), IMM(header_of(OBJECT_NEUTRAL, 2, 0)));
        x86_move(x, WORD_AT(HEAP, 1), REG(RAX));
        x86_move(x, WORD_AT(HEAP, 2), operand(t, 4 + i));
        x86_move(x, REG(RAX), REG(HEAP));
        x86_address(x, HEAP, WORD_AT(HEAP, 3));
    }
    if (is_tail) {
        return_value(t);
        return;
    }
    x86_move(x, result(t), REG(RAX));
    x86_jump(x, ALWAYS, label_of(t) + 4 + t->at[2]);
}

/* RCX is the closure's entry and RDX its size. The new frame may overlap the arguments. The usual
 * sizes have a branch each, so that the callee's loads need not wait to learn where the stores go.
 */
static void op_apply(Translator *t, bool is_tail) {
    static const Gpr holders[] = {RDI, R8, R9, R10};
    Assembler *x = &t->x;
    size_t count = t->at[2];
    Label is_inexact = x86_label(x);
    Label is_no_closure = x86_label(x);
    Label force = forcing(t, 1);
    x86_move(x, REG(RAX), operand(t, 1));
    expect_object(x, OBJECT_CLOSURE, is_no_closure);
    x86_move(x, REG(RDX), low_bytes(REG(RCX), 4));
    x86_shift(x, SHR, RDX, SIZE_SHIFT);
    x86_shift(x, SHR, RCX, 32);
    x86_address(x, RSI, AT(RDX, count));
    x86_compare_jump(x, REG(RSI), low_bytes(INDEXED(CODE, RCX, 2, -4), 4), IF_NOT_ZERO, is_inexact);
    take_step(t);
    for (size_t i = 0; i < count; i++)
        if (i < COUNT_OF(holders))
            x86_move(x, REG(holders[i]), operand(t, 4 + i));
        else
            x86_push(x, operand(t, 4 + i));
    size_t frame = push_return(t, is_tail);
    if (frame)
        x86_address(x, FRAME, SLOT(frame));
    for (size_t size = 0; count <= 2 && size <= 2; size++) {
        Label is_larger = x86_label(x);
        x86_compare_jump(x, REG(RDX), IMM(size), IF_NOT_ZERO, is_larger);
        for (size_t i = 0; i < size + count; i++)
            x86_move(x, SLOT(i), i < size ? WORD_AT(RAX, i + 1) : REG(holders[i - size]));
        x86_jump_through(x, INDEXED(TABLE, RCX, 3, 0));
        x86_place(x, is_larger);
    }
    for (size_t i = count; i--;)
        if (i < COUNT_OF(holders))
            x86_move(x, INDEXED(FRAME, RDX, 3, 8 * i), REG(holders[i]));
        else
            x86_pop(x, INDEXED(FRAME, RDX, 3, 8 * i));
    copy_closure(x, FRAME, 0);
    x86_jump_through(x, INDEXED(TABLE, RCX, 3, 0));
    x86_place_in(x, RARE, is_inexact);
    apply_partly(t, is_tail);
    x86_place(x, is_no_closure);
    apply_neutral(t, is_tail, force);
}

static void translate_instruction(Translator *t) {
    Assembler *x = &t->x;
    Opcode op = (Opcode)(uint8_t)*t->at;
    switch (op) {
    case OP_MOVE:
        x86_move(x, operand(t, 2), operand(t, 1));
        break;
    case OP_JUMP:
        x86_jump(x, ALWAYS, t->at[1]);
        break;
    case OP_CELL:
        x86_move(x, result(t), IMM(whole_word(t->at)));
        break;
    case OP_BUILD:
        op_build(t, whole_word(t->at));
        break;
    case OP_TRY_ADD:
    case OP_TRY_FIELD:
        op_try_one(t, op == OP_TRY_FIELD);
        break;
    case OP_TRY:
        op_try(t);
        break;
    case OP_ADD:
    case OP_BINARY:
        load_integer(t, RAX, 2);
        load_integer(t, RCX, 3);
        compute(t, op == OP_ADD ? OPERATOR_ADD : (Operator)t->at[4], t->slowly);
        break;
    case OP_ADD_CONSTANT:
        load_integer(t, RAX, 2);
        add_constant(t, 3, t->slowly);
        break;
    case OP_FIELD:
        x86_move(x, REG(RAX), operand(t, 2));
        expect_object(x, OBJECT_CONS, forcing(t, 2));
        x86_move(x, result(t), WORD_AT(RAX, t->at[3]));
        break;
    case OP_CHECK:
        load_integer(t, RAX, 2);
        break;
    case OP_IF:
        op_if(t);
        break;
    case OP_IF_NIL:
        op_if_nil(t);
        break;
    case OP_IF_ORDER:
    case OP_IF_ORDER_CONSTANT:
        op_if_order(t, op == OP_IF_ORDER_CONSTANT);
        break;
    case OP_CALL:
    case OP_TAIL_CALL:
        op_call(t, op == OP_TAIL_CALL);
        break;
    case OP_APPLY:
    case OP_TAIL_APPLY:
        op_apply(t, op == OP_TAIL_APPLY);
        break;
    case OP_RETURN:
        op_return(t);
        break;
    case OP_TIE:
    case OP_OPERATE:
        x86_jump(x, ALWAYS, t->slowly);
    }
}

/* The code's start is a C function of the machine and an instruction. It gives the instruction
 * that it stops at. */
static void translate_doors(Translator *t) {
    Assembler *x = &t->x;
    const struct {
        Gpr gpr;
        Operand field;
    } kept[] = {{FRAME, FIELD(frame)}, {HEAP, FIELD(heap.next)}, {STEPS, FIELD(steps)}};
    x86_enter(x, 0);
    x86_move(x, REG(VM), REG(RDI));
    x86_move(x, REG(TABLE), FIELD(native.addresses));
    x86_move(x, REG(CODE), FIELD(code.words.at));
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        x86_move(x, REG(kept[i].gpr), kept[i].field);
    x86_jump_through(x, INDEXED(TABLE, RSI, 3, 0));
    x86_place(x, t->leave);
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        x86_move(x, kept[i].field, REG(kept[i].gpr));
    x86_leave(x, 0);
}

static void translate(Translator *t, const Vm *vm) {
    Assembler *x = &t->x;
    const Bytecode *code = &vm->code;
    t->leave = x86_label(x);
    t->return_thunk = x86_label(x);
    t->read_out = x86_label(x);
    translate_doors(t);
    for (size_t region = 0; label_of(t) < code->words.count;
         t->at += instruction_words(t->at, vm->evaluator.term)) {
        if (label_of(t) + 1 == APPLY_FIRST ||
            (region < code->entries.count && label_of(t) + 1 == code->entries.at[region])) {
            region += label_of(t) > APPLY_FIRST;
            unpack_thunk(t);
            t->at++;
        }
        t->slowly = x86_label(x);
        x86_place_in(x, RARE, t->slowly);
        x86_move(x, REG(RAX), IMM(label_of(t)));
        x86_jump(x, ALWAYS, t->leave);
        Opcode op = (Opcode)(uint8_t)*t->at;
        if ((op >= OP_ADD && op < OP_CALL) || op == OP_APPLY || op == OP_TAIL_APPLY)
            land_from_thunk(t);
        x86_place_in(x, USUAL, label_of(t));
        translate_instruction(t);
        if (op == OP_CALL || op == OP_APPLY)
            land_from_call(t);
        if (label_of(t) == RETURN_FIRST) {
            return_thunk(t);
            read_out(t);
        }
    }
}

void vm_translate(Vm *vm) {
    Translator t = {x86_begin(vm->evaluator.context, &vm->native, vm->code.words.count),
                    vm->code.words.at, .at = vm->code.words.at};
    translate(&t, vm);
    x86_finish(&t.x);
}

void vm_run_natively(Vm *vm) {
    size_t (*run)(Vm *, size_t) = NULL;
    memcpy(&run, &vm->native.start, sizeof run);
    vm->next = vm->code.words.at + run(vm, (size_t)(vm->next - vm->code.words.at));
}
