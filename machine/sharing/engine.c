/* The sharing engine: a graph, as an evaluator for the read-out. */
#include "machine/sharing/team.h"

static void add_to_agenda(SharingGraph *graph, Wire wire) {
    graph_require(graph, ARRAY_PUSH(graph->evaluator.context, graph->evaluator.agenda, wire));
}

/* Frees a node with two ports, and leaves the second on the agenda. */
static Wire take_apart(SharingGraph *graph, Wire wire) {
    Node *node = node_at(wire);
    Wire first = node->ports[0];
    add_to_agenda(graph, node->ports[1]);
    node_free(graph, node);
    return first;
}

static void fetch_failure(SharingGraph *graph, int64_t *number) {
    Failure failure = team_lock_failures(graph)->failures.at[*number];
    team_unlock_failures(graph, true);
    graph_require(graph, evaluator_fail(&graph->evaluator, failure.site, &failure.fault, number));
}

/* Muxes can lie between the nodes of a neutral value, so its spine is evaluated piece by piece. */
static void find_head(SharingGraph *graph, uint64_t *steps, WeakHead *head) {
    if (!graph->is_under_way)
        graph->focus = ARRAY_POP(graph->evaluator.agenda);
    graph->is_under_way = true;
    for (;; graph->focus = take_apart(graph, graph->focus)) {
        if (!(graph->team                               ? team_reduce
              : graph->evaluator.settings->engine.trace ? graph_reduce_traced
                                                        : graph_reduce)(graph, steps))
            return;
        if (tag_of(graph->focus) != TAG_NODE || node_at(graph->focus)->kind != NODE_NEUTRAL)
            break;
    }
    Wire value = graph->focus;
    graph->is_under_way = false;
    *head = (WeakHead){tag_of(value) == TAG_ATOM ? HEAD_NEUTRAL : HEAD_VALUE, wire_value(value),
                       value >> 3};
    if (head->value.kind == VALUE_FAULT && graph->team)
        fetch_failure(graph, &head->value.number);
    if (head->value.kind == VALUE_CONS)
        add_to_agenda(graph, take_apart(graph, value));
    else if (head->value.kind == VALUE_FUNCTION && head->kind == HEAD_VALUE)
        add_to_agenda(graph, value);
    else
        erase(graph, value);
}

static bool evaluate(Evaluator *self, uint64_t *steps, WeakHead *head) {
    if (setjmp(((SharingGraph *)self)->failure))
        return false;
    find_head((SharingGraph *)self, steps, head);
    return true;
}

/* Reading a λ back is no β of the term's own. */
static bool enter(Evaluator *self, Atom variable) {
    SharingGraph *graph = (SharingGraph *)self;
    if (setjmp(graph->failure))
        return false;
    Node *apply = node_new(graph, NODE_APPLY, 2, 0);
    apply->ports[0] = ARRAY_LAST(self->agenda);
    apply->ports[1] = atom_wire(variable);
    ARRAY_LAST(self->agenda) = wire_to(apply, TAG_NODE);
    graph->tally.betas--;
    graph->is_entering = true;
    return true;
}

static bool drop(Evaluator *self) {
    if (setjmp(((SharingGraph *)self)->failure))
        return false;
    erase((SharingGraph *)self, ARRAY_POP(self->agenda));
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
    stats_raise(stats, "peak_nodes", (uint64_t)tally->peak_nodes);
    stats_add(stats, "final_nodes", (uint64_t)tally->nodes);
}

void tally_add(Tally *total, const Tally *part) {
    total->betas += part->betas;
    total->operations += part->operations;
    total->duplications += part->duplications;
    total->crossings += part->crossings;
    total->commutations += part->commutations;
    total->annihilations += part->annihilations;
    total->absorptions += part->absorptions;
    total->instances += part->instances;
    total->erasures += part->erasures;
    total->handovers += part->handovers;
    total->nodes += part->nodes;
    total->peak_nodes += part->peak_nodes;
}

void graph_destroy(SharingGraph *graph) {
    pool_destroy(&graph->pool);
    MEMORY_FREE_ALL(graph->evaluator.context, graph->path.at, graph->walls.at, graph->erasers.at,
                    graph->slots);
}

static void destroy(Evaluator *self) {
    SharingGraph *graph = (SharingGraph *)self;
    bool has_team = graph->team;
    team_end(graph);
    add_stats(&self->context->stats, &graph->tally);
    if (has_team)
        stats_add(&self->context->stats, "parts_handed_over", graph->tally.handovers);
    certificate_add_stats(&graph->certificate, &self->context->stats);
    certificate_destroy(&graph->certificate, self->context);
    code_destroy(&graph->code, self->context);
    graph_destroy(graph);
    memory_free(self->context, graph);
}

static bool start(SharingGraph *graph) {
    if (setjmp(graph->failure))
        return false;
    add_to_agenda(graph, wire_to(node_new(graph, NODE_THUNK, 0, 0), TAG_NODE));
    return true;
}

/* Input and primitives belong to the caller's thread, and a part that is dropped must be erased for
 * its work to stop. */
static bool start_team(SharingGraph *graph, const Evaluation *evaluation) {
    const Term *term = graph->evaluator.term;
    const Settings *settings = evaluation->settings;
    bool is_alone = settings->units.count < 2 || evaluation->input || graph->collect_above ||
                    settings->engine.is_stepped || settings->engine.trace;
    for (size_t i = 0; !is_alone && i < term->details.count; i++)
        is_alone = term->details.at[i].primitive;
    return is_alone || team_begin(graph, settings->units.count);
}

static void *load(const Evaluation *evaluation) {
    Context *context = evaluation->context;
    const EngineSettings *settings = &evaluation->settings->engine;
    const Wishes *wishes = &evaluation->job->wishes;
    SharingGraph *graph = memory_new(context, sizeof *graph);
    if (!graph)
        return NULL;
    graph->evaluator = evaluator_for(evaluation, (Evaluator){.evaluate = evaluate,
                                                             .enter = enter,
                                                             .drop = drop,
                                                             .destroy = destroy,
                                                             .sketch = sharing_sketch});
    graph->pool.context = context;
    graph->collect_above = wishes->has_collect_above && !settings->has_collect_above
                               ? wishes->collect_above
                               : settings->collect_above;
    bool is_inferred = certificate_init(
        &graph->certificate, context, &evaluation->job->term, settings->levels,
        job_reading(evaluation->job) == READING_TERM || evaluation->job->strong ? OUTSIDE_APPLIES
                                                                                : OUTSIDE_READS);
    graph->evaluator.term = graph->certificate.term;
    return readout_new(evaluation, &graph->evaluator,
                       is_inferred && code_compile(&graph->code, context, &graph->certificate) &&
                           (graph->slots = memory_new(context, graph->code.room * sizeof(Wire))) &&
                           start_team(graph, evaluation) && start(graph));
}

static void trial_without_levels(EngineSettings *settings) {
    settings->levels = LEVELS_OFF;
}

const Engine sharing_engine = {
    .name = "sharing",
    .summary = "optimal reduction of sharing graphs",
    .ability = "terms",
    .options = ENGINE_OPTIONS("collect", "io", "levels", "units", "trace"),
    .options_when_named = ENGINE_OPTIONS("units", "trace"),
    .takes = TAKES_ANY_TERM,
    .trials = ENGINE_TRIALS(
        {.name = "sharing", .options = "--engine sharing", .betas = "beta_steps"},
        {"sharing/off", "--engine sharing --levels off", "beta_steps", trial_without_levels}),
    .load = load,
    .advance = readout_advance,
    .destroy = readout_destroy,
    .sketch = readout_sketch};
