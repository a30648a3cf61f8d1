/* From a core term to bytecode. Any λ that a let names is a function, which is called directly. */
#include "machine/lazy/compiler.h"
#include "machine/lazy/demand.h"
#include "machine/readout.h"

/* A frame that is this large takes no further argument in. */
enum { ROOMY_FRAME = 48 };

typedef enum {
    TASK_TERM,
    TASK_AT_ONCE, /* a term that would be a thunk */
    TASK_SLOT,    /* such a term, which has been bound */
    TASK_GUARD,
    TASK_END_GUARDS,
    TASK_RETURN,
    TASK_BIND,
    TASK_TIE,
    TASK_CALL,
    TASK_OBJECT,
    TASK_APPLY,
    TASK_CHECK,
    TASK_OPERATE,
    TASK_THEN,
    TASK_ELSE,
    TASK_END_IF
} TaskKind;

/* A term in tail position ends its region. Any other leaves a result, which need not be a value. */
typedef struct {
    TaskKind kind;
    bool is_tail;
    uint32_t subject; /* a term, or a region */
    uint32_t count;
} Task;

typedef struct {
    size_t jump;
    uint32_t top;
} OpenIf;

typedef struct {
    Emitter emitter;
    RegionRef region;
    ARRAY(Task) tasks; /* the next last */
    Spine spine;
    ARRAY(OpenIf) open;
    Demand *demands;
    bool *is_taken_in;    /* by region: its code is a part of its caller's */
    ARRAY(size_t) guards; /* the words that lack their targets */
} Compiler;

static bool later(Compiler *self, TaskKind kind, bool is_tail, uint32_t subject, size_t count) {
    return ARRAY_PUSH(self->emitter.context, self->tasks,
                      (Task){kind, is_tail, subject, (uint32_t)count});
}

static bool term_later(Compiler *self, TermRef term, bool is_tail) {
    return later(self, TASK_TERM, is_tail, term, 0);
}

static bool arguments_later(Compiler *self, const TermRef *applications, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!term_later(self, self->emitter.nodes[applications[i]].argument, false))
            return false;
    return true;
}

/* An operand is checked before the next one is computed, unless that takes no computing. */
static bool operands_later(Compiler *self, TermRef at, const Operation *operation, bool is_test) {
    size_t constant = constant_operand(&self->emitter, operation, is_test);
    bool computes_later = false;
    for (size_t i = operation->count; i--;) {
        if (i != constant && !((!computes_later || later(self, TASK_CHECK, false, at, 0)) &&
                               term_later(self, operation->operands[i], false)))
            return false;
        TermKind kind = self->emitter.nodes[operation->operands[i]].kind;
        computes_later |= kind != TERM_BOUND && kind != TERM_CONSTANT;
    }
    return true;
}

static bool compile_if(Compiler *self, TermRef at, const Operation *conditional, bool is_tail) {
    TermRef condition = conditional->operands[0];
    Operation test;
    return later(self, TASK_END_IF, is_tail, 0, 0) &&
           term_later(self, conditional->operands[2], is_tail) &&
           later(self, TASK_ELSE, is_tail, 0, 0) &&
           term_later(self, conditional->operands[1], is_tail) &&
           later(self, TASK_THEN, is_tail, at, 0) &&
           (is_test(&self->emitter, condition, &test) ? operands_later(self, condition, &test, true)
                                                      : term_later(self, condition, false));
}

static bool compile_lets(Compiler *self, TermRef lambda, bool is_tail) {
    const TermNode *nodes = self->emitter.nodes;
    TermRef body = lambda;
    for (size_t i = 0; i < self->spine.taken; i++)
        body = nodes[body].body;
    bool going = term_later(self, body, is_tail);
    for (size_t i = self->spine.taken; going && i--; lambda = nodes[lambda].body)
        going = self->emitter.regions.roles[lambda].function ||
                (later(self, TASK_BIND, false, lambda, 0) &&
                 arguments_later(self, spine_taken(&self->spine) + i, 1));
    return going;
}

