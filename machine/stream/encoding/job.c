/* A whole job as items. */
#include "core/levels/levels.h"
#include "machine/stream/encoding/encoding.h"

enum { ITEMS_AT_A_TIME = 1 << 10 };

int levels_to_encode(const Settings *settings) {
    int strategy = settings->machine.strategy;
    bool is_about_graph = strategy == STRATEGY_HALF || strategy == STRATEGY_FULL ||
                          settings->output.print == PRINT_NONE || settings->reduce.until_idle ||
                          settings->machine.dump || settings->engine.trace;
    return settings->engine.levels == LEVELS_AUTO && is_about_graph ? LEVELS_OFF
                                                                    : settings->engine.levels;
}

/* The list of a job that reads is not encoded, since its cells come as actions. */
bool job_encode_term(const Job *job, JobLabel label, const char *origin, int levels,
                     Opening *opening, Sink *sink) {
    Term term = job->term;
    Text text = {0};
    term.root = job->reads.kind ? term.nodes.at[term.root].function : term.root;
    bool begun =
        (label.reading != READING_VALUE || levels_allow(job->context, &job->term, levels)) &&
        label_spell(job->context, label, &term.constructors, &text) &&
        put_begin(sink, text.at, origin, 0);
    memory_free(job->context, text.at);
    return begun &&
           (label.reading == READING_VALUE ? term_encode_data(&term, job->strong, opening, sink)
                                           : term_encode(&term, levels, opening, sink));
}

static bool encode_actions(const Job *job, Sink *sink) {
    unsigned rounds = 0;
    if (!put_begin(sink, job->actions.label, job->origin, 0))
        return false;
    for (size_t i = 0; i < job->actions.items.records.count; i++) {
        Item item = tape_item(&job->actions.items, i, sink->job);
        if (!context_tick(job->context, &rounds) || !sink->put(sink, &item))
            return false;
    }
    return true;
}

bool feed_begin(Feed *feed, const Job *job, int levels, Input *input, Sink *sink) {
    *feed = (Feed){job, sink, {job->context, .input = input}, .has_ended = !input};
    if (!job_has_actions(job))
        return FAIL(job->context, LAMSTAR_BAD_INPUT,
                    "a program in the %s language has no form as actions; 'run' takes it",
                    job->kind == JOB_NET ? "inet" : "rho");
    return job_check_whole(job) &&
           (job_has_term(job) ? job_encode_term(job, job_label(job), job->origin, levels,
                                                input ? &feed->opening : NULL, sink)
                              : encode_actions(job, sink)) &&
           (input || put_end(sink));
}

static bool encode_value(Sink *sink, uint64_t node, Span agent) {
    return put_agent(sink, (lamstar_side){node, PRODUCERS}, agent) && put_complete(sink, node);
}

bool encode_cell(Sink *sink, uint64_t node, uint64_t parts) {
    Letter cell[] = {agent_letter(AGENT_CONS, 0, 0), site_letter((Site){0}),
                     port_letter(side_key((lamstar_side){parts, CONSUMERS})),
                     port_letter(side_key((lamstar_side){parts + 1, CONSUMERS}))};
    return encode_value(sink, node, (Span){cell, COUNT_OF(cell)});
}

bool encode_scalar(Sink *sink, uint64_t node, Value value) {
    Letter scalar[] = {value_letter(value), site_letter((Site){0})};
    return encode_value(sink, node, (Span){scalar, COUNT_OF(scalar)});
}

static bool put_item(Feed *feed, Value item) {
    const Job *job = feed->job;
    uint64_t node = feed->opening.node + 2 * feed->items;
    if (job->kind == JOB_ACTIONS)
        return job->actions.extend(job->actions.block, feed->sink, job->reads.skipped + feed->items,
                                   feed->has_ended ? NULL : &item.number);
    return (feed->has_ended || encode_cell(feed->sink, node, node + 1)) &&
           encode_scalar(feed->sink, node + !feed->has_ended, item);
}

bool feed_some(Feed *feed) {
    for (size_t count = 0; count < ITEMS_AT_A_TIME && !feed->has_ended; count++, feed->items++) {
        Value item;
        if (!input_item(&feed->cursor, feed->items, &item))
            return false;
        if (feed->cursor.is_waiting) {
            feed->cursor.is_waiting = !count;
            return true;
        }
        feed->has_ended = item.kind == VALUE_NIL;
        if (!put_item(feed, item) || (feed->has_ended && !put_end(feed->sink)))
            return false;
    }
    return true;
}

/* A callback does no chores while it waits, so the sink is flushed first. */
static bool feed_all(Feed *feed) {
    Context *context = feed->job->context;
    while (!feed->has_ended) {
        if (!feed_some(feed) ||
            (feed->cursor.is_waiting && context->settings.input.read && !sink_flush(feed->sink)))
            return false;
        if (feed->cursor.is_waiting && !input_fill(feed->cursor.input))
            return context->error.status == LAMSTAR_BAD_INPUT && !lamstar_put_failure(feed->sink) &&
                   error_report(context);
    }
    return true;
}

/* An open job may well be the last, and then no reader need wait for the end of its input. */
bool job_encode(const Job *job, int levels, Sink *sink) {
    Input *input = job->reads.kind ? input_open(job->context, &job->reads) : NULL;
    Feed feed;
    bool encoded =
        (input || !job->reads.kind) && feed_begin(&feed, job, levels, input, sink) &&
        (!input || !job_label(job).is_open || sink->put(sink, &(Item){.kind = LAMSTAR_LAST_JOB})) &&
        feed_all(&feed);
    input_close(input);
    return encoded;
}
