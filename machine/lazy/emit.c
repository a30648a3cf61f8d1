#include "machine/lazy/compiler.h"

/* Arithmetic on this many levels is tried before it is delayed. */
enum { DEEPEST_TRY = 3, MOST_TRIES = 1 << DEEPEST_TRY };

size_t instruction_words(const uint32_t *instruction, const Term *term) {
    static const uint8_t fixed[] = {[OP_MOVE] = 3,
                                    [OP_JUMP] = 2,
                                    [OP_CELL] = 3,
                                    [OP_BUILD] = 3,
                                    [OP_TIE] = 3,
                                    [OP_TRY_ADD] = 4,
                                    [OP_TRY_FIELD] = 4,
                                    [OP_TRY] = 5,
                                    [OP_ADD] = 4,
                                    [OP_ADD_CONSTANT] = 4,
                                    [OP_BINARY] = 5,
                                    [OP_FIELD] = 4,
                                    [OP_CHECK] = 3,
                                    [OP_GUARD] = 3,
                                    [OP_OPERATE] = 2,
                                    [OP_IF] = 4,
                                    [OP_IF_NIL] = 4,
                                    [OP_IF_ORDER] = 6,
                                    [OP_IF_ORDER_CONSTANT] = 6,
                                    [OP_CALL] = 3,
                                    [OP_TAIL_CALL] = 3,
                                    [OP_APPLY] = 4,
                                    [OP_TAIL_APPLY] = 4,
                                    [OP_RETURN] = 2};
    Opcode op = (Opcode)(uint8_t)*instruction;
    if (op == OP_BUILD)
        return fixed[op] + header_size(whole_word(instruction));
    if (op == OP_OPERATE)
        return fixed[op] + detail_arity(&term->details.at[instruction[1]]);
    return fixed[op] + (op >= OP_CALL && op < OP_RETURN ? instruction[2] : 0);
}

bool emit_words(Emitter *self, const uint32_t *words, size_t count) {
    if (self->code->words.count + count > UINT32_MAX)
        return FAIL(self->context, LAMSTAR_LIMIT, "a program has more than 2^32 words of code");
    if (!ARRAY_RESERVE(self->context, self->code->words, count))
        return false;
    for (size_t i = 0; i < count; i++)
        self->code->words.at[self->code->words.count++] = words[i];
    return true;
}

bool emit_result(Emitter *self) {
    if (self->top >= MOST_SLOTS)
        return FAIL(self->context, LAMSTAR_LIMIT, "a function has more than 2^24 parts");
    if (self->code->largest_frame <= self->top)
        self->code->largest_frame = self->top + 1;
    return ARRAY_PUSH(self->context, self->results, self->top++);
}

bool emit_cell(Emitter *self, Cell cell) {
    return EMIT(self, OP_CELL, (uint32_t)cell, (uint32_t)(cell >> 32)) && emit_result(self);
}

bool emit_constant(Emitter *self, Value value) {
    if (fits_in_cell(value.number))
        return emit_cell(self, value_cell(value));
    return emit_cell(self, integer_cell((int64_t)((uint64_t)value.number >> 32))) &&
           emit_cell(self, integer_cell(value.number & UINT32_MAX)) &&
           emit_object(self, OBJECT_LARGE, 0, 2);
}

static bool emit_taken_results(Emitter *self, size_t count) {
    self->results.count -= count;
    return !count || emit_words(self, self->results.at + self->results.count, count);
}

/* Puts a region's free variables under the last `*count` results, and adds them to that count. */
static bool add_free_variables(Emitter *self, RegionRef ref, size_t *count) {
    Region region = self->regions.all.at[ref];
    if (!region.count || !ARRAY_RESERVE(self->context, self->results, region.count))
        return !region.count;
    uint32_t *first = self->results.at + self->results.count - *count;
    for (size_t i = *count; i--;)
        first[region.count + i] = first[i];
    for (size_t i = 0; i < region.count; i++)
        first[i] = self->slot_of[self->regions.variables.at[region.first + i]];
    self->results.count += region.count;
    *count += region.count;
    return true;
}

static bool want_entry(Emitter *self) {
    return ARRAY_PUSH(self->context, self->entries_wanted, last_word(self));
}

