/* The table of options: from their names and values on the command line to settings. */
#include "base/suggest.h"
#include "frontends/language.h"
#include "machine/engine.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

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

/* The setting borrows the text, until set_option replaces it with a copy. */
static bool read_string(const char *text, void *field) {
    *(const char **)field = text;
    return *text && strlen(text) <= LONGEST_SETTING;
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
    const char *expected; /* in words, or as choices; NULL for the names of a table's rows */
} Option;

#define FIELD(member) offsetof(Settings, member)

#define SECONDS "a number of seconds above 0"
#define POSITIVE "a whole number above 0"
#define SIZE "a size such as 500M or 2G"

static const Option table[] = {
    {"lang", FIELD(input.language), read_string, NULL},
    {"engine", FIELD(engine.name), read_string, NULL},
    {"each-line", FIELD(input.each_line), NULL, "off|on"},
    {"prelude", FIELD(input.prelude), NULL, "off|on"},
    {"names", FIELD(input.has_letters), NULL, "words|letters"},
    {"print", FIELD(output.print), NULL, "term|debruijn|nat|none|blc|graph|named"},
    {"strong", FIELD(output.strong), NULL, "off|on"},
    {"strategy", FIELD(machine.strategy), NULL, "auto|half|full|needed"},
    {"optimise-one", FIELD(machine.optimise_one), NULL, "off|on"},
    {"collect", FIELD(engine.collect_above), read_policy, "eager, never or a number of nodes"},
    {"order", FIELD(engine.order), NULL, "need|name|value|normal|applicative"},
    {"semantics", FIELD(engine.semantics), NULL, "non-strict|strict"},
    {"emit", FIELD(output.emit), NULL, "result|rho|inet"},
    {"native", FIELD(engine.native), NULL, "auto|on|off"},
    {"levels", FIELD(engine.levels), NULL, "auto|on|off"},
    {"seed", FIELD(machine.seed), read_count, "a whole number"},
    {"max-steps", FIELD(limits.max_steps), read_count, "a whole number"},
    {"max-size", FIELD(limits.max_size), read_count, "a whole number"},
    {"max-memory", FIELD(limits.max_memory), read_size, SIZE},
    {"timeout", FIELD(limits.timeout), read_seconds, SECONDS},
    {"units", FIELD(units.count), read_units, "a number from 1 to 1024"},
    {"mode", FIELD(units.mode), NULL, "async|sync"},
    {"placement", FIELD(units.placement), NULL, "load|local|round-robin|first"},
    {"threads", FIELD(units.threads), NULL, "auto|on|off"},
    {"seeds", FIELD(check.seeds), read_positive, POSITIVE},
    {"schedule", FIELD(units.schedule), read_string, "a list of units, of under 4096 characters"},
    {"peers", FIELD(units.peers), read_string, "a list of addresses, of under 4096 characters"},
    {"listen", FIELD(units.listen), read_string, "an address"},
    {"words", FIELD(output.words), read_count, "a whole number"},
    {"accept", FIELD(input.accept), read_string, "a path"},
    {"scan", FIELD(input.scan), read_string, "a path"},
    {"run-once", FIELD(input.run_once), NULL, "off|on"},
    {"io", FIELD(input.io), NULL, "off|bits|bytes|numbers|lines"},
    {"input", FIELD(input.path), read_string, "a path"},
    {"until-idle", FIELD(reduce.until_idle), NULL, "off|on"},
    {"unordered", FIELD(output.unordered), NULL, "off|on"},
    {"save", FIELD(reduce.save), read_string, "a path"},
    {"save-after", FIELD(reduce.save_after), read_count, "a whole number"},
    {"checkpoint", FIELD(reduce.checkpoint), read_string, "a path"},
    {"checkpoint-every", FIELD(reduce.checkpoint_every), read_seconds, SECONDS},
    {"server", FIELD(reduce.server), read_string, "an address"},
    {"max-clients", FIELD(serve.max_clients), read_positive, POSITIVE},
    {"max-jobs", FIELD(serve.max_jobs), read_positive, POSITIVE},
    {"max-job-memory", FIELD(serve.max_job_memory), read_size, SIZE},
    {"max-client-memory", FIELD(serve.max_client_memory), read_size, SIZE},
    {"max-client-time", FIELD(serve.max_client_time), read_seconds, SECONDS},
    {"max-unread", FIELD(serve.max_unread), read_size, SIZE},
    {"max-stall", FIELD(serve.max_stall), read_seconds, SECONDS},
    {"format", FIELD(draw.format), NULL, "auto|dot|svg|html|json"},
    {"step", FIELD(draw.step), read_step, "start, end or a whole number"},
    {"tree", FIELD(draw.tree), NULL, "off|on"},
    {"frames", FIELD(draw.frames), read_positive, POSITIVE},
    {"text", FIELD(transport.text), NULL, "off|on"},
    {"bind", FIELD(transport.bind), NULL, "off|on"},
    {"connect", FIELD(transport.connect), NULL, "off|on"},
    {"receive", FIELD(transport.receive), NULL, "auto|pull|sub"},
    {"send", FIELD(transport.send), NULL, "auto|push|pub"},
    {"reconnect", FIELD(transport.reconnect), NULL, "off|on"},
    {"insecure", FIELD(transport.insecure), NULL, "off|on"},
    {"writers", FIELD(transport.writers), read_positive, POSITIVE},
    {"wait", FIELD(transport.wait), read_seconds, SECONDS},
    {"key", FIELD(transport.key), read_string, "a path"},
    {"allow", FIELD(transport.allow), read_string, "a path"},
    {"server-key", FIELD(transport.server_key), read_string, "a path"},
};

