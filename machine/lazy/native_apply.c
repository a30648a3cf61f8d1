/* Applications, as x86-64 code. Each has its own code for a closure that lacks just its arguments,
 * and all share that for the other cases. */
#include "machine/lazy/translator.h"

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

static void hold(Assembler *x, size_t argument, Operand from) {
    if (argument < COUNT_OF(holders))
        x86_move(x, REG(holders[argument]), from);
    else
        x86_push(x, from);
}

/* The last argument comes first. */
static void put_held(Assembler *x, size_t argument, Operand to) {
    if (argument < COUNT_OF(holders))
        x86_move(x, to, REG(holders[argument]));
    else
        x86_pop(x, to);
}

/* RCX is the header of the closure RAX, and becomes its entry. RDX becomes its size. */
static void open_closure(Assembler *x) {
    x86_move(x, REG(RDX), low_bytes(REG(RCX), 4));
    x86_shift(x, SHR, RDX, SIZE_SHIFT);
    x86_shift(x, SHR, RCX, 32);
}

static Operand slots_at_entry(void) {
    return low_bytes(INDEXED(CODE, RCX, 2, -4), 4);
}

/* Fills the frame from an open closure and the held arguments. The usual sizes have a branch each,
 * so that the callee's loads need not wait to learn where the stores go. */
static void enter_closure(Assembler *x, size_t count, size_t usual_sizes) {
    for (size_t size = 0; count <= COUNT_OF(holders) && size < usual_sizes; size++) {
        Label is_larger = x86_label(x);
        x86_compare_jump(x, REG(RDX), IMM(size), IF_NOT_ZERO, is_larger);
        for (size_t i = 0; i < size + count; i++)
            x86_move(x, SLOT(i), i < size ? WORD_AT(RAX, i + 1) : REG(holders[i - size]));
        x86_jump_through(x, INDEXED(TABLE, RCX, 3, 0));
        x86_place(x, is_larger);
    }
    for (size_t i = count; i--;)
        put_held(x, i, INDEXED(FRAME, RDX, 3, 8 * i));
    copy_closure(x, FRAME, 0);
    x86_jump_through(x, INDEXED(TABLE, RCX, 3, 0));
}

/* An open closure takes the held arguments, and still lacks some. The heap has room. */
static void apply_partly(Translator *t, size_t count) {
    Assembler *x = &t->x;
    x86_place(x, t->apply_partly[count - 1]);
    x86_do(x, SUB, REG(STEPS), IMM(1));
    x86_move(x, REG(RCX), AT(RAX, 0));
    x86_do(x, ADD, REG(RCX), IMM(header_of(0, count, 0) - header_of(0, 0, 0)));
    x86_move(x, AT(HEAP, 0), REG(RCX));
    for (size_t size = 0; size <= USUAL_SIZES; size++) {
        Label is_larger = x86_label(x);
        bool is_usual = size < USUAL_SIZES;
        if (is_usual)
            x86_compare_jump(x, REG(RDX), IMM(size), IF_NOT_ZERO, is_larger);
        else
            copy_closure(x, HEAP, 1);
        for (size_t i = 0; is_usual && i < size; i++)
            x86_move(x, WORD_AT(HEAP, i + 1), WORD_AT(RAX, i + 1));
        x86_move(x, REG(RAX), REG(HEAP));
        x86_address(x, HEAP,
                    is_usual ? WORD_AT(HEAP, size + count + 1)
                             : INDEXED(HEAP, RDX, 3, 8 * (count + 1)));
        for (size_t i = 0; i < count; i++)
            x86_move(x, WORD_AT(HEAP, (int64_t)i - (int64_t)count), REG(holders[i]));
        native_return_value(t);
        x86_place(x, is_larger);
    }
}

/* An open closure takes so many of the frame's arguments. The flags say whether those are all. */
static void take_arguments(Translator *t, size_t count) {
    Assembler *x = &t->x;
    Label has_all = x86_label(x);
    Label has_frame = x86_label(x);
    for (size_t i = 0; i < count; i++)
        hold(x, i, SLOT(-2 - (int64_t)i));
    x86_address(x, STEPS, AT(STEPS, -1));
    x86_jump(x, IF_ZERO, has_all);
    x86_move(x, REG(RSI), SLOT(-1));
    x86_do(x, SUB, REG(RSI), IMM(return_word(0, 0, count) - return_word(0, 0, 0)));
    x86_address(x, FRAME, SLOT(-(int64_t)count));
    x86_move(x, SLOT(-1), REG(RSI));
    x86_jump(x, ALWAYS, has_frame);
    x86_place(x, has_all);
    x86_address(x, FRAME, SLOT(-(int64_t)count - 1));
    x86_place(x, has_frame);
    enter_closure(x, count, USUAL_SIZES);
}

