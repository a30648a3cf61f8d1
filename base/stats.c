#include "base/context.h"
#include "base/text.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

static size_t place_of(const Stats *stats, const char *name) {
    size_t place = 0;
    while (place < stats->count && stats->at[place].name != name &&
           strcmp(stats->at[place].name, name) != 0)
        place++;
    return place;
}

static Stat *entry(Stats *stats, const char *name) {
    size_t place = place_of(stats, name);
    if (place == stats->count) {
        assert(place < STATS_CAPACITY);
        stats->at[stats->count++] = (Stat){.name = name};
    }
    return &stats->at[place];
}

void stats_add(Stats *stats, const char *name, uint64_t amount) {
    entry(stats, name)->value += amount;
}

void stats_raise(Stats *stats, const char *name, uint64_t peak) {
    Stat *stat = entry(stats, name);
    if (stat->value < peak)
        stat->value = peak;
}

void stats_describe(Stats *stats, const char *name, const char *text) {
    entry(stats, name)->text = text;
}

uint64_t lamstar_stat(const lamstar_context *context, const char *name) {
    if (strcmp(name, "peak_memory") == 0)
        return context->memory_peak;
    size_t place = place_of(&context->stats, name);
    return place < context->stats.count ? context->stats.at[place].value : 0;
}

void lamstar_stats_reset(lamstar_context *context) {
    context->stats.count = 0;
    context->memory_peak = context->memory_total;
    context->created = clock_seconds();
}

static void print_name(Output *out, const char *name, bool json) {
    output_format(out, json ? "\"%s\": " : "%s: ", name);
}

lamstar_status lamstar_stats_print(lamstar_context *context, lamstar_stats_format format,
                                   lamstar_write_fn *write, void *user) {
    bool json = format == LAMSTAR_STATS_JSON;
    const char *separator = json ? ", " : "\n";
    Output out;
    output_open(&out, context, write, user);
    output_string(&out, json ? "{" : "");
    for (size_t i = 0; i < context->stats.count; i++) {
        const Stat *stat = &context->stats.at[i];
        print_name(&out, stat->name, json);
        if (stat->text)
            output_format(&out, json ? "\"%s\"" : "%s", stat->text);
        else
            output_number(&out, stat->value);
        output_string(&out, separator);
    }
    print_name(&out, "peak_memory", json);
    output_number(&out, context->memory_peak);
    output_string(&out, separator);
    print_name(&out, "seconds", json);
    uint64_t micros = (uint64_t)((clock_seconds() - context->created) * 1e6);
    output_format(&out, "%" PRIu64 ".%06" PRIu64, micros / 1000000, micros % 1000000);
    output_string(&out, json ? "}\n" : "\n");
    return status_of(context, output_flush(&out));
}