static bool compile_cycle(Compiler *self, TermRef rec) {
    Emitter *emitter = &self->emitter;
    if (!emit_cell(emitter, NIL_CELL) || !emit_object(emitter, OBJECT_BUSY, 0, 1))
        return false;
    emitter->slot_of[rec] = ARRAY_LAST(emitter->results);
    return later(self, TASK_TIE, false, 0, 0) && term_later(self, emitter->nodes[rec].body, false);
}

static bool compile_value(Compiler *self, TermRef head) {
    Emitter *emitter = &self->emitter;
    TermNode node = emitter->nodes[head];
    size_t count = self->spine.taken;
    RegionRef region = regions_function(&emitter->regions, head);
    Operation operation;
    region = region ? region : emitter->regions.roles[head].closure;
    if (region ||
        (node.kind == TERM_OPERATOR && emitter->term->details.at[node.detail].op == OPERATOR_CONS))
        return later(self, TASK_OBJECT, false, region, count) &&
               arguments_later(self, spine_taken(&self->spine), count);
    switch (node.kind) {
    case TERM_BOUND:
        return ARRAY_PUSH(emitter->context, emitter->results, emitter->slot_of[node.binder]);
    case TERM_FREE:
        return emit_cell(emitter, small_cell(ATOM, atom_of_free_variable(node.name)));
    case TERM_REC:
        return compile_cycle(self, head);
    case TERM_CONSTANT:
        return emit_constant(emitter, emitter->term->details.at[node.detail].value);
    default:
        term_operation(emitter->term, *spine_taken(&self->spine), &operation);
        return later(self, TASK_OPERATE, false, *spine_taken(&self->spine), 0) &&
               operands_later(self, *spine_taken(&self->spine), &operation, false);
    }
}

static TermRef argument_for(const Compiler *self, size_t parameter) {
    return self->emitter.nodes[spine_taken(&self->spine)[self->spine.taken - 1 - parameter]]
        .argument;
}

static bool is_sure_integer(const Emitter *emitter, TermRef term) {
    Operation operation;
    return term_operation(emitter->term, term, &operation)
               ? operation.detail->op < OPERATOR_LESS
               : term_is_immediate(emitter->term, OPERATOR_ADD, term);
}

/* How much of a demand it pays to meet here, which ends with an argument that would be a thunk. */
static size_t take_thunks_in(Compiler *self, Demand demand) {
    const Emitter *emitter = &self->emitter;
    size_t met = 0;
    for (size_t i = 0; i < demand.count && emitter->top + self->tasks.count < ROOMY_FRAME; i++) {
        TermRef argument = argument_for(self, demand.parameters[i]);
        RegionRef thunk = emitter->regions.roles[argument].thunk;
        if (!thunk && emitter->nodes[argument].kind != TERM_BOUND &&
            emitter->nodes[argument].kind != TERM_CONSTANT)
            break;
        self->is_taken_in[thunk] = thunk;
        met = thunk ? i + 1 : met;
    }
    return met;
}

/* If an argument is no integer, the function fails before it looks at those that follow. So a guard
 * then skips them. */
static bool compile_call(Compiler *self, RegionRef function, bool is_tail) {
    const Emitter *emitter = &self->emitter;
    Demand demand = self->demands[function];
    size_t met = take_thunks_in(self, demand);
    bool going = later(self, TASK_CALL, is_tail, function, self->spine.taken);
    for (size_t i = self->spine.taken; going && i--;) {
        TermRef argument = argument_for(self, i);
        going = later(
            self, self->is_taken_in[emitter->regions.roles[argument].thunk] ? TASK_SLOT : TASK_TERM,
            false, argument, 0);
    }
    going = going && (!met || later(self, TASK_END_GUARDS, false, 0, self->guards.count));
    for (size_t i = met; going && i--;) {
        TermRef argument = argument_for(self, demand.parameters[i]);
        bool is_thunk = emitter->regions.roles[argument].thunk;
        if (i + 1 < met && !is_sure_integer(emitter, argument))
            going = later(self, TASK_GUARD, false, 0, 0) &&
                    later(self, is_thunk ? TASK_SLOT : TASK_TERM, false, argument, 0);
        going = going && (!is_thunk || (later(self, TASK_BIND, false, argument, 0) &&
                                        later(self, TASK_AT_ONCE, false, argument, 0)));
    }
    return going;
}

