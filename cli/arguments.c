/* One table of options serves both the parser and the help. */
#include "cli.h"

#include <string.h>

typedef struct {
    const char *name;
    const char *value; /* NULL if it takes none */
    unsigned groups;
    bool library; /* it goes to lamstar_set */
    Kept kept;
    const char *help;
} Option;

enum { SOCKET_OPTIONS = READER_OPTIONS | WRITER_OPTIONS | UNIT_OPTIONS };
enum { LIMIT_OPTIONS = MACHINE_OPTIONS | CHECK_OPTIONS };
enum { COMMON_OPTIONS = PROGRAM_OPTIONS | SOCKET_OPTIONS };

static const Option options[] = {
    {"-e", "TEXT", PROGRAM_OPTIONS, false, KEPT_TEXT, "a program; it sees the files' definitions"},
    {"--lang", "NAME", PROGRAM_OPTIONS, true, KEPT_LANG,
     "lambda, bohm, pelcr, nat, regex, automaton, inet, rho, fun"},
    {"--each-line", NULL, PROGRAM_OPTIONS, true, KEPT_EACH_LINE,
     "each line is a program of its own"},
    {"--load", "FILE", PROGRAM_OPTIONS, false, KEPT_LOAD,
     "definitions only, read whole even under --each-line"},
    {"--accept", "FILE", PROGRAM_OPTIONS, true, KEPT_ACCEPT,
     "for an automaton: accept or reject each line"},
    {"--words", "N", PRINT_OPTIONS | CHECK_OPTIONS, true, NOT_KEPT,
     "for an automaton: its first N words (default 10)"},
    {"--print", "FORM", PRINT_OPTIONS, true, NOT_KEPT, "term (default), debruijn, nat, or none"},
    {"--strong", NULL, PROGRAM_OPTIONS | DECODE_OPTIONS, true, KEPT_STRONG,
     "print a pure function's normal form, not <function>"},
    {"--max-size", "N", PRINT_OPTIONS | REDUCE_OPTIONS | CHECK_OPTIONS, true, NOT_KEPT,
     "cut after N λs and variables, or N list cells"},
    {"--unordered", NULL, DECODE_OPTIONS, true, NOT_KEPT,
     "print each result at once, after its job's number"},
    {"--engine", "NAME", ENGINE_OPTIONS, true, NOT_KEPT,
     "auto (default), lazy, sharing, stream, token, sam, net, rho"},
    {"--collect", "WHEN", ENGINE_OPTIONS | CHECK_OPTIONS, true, NOT_KEPT,
     "sharing: erase eager (default), never, or above N nodes"},
    {"--order", "NAME", ENGINE_OPTIONS, true, NOT_KEPT,
     "token: call by need (default), name or value"},
    {"--native", "WHEN", ENGINE_OPTIONS | CHECK_OPTIONS, true, NOT_KEPT,
     "lazy, net: make machine code auto (default), on or off"},
    {"--semantics", "NAME", RUN_OPTIONS, true, NOT_KEPT,
     "rho: failure is non-strict (default) or strict"},
    {"--emit", "STAGE", RUN_OPTIONS, true, NOT_KEPT,
     "print a fun program as rho or inet, and run nothing"},
    {"--strategy", "NAME", MACHINE_OPTIONS, true, NOT_KEPT, "half (default) or full combustion"},
    {"--seed", "N", MACHINE_OPTIONS, true, NOT_KEPT, "a random schedule, the same for the same N"},
    {"--units", "K", LIMIT_OPTIONS, true, NOT_KEPT, "how many units the machine has; net: threads"},
    {"--mode", "NAME", MACHINE_OPTIONS, true, NOT_KEPT,
     "async (default) or sync; net: sync counts rounds"},
    {"--placement", "NAME", MACHINE_OPTIONS, true, NOT_KEPT,
     "of new nodes: load (default), local, round-robin, first"},
    {"--schedule", "LIST", MACHINE_OPTIONS, true, NOT_KEPT,
     "which unit moves next, such as 1,2,2; it repeats"},
    {"--threads", "on|off", MACHINE_OPTIONS, true, NOT_KEPT,
     "by default on, but for a seed, a trace or sync"},
    {"--peers", "LIST", UNIT_OPTIONS, true, NOT_KEPT,
     "the address of each unit's process, with commas between"},
    {"--listen", "ADDRESS", UNIT_OPTIONS, true, NOT_KEPT,
     "bind this, not the unit's own address in --peers"},
    {"--dump", "DEST", MACHINE_OPTIONS, false, KEPT_DUMP,
     "run until idle, and write the whole dump"},
    {"--seeds", "N", CHECK_OPTIONS, true, NOT_KEPT,
     "how many schedules of each machine (default 3)"},
    {"--against", "FILE", CHECK_OPTIONS, false, KEPT_AGAINST,
     "compare all machines with this saved dump"},
    {"--dumps", NULL, CHECK_OPTIONS, false, KEPT_DUMPS,
     "the operands are two saved dumps, as if named *.dump"},
    {"--optimise-one", "on|off", LIMIT_OPTIONS, true, KEPT_ONE,
     "the optimisation of one (default on)"},
    {"--trace", NULL, MACHINE_OPTIONS, false, KEPT_TRACE,
     "print each transition or ρ-rule on stderr"},
    {"--max-steps", "N", LIMIT_OPTIONS, true, NOT_KEPT, "give up on a program after N steps"},
    {"--timeout", "SECONDS", LIMIT_OPTIONS | DECODE_OPTIONS, true, NOT_KEPT,
     "give up on a program after this time"},
    {"--until-idle", NULL, REDUCE_OPTIONS, true, NOT_KEPT,
     "go on with a term whose normal form is whole"},
    {"--save", "FILE", REDUCE_OPTIONS, true, KEPT_SAVE,
     "save the state on SIGUSR1, and stop too on SIGTERM"},
    {"--save-after", "N", REDUCE_OPTIONS, true, NOT_KEPT, "save and stop after N actions in all"},
    {"--resume", "FILE", REDUCE_OPTIONS, false, KEPT_RESUME, "go on from a saved state"},
    {"-n", "N", CALCULUS_OPTIONS, false, KEPT_COUNT,
     "how many elements head keeps, or shift drops"},
    {"--bound", "N", CALCULUS_OPTIONS, false, KEPT_BOUND,
     "how many elements bisim reads (default 1000000)"},
    {"--one-job", NULL, CALCULUS_OPTIONS, false, KEPT_ONE_JOB,
     "zip into one job, so that equal names meet"},
    {"-o", "DEST", WRITER_OPTIONS, false, KEPT_OUTPUT,
     "a path, tcp://HOST:PORT or ipc://PATH; else stdout"},
    {"--text", NULL, WRITER_OPTIONS, true, NOT_KEPT, "write the text form, as to a terminal"},
    {"--bind", NULL, WRITER_OPTIONS, true, NOT_KEPT, "bind DEST instead of connecting to it"},
    {"--connect", NULL, READER_OPTIONS, true, NOT_KEPT, "connect to SOURCE instead of binding it"},
    {"--writers", "N", READER_OPTIONS, true, NOT_KEPT,
     "merge N writers' streams from a bound SOURCE"},
    {"--wait", "SECONDS", SOCKET_OPTIONS, true, NOT_KEPT, "give up if no peer comes in this time"},
    {"--key", "FILE", SOCKET_OPTIONS, true, NOT_KEPT, "this end's secret CURVE key"},
    {"--allow", "FILE", SOCKET_OPTIONS, true, NOT_KEPT,
     "the public keys that a bound socket admits"},
    {"--server-key", "FILE", READER_OPTIONS | WRITER_OPTIONS, true, NOT_KEPT,
     "the public key of the end to connect to"},
    {"--insecure", NULL, SOCKET_OPTIONS, true, NOT_KEPT, "bind beyond loopback with no keys"},
    {"--max-memory", "SIZE", COMMON_OPTIONS, true, NOT_KEPT,
     "such as 500M; by default a quarter of the machine's"},
    {"--stats", NULL, COMMON_OPTIONS, false, KEPT_STATS,
     "statistics on stderr; --stats=json for JSON"},
};