/* For RETURN_FIRST, with the function in RAX. RDI is how many arguments it has, and RSI how many it
 * lacks. */
void native_apply_to_frame(Translator *t) {
    Assembler *x = &t->x;
    Label lacks_more = x86_label(x);
    x86_place(x, t->apply_to_frame);
    x86_move(x, SLOT(0), REG(RAX));
    expect_object(x, OBJECT_CLOSURE, t->slowly);
    check_step(t);
    open_closure(x);
    x86_move(x, REG(RSI), slots_at_entry());
    x86_do(x, SUB, REG(RSI), REG(RDX));
    x86_move(x, REG(RDI), low_bytes(SLOT(-1), 4));
    x86_shift(x, SHR, RDI, (unsigned)__builtin_ctzll(return_word(0, 0, 1) - return_word(0, 0, 0)));
    x86_compare_jump(x, REG(RDI), REG(RSI), IF_BELOW, lacks_more);
    for (size_t count = 1; count <= 2 * COUNT_OF(holders); count++) {
        Label is_other = x86_label(x);
        x86_compare_jump(x, REG(RSI), IMM(count), IF_NOT_ZERO, is_other);
        x86_do(x, CMP, REG(RDI), REG(RSI));
        take_arguments(t, count);
        x86_place(x, is_other);
    }
    x86_jump(x, ALWAYS, t->slowly);
    x86_place(x, lacks_more);
    x86_compare_jump(x, REG(HEAP), FIELD(heap.limit), IF_NOT_BELOW, t->slowly);
    for (size_t count = 1; count <= COUNT_OF(holders); count++) {
        Label is_other = x86_label(x);
        x86_compare_jump(x, REG(RDI), IMM(count), IF_NOT_ZERO, is_other);
        for (size_t i = 0; i < count; i++)
            hold(x, i, SLOT(-2 - (int64_t)i));
        x86_address(x, FRAME, SLOT(-(int64_t)count - 1));
        apply_partly(t, count);
        x86_place(x, is_other);
    }
    x86_jump(x, ALWAYS, t->slowly);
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
        native_return_value(t);
        return;
    }
    x86_move(x, result(t), REG(RAX));
    x86_jump(x, ALWAYS, label_of(t) + 4 + t->at[2]);
}

/* The new frame may overlap the arguments. A closure that does not take just these finds them in a
 * frame of their own. */
void native_apply(Translator *t, bool is_tail) {
    Assembler *x = &t->x;
    size_t count = t->at[2];
    Label is_inexact = x86_label(x);
    Label force = native_forcing(t, 1);
    Label is_no_closure = t->has_data ? force : x86_label(x);
    x86_move(x, REG(RAX), operand(t, 1));
    expect_object(x, OBJECT_CLOSURE, is_no_closure);
    check_step(t);
    open_closure(x);
    for (size_t i = 0; i < count; i++)
        hold(x, i, operand(t, 4 + i));
    size_t frame = native_push_return(t, is_tail);
    if (frame)
        x86_address(x, FRAME, SLOT(frame));
    x86_address(x, RSI, AT(RDX, count));
    x86_compare_jump(x, REG(RSI), slots_at_entry(), IF_NOT_ZERO, is_inexact);
    x86_do(x, SUB, REG(STEPS), IMM(1));
    enter_closure(x, count, count <= 2 ? 3 : 0);
    x86_place_in(x, RARE, is_inexact);
    if (count <= COUNT_OF(holders)) {
        Label has_too_many = x86_label(x);
        x86_jump(x, IF_ABOVE, has_too_many);
        x86_compare_jump(x, REG(HEAP), FIELD(heap.limit), IF_BELOW, t->apply_partly[count - 1]);
        x86_place(x, has_too_many);
    }
    for (size_t i = count; i--;)
        put_held(x, i, SLOT(count - 1 - i));
    x86_move(x, SLOT(count), IMM(return_word(TO_ARGUMENTS, t->at[3], count)));
    x86_address(x, FRAME, SLOT(count + 1));
    x86_jump(x, ALWAYS, t->apply_to_frame);
    if (!t->has_data) {
        x86_place(x, is_no_closure);
        apply_neutral(t, is_tail, force);
    }
}
