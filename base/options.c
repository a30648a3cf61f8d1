#include "base/context.h"
#include "base/suggest.h"
#include "base/text.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* Several processes of a pipeline, and the rest of the system, must fit beside one another. */
enum { DEFAULT_MEMORY_DIVISOR = 4 };

static uint64_t lower_to_number_in(const char *path, uint64_t bytes) {
    FILE *file = fopen(path, "re");
    if (!file)
        return bytes;
    char line[32];
    const char *at = fgets(line, sizeof line, file);
    fclose(file);
    uint64_t limit = 0;
    return at && scan_number(&at, &limit) && limit < bytes ? limit : bytes;
}

/* Physical memory, or a container's share of it. */
static uint64_t machine_memory(void) {
    uint64_t bytes = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
    bytes = lower_to_number_in("/sys/fs/cgroup/memory.max", bytes);
    return lower_to_number_in("/sys/fs/cgroup/memory/memory.limit_in_bytes", bytes);
}

Options options_default(void) {
    return (Options){.optimise_one = 1,
                     .max_steps = UNLIMITED,
                     .max_size = UNLIMITED,
                     .words = 10,
                     .seeds = 3,
                     .save_after = UNLIMITED,
                     .writers = 1,
                     .frames = 200,
                     .max_memory = machine_memory() / DEFAULT_MEMORY_DIVISOR};
}

static bool read_count(const char *text, void *field) {
    return scan_number(&text, field) && !*text;
}

/* Digits with an optional fraction. strtod would follow the locale, and accept "nan". */
static bool scan_decimal(const char **at, double *value) {
    uint64_t whole = 0;
    if (!scan_number(at, &whole) && !(**at == '.' && isdigit((unsigned char)(*at)[1])))
        return false;
    *value = (double)whole;
    if (**at == '.') {
        double unit = 1;
        for (++*at; isdigit((unsigned char)**at); ++*at) {
            unit /= 10;
            *value += unit * (**at - '0');
        }
    }
    return true;
}

static bool read_seconds(const char *text, void *field) {
    double *seconds = field;
    return scan_decimal(&text, seconds) && !*text && *seconds > 0;
}

static bool read_size(const char *text, void *field) {
    static const char units[] = "KMGT";
    double bytes = 0;
    if (!scan_decimal(&text, &bytes))
        return false;
    const char *unit = *text ? strchr(units, toupper((unsigned char)*text)) : NULL;
    if (unit) {
        bytes *= (double)(UINT64_C(1) << (10 * (unit - units + 1)));
        text++;
    }
    if (*text && strcasecmp(text, "B") != 0 && !(unit && strcasecmp(text, "iB") == 0))
        return false;
    *(uint64_t *)field = bytes < 0x1p63 ? (uint64_t)bytes : UNLIMITED;
    return bytes >= 1;
}

static bool read_positive(const char *text, void *field) {
    return read_count(text, field) && *(uint64_t *)field > 0;
}

static bool read_units(const char *text, void *field) {
    return read_positive(text, field) && *(uint64_t *)field <= MAX_UNITS;
}

static bool read_policy(const char *text, void *field) {
    *(uint64_t *)field = strcmp(text, "never") == 0 ? UNLIMITED : 0;
    return strcmp(text, "never") == 0 || strcmp(text, "eager") == 0 || read_count(text, field);
}

static bool read_step(const char *text, void *field) {
    *(uint64_t *)field = strcmp(text, "end") == 0 ? UNLIMITED : 0;
    return strcmp(text, "end") == 0 || strcmp(text, "start") == 0 || read_count(text, field);
}

static bool read_string(const char *text, void *field, size_t capacity) {
    size_t size = strlen(text) + 1;
    return size > 1 && size <= capacity && memcpy(field, text, size);
}

static bool read_name(const char *text, void *field) {
    return read_string(text, field, OPTION_NAME_CAPACITY);
}

