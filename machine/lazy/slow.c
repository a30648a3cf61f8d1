/* The cases that run.c leaves: no room, large integers, faults, and applications that do not give a
 * closure just the arguments that it lacks. */
#include "machine/lazy/vm.h"

#include <string.h>

/* So little is not worth a walk over the stack. */
enum { FEW_WORDS = 1 << 12 };

Value cell_value(Cell cell) {
    if (cell & 1)
        return (Value){VALUE_INTEGER, cell_integer(cell)};
    if (!is_object(cell))
        return (Value){(cell >> 3 & 7) == ATOM ? VALUE_FUNCTION : (ValueKind)(cell >> 3 & 7),
                       (int64_t)(cell >> 6)};
    const Cell *object = object_at(cell);
    if (header_kind(*object) == OBJECT_LARGE)
        return (Value){VALUE_INTEGER, (int64_t)((uint64_t)cell_integer(object[1]) << 32 |
                                                (uint64_t)cell_integer(object[2]))};
    return (Value){header_kind(*object) == OBJECT_CONS ? VALUE_CONS : VALUE_FUNCTION, 0};
}

bool vm_make_room(Vm *vm) {
    size_t margin = 2 * (vm->code.largest_frame + MOST_ARGUMENTS + 4);
    size_t frame = vm->next ? (size_t)(vm->frame - vm->stack.at) : 0;
    vm->stack.count = frame;
    if (!ARRAY_RESERVE(vm->evaluator.context, vm->stack, 2 * margin))
        return false;
    vm->frame = vm->stack.at + frame;
    vm->stack_limit = vm->stack.at + vm->stack.capacity - margin;
    Roots roots[] = {{vm->stack.at, vm->next ? frame + top_of(vm->next) : 0},
                     {vm->evaluator.agenda.at, vm->evaluator.agenda.count}};
    if (!heap_is_full(&vm->heap))
        return true;
    bool may_leak = vm->next && vm->heap.live > FEW_WORDS && heap_is_crowded(&vm->heap);
    return (!may_leak || vm_clear_dead_slots(vm)) &&
           heap_collect(&vm->heap, roots, COUNT_OF(roots));
}

static Cell *allocate(Vm *vm, ObjectKind kind, size_t size, uint32_t code) {
    Cell *object = vm->heap.next;
    vm->heap.next += size + 1;
    object[0] = header_of(kind, size, code);
    return object;
}

static Cell pair(Vm *vm, ObjectKind kind, Cell first, Cell second) {
    Cell *object = allocate(vm, kind, 2, 0);
    object[1] = first;
    object[2] = second;
    return (uintptr_t)object;
}

/* The frame ends with this value. */
static bool leave_with(Vm *vm, Cell value) {
    vm->frame[0] = value;
    vm->next = vm->code.words.at + RETURN_FIRST;
    return true;
}

static bool leave_with_fault(Vm *vm, const Site *site, const Fault *fault) {
    int64_t number = 0;
    return evaluator_fail(&vm->evaluator, site, fault, &number) &&
           leave_with(vm, small_cell(VALUE_FAULT, (uint64_t)number));
}

/* Returns whether the slot that a word names has a value, but for a fault that `op` passes on. If
 * not, the machine has gone on to something else, and `*going` says whether it could. */
static bool has_value(Vm *vm, size_t word, Operator op, bool *going) {
    Cell cell = vm->frame[vm->next[word]];
    if (vm_force(vm, word))
        return false;
    if (is_object_of(cell, OBJECT_BUSY))
        *going = leave_with_fault(vm, NULL, &(Fault){""});
    else if (operator_passes_on(op, cell_value(cell).kind))
        leave_with(vm, cell);
    else
        return true;
    return false;
}

/* Where an operator's instruction has its operands: 0 stands for its constant. */
typedef struct {
    size_t count;
    size_t operands[LAMSTAR_MAX_ARITY];
} Layout;