bool emit_object(Emitter *self, ObjectKind kind, RegionRef region, size_t count) {
    if (!add_free_variables(self, region, &count))
        return false;
    if (kind == OBJECT_THUNK && !count && !(emit_cell(self, NIL_CELL) && ++count))
        return false;
    return EMIT(self, OP_BUILD, (uint32_t)header_of(kind, count, 0), region) &&
           (!region || want_entry(self)) && emit_taken_results(self, count) && emit_result(self);
}

/* A tail call fills the slots from 0 up, so it first saves any that it would overwrite too soon. */
static bool protect_arguments(Emitter *self, size_t count) {
    size_t first = self->results.count - count;
    for (size_t i = 0; i < count; i++) {
        uint32_t slot = self->results.at[first + i];
        if (slot >= i || self->results.at[first + slot] == slot)
            continue;
        if (!EMIT(self, OP_MOVE, slot, self->top) || !emit_result(self))
            return false;
        self->results.at[first + i] = ARRAY_POP(self->results);
    }
    return true;
}

bool emit_call(Emitter *self, RegionRef region, size_t count, bool is_tail) {
    if (!add_free_variables(self, region, &count))
        return false;
    for (; is_tail && self->top < count; self->results.count--) /* so that saved slots are safe */
        if (!emit_cell(self, NIL_CELL))
            return false;
    return (!is_tail || protect_arguments(self, count)) &&
           EMIT(self, is_tail ? OP_TAIL_CALL : OP_CALL, region) && want_entry(self) &&
           emit_words(self, &(uint32_t){(uint32_t)count}, 1) && emit_taken_results(self, count) &&
           (is_tail || emit_result(self));
}

bool emit_apply(Emitter *self, TermRef application, size_t count, bool is_tail) {
    uint32_t function = self->results.at[self->results.count - count - 1];
    bool emitted =
        EMIT(self, is_tail ? OP_TAIL_APPLY : OP_APPLY, function, (uint32_t)count, application) &&
        emit_taken_results(self, count);
    self->results.count--;
    return emitted && (is_tail || emit_result(self));
}

static bool is_short_integer(const Emitter *self, TermRef term, int64_t *number) {
    TermNode node = self->nodes[term];
    if (node.kind != TERM_CONSTANT ||
        self->term->details.at[node.detail].value.kind != VALUE_INTEGER)
        return false;
    *number = self->term->details.at[node.detail].value.number;
    return *number > INT32_MIN / 4 && *number < INT32_MAX / 4;
}

size_t constant_operand(const Emitter *self, const Operation *operation, bool is_test) {
    Operator op = operation->detail->op;
    int64_t number = 0;
    if ((op == OPERATOR_ADD || op == OPERATOR_SUBTRACT || (is_test && operation->count == 2)) &&
        is_short_integer(self, operation->operands[1], &number))
        return 1;
    return op == OPERATOR_ADD && is_short_integer(self, operation->operands[0], &number)
               ? 0
               : operation->count;
}

static uint32_t constant_word(const Emitter *self, const Operation *operation, size_t operand) {
    int64_t number = 0;
    is_short_integer(self, operation->operands[operand], &number);
    return (uint32_t)integer_cell(operation->detail->op == OPERATOR_SUBTRACT ? -number : number);
}

static uint32_t field_of(Operator op) {
    return op == OPERATOR_HEAD ? 1 : 2;
}

bool emit_operation(Emitter *self, const Operation *operation) {
    Operator op = operation->detail->op;
    uint32_t detail = detail_number(self, operation);
    size_t constant = constant_operand(self, operation, false);
    size_t count = operation->count - (constant < operation->count);
    const uint32_t *slots = self->results.at + self->results.count - count;
    bool emitted = false;
    if (constant < operation->count)
        emitted =
            EMIT(self, OP_ADD_CONSTANT, detail, slots[0], constant_word(self, operation, constant));
    else if (op == OPERATOR_ADD)
        emitted = EMIT(self, OP_ADD, detail, slots[0], slots[1]);
    else if (op <= OPERATOR_UNEQUAL)
        emitted = EMIT(self, OP_BINARY, detail, slots[0], slots[1], op);
    else if (!operator_computes(op))
        emitted = EMIT(self, OP_FIELD, detail, slots[0], field_of(op));
    else
        emitted = EMIT(self, OP_OPERATE, detail) && emit_words(self, slots, count);
    self->results.count -= count;
    return emitted && emit_result(self);
}

bool is_test(const Emitter *self, TermRef condition, Operation *test) {
    return term_operation(self->term, condition, test) &&
           (test->detail->op == OPERATOR_ISNIL || operator_compares(test->detail->op));
}

