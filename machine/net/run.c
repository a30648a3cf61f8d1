/* The machine's loop. Each operation moves on to the next, or says what the loop must do. */

/* GCC would merge the loop's jumps into one, and put its pairs in vector registers. */
#ifndef __clang__
#pragma GCC optimize("no-crossjumping", "no-gcse", "no-tree-vectorize")
#endif

#include "machine/net/net.h"

#include <string.h>

typedef enum { GO_ON, JUMPED, INTERACT, TAKE_NEXT } Outcome;

/* The C compiler keeps these in registers. */
typedef struct {
    Instruction *at;
    Port *r;
    Worker *worker;
    Pair pair;
    int64_t steps;
} Loop;

/* The empty statement keeps compilers from one wide load, which would wait for two narrow stores.
 */
HOT_INLINE void copy_ports(Port *to, const Port *from, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        Port port = from[i];
        __asm__("" : "+r"(port));
        to[i] = port;
    }
}

/* The pair comes again once it has its attributes, so this time is no interaction. */
HOT_INLINE Outcome op_check(Loop *l) {
    const Instruction *i = l->at;
    if (LIKELY(is_integer(l->r[i->a] & l->r[i->b] & l->r[i->c])))
        return GO_ON;
    l->steps++;
    l->pair = (Pair){l->r[LEFT], l->r[RIGHT]};
    return await_attributes(l->worker, (TreeRef)i->e, l->pair) ? INTERACT : TAKE_NEXT;
}

HOT_INLINE void load_side(Loop *l, Register side, Port agent, size_t words) {
    Port *ports = l->r + (side ? RIGHT_PORTS : LEFT_PORTS);
    Pair both;
    if (words == 2) {
        agent = open_small(l->worker, agent, &both);
        ports[0] = both.left;
        ports[1] = both.right;
    } else {
        copy_ports(ports, cell_of(agent), words);
    }
    l->r[side] = agent;
}

#define DEFINE_ENTER(left_words, right_words)                                                      \
    HOT_INLINE Outcome op_enter_##left_words##_##right_words(Loop *l) {                            \
        load_side(l, LEFT, l->pair.left, left_words);                                              \
        load_side(l, RIGHT, l->pair.right, right_words);                                           \
        return op_check(l);                                                                        \
    }
#define DEFINE_ENTERS(words) DEFINE_ENTER(words, 0) DEFINE_ENTER(words, 2) DEFINE_ENTER(words, 4)
DEFINE_ENTERS(0)
DEFINE_ENTERS(2)
DEFINE_ENTERS(4)

HOT_INLINE Outcome give(Loop *l, Port result) {
    l->r[l->at->a] = result;
    return GO_ON;
}

HOT_INLINE Outcome op_load(Loop *l) {
    return give(l, cell_of(l->r[l->at->b])[l->at->c]);
}

HOT_INLINE Outcome op_store(Loop *l) {
    cell_of(l->r[l->at->a])[l->at->c] = l->r[l->at->b];
    return GO_ON;
}

/* An integer n is the word 2n + 1, so words compare as their integers do. */
HOT_INLINE int64_t first(const Loop *l) {
    return (int64_t)l->r[l->at->b];
}

HOT_INLINE int64_t second(const Loop *l) {
    return (int64_t)l->r[l->at->c];
}

HOT_INLINE Outcome op_random(Loop *l) {
    return give(l, compute_slowly(l->worker, (TreeRef)l->at->e, (Port)first(l), (Port)second(l)));
}

/* Whatever is rare goes the same way as `rand`. */
HOT_INLINE Outcome give_unless(Loop *l, bool is_rare, const int64_t *result) {
    return UNLIKELY(is_rare) ? op_random(l) : give(l, (Port)*result | 1);
}

HOT_INLINE Outcome op_add(Loop *l) {
    int64_t sum = 0;
    return give_unless(l, __builtin_add_overflow(first(l) - 1, second(l), &sum), &sum);
}

HOT_INLINE Outcome op_subtract(Loop *l) {
    int64_t rest = 0;
    return give_unless(l, __builtin_sub_overflow(first(l), second(l), &rest), &rest);
}

