/* From a command line to Arguments. */
#include "cli.h"

#include <string.h>

void guess_try(Guess *guess, const char *name) {
    size_t slips =
        lamstar_slips(guess->typed + strspn(guess->typed, "-"), name + strspn(name, "-"));
    if (slips < (*guess->hint ? guess->slips : SIZE_MAX)) {
        guess->slips = slips;
        snprintf(guess->hint, sizeof guess->hint, "; did you mean '%s'?", name);
    }
}

static const Option *find_option(const Command *command, const char *word, size_t length) {
    char name[128];
    Guess guess = {.typed = name};
    snprintf(name, sizeof name, "%.*s", (int)length, word);
    for (const Option *option = options; option->name; option++)
        if ((option->groups & command->options) && strcmp(option->name, name) == 0)
            return option;
    for (const Option *option = options; option->name; option++)
        if (option->groups & command->options)
            guess_try(&guess, option->name);
    if (*guess.hint)
        complain("'%s' has no option '%s'%s", command->name, name, guess.hint);
    else
        complain("'%s' has no option '%s'; see 'lamstar %s --help'", command->name, name,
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