static bool read_path(const char *text, void *field) {
    return read_string(text, field, OPTION_PATH_CAPACITY);
}

/* Stores the place of `text` among choices written "a|b|c". */
static bool read_choice(const char *choices, const char *text, int *place) {
    for (*place = 0;; ++*place) {
        size_t length = strcspn(choices, "|");
        if (strlen(text) == length && memcmp(choices, text, length) == 0)
            return true;
        if (!choices[length])
            return false;
        choices += length + 1;
    }
}

typedef struct {
    const char *name;
    size_t offset;
    bool (*read)(const char *text, void *field); /* NULL keeps the place of a choice */
    const char *expected;                        /* in words, or as choices */
} Option;

static const Option table[] = {
    {"lang", offsetof(Options, lang), read_name,
     "lambda|bohm|pelcr|nat|regex|automaton|inet|rho|fun"},
    {"engine", offsetof(Options, engine), read_name, "auto|lazy|sharing|stream|token|sam|net|rho"},
    {"each-line", offsetof(Options, each_line), NULL, "off|on"},
    {"prelude", offsetof(Options, prelude), NULL, "off|on"},
    {"print", offsetof(Options, print), NULL, "term|debruijn|nat|none"},
    {"strong", offsetof(Options, strong), NULL, "off|on"},
    {"strategy", offsetof(Options, strategy), NULL, "half|full"},
    {"optimise-one", offsetof(Options, optimise_one), NULL, "off|on"},
    {"collect", offsetof(Options, collect_above), read_policy, "eager, never or a number of nodes"},
    {"order", offsetof(Options, order), NULL, "need|name|value"},
    {"semantics", offsetof(Options, semantics), NULL, "non-strict|strict"},
    {"emit", offsetof(Options, emit), NULL, "result|rho|inet"},
    {"native", offsetof(Options, native), NULL, "auto|on|off"},
    {"seed", offsetof(Options, seed), read_count, "a whole number"},
    {"max-steps", offsetof(Options, max_steps), read_count, "a whole number"},
    {"max-size", offsetof(Options, max_size), read_count, "a whole number"},
    {"max-memory", offsetof(Options, max_memory), read_size, "a size such as 500M or 2G"},
    {"timeout", offsetof(Options, timeout), read_seconds, "a number of seconds above 0"},
    {"units", offsetof(Options, units), read_units, "a number from 1 to 1024"},
    {"mode", offsetof(Options, mode), NULL, "async|sync"},
    {"placement", offsetof(Options, placement), NULL, "load|local|round-robin|first"},
    {"threads", offsetof(Options, threads), NULL, "auto|on|off"},
    {"seeds", offsetof(Options, seeds), read_positive, "a whole number above 0"},
    {"schedule", offsetof(Options, schedule), read_path,
     "a list of units, of under 4096 characters"},
    {"peers", offsetof(Options, peers), read_path, "a list of addresses, of under 4096 characters"},
    {"listen", offsetof(Options, listen), read_path, "an address"},
    {"words", offsetof(Options, words), read_count, "a whole number"},
    {"accept", offsetof(Options, accept), read_path, "a path"},
    {"until-idle", offsetof(Options, until_idle), NULL, "off|on"},
    {"unordered", offsetof(Options, unordered), NULL, "off|on"},
    {"save", offsetof(Options, save), read_path, "a path"},
    {"save-after", offsetof(Options, save_after), read_count, "a whole number"},
    {"format", offsetof(Options, format), NULL, "auto|dot|svg|html|json"},
    {"step", offsetof(Options, step), read_step, "start, end or a whole number"},
    {"frames", offsetof(Options, frames), read_positive, "a whole number above 0"},
    {"text", offsetof(Options, text), NULL, "off|on"},
    {"bind", offsetof(Options, bind), NULL, "off|on"},
    {"connect", offsetof(Options, connect), NULL, "off|on"},
    {"insecure", offsetof(Options, insecure), NULL, "off|on"},
    {"writers", offsetof(Options, writers), read_positive, "a whole number above 0"},
    {"wait", offsetof(Options, wait), read_seconds, "a number of seconds above 0"},
    {"key", offsetof(Options, key), read_path, "a path"},
    {"allow", offsetof(Options, allow), read_path, "a path"},
    {"server-key", offsetof(Options, server_key), read_path, "a path"},
};