bool emit_test(Emitter *self, const Operation *conditional, size_t *jump) {
    Operation test;
    uint32_t last = ARRAY_POP(self->results);
    *jump = self->code->words.count + 3;
    if (!is_test(self, conditional->operands[0], &test))
        return EMIT(self, OP_IF, detail_number(self, conditional), last, 0);
    uint32_t detail = detail_number(self, &test);
    uint32_t orders = orders_holding(test.detail->op);
    if (test.count == 1)
        return EMIT(self, OP_IF_NIL, detail, last, 0);
    if (constant_operand(self, &test, true) == 1)
        return EMIT(self, OP_IF_ORDER_CONSTANT, detail, last, 0, constant_word(self, &test, 1),
                    orders);
    uint32_t first = ARRAY_POP(self->results);
    return EMIT(self, OP_IF_ORDER, detail, first, 0, last, orders);
}

/* A thunk for `n - 1` or `tail(l)` costs more than its value, if that is at hand. It also holds on
 * to more, so a counter or a cursor that is passed round a loop would pile up. */

static bool is_variable(const Emitter *self, TermRef term) {
    return self->nodes[term].kind == TERM_BOUND && !regions_function(&self->regions, term);
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` is a small constant
static bool is_cheap(const Emitter *self, TermRef term, unsigned depth) {
    Operation operation;
    int64_t number = 0;
    if (!term_operation(self->term, term, &operation))
        return is_variable(self, term) || is_short_integer(self, term, &number);
    return depth && operation.detail->op <= OPERATOR_UNEQUAL &&
           is_cheap(self, operation.operands[0], depth - 1) &&
           is_cheap(self, operation.operands[1], depth - 1);
}

typedef struct {
    size_t at[MOST_TRIES];
    size_t count;
} Jumps;

static bool emit_tries(Emitter *self, TermRef term, Jumps *failures) { // NOLINT(misc-no-recursion)
    TermNode node = self->nodes[term];
    Operation operation;
    if (node.kind == TERM_BOUND)
        return ARRAY_PUSH(self->context, self->results, self->slot_of[node.binder]);
    if (!term_operation(self->term, term, &operation))
        return emit_constant(self, self->term->details.at[node.detail].value);
    if (!emit_tries(self, operation.operands[0], failures) ||
        !emit_tries(self, operation.operands[1], failures))
        return false;
    self->results.count -= 2;
    const uint32_t *slots = self->results.at + self->results.count;
    failures->at[failures->count++] = self->code->words.count + 4;
    return EMIT(self, OP_TRY, slots[0], slots[1], operation.detail->op, 0) && emit_result(self);
}

static bool try_arithmetic(Emitter *self, TermRef term, size_t *success) {
    uint32_t slot = self->top;
    Jumps failures = {0};
    if (!emit_tries(self, term, &failures))
        return false;
    uint32_t result = ARRAY_POP(self->results);
    if ((result != slot && !EMIT(self, OP_MOVE, result, slot)) || !EMIT(self, OP_JUMP, 0))
        return false;
    *success = last_word(self);
    self->top = slot;
    while (failures.count)
        land_here(self, failures.at[--failures.count]);
    return true;
}

static bool try_first(Emitter *self, TermRef term, size_t *success) {
    Operation operation;
    if (!term_operation(self->term, term, &operation))
        return true;
    Operator op = operation.detail->op;
    size_t constant = constant_operand(self, &operation, false);
    TermRef operand = operation.operands[constant == 0];
    bool is_field = op == OPERATOR_HEAD || op == OPERATOR_TAIL;
    if (!is_variable(self, operand) || !(is_field || constant < operation.count))
        return !is_cheap(self, term, DEEPEST_TRY) || try_arithmetic(self, term, success);
    *success = self->code->words.count + 3;
    return EMIT(self, is_field ? OP_TRY_FIELD : OP_TRY_ADD,
                self->slot_of[self->nodes[operand].binder],
                is_field ? field_of(op) : constant_word(self, &operation, constant), 0);
}

bool emit_thunk(Emitter *self, RegionRef region) {
    size_t success = 0;
    if ((self->regions.all.at[region].count &&
         !try_first(self, self->regions.all.at[region].root, &success)) ||
        !emit_object(self, OBJECT_THUNK, region, 0))
        return false;
    if (success)
        land_here(self, success);
    return true;
}