HOT_INLINE Outcome op_multiply(Loop *l) {
    int64_t product = 0;
    return give_unless(l, __builtin_mul_overflow(first(l) - 1, second(l) >> 1, &product), &product);
}

HOT_INLINE Outcome op_divide(Loop *l) {
    return second(l) <= 1 ? op_random(l)
                          : give(l, integer_port((first(l) >> 1) / (second(l) >> 1)));
}

HOT_INLINE Outcome op_modulo(Loop *l) {
    return second(l) <= 1 ? op_random(l)
                          : give(l, integer_port((first(l) >> 1) % (second(l) >> 1)));
}

HOT_INLINE Outcome op_join(Loop *l) {
    return give(l, integer_port(second(l) != 1));
}

HOT_INLINE Outcome go_on_if(Loop *l, bool holds) {
    if (holds)
        return GO_ON;
    l->at += l->at->a;
    return JUMPED;
}

#define DEFINE_COMPARISON(name, sign)                                                              \
    HOT_INLINE Outcome op_##name(Loop *l) {                                                        \
        return give(l, integer_port(first(l) sign second(l)));                                     \
    }                                                                                              \
    HOT_INLINE Outcome op_if_##name(Loop *l) {                                                     \
        return go_on_if(l, first(l) sign second(l));                                               \
    }
DEFINE_COMPARISON(less, <)
DEFINE_COMPARISON(at_most, <=)
DEFINE_COMPARISON(equal, ==)
DEFINE_COMPARISON(unequal, !=)

HOT_INLINE Outcome op_name(Loop *l) {
    return give(l, new_name(l->worker));
}

HOT_INLINE Outcome fill(Loop *l, Port *cell, bool has_four) {
    const Instruction *i = l->at;
    copy_ports(cell, &l->r[i->b], 1);
    copy_ports(cell + 1, &l->r[i->c], 1);
    if (has_four) {
        copy_ports(cell + 2, &l->r[i->d], 1);
        copy_ports(cell + 3, &l->r[i->e], 1);
    }
    return give(l, port_of(cell, i->tag));
}

HOT_INLINE Outcome op_new_2(Loop *l) {
    return fill(l, take_cell(l->worker, 1), false);
}

HOT_INLINE Outcome op_new_4(Loop *l) {
    return fill(l, take_cell(l->worker, 2), true);
}

/* The last port is a hole, and d gets its name. */
HOT_INLINE Outcome fill_but_last(Loop *l, Port *cell) {
    const Instruction *i = l->at;
    cell[1 - i->c] = l->r[i->b];
    cell[i->c] = 0;
    l->r[i->d] = port_of(cell + i->c, 0);
    return give(l, port_of(cell, i->tag));
}

HOT_INLINE Outcome op_new_hole(Loop *l) {
    return fill_but_last(l, take_cell(l->worker, 1));
}

HOT_INLINE Outcome op_reuse_hole(Loop *l) {
    return fill_but_last(l, cell_of(l->r[l->at->a]));
}

HOT_INLINE Outcome op_new_large(Loop *l) {
    return give(l, port_of(take_cell(l->worker, (unsigned)l->at->b), l->at->tag));
}

HOT_INLINE Outcome op_reuse_2(Loop *l) {
    return fill(l, cell_of(l->r[l->at->a]), false);
}

HOT_INLINE Outcome op_reuse_4(Loop *l) {
    return fill(l, cell_of(l->r[l->at->a]), true);
}

HOT_INLINE Outcome op_release(Loop *l) {
    give_cell(l->worker, cell_of(l->r[l->at->a]), (unsigned)l->at->b);
    return GO_ON;
}

HOT_INLINE Outcome op_link(Loop *l) {
    link_ports(l->worker, l->r[l->at->a], l->r[l->at->b]);
    return GO_ON;
}

HOT_INLINE Outcome go_on_with(Loop *l, Pair pair) {
    l->pair = pair;
    return settle(l->worker, &l->pair) ? INTERACT : TAKE_NEXT;
}

HOT_INLINE Entry find_rule(const Worker *worker, AgentId left, AgentId right) {
    const Row *row = &worker->rows[left];
    Entry entry = LIKELY(right - row->first < row->count) ? row->entries[right - row->first] : 0;
    return LIKELY(entry) ? entry : net_code_general_rule(&worker->net->code, left, right);
}