/* An option that only some engines have selects the first of them that can run a job. */
static const char *const owners[][2] = {
    {"strategy", "stream"},  {"optimise-one", "stream"}, {"seed", "stream"},
    {"units", "stream|net"}, {"mode", "stream|net"},     {"placement", "stream"},
    {"threads", "stream"},   {"schedule", "stream"},     {"peers", "stream"},
    {"collect", "sharing"},  {"order", "token"},         {"semantics", "rho"}};

static void want_engines(Options *options, size_t owner) {
    size_t set = 0;
    while (options->engines_wanted[set] &&
           strcmp(options->engines_wanted[set], owners[owner][1]) != 0)
        set++;
    options->engines_wanted[set] = owners[owner][1];
    options->wanted_by[set] = owners[owner][0];
    options->engine_options |= 1U << owner;
}

static void note_engine(Options *options, const char *option, bool is_given) {
    unsigned given = options->engine_options;
    if (!is_given) {
        memset(options->engines_wanted, 0, sizeof options->engines_wanted);
        options->engine_options = 0;
    }
    for (size_t i = 0; i < COUNT_OF(owners); i++)
        if (strcmp(owners[i][0], option) == 0 ? is_given : !is_given && given >> i & 1)
            want_engines(options, i);
}

static void copy_default(const Option *option, void *field) {
    Options usual = options_default();
    bool is_string = option->read == read_name || option->read == read_path;
    memcpy(field, (char *)&usual + option->offset,
           is_string      ? 1
           : option->read ? sizeof(uint64_t)
                          : sizeof(int));
}

static bool fail_to_set(Context *context, const Option *option, const char *value) {
    Suggestion suggestion = {.typed = value};
    for (const char *at = option->expected; *at && strchr(option->expected, '|');
         at += *at == '|') {
        char choice[OPTION_NAME_CAPACITY];
        at += snprintf(choice, sizeof choice, "%.*s", (int)strcspn(at, "|"), at);
        suggestion_try(&suggestion, choice);
    }
    return FAIL(context, LAMSTAR_BAD_INPUT, "--%s takes %s, not '%s'", option->name,
                option->expected, value) ||
           error_suggest(context, &suggestion);
}

static bool set_option(Context *context, const Option *option, const char *value) {
    Options changed = context->options;
    void *field = (char *)&changed + option->offset;
    if (!value)
        copy_default(option, field);
    else if ((strchr(option->expected, '|') &&
              !read_choice(option->expected, value, option->read ? &(int){0} : field)) ||
             (option->read && !option->read(value, field)))
        return fail_to_set(context, option, value);
    changed.has_step = field == &changed.step ? value != NULL : changed.has_step;
    changed.shuffled = field == &changed.seed ? value != NULL : changed.shuffled;
    changed.has_collect_above =
        field == &changed.collect_above ? value != NULL : changed.has_collect_above;
    note_engine(&changed, option->name, value);
    context->options = changed;
    return true;
}

lamstar_status lamstar_set(lamstar_context *context, const char *option, const char *value) {
    Suggestion suggestion = {.typed = option};
    for (size_t i = 0; i < COUNT_OF(table); i++)
        if (strcmp(table[i].name, option) == 0)
            return status_of(context, set_option(context, &table[i], value));
    for (size_t i = 0; i < COUNT_OF(table); i++)
        suggestion_try(&suggestion, table[i].name);
    return status_of(context, FAIL(context, LAMSTAR_BAD_INPUT, "there is no option '%s'", option) ||
                                  error_suggest(context, &suggestion));
}
