/* The lazy engine: a machine, as an evaluator for the read-out. */
#include "core/knots.h"
#include "machine/lazy/vm.h"

static bool add_to_agenda(Vm *vm, Cell cell) {
    return ARRAY_PUSH(vm->evaluator.context, vm->evaluator.agenda, cell);
}

static bool open_value(Vm *vm, Cell cell, WeakHead *head) {
    for (; is_object_of(cell, OBJECT_NEUTRAL); cell = object_at(cell)[1])
        if (!add_to_agenda(vm, object_at(cell)[2]))
            return false;
    bool is_atom = (cell & 63) == small_cell(ATOM, 0);
    *head = (WeakHead){is_atom ? HEAD_NEUTRAL : HEAD_VALUE, cell_value(cell), cell >> 6};
    if (is_object_of(cell, OBJECT_CONS))
        return add_to_agenda(vm, object_at(cell)[2]) && add_to_agenda(vm, object_at(cell)[1]);
    return !is_object_of(cell, OBJECT_CLOSURE) || add_to_agenda(vm, cell);
}

static void begin(Vm *vm, Cell first) {
    vm->frame = vm->stack.at + 1;
    vm->frame[-1] = return_word(TO_READOUT, 0, 0);
    vm->frame[0] = first;
    vm->next = vm->code.words.at + RETURN_FIRST;
}

static bool evaluate(Evaluator *self, uint64_t *steps, WeakHead *head) {
    Vm *vm = (Vm *)self;
    Cell value = 0;
    bool going = true;
    if (!vm->next)
        begin(vm, ARRAY_POP(self->agenda));
    if (translation_is_due(&vm->native, self->settings->engine.native, vm->code.words.count))
        vm_translate(vm);
    for (vm->steps = *steps; going && vm->next && vm->steps && !self->input.is_waiting;) {
        (vm->native.start ? vm_run_natively : vm_run)(vm);
        going = !vm->steps || vm_step_slowly(vm, &value);
    }
    vm->native.steps += *steps - vm->steps;
    *steps = vm->steps;
    return going && (vm->next || open_value(vm, value, head));
}

/* Adds a thunk with room for two words to the agenda. */
static Cell *add_thunk(Vm *vm, uint32_t entry) {
    Cell *thunk =
        vm_make_room(vm) && add_to_agenda(vm, (uintptr_t)vm->heap.next) ? vm->heap.next : NULL;
    if (thunk) {
        vm->heap.next += 3;
        thunk[0] = header_of(OBJECT_THUNK, 2, entry);
        thunk[1] = thunk[2] = NIL_CELL;
    }
    return thunk;
}

static bool enter(Evaluator *self, Atom variable) {
    Cell *thunk = add_thunk((Vm *)self, APPLY_FIRST);
    if (thunk) {
        self->agenda.count--;
        thunk[1] = ARRAY_LAST(self->agenda);
        thunk[2] = small_cell(ATOM, variable);
        ARRAY_LAST(self->agenda) = (uintptr_t)thunk;
    }
    return thunk;
}

static bool drop(Evaluator *self) {
    self->agenda.count--;
    return true;
}

static void destroy(Evaluator *self) {
    Vm *vm = (Vm *)self;
    Stats *stats = &self->context->stats;
    heap_destroy(&vm->heap);
    stats_add(stats, "code_words", vm->code.words.count);
    stats_add(stats, "words_allocated", vm->heap.words_allocated);
    stats_add(stats, "words_copied", vm->heap.words_copied);
    stats_add(stats, "collections", vm->heap.collections);
    map_destroy(self->context, &vm->slots_read);
    translation_destroy(self->context, &vm->native);
    MEMORY_FREE_ALL(self->context, vm->code.words.at, vm->code.entries.at, vm->stack.at, vm);
}

/* The machine looks into the term only for data, so the copy of a pure one need not last. */
static bool compile(Vm *vm) {
    Context *context = vm->evaluator.context;
    const Term *term = vm->evaluator.term;
    if (term->has_data)
        return bytecode_compile(&vm->code, context, term);
    Term tied;
    bool compiled = term_init_copy(&tied, context, term) && term_tie_knots(&tied) &&
                    bytecode_compile(&vm->code, context, &tied);
    term_destroy(&tied);
    return compiled;
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    Vm *vm = memory_new(context, sizeof *vm);
    if (!vm)
        return NULL;
    vm->evaluator = evaluator_for(
        evaluation,
        (Evaluator){.evaluate = evaluate, .enter = enter, .drop = drop, .destroy = destroy});
    bool compiled = compile(vm);
    vm->heap = (Heap){.context = context,
                      .margin = vm->code.largest_frame + (size_t)3 * MOST_ARGUMENTS + 1};
    return readout_new(evaluation, &vm->evaluator,
                       compiled && add_thunk(vm, vm->code.entries.at[0]));
}

const Engine lazy_engine = {.name = "lazy",
                            .summary = "call by need, on bytecode",
                            .ability = "terms",
                            .options = ENGINE_OPTIONS("io"),
                            .takes = TAKES_ANY_TERM,
                            .trials = ENGINE_TRIALS({.name = "lazy", .options = "--engine lazy"}),
                            .load = load,
                            .advance = readout_advance,
                            .destroy = readout_destroy};