enum { OPTION_COUNT = sizeof options / sizeof options[0] };

void command_print_help(const Command *command) {
    printf("Usage: lamstar %s %s\n\n%s\n", command->name, command->operands, command->details);
    if (command->options)
        puts("\nOptions:");
    for (const Option *option = options; option < options + OPTION_COUNT; option++) {
        if (option->groups & command->options) {
            int width = printf("  %s %s", option->name, option->value ? option->value : "");
            printf("%*s%s\n", 26 - width, "", option->help);
        }
    }
    printf("\nExample:\n  %s\n", command->example);
}

static const Option *find_option(const Command *command, const char *word, size_t length) {
    for (const Option *option = options; option < options + OPTION_COUNT; option++)
        if ((option->groups & command->options) && strlen(option->name) == length &&
            memcmp(option->name, word, length) == 0)
            return option;
    complain("'%s' has no option '%.*s'; see 'lamstar %s --help'", command->name, (int)length, word,
             command->name);
    return NULL;
}

/* Moves `*words` on to the option's value, if that is a word of its own. */
static bool take_option(Arguments *arguments, const Command *command, char ***words) {
    const char *word = **words;
    size_t length = strcspn(word, "=");
    const Option *option = find_option(command, word, length);
    if (!option)
        return false;
    const char *value = word[length] ? word + length + 1 : NULL;
    if (option->value && !value) {
        value = *++*words;
        if (!value) {
            complain("%s needs a value: %s %s", option->name, option->name, option->value);
            return false;
        }
    }
    if (value && !option->value &&
        (option->kept != KEPT_STATS ||
         (strcmp(value, "json") != 0 && strcmp(value, "text") != 0))) {
        complain("%s does not take the value '%s'", option->name, value);
        return false;
    }
    value = value ? value : "on";
    if (option->kept == KEPT_LOAD && arguments->kept[KEPT_LOAD]) {
        complain("--load can be given only once");
        return false;
    }
    arguments->kept[option->kept] = value;
    if (option->kept == KEPT_TEXT)
        arguments->texts[arguments->text_count++] = value;
    lamstar_context *context = arguments->context;
    return !option->library ||
           report(context, lamstar_set(context, option->name + 2, value)) == LAMSTAR_OK;
}

Parsed arguments_parse(Arguments *arguments, const Command *command, char **words) {
    for (bool options_ended = false; *words; words++) {
        const char *word = *words;
        if (options_ended || word[0] != '-' || !word[1])
            arguments->operands[arguments->operand_count++] = word;
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
            return ARGUMENTS_HELP;
        else if (!take_option(arguments, command, &words))
            return ARGUMENTS_BAD;
    }
    if (arguments->operand_count <= command->most_operands)
        return ARGUMENTS_GOOD;
    complain("'%s' is one operand too many; see 'lamstar %s --help'",
             arguments->operands[command->most_operands], command->name);
    return ARGUMENTS_BAD;
}
