/* The rules of a program as x86-64 code, which goes from rule to rule without the loop of run.c.
 *
 * It leaves a pair to the loop if that has one of the machine's own rules or lacks an attribute.
 * Each register of a rule keeps one place: a register of the processor if one is free when it is
 * set, and otherwise a word of the C stack. Two paths meet only after `join`, which keeps that
 * place.
 *
 * Instruction n has label 2n, and 2n + 1 swaps the pair first. So an Entry is a label too. */
#include "machine/native/x86.h"
#include "machine/net/liveness.h"
#include "machine/net/net.h"

#include <string.h>

#define WORKER RBP
#define STEPS R15
#define FREE R14 /* the list of cells of class 1 */
#define FIELD(name) AT(WORKER, offsetof(Worker, name))

/* Between rules, the first two hold the pair. C does not preserve the first five. */
static const Gpr pool[] = {RSI, RDI, R8, R9, R10, RBX, R12, R13};
enum { UNPRESERVED = 5, FRAME_WORDS = MOST_REGISTERS + 1, MOST_GUESSES = 3 };

typedef struct {
    Assembler x;
    const NetCode *code;
    bool has_threads;
    Label take_next, interact, no_steps, leave, leave_waiting, call_c;
    const CompiledRule *rule;
    const Instruction *at;
    const Registers *live; /* after it */
    Operand places[MOST_REGISTERS];
    AgentId kinds[MOST_REGISTERS]; /* 0 where that is not known, or is a name */
} Translator;

static Label label_of(const Translator *t, const Instruction *instruction) {
    return 2 * (Label)(instruction - t->code->instructions.at);
}

static Operand operand(const Translator *t, Register place) {
    return place < 0 ? IMM(t->code->constants.at[-1 - place]) : t->places[place];
}

static AgentId kind_of(const Translator *t, Register place) {
    return place < 0 ? id_of((Port)operand(t, place).number) : t->kinds[place];
}

/* A place that none of the registers in `held` has. */
static Operand allocate(Translator *t, Register place, AgentId kind, Registers held) {
    unsigned taken = 0;
    for (held &= ~register_bit(place); held; held &= held - 1)
        taken |= 1U << t->places[__builtin_ctzll(held)].base;
    size_t i = 0;
    while (i < COUNT_OF(pool) && taken >> pool[i] & 1)
        i++;
    t->kinds[place] = kind;
    return t->places[place] = i < COUNT_OF(pool) ? REG(pool[i]) : WORD_AT(RSP, place);
}

static void give(Translator *t, AgentId kind, Operand value) {
    x86_move(&t->x, allocate(t, t->at->a, kind, *t->live), value);
}

static void load_cell(Translator *t, Gpr to, Operand port) {
    x86_move(&t->x, REG(to), port);
    x86_shift(&t->x, SHR, to, TAG_BITS);
}

static void make_port(Translator *t, Gpr cell, uint16_t tag) {
    x86_shift(&t->x, SHL, cell, TAG_BITS);
    if (tag)
        x86_do(&t->x, OR, REG(cell), IMM(tag));
}

/* Of a function of the worker, RAX, RCX and RDX. Those three are spoilt. */
static void call_c(Translator *t, uintptr_t function) {
    x86_move(&t->x, REG(R11), IMM(function));
    x86_call(&t->x, t->call_c);
}

static Operand free_list(unsigned class) {
    return class == 1 ? REG(FREE) : WORD_AT(WORKER, offsetof(Worker, free_cells) / 8 + class);
}

/* Into RAX. */
static void take_free_cell(Translator *t, unsigned class) {
    Assembler *x = &t->x;
    x86_move(x, REG(RAX), free_list(class));
    Detour empty = x86_detour(x);
    x86_test_jump(x, REG(RAX), REG(RAX), IF_ZERO, empty.start);
    x86_begin_detour(x, empty);
    x86_move(x, REG(RAX), IMM(class));
    call_c(t, (uintptr_t)worker_refill);
    x86_end_detour(x, empty);
    x86_move(x, free_list(class), AT(RAX, 0));
}

