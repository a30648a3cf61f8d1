/* The usual case of each instruction. Each returns false, having changed nothing, for any other. */
#include "machine/lazy/vm.h"

/* The loop's own copy of the machine, which the C compiler keeps in registers. */
typedef struct {
    const uint32_t *at;
    Cell *frame;
    Cell *heap;
    uint64_t steps;
    const uint32_t *code;
    Vm *vm;
} Registers;

HOT_INLINE Cell slot(const Registers *r, size_t word) {
    return r->frame[r->at[word]];
}

HOT_INLINE Cell constant(const Registers *r, size_t word) {
    return (Cell)(int32_t)r->at[word];
}

HOT_INLINE bool give(Registers *r, Cell result, size_t words) {
    r->frame[top_of(r->at)] = result;
    r->at += words;
    return true;
}

HOT_INLINE bool branch(Registers *r, bool goes_on, size_t words) {
    r->at = goes_on ? r->at + words : r->code + r->at[3];
    return true;
}

HOT_INLINE bool may_call(const Registers *r) {
    return LIKELY(r->steps && r->frame < r->vm->stack_limit);
}

/* The empty statement keeps compilers from making so short a loop into a call of memcpy. */
HOT_INLINE void copy_cells(Cell *to, const Cell *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i];
        __asm__("");
    }
}

HOT_INLINE void gather(Cell *to, const Registers *r, size_t first, size_t count) {
    for (size_t i = 0; i < count; i++) {
        to[i] = slot(r, first + i);
        __asm__("");
    }
}

HOT_INLINE bool start(Registers *r, Cell *frame, uint32_t entry) {
    r->frame = frame;
    r->at = r->code + entry;
    r->steps--;
    return true;
}

/* The thunk lets go of its variables, and becomes busy or else a reference to one that is. */
HOT_INLINE bool enter_thunk(Registers *r, Cell *frame, Cell *thunk, ObjectKind kind, Cell other) {
    Cell header = thunk[0];
    copy_cells(frame, thunk + 1, header_size(header));
    thunk[0] = header_of(kind, 1, 0);
    thunk[1] = other;
    return start(r, frame, (uint32_t)(header >> 32));
}

/* Brings the slot that a word names closer to a value. */
HOT_INLINE bool force(Registers *r, size_t word) {
    Cell cell = slot(r, word);
    if (!is_object(cell))
        return false;
    Cell *object = object_at(cell);
    if (header_kind(*object) == OBJECT_FORWARD) {
        r->frame[r->at[word]] = object[1];
        return true;
    }
    if (header_kind(*object) != OBJECT_THUNK || !may_call(r))
        return false;
    Cell *top = r->frame + top_of(r->at);
    top[0] = cell;
    top[1] = return_word(TO_THUNK, (size_t)(r->at - r->code), r->at[word]);
    return enter_thunk(r, top + 2, object, OBJECT_BUSY, NIL_CELL);
}

HOT_INLINE bool force_either(Registers *r, size_t first, size_t second) {
    return force(r, slot(r, first) & 1 ? second : first);
}

HOT_INLINE bool op_move(Registers *r) {
    r->frame[r->at[2]] = slot(r, 1);
    r->at += 3;
    return true;
}

HOT_INLINE bool op_jump(Registers *r) {
    r->at = r->code + r->at[1];
    return true;
}

HOT_INLINE bool op_build(Registers *r) {
    Cell *object = r->heap;
    if (UNLIKELY(object >= r->vm->heap.limit))
        return false;
    size_t size = header_size(object[0] = whole_word(r->at));
    gather(object + 1, r, 3, size);
    r->heap += size + 1;
    return give(r, (uintptr_t)object, 3 + size);
}

HOT_INLINE bool add_cells(Cell a, Cell b, Cell *sum) {
    return a & b & 1 && !__builtin_add_overflow((int64_t)a, (int64_t)b - 1, (int64_t *)sum);
}

HOT_INLINE bool compute(Operator op, Cell a, Cell b, Cell *result) {
    Value value;
    if (!(a & b & 1) || !operator_apply_quickly(op, cell_integer(a), cell_integer(b), &value))
        return false;
    *result = value_cell(value);
    return fits_in_cell(value.number);
}

HOT_INLINE Cell past_forward(Cell cell) {
    return is_object_of(cell, OBJECT_FORWARD) ? object_at(cell)[1] : cell;
}