HOT_INLINE void swap_if(Loop *l, bool is_swapped) {
    if (is_swapped)
        l->pair = (Pair){l->pair.right, l->pair.left};
}

/* The bits of a port that tell its kind of agent. */
HOT_INLINE uint32_t kind_mask(Port port) {
    return is_integer(port) ? 1 : TAG_MASK;
}

/* It remembers the latest pair of agents, as the bits c of two tags under the mask e, and the way
 * to their rule in d and `tag`. Where that is right again, the processor can run on into the rule
 * before it has even loaded the pair. */
HOT_INLINE Outcome op_tail(Loop *l) {
    Instruction *i = l->at;
    Outcome outcome = go_on_with(l, (Pair){l->r[i->a], l->r[i->b]});
    if (outcome != INTERACT || UNLIKELY(!l->steps))
        return outcome;
    uint32_t tags = (uint32_t)l->pair.left << TAG_BITS | (uint16_t)l->pair.right;
    if (UNLIKELY((tags & (uint32_t)i->e) != (uint32_t)i->c)) {
        Entry entry = find_rule(l->worker, id_of(l->pair.left), id_of(l->pair.right));
        i->e = (Register)(kind_mask(l->pair.left) << TAG_BITS | kind_mask(l->pair.right));
        i->c = (Register)(tags & (uint32_t)i->e);
        i->d = (Register)(l->worker->instructions + entry / 2 - i);
        i->tag = entry & 1;
    }
    l->steps--;
    swap_if(l, i->tag);
    l->at += i->d;
    return JUMPED;
}

/* Both interactions of a built-in Add, if its other operand is there. Otherwise its rule follows.
 */
HOT_INLINE Outcome op_add_at_once(Loop *l) {
    Port *cell = cell_of(l->pair.left);
    Port other = value_of(port_of(cell + 1, 0));
    int64_t sum = 0;
    if (!is_integer(other) || !l->steps ||
        __builtin_add_overflow((int64_t)other - 1, (int64_t)l->pair.right, &sum))
        return GO_ON;
    Pair result = {cell[0], (Port)sum};
    l->steps--;
    give_cell(l->worker, cell, 1);
    return go_on_with(l, result);
}

HOT_INLINE Outcome op_done(Loop *l) {
    (void)l;
    return TAKE_NEXT;
}

/* Takes back the step of what is no interaction. A trace must still stop after it. */
HOT_INLINE void do_not_count(Loop *l) {
    if (UNLIKELY(l->worker->net->trace))
        l->worker->interactions--;
    else
        l->steps++;
}

HOT_INLINE Outcome op_erase(Loop *l) {
    if (is_integer(l->pair.right))
        do_not_count(l);
    rule_erase(l->worker, l->pair.right);
    return TAKE_NEXT;
}

/* Two duplicators cancel. Any other agent is one of the copies itself, and its last port is the
 * tail, so a list is copied in a loop. */
HOT_INLINE Outcome op_duplicate(Loop *l) {
    Worker *worker = l->worker;
    Port agent = open_agent(worker, l->pair.right);
    Pair users;
    size_t arity = worker->rows[id_of(agent)].arity;
    Port *cell = cell_of(agent);
    give_cell(worker, cell_of(open_small(worker, l->pair.left, &users)), 1);
    if (is_integer(agent))
        do_not_count(l);
    if (id_of(agent) == ID_DUP) {
        Pair others = {cell[0], cell[1]};
        give_cell(worker, cell, 1);
        link_ports(worker, users.left, others.left);
        return go_on_with(l, (Pair){users.right, others.right});
    }
    Port *copy = arity ? take_cell(worker, class_of_arity(arity)) : NULL;
    Pair last = {0};
    if (arity == 1)
        copy[1] = cell[1]; /* which must not look like a hole */
    for (size_t i = 0; i < arity; i++) {
        Port port = copy[i] = cell[i];
        if (is_plain_integer(worker, port))
            continue;
        if (last.left)
            link_ports(worker, last.left, last.right);
        bool is_hole = arity <= 2 && i + 1 == arity;
        Pair names = is_hole ? (Pair){port_of(copy + i, 0), port_of(cell + i, 0)}
                             : (Pair){new_name(worker), new_name(worker)};
        copy[i] = is_hole ? 0 : names.left;
        cell[i] = is_hole ? 0 : names.right;
        last = (Pair){new_agent(worker, tag_of_id(ID_DUP), names.left, names.right), port};
    }
    link_ports(worker, users.left, arity ? port_of(copy, agent & TAG_MASK) : agent);
    link_ports(worker, users.right, agent);
    return last.left ? go_on_with(l, last) : TAKE_NEXT;
}

