/* One table of options serves both the parser and the help. */
#include "cli.h"

#include <string.h>

typedef struct {
    const char *name;
    const char *value; /* NULL if it takes none */
    unsigned groups;
    /* NULL for an option of the library's. `value` is NULL when none was given. */
    bool (*take)(Arguments *arguments, const char *value);
    const char *help;
} Option;

static bool take_text(Arguments *arguments, const char *value) {
    arguments->texts[arguments->text_count++] = value;
    return true;
}

static bool take_stats(Arguments *arguments, const char *value) {
    bool json = value && strcmp(value, "json") == 0;
    arguments->stats = true;
    arguments->stats_format = json ? LAMSTAR_STATS_JSON : LAMSTAR_STATS_TEXT;
    if (!value || json || strcmp(value, "text") == 0)
        return true;
    complain("--stats takes text|json, not '%s'", value);
    return false;
}

static bool take_trace(Arguments *arguments, const char *value) {
    if (value)
        complain("--trace takes no value");
    lamstar_set_trace(arguments->context, write_to_file, stderr);
    return !value;
}

static bool take_each_line(Arguments *arguments, const char *value) {
    if (value)
        complain("--each-line takes no value");
    arguments->each_line = true;
    return !value && lamstar_set(arguments->context, "each-line", "on") == LAMSTAR_OK;
}

enum { LIMIT_OPTIONS = PROGRAM_OPTIONS | MACHINE_OPTIONS | PRINT_OPTIONS };

static const Option options[] = {
    {"-e", "TEXT", PROGRAM_OPTIONS, take_text, "a program; it sees the files' definitions"},
    {"--lang", "NAME", PROGRAM_OPTIONS, NULL, "lambda; by default from the file's extension"},
    {"--each-line", NULL, PROGRAM_OPTIONS, take_each_line, "each line is a program of its own"},
    {"--print", "FORM", PRINT_OPTIONS, NULL,
     "term (default), debruijn, nat, or none to run until idle"},
    {"--max-size", "N", PRINT_OPTIONS, NULL, "print N λs and variables at most, then '...'"},
    {"--engine", "NAME", ENGINE_OPTIONS, NULL, "auto (default) or stream"},
    {"--strategy", "NAME", MACHINE_OPTIONS, NULL, "half (default) or full combustion"},
    {"--seed", "N", MACHINE_OPTIONS, NULL, "shuffle the queue, the same way for the same N"},
    {"--optimise-one", "on|off", MACHINE_OPTIONS, NULL, "the optimisation of one (default on)"},
    {"--trace", NULL, MACHINE_OPTIONS, take_trace, "print each transition on stderr"},
    {"--max-steps", "N", MACHINE_OPTIONS, NULL, "give up on a program after N actions"},
    {"--timeout", "SECONDS", MACHINE_OPTIONS, NULL, "give up on a program after this time"},
    {"--max-memory", "SIZE", LIMIT_OPTIONS, NULL,
     "such as 500M; by default a quarter of the machine's"},
    {"--stats", NULL, LIMIT_OPTIONS, take_stats, "statistics on stderr; --stats=json for JSON"},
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
    if (option->take)
        return option->take(arguments, value);
    lamstar_context *context = arguments->context;
    return report(context, lamstar_set(context, option->name + 2, value)) == LAMSTAR_OK;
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
    return ARGUMENTS_GOOD;
}

lamstar_program *program_of(const Arguments *arguments) {
    lamstar_program *program = lamstar_program_new(arguments->context);
    lamstar_status status = program ? LAMSTAR_OK : lamstar_error_status(arguments->context);
    if (!status && !arguments->operand_count && !arguments->text_count)
        status = lamstar_program_add_file(program, "-");
    for (size_t i = 0; !status && i < arguments->operand_count; i++)
        status = lamstar_program_add_file(program, arguments->operands[i]);
    for (size_t i = 0; !status && i < arguments->text_count; i++)
        status = lamstar_program_add_text(program, "-e", arguments->texts[i]);
    if (report(arguments->context, status) == LAMSTAR_OK)
        return program;
    lamstar_program_destroy(program);
    return NULL;
}