static Layout layout_of(const uint32_t *instruction, const Detail *detail) {
    static const Layout layouts[] = {
        [OP_ADD] = {2, {2, 3}},      [OP_ADD_CONSTANT] = {2, {2, 0}},
        [OP_BINARY] = {2, {2, 3}},   [OP_FIELD] = {1, {2}},
        [OP_CHECK] = {1, {2}},       [OP_OPERATE] = {0, {2, 3, 4, 5, 6, 7, 8, 9}},
        [OP_IF] = {1, {2}},          [OP_IF_NIL] = {1, {2}},
        [OP_IF_ORDER] = {2, {2, 4}}, [OP_IF_ORDER_CONSTANT] = {2, {2, 0}}};
    Layout layout = layouts[(uint8_t)*instruction];
    if (!layout.count)
        layout.count = detail_arity(detail);
    return layout;
}

static Value constant_of(const uint32_t *instruction, const Detail *detail) {
    int64_t number =
        cell_integer((Cell)(int32_t)instruction[(uint8_t)*instruction == OP_ADD_CONSTANT ? 3 : 4]);
    return (Value){VALUE_INTEGER, detail->op == OPERATOR_SUBTRACT ? -number : number};
}

/* An `if` or a field gets here only for a fault, or for the empty list. */
static bool finish_operation(Vm *vm, const Detail *detail, const Value *operands) {
    const uint32_t *at = vm->next;
    Opcode opcode = (Opcode)(uint8_t)*at;
    Value result = {.kind = VALUE_NIL};
    Fault fault;
    if (detail->op == OPERATOR_INPUT) {
        bool going = input_item(&vm->evaluator.input, (uint64_t)operands[0].number, &result);
        if (!going || vm->evaluator.input.is_waiting)
            return going;
    } else if (opcode != OP_CHECK && detail->op != OPERATOR_TAIL &&
               !(detail->op == OPERATOR_HEAD ? fault_head_of_nil(&fault)
                                             : detail_apply(detail, operands, &result, &fault))) {
        return leave_with_fault(vm, &detail->site, &fault);
    }
    vm->next = opcode >= OP_IF && !result.number ? vm->code.words.at + at[3]
                                                 : at + instruction_words(at, vm->evaluator.term);
    vm->frame[top_of(at)] =
        fits_in_cell(result.number)
            ? value_cell(result)
            : pair(vm, OBJECT_LARGE, integer_cell((int64_t)((uint64_t)result.number >> 32)),
                   integer_cell(result.number & UINT32_MAX));
    return true;
}

static bool operate(Vm *vm) {
    const Detail *detail = &vm->evaluator.term->details.at[vm->next[1]];
    Layout layout = layout_of(vm->next, detail);
    Value operands[LAMSTAR_MAX_ARITY] = {0};
    Fault fault;
    bool going = true;
    for (size_t i = 0; i < layout.count; i++) {
        size_t word = layout.operands[i];
        if (word && !has_value(vm, word, detail->op, &going))
            return going;
        operands[i] = word ? cell_value(vm->frame[vm->next[word]]) : constant_of(vm->next, detail);
        if (!operator_accepts(detail->op, operands[i].kind, &fault))
            return leave_with_fault(vm, &detail->site, &fault);
    }
    return finish_operation(vm, detail, operands);
}

typedef struct {
    Cell cells[MOST_ARGUMENTS];
    size_t count;
    TermRef last; /* the application of the last one */
} Arguments;

static bool apply_closure(Vm *vm, const Cell *closure, const Arguments *arguments) {
    uint32_t entry = (uint32_t)(*closure >> 32);
    size_t size = header_size(*closure);
    size_t lacking = vm->code.words.at[entry - 1] - size;
    size_t given = arguments->count < lacking ? arguments->count : lacking;
    size_t rest = arguments->count - given;
    Cell *partial = given < lacking ? allocate(vm, OBJECT_CLOSURE, size + given, entry) : NULL;
    if (rest) {
        for (size_t i = given; i < arguments->count; i++)
            vm->frame[arguments->count - 1 - i] = arguments->cells[i];
        vm->frame[rest] = return_word(TO_ARGUMENTS, arguments->last, rest);
        vm->frame += rest + 1;
    }
    Cell *target = partial ? partial + 1 : vm->frame;
    memcpy(target, closure + 1, size * sizeof(Cell));
    memcpy(target + size, arguments->cells, given * sizeof(Cell));
    vm->next = vm->code.words.at + entry;
    return !partial || leave_with(vm, (uintptr_t)partial);
}

