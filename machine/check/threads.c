/* Interaction nets are strongly confluent, so every schedule has the same result and the same
 * number of interactions. */
#include "machine/check/engines.h"

#include <inttypes.h>
#include <string.h>

static bool compare_row(const Job *job, const Answer *reference, Answer *answer, Output *out,
                        Verdict *verdict) {
    static const char *const words[] = {"same", "limit", "DIFFERENT"};
    const Options *options = &job->context->options;
    if (!answer_find(answer, &net_engine, job))
        return false;
    if (answer == reference && answer->hit_limit)
        return false;
    bool is_same = strcmp(reference->text.at, answer->text.at) == 0 &&
                   (answer_is_error(answer) || reference->steps == answer->steps);
    Finding finding = answer->hit_limit ? HIT_LIMIT : is_same ? AGREES : DIFFERS;
    verdict->worst = worse(verdict->worst, finding);
    output_format(out, "%-13s%6" PRIu64 "%14" PRIu64 "  %s\n",
                  options->mode == MODE_SYNC ? "net, rounds" : "net", options->units, answer->steps,
                  words[finding]);
    return output_flush(out);
}

bool compare_threads(const Job *job, uint64_t only_units, Output *out, Verdict *verdict) {
    static const char *const conclusions[] = {
        "All agree.\n", "All that stayed within the limits agree.\n",
        "The runs differ, as they may if the net uses Amb, Merger or rand.\n"};
    const uint64_t units[] = {1, 1, only_units ? only_units : 2, 3, 8};
    Context *context = job->context;
    Answer answers[2] = {0};
    bool going = job->net || FAIL(context, LAMSTAR_BAD_INPUT,
                                  "nothing was compared: only one engine runs the rho language");
    if (going)
        output_string(out, "engine        units  interactions  result\n");
    for (size_t i = 0; going && i < (only_units ? 3 : COUNT_OF(units)); i++) {
        context->options.units = units[i];
        context->options.mode = i == 1 ? MODE_SYNC : MODE_ASYNC;
        going = compare_row(job, &answers[0], &answers[i > 0], out, verdict);
    }
    bool is_error = verdict->worst == AGREES && answer_is_error(&answers[0]);
    output_string(out, is_error ? "All agree, on an error.\n" : conclusions[verdict->worst]);
    MEMORY_FREE_ALL(context, answers[0].text.at, answers[1].text.at);
    return going && output_flush(out);
}
