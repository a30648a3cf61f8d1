/* Comparing two saved dumps. */
#include "machine/check/graph.h"

#include <inttypes.h>
#include <lamstar/check.h>

static bool compare_jobs(Stream *const streams[2], Graph graphs[2], bool *agree, Output *out) {
    static const char *const names[] = {"first", "second"};
    uint64_t edges = 0;
    bool partial = false;
    for (uint64_t job = 1;; job++) {
        Difference difference;
        if (!graph_read(&graphs[0], streams[0]) || !graph_read(&graphs[1], streams[1]) ||
            !graph_compare(&graphs[0], &graphs[1], &difference))
            return false;
        *agree = graphs[0].begun == graphs[1].begun && !difference.count;
        partial |= graphs[0].status == LAMSTAR_LIMIT || graphs[1].status == LAMSTAR_LIMIT;
        if (graphs[0].begun != graphs[1].begun) {
            output_format(out, "different: only the %s has a job %" PRIu64, names[graphs[1].begun],
                          job);
        } else if (difference.count) {
            output_format(out, "different: in job %" PRIu64 ", only the %s has %s\n  ", job,
                          names[difference.owner],
                          difference.by_surroundings ? "an edge with the surroundings of"
                                                     : "the edge");
            graph_print_edge(&graphs[0], difference.first, out);
        } else if (!graphs[0].begun) {
            output_format(out, "isomorphic: %" PRIu64 " edges and terminals", edges);
        }
        if (!*agree || !graphs[0].begun)
            break;
        edges += graphs[0].edges.count;
        graph_clear(&graphs[0]);
        graph_clear(&graphs[1]);
    }
    output_string(
        out, partial ? "\nA run stopped before it fell idle, so its dump is only a part.\n" : "\n");
    return output_flush(out);
}

lamstar_status lamstar_compare_dumps(lamstar_stream *first, lamstar_stream *second, bool *agree,
                                     lamstar_write_fn *write, void *user) {
    Context *context = first->context;
    Symbols labels = {0};
    Graph graphs[2];
    Output out;
    graph_init(&graphs[0], context, &labels);
    graph_init(&graphs[1], context, &labels);
    output_open(&out, context, write, user);
    bool done = compare_jobs((Stream *[]){first, second}, graphs, agree, &out);
    graph_clear(&graphs[0]);
    graph_clear(&graphs[1]);
    symbols_destroy(context, &labels);
    return status_of(context, done);
}