/* The frame is free for the application to use. */
static bool apply(Vm *vm, Cell function, const Arguments *arguments) {
    vm->steps--;
    if (is_object_of(function, OBJECT_CLOSURE))
        return apply_closure(vm, object_at(function), arguments);
    Value value = cell_value(function);
    TermRef first = arguments->last;
    for (size_t i = 0; i < arguments->count; i++) {
        if (value.kind == VALUE_FUNCTION)
            function = pair(vm, OBJECT_NEUTRAL, function, arguments->cells[i]);
        else if (i)
            first = vm->evaluator.term->nodes.at[first].function;
    }
    if (value.kind == VALUE_FUNCTION || value.kind == VALUE_FAULT)
        return leave_with(vm, function);
    return evaluator_fail_to_apply(&vm->evaluator, first, value.kind, &value.number) &&
           leave_with(vm, small_cell(VALUE_FAULT, (uint64_t)value.number));
}

static bool apply_to_slots(Vm *vm) {
    const uint32_t *at = vm->next;
    Arguments arguments;
    bool going = true;
    Cell function = vm->frame[at[1]];
    if (!is_object_of(function, OBJECT_CLOSURE) && !has_value(vm, 1, OPERATOR_IF, &going))
        return going;
    arguments.count = at[2];
    arguments.last = at[3];
    for (size_t i = 0; i < arguments.count; i++)
        arguments.cells[i] = vm->frame[at[4 + i]];
    if ((uint8_t)*at == OP_APPLY) {
        vm->frame += top_of(at) + 1;
        vm->frame[-1] = return_word(
            TO_CALLER, (size_t)(at - vm->code.words.at) + 4 + arguments.count, top_of(at));
    }
    return apply(vm, function, &arguments);
}

static bool return_elsewhere(Vm *vm, Cell *value) {
    Cell result = vm->frame[vm->next[1]];
    Cell word = vm->frame[-1];
    Arguments arguments;
    if (is_object_of(result, OBJECT_BUSY))
        return leave_with_fault(vm, NULL, &(Fault){""});
    if (return_destination(word) == TO_READOUT) {
        *value = result;
        vm->next = NULL;
        return true;
    }
    arguments.count = return_count(word);
    arguments.last = (TermRef)(word >> 32);
    vm->frame -= arguments.count + 1;
    for (size_t i = 0; i < arguments.count; i++)
        arguments.cells[i] = vm->frame[arguments.count - 1 - i];
    return apply(vm, result, &arguments);
}

/* What stands for itself stays busy. */
static bool tie(Vm *vm) {
    Cell *object = object_at(vm->frame[vm->next[1]]);
    Cell value = vm->frame[vm->next[2]];
    while (is_object_of(value, OBJECT_FORWARD))
        value = object_at(value)[1];
    if (value != (uintptr_t)object && heap_remember(&vm->heap, object)) {
        object[0] = header_of(OBJECT_FORWARD, 1, 0);
        object[1] = value;
    }
    vm->next += 3;
    return true;
}

static bool guard(Vm *vm) {
    const uint32_t *at = vm->next;
    bool going = true;
    if (!has_value(vm, 2, OPERATOR_ADD, &going))
        return going;
    vm->next =
        cell_value(vm->frame[at[2]]).kind == VALUE_INTEGER ? at + 3 : vm->code.words.at + at[1];
    for (size_t slot = top_of(at); slot < top_of(vm->next); slot++)
        vm->frame[slot] = NIL_CELL;
    return true;
}

bool vm_step_slowly(Vm *vm, Cell *value) {
    if (vm->frame >= vm->stack_limit || heap_is_full(&vm->heap))
        return vm_make_room(vm);
    switch ((uint8_t)*vm->next) {
    case OP_TIE:
        return tie(vm);
    case OP_GUARD:
        return guard(vm);
    case OP_APPLY:
    case OP_TAIL_APPLY:
        return apply_to_slots(vm);
    case OP_RETURN:
        return return_elsewhere(vm, value);
    default:
        return operate(vm);
    }
}
