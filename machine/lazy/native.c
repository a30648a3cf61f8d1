/* The instructions of run.c as x86-64 code, one by one. Slots stay in the frame, so the code can be
 * left and entered at any instruction, and the stack looks the same to the collector.
 *
 * Instruction n has label n. The word before a region's entry is no instruction, and its label is
 * where a thunk is unpacked. A table gives each label's address.
 *
 * A value returns to a *landing*, which knows the size of its frame, so that the processor need not
 * wait for a load to find that. The landing for a call has the label of its last word, and the
 * landing for a thunk that of the second word of the instruction that forced it. */
#include "machine/lazy/translator.h"

#include <string.h>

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
void native_force_thunk(Translator *t, size_t word) {
    Assembler *x = &t->x;
    size_t top = top_of(t->at);
    take_step(t);
    x86_move(x, SLOT(top), REG(RAX));
    x86_move(x, SLOT(top + 1), IMM(return_word(TO_THUNK, label_of(t), t->at[word])));
    x86_address(x, FRAME, SLOT(top + 2));
    enter_thunk(x, OBJECT_BUSY, IMM(NIL_CELL));
}

Label native_forcing(Translator *t, size_t word) {
    Assembler *x = &t->x;
    Label start = x86_label(x);
    Label is_no_thunk = x86_label(x);
    x86_place_in(x, RARE, start);
    x86_move(x, REG(RAX), operand(t, word));
    x86_test_jump(x, REG(RAX), IMM(3), IF_NOT_ZERO, t->slowly);
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_test_jump(x, REG(RCX), IMM(KIND_BITS), IF_NOT_ZERO, is_no_thunk);
    native_force_thunk(t, word);
    x86_place(x, is_no_thunk);
    x86_compare_jump(x, REG(RCX), IMM(header_of(OBJECT_FORWARD, 1, 0)), IF_NOT_ZERO, t->slowly);
    x86_move(x, operand(t, word), WORD_AT(RAX, 1));
    x86_jump(x, ALWAYS, label_of(t));
    x->section = USUAL;
    return start;
}

static void load_integer(Translator *t, Gpr to, size_t word) {
    x86_move(&t->x, REG(to), operand(t, word));
    x86_test_jump(&t->x, REG(to), IMM(1), IF_ZERO, native_forcing(t, word));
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
                     native_forcing(t, 2));
}

static void op_if_nil(Translator *t) {
    x86_move(&t->x, REG(RAX), operand(t, 2));
    x86_compare_jump(&t->x, REG(RAX), IMM(NIL_CELL), IF_ZERO, label_of(t) + 4);
    expect_object(&t->x, OBJECT_CONS, native_forcing(t, 2));
    x86_jump(&t->x, ALWAYS, t->at[3]);
}

static void op_if_order(Translator *t, bool has_constant) {
    load_integer(t, RAX, 2);
    if (!has_constant)
        load_integer(t, RCX, 4);
    x86_compare_jump(&t->x, REG(RAX), has_constant ? IMM(constant(t, 4)) : REG(RCX),
                     unless(condition_of(t->at[5])), t->at[3]);
}

size_t native_push_return(Translator *t, bool is_tail) {
    size_t after = label_of(t) + instruction_words(t->at, NULL);
    if (!is_tail)
        x86_move(&t->x, result(t), IMM(return_word(TO_CALLER, after, top_of(t->at))));
    return is_tail ? 0 : top_of(t->at) + 1;
}

/* A function may start by comparing two integers, and then return a parameter. The caller does that
 * itself, since the processor often cannot foresee where a return goes. */
static void try_base_case(Translator *t) {
    Assembler *x = &t->x;
    const uint32_t *test = t->code + t->at[1];
    const uint32_t *slots = t->at + 3;
    Opcode op = (Opcode)(uint8_t)*test;
    if ((op != OP_IF_ORDER && op != OP_IF_ORDER_CONSTANT) || (uint8_t)test[6] != OP_RETURN)
        return;
    Label otherwise = x86_label(x);
    x86_move(x, REG(RAX), SLOT(slots[test[2]]));
    x86_move(x, REG(RCX), op == OP_IF_ORDER ? SLOT(slots[test[4]]) : IMM((int32_t)test[4]));
    x86_compare_jump(x, REG(RAX), REG(RCX), unless(condition_of(test[5])), otherwise);
    x86_move(x, REG(RDX), SLOT(slots[test[7]]));
    x86_do(x, AND, REG(RAX), REG(RCX));
    x86_do(x, AND, REG(RAX), REG(RDX));
    x86_test_jump(x, REG(RAX), IMM(1), IF_ZERO, otherwise);
    x86_move(x, result(t), REG(RDX));
    x86_jump(x, ALWAYS, label_of(t) + (Label)instruction_words(t->at, NULL));
    x86_place(x, otherwise);
}