static void give_free_cell(Translator *t, Gpr cell, unsigned class) {
    x86_move(&t->x, AT(cell, 0), free_list(class));
    x86_move(&t->x, free_list(class), REG(cell));
}

/* As bind. It goes on if the name was empty, and otherwise to `held`, with its value in its place.
 */
static void bind_name(Translator *t, Gpr name, Gpr term, Label held) {
    Assembler *x = &t->x;
    Detour is_shared = x86_detour(x);
    Label is_full = x86_label(x);
    load_cell(t, RDX, REG(name));
    x86_move(x, REG(name), AT(RDX, 0));
    x86_test_jump(x, REG(name), REG(name), IF_NOT_ZERO, is_full);
    if (t->has_threads)
        x86_test_jump(x, FIELD(is_shared), IMM(1), IF_NOT_ZERO, is_shared.start);
    x86_move(x, AT(RDX, 0), REG(term));
    x86_begin_detour(x, is_shared);
    x86_move(x, REG(name), REG(term));
    x86_exchange(x, name, AT(RDX, 0));
    x86_test_jump(x, REG(name), REG(name), IF_ZERO, is_shared.end);
    x86_place(x, is_full);
    x86_do(x, AND, REG(RDX), IMM(-1 - (int)sizeof(Port)));
    give_free_cell(t, RDX, NAME_CLASS);
    x86_jump(x, ALWAYS, held);
    x86_place_in(x, is_shared.section, is_shared.end);
}

static void jump_on_name(Translator *t, Gpr port, Condition condition, Label target) {
    x86_test_jump(&t->x, low_bytes(REG(port), 2), REG(port), condition, target);
}

/* As settle, for the two sides of the instruction. It goes on if an active pair is left. */
static void settle_sides(Translator *t, const Gpr sides[2], const AgentId kinds[2], Label none) {
    Assembler *x = &t->x;
    for (size_t side = LEFT; side <= RIGHT; side++) {
        if (kinds[side])
            continue;
        Label again = x86_label(x);
        Label other = x86_label(x);
        /* Programs write `result ~ value` and `call ~ argument`. */
        bool is_likely_name = side == LEFT;
        x86_place(x, again);
        jump_on_name(t, sides[side], is_likely_name ? IF_NOT_ZERO : IF_ZERO, other);
        if (!is_likely_name)
            x86_place_in(x, RARE, other);
        bind_name(t, sides[side], sides[!side], again);
        x86_jump(x, ALWAYS, none);
        x->section = USUAL;
        if (is_likely_name)
            x86_place(x, other);
    }
}

static void push_slowly(Worker *worker, Port left, Port right) {
    push_pair(worker, (Pair){left, right});
}

static void op_link(Translator *t) {
    Assembler *x = &t->x;
    Detour no_room = x86_detour(x);
    x86_move(x, REG(RAX), operand(t, t->at->a));
    x86_move(x, REG(RCX), operand(t, t->at->b));
    settle_sides(t, (Gpr[]){RAX, RCX}, (AgentId[]){kind_of(t, t->at->a), kind_of(t, t->at->b)},
                 no_room.end);
    x86_move(x, REG(RDX), FIELD(top));
    x86_compare_jump(x, REG(RDX), FIELD(end), IF_ZERO, no_room.start);
    x86_move(x, WORD_AT(RDX, 0), REG(RAX));
    x86_move(x, WORD_AT(RDX, 1), REG(RCX));
    x86_do(x, ADD, REG(RDX), IMM(sizeof(Pair)));
    x86_move(x, FIELD(top), REG(RDX));
    x86_begin_detour(x, no_room);
    call_c(t, (uintptr_t)push_slowly);
    x86_end_detour(x, no_room);
}

static void guess_rule(Translator *t, AgentId right, Entry entry) {
    if (right == ID_INTEGER) {
        x86_test_jump(&t->x, REG(RDI), IMM(1), IF_NOT_ZERO, entry);
        return;
    }
    x86_move(&t->x, REG(RAX), low_bytes(REG(RDI), 2));
    x86_compare_jump(&t->x, REG(RAX), IMM(tag_of_id(right)), IF_ZERO, entry);
}

static Entry entry_in(const Row *row, AgentId right) {
    return right - row->first < row->count ? row->entries[right - row->first] : 0;
}