static bool compile_head(Compiler *self, TermRef head, bool is_tail) {
    const Emitter *emitter = &self->emitter;
    size_t count = self->spine.taken;
    RegionRef function = regions_function(&emitter->regions, head);
    Operation operation;
    if (function && count == emitter->regions.all.at[function].arity)
        return compile_call(self, function, is_tail);
    if (count && emitter->nodes[head].kind == TERM_LAMBDA)
        return compile_lets(self, head, is_tail);
    if (count && term_operation(emitter->term, *spine_taken(&self->spine), &operation) &&
        operation.detail->op == OPERATOR_IF)
        return compile_if(self, *spine_taken(&self->spine), &operation, is_tail);
    return (!is_tail || later(self, TASK_RETURN, true, 0, 0)) && compile_value(self, head);
}

static bool compile_term(Compiler *self, TermRef head, bool is_tail) {
    Emitter *emitter = &self->emitter;
    if (!regions_split_spine(&emitter->regions, head, &self->spine))
        return false;
    const TermRef *applied = self->spine.applications.at;
    size_t others = self->spine.others;
    for (size_t first = 0; first < others; first += MOST_ARGUMENTS, is_tail = false) {
        size_t count = others - first < MOST_ARGUMENTS ? others - first : MOST_ARGUMENTS;
        if (!later(self, TASK_APPLY, is_tail, applied[first], count) ||
            !arguments_later(self, applied + first, count))
            return false;
    }
    return compile_head(self, self->spine.head, is_tail);
}

/* Both branches leave their result in the first slot that they use. */
static bool end_branch(Compiler *self, Task task) {
    Emitter *emitter = &self->emitter;
    OpenIf *open = &ARRAY_LAST(self->open);
    uint32_t result = task.is_tail ? open->top : ARRAY_POP(emitter->results);
    bool jumps = task.kind == TASK_ELSE && !task.is_tail;
    bool needs_move = result != open->top;
    if ((needs_move && !EMIT(emitter, OP_MOVE, result, open->top)) ||
        (jumps && !EMIT(emitter, OP_JUMP, 0)))
        return false;
    if (open->jump)
        land_here(emitter, open->jump);
    open->jump = jumps ? last_word(emitter) : 0;
    emitter->top = open->top;
    self->open.count -= task.kind == TASK_END_IF;
    return task.kind == TASK_ELSE || task.is_tail || emit_result(emitter);
}

static bool perform_on_operation(Compiler *self, Task task) {
    Emitter *emitter = &self->emitter;
    Operation operation;
    OpenIf open = {.top = emitter->top};
    term_operation(emitter->term, task.subject, &operation);
    if (task.kind == TASK_CHECK)
        return EMIT(emitter, OP_CHECK, detail_number(emitter, &operation),
                    ARRAY_LAST(emitter->results));
    if (task.kind == TASK_OPERATE)
        return emit_operation(emitter, &operation);
    return emit_test(emitter, &operation, &open.jump) &&
           ARRAY_PUSH(emitter->context, self->open, open);
}