static void op_call(Translator *t, bool is_tail) {
    take_step(t);
    if (!is_tail)
        try_base_case(t);
    size_t frame = native_push_return(t, is_tail);
    for (size_t i = 0; i < t->at[2]; i++)
        if (t->at[3 + i] != frame + i)
            x86_move(&t->x, SLOT(frame + i), operand(t, 3 + i));
    if (frame)
        x86_address(&t->x, FRAME, SLOT(frame));
    x86_jump(&t->x, ALWAYS, t->at[1]);
}

/* It spoils RDI. */
static void jump_if_old(Assembler *x, Gpr object, Label target) {
    x86_move(x, REG(RDI), REG(object));
    x86_do(x, SUB, REG(RDI), FIELD(heap.nursery));
    x86_compare_jump(x, REG(RDI), FIELD(heap.nursery_bytes), IF_NOT_BELOW, target);
}

/* Likewise. */
static void remember(Translator *t, Gpr object) {
    Assembler *x = &t->x;
    x86_move(x, REG(RDI), FIELD(heap.remembered));
    x86_compare_jump(x, REG(RDI), FIELD(heap.remembered_end), IF_NOT_BELOW, t->slowly);
    x86_move(x, AT(RDI, 0), REG(object));
    x86_do(x, ADD, FIELD(heap.remembered), IMM(sizeof(Cell)));
}

static void update_thunk(Assembler *x) {
    x86_move(x, AT(RSI, 0), IMM(header_of(OBJECT_FORWARD, 1, 0)));
    x86_move(x, WORD_AT(RSI, 1), REG(RAX));
    x86_jump_through(x, INDEXED(TABLE, RDX, 3, 8));
}

/* Of the value in RAX. It goes on at a landing, where RCX is the thunk's slot in bytes. */
void native_return_value(Translator *t) {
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
    jump_if_old(x, RSI, t->update_old);
    update_thunk(x);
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
    native_return_value(t);
}

/* For RETURN_FIRST. */
static void return_thunk(Translator *t) {
    Assembler *x = &t->x;
    Label force = native_forcing(t, 1);
    x86_place(x, t->return_thunk);
    x86_move(x, SLOT(0), REG(RAX));
    expect_object(x, OBJECT_THUNK, force);
    x86_move(x, REG(RDX), SLOT(-1));
    x86_do(x, AND, REG(RDX), IMM(DESTINATION_BITS));
    x86_compare_jump(x, REG(RDX), IMM(TO_THUNK << 1), IF_NOT_ZERO, force);
    Detour old = x86_detour(x);
    jump_if_old(x, RAX, old.start);
    x86_begin_detour(x, old);
    check_step(t);
    remember(t, RAX);
    x86_end_detour(x, old);
    take_step(t);
    enter_thunk(x, OBJECT_FORWARD, SLOT(-2));
    x86_place(x, t->update_old);
    x86_move(x, SLOT(0), REG(RAX));
    remember(t, RSI);
    update_thunk(x);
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
        expect_object(x, OBJECT_CONS, native_forcing(t, 2));
        x86_move(x, result(t), WORD_AT(RAX, t->at[3]));
        break;
    case OP_CHECK:
    case OP_GUARD:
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
        native_apply(t, op == OP_TAIL_APPLY);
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
    t->apply_to_frame = x86_label(x);
    t->update_old = x86_label(x);
    for (size_t i = 0; i < COUNT_OF(holders); i++)
        t->apply_partly[i] = x86_label(x);
    translate_doors(t);
    for (size_t region = 0; label_of(t) < code->words.count;
         t->at += instruction_words(t->at, vm->evaluator.term)) {
        while (region < code->entries.count && !code->entries.at[region])
            region++;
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
            native_apply_to_frame(t);
            native_read_out(t);
        }
    }
}

void vm_translate(Vm *vm) {
    Translator t = {x86_begin(vm->evaluator.context, &vm->native, vm->code.words.count),
                    vm->code.words.at, .at = vm->code.words.at,
                    .has_data = vm->evaluator.term->has_data};
    translate(&t, vm);
    x86_finish(&t.x);
}

void vm_run_natively(Vm *vm) {
    size_t (*run)(Vm *, size_t) = NULL;
    memcpy(&run, &vm->native.start, sizeof run);
    vm->next = vm->code.words.at + run(vm, (size_t)(vm->next - vm->code.words.at));
}