HOT_INLINE bool op_try_add(Registers *r) {
    return branch(r, !add_cells(past_forward(slot(r, 1)), constant(r, 2), &r->frame[top_of(r->at)]),
                  4);
}

HOT_INLINE bool op_try_field(Registers *r) {
    Cell list = past_forward(slot(r, 1));
    bool is_cons = is_object_of(list, OBJECT_CONS);
    if (is_cons)
        r->frame[top_of(r->at)] = object_at(list)[r->at[2]];
    return branch(r, !is_cons, 4);
}

HOT_INLINE bool op_try(Registers *r) {
    Cell result = 0;
    if (compute((Operator)r->at[3], past_forward(slot(r, 1)), past_forward(slot(r, 2)), &result))
        return give(r, result, 5);
    r->at = r->code + r->at[4];
    return true;
}

HOT_INLINE bool op_add(Registers *r) {
    Cell sum = 0;
    return add_cells(slot(r, 2), slot(r, 3), &sum) ? give(r, sum, 4) : force_either(r, 2, 3);
}

HOT_INLINE bool op_add_constant(Registers *r) {
    Cell sum = 0;
    return add_cells(slot(r, 2), constant(r, 3), &sum) ? give(r, sum, 4) : force(r, 2);
}

HOT_INLINE bool op_binary(Registers *r) {
    Cell result = 0;
    return compute((Operator)r->at[4], slot(r, 2), slot(r, 3), &result) ? give(r, result, 5)
                                                                        : force_either(r, 2, 3);
}

HOT_INLINE bool op_field(Registers *r) {
    Cell list = slot(r, 2);
    return is_object_of(list, OBJECT_CONS) ? give(r, object_at(list)[r->at[3]], 4) : force(r, 2);
}

HOT_INLINE bool op_check(Registers *r) {
    if (!(slot(r, 2) & 1))
        return force(r, 2);
    r->at += 3;
    return true;
}

HOT_INLINE bool op_if(Registers *r) {
    Cell condition = slot(r, 2);
    return (condition | small_cell(0, 1)) == small_cell(VALUE_BOOLEAN, 1)
               ? branch(r, condition == small_cell(VALUE_BOOLEAN, 1), 4)
               : force(r, 2);
}

HOT_INLINE bool op_if_nil(Registers *r) {
    Cell list = slot(r, 2);
    return list == NIL_CELL || is_object_of(list, OBJECT_CONS) ? branch(r, list == NIL_CELL, 4)
                                                               : force(r, 2);
}

HOT_INLINE bool compare(Registers *r, int64_t a, int64_t b) {
    if (r->at[5] >> ((a >= b) + (a > b)) & 1) {
        __asm__(""); /* a branch, which the processor can foresee */
        return branch(r, true, 6);
    }
    return branch(r, false, 6);
}

HOT_INLINE bool op_if_order(Registers *r) {
    return slot(r, 2) & slot(r, 4) & 1 ? compare(r, (int64_t)slot(r, 2), (int64_t)slot(r, 4))
                                       : force_either(r, 2, 4);
}

HOT_INLINE bool op_if_order_constant(Registers *r) {
    return slot(r, 2) & 1 ? compare(r, (int64_t)slot(r, 2), (int64_t)constant(r, 4)) : force(r, 2);
}

/* Returns the new frame. */
HOT_INLINE Cell *push_return(const Registers *r, size_t words) {
    size_t top = top_of(r->at);
    r->frame[top] = return_word(TO_CALLER, (size_t)(r->at - r->code) + words, top);
    return r->frame + top + 1;
}

HOT_INLINE bool op_call(Registers *r, bool is_tail) {
    if (!may_call(r))
        return false;
    Cell *frame = is_tail ? r->frame : push_return(r, 3 + r->at[2]);
    uint32_t entry = r->at[1];
    gather(frame, r, 3, r->at[2]);
    return start(r, frame, entry);
}