/* Where the left agent is known, it tries the rule in hand and the first few others of that. */
static void go_on_with_pair(Translator *t, const AgentId kinds[2]) {
    const Row *row = &t->code->rows[kinds[LEFT]];
    AgentId own = kinds[RIGHT] ? kinds[RIGHT] : t->rule->sides[RIGHT];
    settle_sides(t, pool, kinds, t->take_next);
    if (kinds[RIGHT] && entry_in(row, own)) {
        x86_jump(&t->x, ALWAYS, entry_in(row, own));
        return;
    }
    if (entry_in(row, own))
        guess_rule(t, own, entry_in(row, own));
    for (AgentId i = 0, guesses = 1; !kinds[RIGHT] && i < row->count && guesses < MOST_GUESSES; i++)
        if (row->entries[i] && row->first + i != own && guesses++)
            guess_rule(t, row->first + i, row->entries[i]);
    x86_jump(&t->x, ALWAYS, t->interact);
}

static void op_tail(Translator *t) {
    x86_move(&t->x, REG(RAX), operand(t, t->at->a));
    x86_move(&t->x, REG(RDI), operand(t, t->at->b));
    x86_move(&t->x, REG(RSI), REG(RAX));
    go_on_with_pair(t, (AgentId[]){kind_of(t, t->at->a), kind_of(t, t->at->b)});
}

static void op_add_at_once(Translator *t) {
    Assembler *x = &t->x;
    Label rule = label_of(t, t->at + 1);
    load_cell(t, R8, REG(RSI));
    x86_move(x, REG(RAX), WORD_AT(R8, 1));
    x86_test_jump(x, REG(RAX), IMM(1), IF_ZERO, rule);
    x86_test_jump(x, REG(STEPS), REG(STEPS), IF_ZERO, rule);
    x86_move(x, REG(RCX), REG(RDI));
    x86_tagged(x, OPERATOR_ADD, rule);
    x86_do(x, SUB, REG(STEPS), IMM(1));
    x86_move(x, REG(RSI), WORD_AT(R8, 0));
    x86_move(x, REG(RDI), REG(RAX));
    give_free_cell(t, R8, 1);
    go_on_with_pair(t, (AgentId[]){0, ID_INTEGER});
}

/* As open_small. It leaves the cell in RAX. */
static void open_side(Translator *t, Register side, size_t arity) {
    Assembler *x = &t->x;
    Detour is_hole = x86_detour(x);
    load_cell(t, RAX, operand(t, side));
    if (arity > 2)
        return;
    x86_compare_jump(x, WORD_AT(RAX, arity - 1), IMM(0), IF_ZERO, is_hole.start);
    x86_begin_detour(x, is_hole);
    take_free_cell(t, 1);
    load_cell(t, RDX, operand(t, side));
    x86_move(x, WORD_AT(RAX, 2 - arity), WORD_AT(RDX, 2 - arity));
    x86_address(x, RDX, WORD_AT(RDX, arity - 1));
    make_port(t, RDX, 0);
    x86_move(x, WORD_AT(RAX, arity - 1), REG(RDX));
    x86_move(x, operand(t, side), REG(RAX));
    make_port(t, pool[side], tag_of_id(t->kinds[side]));
    x86_end_detour(x, is_hole);
}

static void op_check(Translator *t) {
    Assembler *x = &t->x;
    const Register checked[] = {t->at->a, t->at->b, t->at->c};
    Label waits = x86_label(x);
    for (size_t i = 0; i < COUNT_OF(checked) && checked[i] >= 0; i++) {
        x86_test_jump(x, operand(t, checked[i]), IMM(1), IF_ZERO, waits);
        t->kinds[checked[i]] = ID_INTEGER;
    }
    x86_place_in(x, RARE, waits);
    x86_move(x, REG(RAX), IMM(t->at->e));
    x86_jump(x, ALWAYS, t->leave_waiting);
    x->section = USUAL;
}

