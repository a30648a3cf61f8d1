/* The machine's own rules, and the rare cases of the others. */
#include "machine/net/net.h"

void rule_erase(Worker *worker, Port agent) {
    size_t arity = worker->rows[id_of(agent)].arity;
    agent = open_agent(worker, agent);
    for (size_t i = arity; i--;)
        if (!is_plain_integer(worker, cell_of(agent)[i]))
            link_ports(worker, port_of(NULL, tag_of_id(ID_ERASER)), cell_of(agent)[i]);
    if (arity)
        give_cell(worker, cell_of(agent), class_of_arity(arity));
}

/* An Amb has two principal ports, which are two `_Side`s with the same cell. It holds the term for
 * the first agent to come, and then that for the second. */
void rule_open_amb(Worker *worker, Pair pair) {
    Port *sides = cell_of(open_agent(worker, pair.right));
    Port side = port_of(cell_of(open_agent(worker, pair.left)), tag_of_id(ID_SIDE));
    link_ports(worker, side, sides[0]);
    link_ports(worker, side, sides[1]);
    give_cell(worker, sides, 1);
}

/* Only the second to come has any use for the cell after the exchange, and so it frees it. */
Pair rule_choose(Worker *worker, Pair pair) {
    Port *cell = cell_of(pair.left);
    Port term = worker->is_shared ? __atomic_exchange_n(cell, 0, __ATOMIC_ACQ_REL) : *cell;
    if (term && !worker->is_shared)
        *cell = 0;
    if (term)
        return (Pair){term, pair.right};
    term = cell[1];
    give_cell(worker, cell, 1);
    return (Pair){term, pair.right};
}

/* A `_Waiter` stands on the name where an attribute should be. It holds a new name, which is in the
 * attribute's place, and the pair. */
Pair rule_resume(Worker *worker, Pair pair) {
    Port *waiter = cell_of(pair.left);
    Port *held = cell_of(waiter[1]);
    Pair waiting = {held[0], held[1]};
    link_ports(worker, waiter[0], pair.right);
    give_cell(worker, held, 1);
    give_cell(worker, waiter, 1);
    return waiting;
}

static _Noreturn void fail_at(Worker *worker, TreeRef node, const char *message, const char *name) {
    Net *net = worker->net;
    pthread_mutex_lock(&net->lock);
    if (!net->has_failed) {
        error_set(net->context, LAMSTAR_FAILED, "%s%.80s", message, name);
        if (!net_is_built_in(tree_at(&net->code.program->tree, node)))
            error_locate(net->context, tree_position(&net->code.program->tree, node));
    }
    worker_fail(worker);
}

static bool await_attribute(Worker *worker, TreeRef attribute, Port *port, Pair pair) {
    while (is_name(*port) && value_of(*port)) {
        Port name = *port;
        *port = value_of(name);
        give_name(worker, name);
    }
    if (is_integer(*port))
        return true;
    if (!is_name(*port))
        fail_at(worker, attribute, "expected an integer for this attribute, found ",
                net_agent_name(worker->net->code.program, id_of(*port)));
    Port awaited = *port;
    *port = new_name(worker);
    Port held = new_agent(worker, tag_of_id(ID_CONS), pair.left, pair.right);
    link_ports(worker, awaited, new_agent(worker, tag_of_id(ID_WAITER), *port, held));
    return false;
}

bool await_attributes(Worker *worker, TreeRef rule, Pair pair) {
    const Tree *tree = &worker->net->code.program->tree;
    for (size_t side = LEFT; side <= RIGHT; side++) {
        Port *port = cell_of(side ? pair.right : pair.left);
        for (TreeRef at = tree_at(tree, tree_child(tree, rule, side))->child; at;
             at = tree_at(tree, at)->next, port++)
            if (tree_at(tree, at)->kind == INET_ATTRIBUTE &&
                !await_attribute(worker, at, port, pair))
                return false;
    }
    return true;
}

/* The paper's error code: the pair is set aside, and the machine goes on. */
void rule_missing(Worker *worker, Pair pair) {
    Net *net = worker->net;
    uint64_t one = id_of(pair.left);
    uint64_t other = id_of(pair.right);
    uint64_t key = one > other ? one << 32 | other : other << 32 | one;
    pthread_mutex_lock(&net->lock);
    if (!map_set(net->context, &net->without_rule, key, map_get(&net->without_rule, key) + 1))
        worker_fail(worker);
    pthread_mutex_unlock(&net->lock);
}

/* The sequence of glibc's random(), on any system. Its first words are a seed, and are not used. */
static uint32_t next_random(Net *net) {
    enum { LAG = 3, SEED_WORDS = RANDOM_WORDS + LAG, UNUSED_WORDS = 344 };
    for (;;) {
        uint64_t count = net->random_count++;
        uint32_t *word = &net->random[count % RANDOM_WORDS];
        if (count < RANDOM_WORDS)
            *word = count ? (uint32_t)(UINT64_C(16807) * word[-1] % INT32_MAX) : 1;
        else if (count >= SEED_WORDS)
            *word += net->random[(count - LAG) % RANDOM_WORDS];
        if (count >= UNUSED_WORDS)
            return *word >> 1;
    }
}

static int64_t random_below(Net *net, int64_t bound) {
    pthread_mutex_lock(&net->lock);
    int64_t number = next_random(net);
    pthread_mutex_unlock(&net->lock);
    return number % bound;
}

Port compute_slowly(Worker *worker, TreeRef operation, Port left, Port right) {
    int64_t op = tree_at(&worker->net->code.program->tree, operation)->number;
    int64_t x = integer_of(left);
    int64_t y = integer_of(right);
    if (op == OPERATOR_RANDOM && x <= 0)
        fail_at(worker, operation, "rand needs a bound above 0", "");
    if (op == OPERATOR_RANDOM)
        return integer_port(random_below(worker->net, x));
    bool divides = op == OPERATOR_DIVIDE || op == OPERATOR_MODULO;
    if (divides && !y)
        fail_at(worker, operation, "division by zero", "");
    if (!divides || (op == OPERATOR_DIVIDE && x / y > MOST_ATTRIBUTE))
        fail_at(worker, operation, "overflow: the result does not fit in 63 bits", "");
    return integer_port(op == OPERATOR_DIVIDE ? x / y : x % y);
}