HOT_INLINE bool op_apply(Registers *r, bool is_tail) {
    Cell function = slot(r, 1);
    if (!is_object_of(function, OBJECT_CLOSURE))
        return force(r, 1);
    const Cell *closure = object_at(function);
    size_t size = header_size(*closure);
    size_t count = r->at[2];
    uint32_t entry = (uint32_t)(*closure >> 32);
    if (r->code[entry - 1] != size + count || !may_call(r))
        return false;
    Cell *frame = is_tail ? r->frame : push_return(r, 4 + count);
    if (is_tail && count <= 2) {
        Cell first = slot(r, 4);
        frame[size + count - 1] = slot(r, 3 + count);
        frame[size] = first;
    } else if (is_tail) {
        Cell arguments[MOST_ARGUMENTS];
        gather(arguments, r, 4, count);
        copy_cells(frame + size, arguments, count);
    } else {
        gather(frame + size, r, 4, count);
    }
    copy_cells(frame, closure + 1, size);
    return start(r, frame, entry);
}

/* A thunk that is the value of another takes over that one's place on the stack. So a loop that
 * goes through thunks needs no more of it than one that makes tail calls. */
HOT_INLINE bool return_thunk(Registers *r, Cell thunk) {
    if (is_object_of(thunk, OBJECT_THUNK) && return_destination(r->frame[-1]) == TO_THUNK)
        return may_call(r) && heap_remember(&r->vm->heap, object_at(thunk)) &&
               enter_thunk(r, r->frame, object_at(thunk), OBJECT_FORWARD, r->frame[-2]);
    r->frame[0] = thunk;
    r->at = r->code + RETURN_FIRST;
    return force(r, 1);
}

HOT_INLINE bool op_return(Registers *r) {
    Cell value = slot(r, 1);
    Cell word = r->frame[-1];
    if (is_object(value) && header_kind(*object_at(value)) <= OBJECT_FORWARD)
        return return_thunk(r, value);
    if (return_destination(word) == TO_CALLER) {
        r->at = r->code + (word >> 32);
        r->frame -= return_count(word) + 1;
    } else if (return_destination(word) == TO_THUNK) {
        Cell *thunk = object_at(r->frame[-2]);
        if (!heap_remember(&r->vm->heap, thunk))
            return false;
        thunk[0] = header_of(OBJECT_FORWARD, 1, 0);
        thunk[1] = value;
        r->at = r->code + (word >> 32);
        r->frame -= top_of(r->at) + 2;
    } else {
        return false;
    }
    r->frame[return_count(word)] = value;
    return true;
}

HOT_INLINE bool perform(Registers *r) {
    switch ((Opcode)(uint8_t)*r->at) {
    case OP_MOVE:
        return op_move(r);
    case OP_JUMP:
        return op_jump(r);
    case OP_CELL:
        return give(r, whole_word(r->at), 3);
    case OP_BUILD:
        return op_build(r);
    case OP_TRY_ADD:
        return op_try_add(r);
    case OP_TRY_FIELD:
        return op_try_field(r);
    case OP_TRY:
        return op_try(r);
    case OP_ADD:
        return op_add(r);
    case OP_ADD_CONSTANT:
        return op_add_constant(r);
    case OP_BINARY:
        return op_binary(r);
    case OP_FIELD:
        return op_field(r);
    case OP_CHECK:
    case OP_GUARD:
        return op_check(r);
    case OP_IF:
        return op_if(r);
    case OP_IF_NIL:
        return op_if_nil(r);
    case OP_IF_ORDER:
        return op_if_order(r);
    case OP_IF_ORDER_CONSTANT:
        return op_if_order_constant(r);
    case OP_CALL:
        return op_call(r, false);
    case OP_TAIL_CALL:
        return op_call(r, true);
    case OP_APPLY:
        return op_apply(r, false);
    case OP_TAIL_APPLY:
        return op_apply(r, true);
    case OP_RETURN:
        return op_return(r);
    case OP_TIE:
    case OP_OPERATE:
        return false;
    default:
        __builtin_unreachable();
    }
}

static Registers registers_of(Vm *vm) {
    return (Registers){vm->next, vm->frame, vm->heap.next, vm->steps, vm->code.words.at, vm};
}

HOT_INLINE void store(Vm *vm, const Registers *r) {
    vm->next = r->at;
    vm->frame = r->frame;
    vm->heap.next = r->heap;
    vm->steps = r->steps;
}

void vm_run(Vm *vm) {
    Registers r = registers_of(vm);
    while (LIKELY(perform(&r))) {
    }
    store(vm, &r);
}

bool vm_force(Vm *vm, size_t word) {
    Registers r = registers_of(vm);
    bool forced = force(&r, word);
    store(vm, &r);
    return forced;
}