static void op_enter(Translator *t) {
    const Instruction *i = t->at;
    Registers held = register_bit(LEFT) | register_bit(RIGHT);
    Registers wanted = *t->live | register_bit(i->a) | register_bit(i->b) | register_bit(i->c);
    for (Register side = LEFT; side <= RIGHT; side++) {
        size_t arity = t->code->rows[t->kinds[side]].arity;
        if (arity)
            open_side(t, side, arity);
        for (size_t word = 0; word < arity && word < 4; word++) {
            Register port = (side ? RIGHT_PORTS : LEFT_PORTS) + (Register)word;
            held |= wanted & register_bit(port);
            if (wanted & register_bit(port))
                x86_move(&t->x, allocate(t, port, 0, held), WORD_AT(RAX, word));
        }
    }
    op_check(t);
}

static Condition condition_of(Opcode op) {
    static const Condition conditions[] = {IF_LESS, IF_NOT_GREATER, IF_ZERO, IF_NOT_ZERO};
    return conditions[op - (op < OP_if_less ? OP_less : OP_if_less)];
}

static void compare(Translator *t, Register one, Operand other) {
    x86_move(&t->x, REG(RDX), operand(t, one));
    x86_do(&t->x, CMP, REG(RDX), other);
}

static void op_truth(Translator *t, Opcode op) {
    Assembler *x = &t->x;
    if (op == OP_join)
        compare(t, t->at->c, IMM(integer_port(0)));
    else
        compare(t, t->at->b, operand(t, t->at->c));
    x86_truth(x, op == OP_join ? IF_NOT_ZERO : condition_of(op));
    x86_address(x, RAX, INDEXED(RAX, RAX, 0, 1));
    if (op == OP_join)
        x86_move(x, operand(t, t->at->a), REG(RAX));
    else
        give(t, ID_INTEGER, REG(RAX));
}

static void op_compute(Translator *t, Opcode op) {
    Assembler *x = &t->x;
    Detour slowly = x86_detour(x);
    x86_move(x, REG(RAX), operand(t, t->at->b));
    x86_move(x, REG(RCX), operand(t, t->at->c));
    if (op == OP_random)
        x86_jump(x, ALWAYS, slowly.start);
    else
        x86_tagged(x, (Operator)(op - OP_add), slowly.start);
    x86_begin_detour(x, slowly);
    x86_move(x, REG(RAX), IMM(t->at->e));
    x86_move(x, REG(RCX), operand(t, t->at->b));
    x86_move(x, REG(RDX), operand(t, t->at->c));
    call_c(t, (uintptr_t)compute_slowly);
    x86_end_detour(x, slowly);
    give(t, ID_INTEGER, REG(RAX));
}

static void op_agent(Translator *t, Opcode op) {
    Assembler *x = &t->x;
    const Instruction *i = t->at;
    AgentId id = id_of(i->tag);
    Register port = 0;
    if (op < OP_reuse_hole)
        take_free_cell(t, class_of_arity(t->code->rows[id].arity));
    else
        load_cell(t, RAX, operand(t, i->a));
    for (Register word = 0; op != OP_new_large && word < 4; word++)
        if (stored_register(t->code, i, word, &port))
            x86_move(x, WORD_AT(RAX, word), operand(t, port));
    if (op == OP_new_hole || op == OP_reuse_hole) {
        Registers held = op == OP_new_hole ? *t->live & ~register_bit(i->a) : *t->live;
        x86_move(x, WORD_AT(RAX, i->c), IMM(0));
        x86_address(x, RCX, WORD_AT(RAX, i->c));
        make_port(t, RCX, 0);
        x86_move(x, allocate(t, i->d, 0, held), REG(RCX));
    }
    if (op < OP_reuse_hole) {
        make_port(t, RAX, i->tag);
        give(t, id, REG(RAX));
    } else if (id != t->kinds[i->a]) {
        x86_do(x, XOR, operand(t, i->a), IMM(i->tag ^ tag_of_id(t->kinds[i->a])));
        t->kinds[i->a] = id;
    }
}

