/* The lane of the read-out (machine/readout.h), as x86-64 code. */
#include "machine/lazy/translator.h"

/* For RETURN_FIRST, whose landing is here. It does with a neutral value in RAX what the read-out
 * would, in its lane. RSI is the next event, R9 the count of arguments, and R10 what is read next.
 */
void native_read_out(Translator *t) {
    Assembler *x = &t->x;
    Label next_argument = x86_label(x);
    Label has_reached = x86_label(x);
    Label has_more = x86_label(x);
    Label is_bare = x86_label(x);
    Label at_head = x86_label(x);
    x86_place_in(x, RARE, t->read_out);
    x86_move(x, SLOT(0), REG(RAX));
    x86_compare_jump(x, SLOT(-1), IMM(return_word(TO_READOUT, 0, 0)), IF_NOT_ZERO,
                     t->apply_to_frame);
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
    native_force_thunk(t, 1);
}