static bool perform(Compiler *self, Task task) {
    Emitter *emitter = &self->emitter;
    RegionRef thunk = task.kind == TASK_TERM ? emitter->regions.roles[task.subject].thunk : 0;
    uint32_t slot = 0;
    switch (task.kind) {
    case TASK_TERM:
    case TASK_AT_ONCE:
        return task.kind == TASK_TERM && thunk && thunk != self->region
                   ? emit_thunk(emitter, thunk)
                   : compile_term(self, task.subject, task.is_tail);
    case TASK_SLOT:
        return ARRAY_PUSH(emitter->context, emitter->results, emitter->slot_of[task.subject]);
    case TASK_GUARD:
        slot = ARRAY_POP(emitter->results);
        return EMIT(emitter, OP_GUARD, 0, slot) &&
               ARRAY_PUSH(emitter->context, self->guards, last_word(emitter) - 1);
    case TASK_END_GUARDS:
        while (self->guards.count > task.count)
            land_here(emitter, ARRAY_POP(self->guards));
        return true;
    case TASK_RETURN:
        slot = ARRAY_POP(emitter->results);
        return EMIT(emitter, OP_RETURN, slot);
    case TASK_BIND:
        emitter->slot_of[task.subject] = ARRAY_POP(emitter->results);
        return true;
    case TASK_TIE:
        slot = ARRAY_POP(emitter->results);
        return EMIT(emitter, OP_TIE, ARRAY_LAST(emitter->results), slot);
    case TASK_CALL:
        return emit_call(emitter, task.subject, task.count, task.is_tail);
    case TASK_OBJECT:
        return emit_object(emitter, task.subject ? OBJECT_CLOSURE : OBJECT_CONS, task.subject,
                           task.count);
    case TASK_APPLY:
        return emit_apply(emitter, task.subject, task.count, task.is_tail);
    case TASK_ELSE:
    case TASK_END_IF:
        return end_branch(self, task);
    default:
        return perform_on_operation(self, task);
    }
}

static bool compile_region(Compiler *self, unsigned *rounds) {
    Emitter *emitter = &self->emitter;
    Region region = emitter->regions.all.at[self->region];
    emitter->top = 0;
    if (self->is_taken_in[self->region])
        return ARRAY_PUSH(emitter->context, emitter->code->entries, 0);
    for (size_t i = 0; i < region.count + region.arity; i++, emitter->results.count--) {
        emitter->slot_of[i < region.count ? emitter->regions.variables.at[region.first + i]
                                          : region.root] = emitter->top;
        region.root = i < region.count ? region.root : emitter->nodes[region.root].body;
        if (!emit_result(emitter))
            return false;
    }
    bool going = emit_words(emitter, &emitter->top, 1) &&
                 ARRAY_PUSH(emitter->context, emitter->code->entries,
                            (uint32_t)emitter->code->words.count) &&
                 term_later(self, region.body, true);
    while (going && self->tasks.count)
        going = context_tick(emitter->context, rounds) && perform(self, ARRAY_POP(self->tasks));
    return going;
}

static bool is_function(const void *term, TermRef binder, TermRef value) {
    const TermNode *nodes = ((const Term *)term)->nodes.at;
    (void)binder;
    return nodes[nodes[value].kind == TERM_REC ? nodes[value].body : value].kind == TERM_LAMBDA;
}

bool bytecode_compile(Bytecode *code, Context *context, const Term *term) {
    static const uint32_t always[] = {
        OP_RETURN | 1 << TOP_SHIFT, 0, 2, OP_TAIL_APPLY | 2 << TOP_SHIFT, 0, 1, 0, 1};
    Compiler self = {
        .emitter = {.context = context, .term = term, .nodes = term->nodes.at, .code = code}};
    Emitter *emitter = &self.emitter;
    RegionStyle style = {
        .closures = true, .arguments = true, .is_function = is_function, .user = term};
    bool going = regions_find(&emitter->regions, context, term, style) &&
                 (emitter->slot_of = memory_new(context, term->nodes.count * sizeof(uint32_t))) &&
                 (self.demands = demands_find(&emitter->regions)) &&
                 (self.is_taken_in = memory_new(context, emitter->regions.all.count)) &&
                 emit_words(emitter, always, COUNT_OF(always));
    for (unsigned rounds = 0; going && self.region < emitter->regions.all.count; self.region++)
        going = compile_region(&self, &rounds);
    for (size_t i = 0; going && code->entries.count && i < emitter->entries_wanted.count; i++) {
        uint32_t *word = &code->words.at[emitter->entries_wanted.at[i]];
        *word = code->entries.at[*word];
    }
    regions_destroy(&emitter->regions);
    MEMORY_FREE_ALL(context, emitter->slot_of, emitter->results.at, emitter->entries_wanted.at,
                    self.tasks.at, self.spine.applications.at, self.open.at, self.demands,
                    self.is_taken_in, self.guards.at);
    return going;
}