static void translate_other(Translator *t, Opcode op) {
    Assembler *x = &t->x;
    const Instruction *i = t->at;
    switch (op) {
    case OP_check:
        op_check(t);
        break;
    case OP_load:
        load_cell(t, RAX, operand(t, i->b));
        give(t, 0, WORD_AT(RAX, i->c));
        break;
    case OP_store:
        load_cell(t, RAX, operand(t, i->a));
        x86_move(x, WORD_AT(RAX, i->c), operand(t, i->b));
        break;
    case OP_name:
        take_free_cell(t, NAME_CLASS);
        x86_move(x, AT(RAX, 0), IMM(0));
        make_port(t, RAX, 0);
        give(t, 0, REG(RAX));
        break;
    case OP_release:
        load_cell(t, RAX, operand(t, i->a));
        give_free_cell(t, RAX, (unsigned)i->b);
        break;
    case OP_link:
        op_link(t);
        break;
    case OP_tail:
        op_tail(t);
        break;
    case OP_add_at_once:
        op_add_at_once(t);
        break;
    default:
        x86_jump(x, ALWAYS, t->take_next);
    }
}

static void translate_instruction(Translator *t, Opcode op) {
    if (op < OP_check) {
        op_enter(t);
    } else if (op == OP_random || (op >= OP_add && op <= OP_modulo)) {
        op_compute(t, op);
    } else if (op >= OP_join && op <= OP_unequal) {
        op_truth(t, op);
    } else if (op >= OP_if_less && op <= OP_if_unequal) {
        compare(t, t->at->b, operand(t, t->at->c));
        x86_jump(&t->x, unless(condition_of(op)), label_of(t, t->at + t->at->a));
    } else if (op >= OP_new_hole && op <= OP_reuse_4) {
        op_agent(t, op);
    } else {
        translate_other(t, op);
    }
}

static bool is_translated(const CompiledRule *rule) {
    return rule->registers <= MOST_REGISTERS;
}

static void translate_rule(Translator *t, const Registers *live) {
    Assembler *x = &t->x;
    t->at = t->code->instructions.at + t->rule->start;
    x86_place_in(x, RARE, label_of(t, t->at) + 1);
    x86_exchange(x, RSI, REG(RDI));
    x86_jump(x, ALWAYS, label_of(t, t->at));
    x->section = USUAL;
    x86_place_aligned(x, label_of(t, t->at));
    x86_do(x, SUB, REG(STEPS), IMM(1));
    x86_jump(x, IF_BELOW, t->no_steps);
    Opcode op = OP_done;
    for (size_t at = 0; at < t->rule->size; at++, t->at++) {
        if (op == OP_done || op == OP_tail)
            memcpy(t->kinds, t->rule->sides, sizeof t->rule->sides);
        if (at)
            x86_place(x, label_of(t, t->at));
        t->live = live + at + 1;
        translate_instruction(t, op = plain_opcode(t->at));
    }
}

static void load_id(Translator *t, Gpr to, Gpr port) {
    Label done = x86_label(&t->x);
    x86_move(&t->x, REG(to), IMM(ID_INTEGER));
    x86_test_jump(&t->x, REG(port), IMM(1), IF_NOT_ZERO, done);
    x86_move(&t->x, REG(to), low_bytes(REG(port), 2));
    x86_shift(&t->x, SHR, to, 1);
    x86_place(&t->x, done);
}

static void translate_dispatch(Translator *t) {
    _Static_assert(sizeof(Row) == 3 * 8 || sizeof(void *) < 8,
                   "a row is found without a multiplication");
    Assembler *x = &t->x;
    Label no_pairs = x86_label(x);
    x86_place_aligned(x, t->take_next);
    x86_move(x, REG(RAX), FIELD(top));
    x86_compare_jump(x, REG(RAX), FIELD(floor), IF_ZERO, no_pairs);
    x86_move(x, REG(RSI), WORD_AT(RAX, -2));
    x86_move(x, REG(RDI), WORD_AT(RAX, -1));
    x86_do(x, SUB, REG(RAX), IMM(sizeof(Pair)));
    x86_move(x, FIELD(top), REG(RAX));
    x86_place(x, t->interact);
    load_id(t, RAX, RSI);
    load_id(t, RCX, RDI);
    x86_move(x, REG(RDX), IMM(t->code->rows));
    x86_address(x, RAX, INDEXED(RAX, RAX, 1, 0));
    x86_address(x, RAX, INDEXED(RDX, RAX, 3, 0));
    x86_do(x, SUB, REG(RCX), low_bytes(AT(RAX, offsetof(Row, first)), 4));
    x86_compare_jump(x, REG(RCX), low_bytes(AT(RAX, offsetof(Row, count)), 4), IF_NOT_BELOW,
                     t->leave);
    x86_move(x, REG(RAX), AT(RAX, offsetof(Row, entries)));
    x86_move(x, REG(RAX), low_bytes(INDEXED(RAX, RCX, 2, 0), 4));
    x86_move(x, REG(RDX), IMM(x->result->addresses));
    x86_jump_through(x, INDEXED(RDX, RAX, 3, 0));
    x86_place(x, no_pairs);
    x86_move(x, REG(RSI), IMM(0));
    x86_jump(x, ALWAYS, t->leave);
}

