#include "base/context.h"

#include <stdio.h>

#define FIRST_SECONDS 1.0
#define FURTHER_SECONDS 0.25

void lamstar_set_progress(lamstar_context *context, lamstar_progress_fn *show, void *user) {
    context->live_line = (LiveLine){.show = show, .user = user};
}

bool progress_is_due(Context *context, uint64_t steps) {
    LiveLine *line = &context->live_line;
    if (!line->show)
        return false;
    double now = clock_seconds();
    if (line->due <= 0)
        *line = (LiveLine){line->show, line->user, now + FIRST_SECONDS, now, steps, false};
    return now >= line->due;
}

typedef struct {
    char text[24];
} Rounded;

static Rounded rounded(double number) {
    static const char *const units[] = {"", "k", "M", "G", "T"};
    Rounded result;
    size_t unit = 0;
    for (; number >= 1000 && unit + 1 < COUNT_OF(units); unit++)
        number /= 1000;
    snprintf(result.text, sizeof result.text, "%.*f%s", unit > 0, number, units[unit]);
    return result;
}

void progress_show(Context *context, uint64_t steps, uint64_t pending) {
    LiveLine *line = &context->live_line;
    double now = clock_seconds();
    double rate = steps > line->steps ? (double)(steps - line->steps) / (now - line->since) : 0;
    char queue[48] = "";
    char text[160];
    if (pending != NO_QUEUE)
        snprintf(queue, sizeof queue, "%s pending, ", rounded((double)pending).text);
    snprintf(text, sizeof text, "%s steps, %s/s, %s%sB", rounded((double)steps).text,
             rounded(rate).text, queue, rounded((double)context->account->memory_total).text);
    *line = (LiveLine){line->show, line->user, now + FURTHER_SECONDS, now, steps, true};
    line->show(line->user, text);
}

void progress_end(Context *context) {
    LiveLine *line = &context->live_line;
    if (line->is_shown)
        line->show(line->user, NULL);
    lamstar_set_progress(context, line->show, line->user);
}
