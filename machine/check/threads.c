/* Interaction nets are strongly confluent, so every schedule has the same result and the same
 * number of interactions. */
#include "machine/check/engines.h"

#include <inttypes.h>

static bool compare_row(Checking *checking, const Settings *settings, const Answer *reference,
                        Answer *answer) {
    const Job *job = checking->job;
    bool is_same = true;
    if (!answer_find(answer, engine_named("net", job), job, settings) ||
        (answer == reference && answer_hit_limit(answer)) ||
        !answers_compare(reference, answer, &is_same))
        return false;
    is_same &= answer_is_error(answer) || reference->steps == answer->steps;
    Finding finding = answer_hit_limit(answer) ? HIT_LIMIT : is_same ? AGREES : DIFFERS;
    checking->verdict.worst = worse(checking->verdict.worst, finding);
    output_format(&checking->out, "%-13s%6" PRIu64 "%14" PRIu64 "  %s\n",
                  settings->units.mode == MODE_SYNC ? "net, rounds" : "net", settings->units.count,
                  answer->steps, finding_word(finding, "same"));
    return output_flush(&checking->out);
}

bool compare_threads(Checking *checking) {
    static const char warning[] =
        "The runs differ, as they may if the net uses Amb, Merger or rand.\n";
    Context *context = checking->job->context;
    Settings settings = checking->settings;
    uint64_t only_units = settings.units.count;
    const uint64_t units[] = {1, 1, only_units ? only_units : 2, 3, 8};
    Answer answers[2] = {0};
    bool going = checking->job->kind == JOB_NET ||
                 FAIL(context, LAMSTAR_BAD_INPUT,
                      "nothing was compared: only one engine runs the rho language");
    if (going)
        output_string(&checking->out, "engine        units  interactions  result\n");
    for (size_t i = 0; going && i < (only_units ? 3 : COUNT_OF(units)); i++) {
        settings.units.count = units[i];
        settings.units.mode = i == 1 ? MODE_SYNC : MODE_ASYNC;
        going = compare_row(checking, &settings, &answers[0], &answers[i > 0]);
    }
    checking->verdict.is_error = answer_is_error(&answers[0]);
    answer_destroy(&answers[0]);
    answer_destroy(&answers[1]);
    return going && text_append(context, &checking->verdict.difference, warning, strlen(warning));
}