/* The code's start is a NativeRules. */
static void translate_doors(Translator *t) {
    Assembler *x = &t->x;
    Label end = x86_label(x);
    x86_enter(x, FRAME_WORDS);
    x86_move(x, REG(WORKER), REG(RDI));
    x86_move(x, REG(RDI), REG(RDX));
    x86_move(x, REG(STEPS), FIELD(steps));
    x86_move(x, REG(FREE), FIELD(free_cells[1]));
    x86_jump_through(x, REG(RCX));

    x86_place(x, t->no_steps);
    x86_move(x, REG(RAX), IMM(0));
    x86_place(x, t->leave_waiting);
    x86_do(x, ADD, REG(STEPS), IMM(1));
    x86_jump(x, ALWAYS, end);
    x86_place(x, t->leave);
    x86_move(x, REG(RAX), IMM(0));
    x86_place(x, end);
    x86_move(x, FIELD(left_over.left), REG(RSI));
    x86_move(x, FIELD(left_over.right), REG(RDI));
    x86_move(x, FIELD(steps), REG(STEPS));
    x86_move(x, FIELD(free_cells[1]), REG(FREE));
    x86_leave(x, FRAME_WORDS);

    x86_place(x, t->call_c);
    x86_move(x, FIELD(free_cells[1]), REG(FREE)); /* since it may fail, and not come back */
    for (size_t i = 0; i < UNPRESERVED; i++)
        x86_push(x, REG(pool[i]));
    x86_move(x, REG(RDI), REG(WORKER));
    x86_move(x, REG(RSI), REG(RAX));
    x86_exchange(x, RCX, REG(RDX));
    x86_call_through(x, REG(R11));
    for (size_t i = UNPRESERVED; i--;)
        x86_pop(x, REG(pool[i]));
    x86_return(x);
}

static void translate(Translator *t, Registers *live) {
    Assembler *x = &t->x;
    const NetCode *code = t->code;
    Label *own[] = {&t->take_next, &t->interact,      &t->no_steps,
                    &t->leave,     &t->leave_waiting, &t->call_c};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        *own[i] = x86_label(x);
    translate_doors(t);
    for (Label label = 0; label < 2 * code->instructions.count; label++)
        x86_place(x, label);
    x86_jump(x, ALWAYS, t->leave);
    translate_dispatch(t);
    for (t->rule = code->rules.at; t->rule < code->rules.at + code->rules.count; t->rule++) {
        if (!is_translated(t->rule))
            continue;
        find_live_registers(code, t->rule, live);
        translate_rule(t, live);
    }
}

void net_translate(Net *net) {
    const NetCode *code = &net->code;
    size_t labels = 2 * code->instructions.count;
    Translator t = {x86_begin(net->context, &net->native, labels), code, net->threads > 0,
                    .places = {REG(pool[LEFT]), REG(pool[RIGHT])}};
    Registers *live = memory_resize(net->context, NULL, labels * sizeof *live);
    t.x.has_failed |= !live;
    if (live)
        translate(&t, live);
    memory_free(net->context, live);
    bool has_code = x86_finish(&t.x);
    for (size_t i = 0; has_code && i < code->rules.count; i++)
        for (size_t w = 0; is_translated(&code->rules.at[i]) && w < net->worker_count; w++)
            net->workers[w].instructions[code->rules.at[i].start].op = OP_native;
}
