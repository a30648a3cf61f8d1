/* The machine as its engine sees it, between slices. */
#include "machine/net/net.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

void net_destroy(Net *net) {
    if (!net)
        return;
    Context *context = net->context;
    net_stop_threads(net);
    for (Worker *worker = net->workers; worker < net->workers + net->worker_count; worker++) {
        stats_add(&context->stats, "interactions", worker->interactions);
        if (net->threads)
            stats_add(&context->stats, "steals", worker->steals);
        MEMORY_FREE_ALL(context, worker->pairs, worker->register_block, worker->instructions);
    }
    if (net->threads)
        stats_add(&context->stats, "steps_alone", net->steps_alone);
    if (net->order == ROUNDS)
        stats_add(&context->stats, "rounds", net->rounds);
    stats_raise(&context->stats, "cell_bytes", net->cell_bytes);
    for (size_t i = 0; i < net->chunks.count; i++)
        memory_free(context, net->chunks.at[i]);
    for (size_t class = 0; class < CLASSES; class ++)
        memory_free(context, net->spare_cells[class].at);
    translation_destroy(context, &net->native);
    net_code_destroy(&net->code);
    map_destroy(context, &net->without_rule);
    pthread_cond_destroy(&net->changed);
    pthread_mutex_destroy(&net->lock);
    MEMORY_FREE_ALL(context, net->chunks.at, net->spare_pairs.at, net->workers, net);
}

Net *net_new(Context *context, const Settings *settings, const NetProgram *program, NetOrder order,
             size_t workers) {
    Net *net = memory_new(context, sizeof *net);
    if (!net)
        return NULL;
    net->context = net->code.context = context;
    net->trace = settings->engine.trace;
    net->trace_user = settings->engine.trace_user;
    net->native_wanted = net->trace ? NATIVE_OFF : settings->engine.native;
    net->order = settings->units.mode == MODE_SYNC ? ROUNDS : order;
    workers = workers && net->order != ROUNDS && !net->trace ? workers : 1;
    pthread_mutex_init(&net->lock, NULL);
    condition_init(&net->changed);
    net->workers = memory_new(context, workers * sizeof(Worker));
    net->worker_count = net->workers ? workers : 0;
    for (size_t i = 0; i < net->worker_count; i++) {
        net->workers[i].net = net;
        net->workers[i].is_shared = workers > 1;
    }
    if (net->workers && net_code_init(&net->code, context, program) && net_prepare_workers(net) &&
        net_start_threads(net))
        return net;
    net_destroy(net);
    return NULL;
}

bool net_add_rules(Net *net) {
    const NetProgram *program = net->code.program;
    for (size_t i = 0; i < program->statements.count; i++) {
        TreeRef statement = program->statements.at[i].node;
        if (tree_at(&program->tree, statement)->kind == INET_RULE &&
            !compile_rule(&net->code, statement))
            return false;
    }
    return true;
}

/* After this, the loop's own functions cannot fail for one cell of that class and one pair. */
static bool make_room(Net *net, unsigned class) {
    Worker *worker = net->workers;
    if (setjmp(worker->failure))
        return false;
    if (class && !worker->free_cells[class])
        worker->free_cells[class] = worker_refill(worker, class);
    if (worker->top == worker->end)
        worker_make_room(worker);
    return true;
}

Port net_name(Net *net) {
    return make_room(net, NAME_CLASS) ? new_name(net->workers) : 0;
}

Port net_agent(Net *net, AgentId id, const Port *ports) {
    size_t arity = net->code.rows[id].arity;
    for (size_t i = 0; i < arity; i++)
        if (!ports[i])
            return 0;
    if (!make_room(net, class_of_arity(arity)))
        return 0;
    Port *cell = arity ? take_cell(net->workers, class_of_arity(arity)) : NULL;
    for (size_t i = 0; i < arity + (arity == 1); i++) /* a word of 0 would be a hole */
        cell[i] = ports[i % arity];
    return port_of(cell, tag_of_id(id));
}

bool net_link(Net *net, Port one, Port other) {
    if (!one || !other || !make_room(net, 0))
        return false;
    link_ports(net->workers, one, other);
    return true;
}

Port net_open(Net *net, Port agent) {
    return make_room(net, 1) ? open_agent(net->workers, agent) : 0;
}

void net_release(Net *net, Port port) {
    unsigned class = class_of_arity(net->code.rows[id_of(port)].arity);
    if (is_name(port))
        give_name(net->workers, port);
    else if (class)
        give_cell(net->workers, cell_of(port), class);
}

static bool run_code(Net *net, size_t start) {
    Worker *worker = net->workers;
    if (setjmp(worker->failure))
        return false;
    worker->steps = 0;
    worker_run(worker, net->code.instructions.at + start);
    return true;
}

/* The code and its constants are needed only once. */
bool net_build(Net *net, TreeRef statement, const Interface *interface) {
    NetCode *code = &net->code;
    size_t start = code->instructions.count;
    size_t constants = code->constants.count;
    bool built = compile_net(code, statement, interface);
    code->instructions.count = start;
    built = built && net_prepare_workers(net) && run_code(net, start);
    while (code->constants.count > constants)
        map_remove(&code->constant_places, ARRAY_POP(code->constants));
    net->constants = 0;
    return built;
}

bool net_check_pairs(Net *net) {
    enum { MOST_NAMED = 4 };
    const NetProgram *program = net->code.program;
    const Map *pairs = &net->without_rule;
    char names[ERROR_CAPACITY] = "";
    uint64_t after = 0;
    for (size_t named = 0; named < pairs->count && named < MOST_NAMED; named++) {
        uint64_t least = UINT64_MAX;
        for (const MapSlot *slot = pairs->slots; slot < pairs->slots + pairs->capacity; slot++)
            least = slot->value && slot->key > after && slot->key < least ? slot->key : least;
        after = least;
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%.80s >< %.80s", named ? ", " : "",
                 net_agent_name(program, (AgentId)(least >> 32)),
                 net_agent_name(program, (AgentId)least));
    }
    return !pairs->count || FAIL(net->context, LAMSTAR_FAILED, "there is no rule for %s%s", names,
                                 pairs->count > MOST_NAMED ? " and others" : "");
}
