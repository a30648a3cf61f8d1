/* The sharing engine: a graph, as an evaluator for the read-out. */
#include "machine/sharing/graph.h"

static void add_to_agenda(Net *net, Wire wire) {
    net_require(net, ARRAY_PUSH(net->evaluator.context, net->evaluator.agenda, wire));
}

/* Frees a node with two ports, and leaves the second on the agenda. */
static Wire take_apart(Net *net, Wire wire) {
    Node *node = node_at(wire);
    Wire first = node->ports[0];
    add_to_agenda(net, node->ports[1]);
    node_free(net, node);
    return first;
}

/* Muxes can lie between the nodes of a neutral value, so its spine is evaluated piece by piece. */
static void find_head(Net *net, uint64_t *steps, Head *head) {
    if (!net->is_under_way)
        net->focus = ARRAY_POP(net->evaluator.agenda);
    net->is_under_way = true;
    for (;; net->focus = take_apart(net, net->focus)) {
        if (!net_reduce(net, steps))
            return;
        if (tag_of(net->focus) != TAG_NODE || node_at(net->focus)->kind != NODE_NEUTRAL)
            break;
    }
    Wire value = net->focus;
    net->is_under_way = false;
    *head = (Head){tag_of(value) == TAG_ATOM ? HEAD_NEUTRAL : HEAD_VALUE, wire_value(value),
                   value >> 3};
    if (head->value.kind == VALUE_CONS)
        add_to_agenda(net, take_apart(net, value));
    else if (head->value.kind == VALUE_FUNCTION && head->kind == HEAD_VALUE)
        add_to_agenda(net, value);
    else
        erase(net, value);
}

static bool evaluate(Evaluator *self, uint64_t *steps, Head *head) {
    if (setjmp(((Net *)self)->failure))
        return false;
    find_head((Net *)self, steps, head);
    return true;
}

/* Reading a λ back is no β of the term's own. */
static bool enter(Evaluator *self, Atom variable) {
    Net *net = (Net *)self;
    if (setjmp(net->failure))
        return false;
    Node *apply = node_new(net, NODE_APPLY, 2, 0);
    apply->ports[0] = ARRAY_LAST(self->agenda);
    apply->ports[1] = atom_wire(variable);
    ARRAY_LAST(self->agenda) = wire_to(apply, TAG_NODE);
    net->tally.betas--;
    return true;
}

static bool drop(Evaluator *self) {
    if (setjmp(((Net *)self)->failure))
        return false;
    erase((Net *)self, ARRAY_POP(self->agenda));
    return true;
}

static void add_stats(Stats *stats, const Tally *tally) {
    uint64_t betas = (int64_t)tally->betas < 0 ? 0 : tally->betas;
    stats_add(stats, "interactions",
              betas + tally->operations + tally->duplications + tally->crossings +
                  tally->commutations + tally->annihilations + tally->absorptions);
    stats_add(stats, "proper_interactions", betas + tally->operations);
    stats_add(stats, "beta_steps", betas);
    stats_add(stats, "operations", tally->operations);
    stats_add(stats, "duplications", tally->duplications);
    stats_add(stats, "crossings", tally->crossings);
    stats_add(stats, "commutations", tally->commutations);
    stats_add(stats, "annihilations", tally->annihilations);
    stats_add(stats, "absorptions", tally->absorptions);
    stats_add(stats, "regions_built", tally->instances);
    stats_add(stats, "garbage_operations", tally->erasures);
    stats_raise(stats, "peak_nodes", tally->peak_nodes);
    stats_add(stats, "final_nodes", tally->nodes);
}

static void destroy(Evaluator *self) {
    Net *net = (Net *)self;
    add_stats(&self->context->stats, &net->tally);
    code_destroy(&net->code, self->context);
    pool_destroy(&net->pool);
    MEMORY_FREE_ALL(self->context, net->path.at, net->erasers.at, net->slots, net);
}

static bool start(Net *net) {
    if (setjmp(net->failure))
        return false;
    add_to_agenda(net, wire_to(node_new(net, NODE_THUNK, 0, 0), TAG_NODE));
    return true;
}

static void *load(Context *context, const Job *job) {
    const Options *options = &context->options;
    Net *net = memory_new(context, sizeof *net);
    if (!net)
        return NULL;
    net->evaluator = (Evaluator){.context = context,
                                 .term = &job->term,
                                 .evaluate = evaluate,
                                 .enter = enter,
                                 .drop = drop,
                                 .destroy = destroy,
                                 .sketch = sharing_sketch};
    net->pool.context = context;
    net->collect_above = job->has_collect_above && !options->has_collect_above
                             ? job->collect_above
                             : options->collect_above;
    if (code_compile(&net->code, context, &job->term) &&
        (net->slots = memory_new(context, net->code.room * sizeof(Wire))) && start(net))
        return readout_new(job, &net->evaluator);
    evaluator_destroy(&net->evaluator);
    return NULL;
}

const Engine sharing_engine = {.name = "sharing",
                               .takes = TAKES_ANY_TERM,
                               .load = load,
                               READOUT_MEMBERS,
                               .sketch = readout_sketch};