const char *lamstar_choice(lamstar_choices choices, size_t index, const char **summary) {
    const Language *language = choices == LAMSTAR_LANGUAGES ? language_at(index) : NULL;
    const Engine *engine = choices == LAMSTAR_LANGUAGES
                               ? NULL
                               : engine_listed(index, choices == LAMSTAR_DRAWN_ENGINES);
    if (summary)
        *summary = language ? language->summary : engine ? engine->summary : NULL;
    return language ? language->name : engine ? engine->name : NULL;
}

enum { CHOICES_CAPACITY = 512 };

static bool names_engine(const Option *option) {
    return option->offset == FIELD(engine.name);
}

static const char *expected_of(const Option *option, char listed[CHOICES_CAPACITY]) {
    lamstar_choices choices = names_engine(option) ? LAMSTAR_ENGINES : LAMSTAR_LANGUAGES;
    const char *name = NULL;
    *listed = '\0';
    for (size_t i = 0; !option->expected && (name = lamstar_choice(choices, i, NULL)); i++)
        list_append(listed, CHOICES_CAPACITY, "|", name);
    return option->expected ? option->expected : listed;
}

/* Such an option selects an engine that has it. */
static void note_engine_option(EngineSettings *engine, const char *option, bool is_given) {
    size_t kept = 0;
    for (size_t i = 0; engine->options[i]; i++)
        if (strcmp(engine->options[i], option) != 0)
            engine->options[kept++] = engine->options[i];
    engine->options[kept] = is_given && engines_own_option(option) ? option : NULL;
    engine->options[kept + 1] = NULL;
}

static void copy_default(const Option *option, void *field) {
    Settings usual =
        settings_default(option->offset == FIELD(limits.max_memory) ? default_memory() : 0);
    memcpy(field, (char *)&usual + option->offset,
           option->read == read_string ? sizeof(char *)
           : option->read              ? sizeof(uint64_t)
                                       : sizeof(int));
}

/* A name from a table lasts already, so to choose one takes no memory. */
static bool keep_string(Context *context, const Option *option, const char **field) {
    if (option->expected)
        *field = settings_keep(context, *field);
    else
        *field =
            names_engine(option) ? engine_named(*field, NULL)->name : language_named(*field)->name;
    return *field;
}

static bool read_value(Context *context, const Option *option, const char *value, void *field) {
    char listed[CHOICES_CAPACITY];
    const char *expected = expected_of(option, listed);
    bool has_choices = strchr(expected, '|');
    if ((!has_choices || read_choice(expected, value, option->read ? &(int){0} : field)) &&
        (!option->read || option->read(value, field)))
        return option->read != read_string || keep_string(context, option, field);
    Suggestion suggestion = {.typed = value};
    for (const char *at = expected; *at && has_choices; at += *at == '|') {
        char choice[LONGEST_SUGGESTION];
        at += snprintf(choice, sizeof choice, "%.*s", (int)strcspn(at, "|"), at);
        suggestion_try(&suggestion, choice);
    }
    return FAIL(context, LAMSTAR_BAD_INPUT, "--%s takes %s, not '%s'", option->name, expected,
                value) ||
           error_suggest(context, &suggestion);
}

static bool set_option(Context *context, const Option *option, const char *value) {
    Settings changed = context->settings;
    void *field = (char *)&changed + option->offset;
    if (!value)
        copy_default(option, field);
    else if (!read_value(context, option, value, field))
        return false;
    if (field == &changed.draw.step)
        changed.draw.has_step = value;
    if (field == &changed.machine.seed)
        changed.machine.shuffled = value;
    if (field == &changed.engine.collect_above)
        changed.engine.has_collect_above = value;
    note_engine_option(&changed.engine, option->name,
                       value && (field != &changed.input.io || changed.input.io));
    context->settings = changed;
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
