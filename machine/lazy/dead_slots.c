/* A frame keeps each slot until it returns, and so could keep the start of an endless list. Before
 * a major collection, this clears the slots that no later instruction of their frame reads. */
#include "machine/lazy/vm.h"

/* A slot beyond these counts as read, and so does each one of a frame with more code ahead. */
enum { TRACKED_SLOTS = 63, MOST_WORDS = 1 << 12 };
#define ALL_READ UINT64_MAX

/* The words from `first` up to, but without, `end` name slots. */
static uint64_t slots_in(const uint32_t *at, size_t first, size_t end) {
    uint64_t slots = 0;
    for (size_t word = first; word < end; word++)
        slots |= at[word] < TRACKED_SLOTS ? UINT64_C(1) << at[word] : 0;
    return slots;
}

static uint64_t slots_read_by(const uint32_t *at, size_t words) {
    switch ((Opcode)(uint8_t)*at) {
    case OP_JUMP:
    case OP_CELL:
        return 0;
    case OP_MOVE:
    case OP_TRY_ADD:
    case OP_TRY_FIELD:
    case OP_RETURN:
        return slots_in(at, 1, 2);
    case OP_TIE:
    case OP_TRY:
        return slots_in(at, 1, 3);
    case OP_ADD:
    case OP_BINARY:
        return slots_in(at, 2, 4);
    case OP_OPERATE:
        return slots_in(at, 2, words);
    case OP_IF_ORDER:
        return slots_in(at, 2, 3) | slots_in(at, 4, 5);
    case OP_BUILD:
    case OP_CALL:
    case OP_TAIL_CALL:
        return slots_in(at, 3, words);
    case OP_APPLY:
    case OP_TAIL_APPLY:
        return slots_in(at, 1, 2) | slots_in(at, 4, words);
    default:
        return slots_in(at, 2, 3);
    }
}

/* Jumps go forward, and branches nest, so what can follow is one stretch of code. It starts later
 * if a jump leaves a branch behind. */
static uint64_t find_slots_read(const Vm *vm, size_t start) {
    uint64_t slots = UINT64_C(1) << TRACKED_SLOTS;
    for (size_t place = start, reach = start; place <= reach;) {
        const uint32_t *at = vm->code.words.at + place;
        Opcode op = (Opcode)(uint8_t)*at;
        size_t words = instruction_words(at, vm->evaluator.term);
        if (place > start + MOST_WORDS)
            return ALL_READ;
        slots |= slots_read_by(at, words);
        size_t target = op == OP_JUMP || op == OP_GUARD ? at[1]
                        : op == OP_TRY                  ? at[4]
                        : op == OP_TRY_ADD || op == OP_TRY_FIELD || (op >= OP_IF && op < OP_CALL)
                            ? at[3]
                            : 0;
        place = op == OP_JUMP && reach == place ? target : place + words;
        reach = target > reach ? target : reach;
        if (op != OP_RETURN && op != OP_TAIL_CALL && op != OP_TAIL_APPLY && op != OP_JUMP &&
            reach < place)
            reach = place;
    }
    return slots;
}

static bool clear_frame(Vm *vm, Cell *frame, size_t place, size_t top) {
    uint64_t read = map_get(&vm->slots_read, place);
    if (!read &&
        !map_set(vm->evaluator.context, &vm->slots_read, place, read = find_slots_read(vm, place)))
        return false;
    for (size_t slot = 0; slot < top && slot < TRACKED_SLOTS; slot++)
        frame[slot] = read >> slot & 1 ? frame[slot] : NIL_CELL;
    return true;
}

bool vm_clear_dead_slots(Vm *vm) {
    Cell *frame = vm->frame;
    bool going = clear_frame(vm, frame, (size_t)(vm->next - vm->code.words.at), top_of(vm->next));
    while (going && return_destination(frame[-1]) != TO_READOUT) {
        Cell word = frame[-1];
        bool is_thunk = return_destination(word) == TO_THUNK;
        size_t top = is_thunk ? top_of(vm->code.words.at + (word >> 32)) : return_count(word);
        frame -= top + 1 + is_thunk;
        going = return_destination(word) == TO_ARGUMENTS || clear_frame(vm, frame, word >> 32, top);
    }
    return going;
}