HOT_INLINE Outcome op_open_amb(Loop *l) {
    rule_open_amb(l->worker, l->pair);
    return TAKE_NEXT;
}

HOT_INLINE Outcome op_choose(Loop *l) {
    return go_on_with(l, rule_choose(l->worker, l->pair));
}

/* Whether a pair had to wait depends on the schedule, so that is not counted. */
HOT_INLINE Outcome op_resume(Loop *l) {
    do_not_count(l);
    return go_on_with(l, rule_resume(l->worker, l->pair));
}

HOT_INLINE Outcome op_no_rule(Loop *l) {
    do_not_count(l);
    rule_missing(l->worker, l->pair);
    return TAKE_NEXT;
}

/* Native code counts the step itself. */
HOT_INLINE Outcome op_native(Loop *l) {
    Worker *worker = l->worker;
    const Translation *native = &worker->net->native;
    NativeRules *run = NULL;
    int64_t granted = worker->steps;
    memcpy(&run, &native->start, sizeof run);
    worker->steps = l->steps + 1;
    TreeRef rule = run(worker, l->pair.left, l->pair.right,
                       native->addresses[2 * (l->at - worker->instructions)]);
    l->steps = worker->steps;
    worker->steps = granted;
    copy_ports(&l->pair.left, &worker->left_over.left, 1);
    copy_ports(&l->pair.right, &worker->left_over.right, 1);
    return l->pair.left && (!rule || await_attributes(worker, rule, l->pair)) ? INTERACT
                                                                              : TAKE_NEXT;
}

/* Each operation ends in a jump of its own, which the processor predicts better than one for all.
 */
#pragma GCC diagnostic ignored "-Wpedantic"
#define PERFORM(name)                                                                              \
    switch (op_##name(&l)) {                                                                       \
    case GO_ON:                                                                                    \
        l.at++;                                                                                    \
        break;                                                                                     \
    case JUMPED:                                                                                   \
        goto *labels[l.at->op];                                                                    \
    case INTERACT:                                                                                 \
        goto interact;                                                                             \
    case TAKE_NEXT:                                                                                \
        goto take_next;                                                                            \
    }
#define AS_LABEL(name) &&do_##name,
#define AS_FUSED_LABEL(one, other) &&do_##one##_##other,
#define AS_CASE(name) do_##name : PERFORM(name) goto *labels[l.at->op];
#define AS_FUSED_CASE(one, other)                                                                  \
    do_##one##_##other : PERFORM(one) PERFORM(other) goto *labels[l.at->op];

// NOLINTNEXTLINE(readability-function-size): it has a case for each operation
void worker_run(Worker *worker, Instruction *start) {
    static const void *const labels[] = {NET_OPERATIONS(AS_LABEL) NET_FUSIONS(AS_FUSED_LABEL)};
    Loop l = {.at = start, .r = worker->registers, .worker = worker, .steps = worker->steps};
    if (start)
        goto *labels[start->op];
take_next:
    if (UNLIKELY(worker->top == worker->floor))
        goto stop;
    worker->top--;
    copy_ports(&l.pair.left, &worker->top->left, 1);
    copy_ports(&l.pair.right, &worker->top->right, 1);
interact:
    if (UNLIKELY(!l.steps)) {
        push_pair(worker, l.pair);
        goto stop;
    }
    l.steps--;
    Entry entry = find_rule(worker, id_of(l.pair.left), id_of(l.pair.right));
    swap_if(&l, entry & 1);
    l.at = worker->instructions + entry / 2;
    goto *labels[l.at->op];
    NET_OPERATIONS(AS_CASE)
    NET_FUSIONS(AS_FUSED_CASE)
stop:
    worker->interactions += (uint64_t)(worker->steps - l.steps);
    worker->steps = l.steps;
}
