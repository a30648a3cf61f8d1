#include "repl.h"

#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void load(Repl *repl, const char *path) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s%s",
             home                     ? home
             : strcmp(path, "-") == 0 ? "./"
                                      : "",
             path + (home != NULL));
    repl_report(repl, lamstar_program_add_file(repl->program, whole));
    repl_evaluate(repl, false);
}

static void steps(Repl *repl, const char *term) {
    repl_report(repl, lamstar_program_add_text(repl->program, ":steps", term));
    repl->shows_steps = true;
    repl_evaluate(repl, false);
    repl->shows_steps = false;
}

static void set_language(Repl *repl, const char *name) {
    repl_report(repl, lamstar_program_set_language(repl->program, name));
}

static void set_engine(Repl *repl, const char *name) {
    repl_report(repl, lamstar_set(repl->arguments->context, "engine", name));
}

static void set_stats(Repl *repl, const char *value) {
    if (strcmp(value, "json") == 0)
        repl->stats = "json";
    else if (strcmp(value, "on") == 0 || strcmp(value, "off") == 0 || !*value)
        repl->stats = (*value ? value[1] == 'n' : !repl->stats) ? "on" : NULL;
    else
        report_job(repl->arguments, LAMSTAR_BAD_INPUT, ":stats takes on, off or json");
}

/* The others shape how input is read, or are the program's own. */
static bool is_settable(const Option *option) {
    return (option->groups & run_command.options & ~(unsigned)UNIT_OPTIONS) &&
           (option->kept == KEPT_TRACE ||
            (option->library && option->kept != KEPT_EACH_LINE && option->kept != KEPT_PRELUDE));
}

/* A NULL value is the default. */
static void change_option(Repl *repl, const char *name, const char *value) {
    lamstar_context *context = repl->arguments->context;
    const Option *option = options;
    Guess guess = {.typed = name};
    char message[256];
    for (; option->name && !(is_settable(option) && strcmp(option->name + 2, name) == 0); option++)
        if (is_settable(option))
            guess_try(&guess, option->name + 2);
    if (!option->name || (value && !*value && option->value)) {
        if (option->name)
            snprintf(message, sizeof message, "expected :set %s %s", name, option->value);
        else
            snprintf(message, sizeof message, "the prompt has no option '%s'%s", name, guess.hint);
        report_job(repl->arguments, LAMSTAR_BAD_INPUT, message);
    } else if (option->kept == KEPT_TRACE) {
        lamstar_set_trace(context, value && strcmp(value, "off") != 0 ? write_to_file : NULL,
                          stderr);
    } else if (option->kept == KEPT_LANG) {
        set_language(repl, value ? value : lamstar_choice(LAMSTAR_LANGUAGES, 0, NULL));
    } else {
        repl_report(repl, lamstar_set(context, name, value && !*value ? "on" : value));
    }
}

static void set_option(Repl *repl, const char *words) {
    char name[64];
    words += strspn(words, "-");
    size_t length = strcspn(words, " =");
    snprintf(name, sizeof name, "%.*s", (int)length, words);
    change_option(repl, name, words + length + strspn(words + length, " ="));
}

static void unset_option(Repl *repl, const char *name) {
    change_option(repl, name + strspn(name, "-"), NULL);
}

static void list_names(Repl *repl, const char *nothing) {
    (void)nothing;
    repl_report(repl, lamstar_program_names(repl->program, write_and_flush, stdout));
}

static void quit(Repl *repl, const char *nothing) {
    (void)nothing;
    repl->has_quit = true;
}

static void help(Repl *repl, const char *nothing);

/* A start of a name stands for the first that has it. */
static const struct Directive {
    const char *name, *operand, *help;
    void (*obey)(Repl *repl, const char *operand);
    const char *choices;
} directives[] = {
    {":load", "FILE", "reads a file, in the language that its name gives", load, NULL},
    {":lang", "NAME", "switches language; each keeps its definitions", set_language, NULL},
    {":engine", "NAME", "switches engine", set_engine, NULL},
    {":stats", "[on|off|json]", "shows statistics after each result", set_stats, "on\noff\njson\n"},
    {":set", "OPTION VALUE", "sets an option of 'run', as in ':set print nat'", set_option, NULL},
    {":steps", "TERM", "shows each β-step; ':set order' chooses which", steps, NULL},
    {":unset", "OPTION", "gives it its default again", unset_option, NULL},
    {":names", "", "lists what is defined", list_names, ""},
    {":help", "", "shows this", help, ""},
    {":quit", "", "leaves, as Ctrl-D does", quit, ""},
    {0}};

static void help(Repl *repl, const char *nothing) {
    (void)repl;
    (void)nothing;
    for (const struct Directive *at = directives; at->name; at++)
        printf("%-8s%-15s%s\n", at->name, at->operand, at->help);
    puts("An entry goes on while it is unfinished; lines between :{ and :} are one entry.\n"
         "Tab completes a word. Ctrl-C stops an evaluation, and keeps the definitions.");
}

static const struct Directive *find_directive(const char *line) {
    size_t length = strcspn(line, " \t");
    for (const struct Directive *at = directives; length > 1 && at->name; at++)
        if (strncmp(at->name, line, length) == 0)
            return at;
    return NULL;
}

static void obey(Repl *repl, char *line) {
    const struct Directive *directive = find_directive(line);
    char *operand = line + strcspn(line, " \t");
    if (*operand)
        *operand++ = '\0';
    operand += strspn(operand, " \t");
    size_t end = strlen(operand);
    while (end && strchr(" \t", operand[end - 1]))
        operand[--end] = '\0';
    if (end > 1 && strchr("\"'", *operand) && operand[end - 1] == *operand) {
        operand[end - 1] = '\0';
        operand++;
    }
    if (directive && (*operand || !*directive->operand || *directive->operand == '[')) {
        directive->obey(repl, operand);
        return;
    }
    Guess guess = {.typed = line};
    char message[256];
    for (const struct Directive *at = directives; at->name; at++)
        guess_try(&guess, at->name);
    if (directive)
        snprintf(message, sizeof message, "expected %s %s", directive->name, directive->operand);
    else
        snprintf(message, sizeof message, "there is no command '%.80s'%s", line,
                 *guess.hint ? guess.hint : "; see :help");
    report_job(repl->arguments, LAMSTAR_BAD_INPUT, message);
}

void directive_obey(Repl *repl, const char *line) {
    char *copy = strdup(line);
    if (copy)
        obey(repl, copy);
    else
        report_job(repl->arguments, LAMSTAR_LIMIT, "out of memory");
    free(copy);
}

static void list_paths(const char *start, FILE *words) {
    char pattern[PATH_MAX];
    glob_t found = {0};
    snprintf(pattern, sizeof pattern, "%s*", start);
    for (size_t i = 0, count = glob(pattern, GLOB_MARK, NULL, &found) == 0 ? found.gl_pathc : 0;
         i < count; i++)
        fprintf(words, "%s\n", found.gl_pathv[i]);
    globfree(&found);
}

static void list_choices(lamstar_choices choices, FILE *words) {
    for (size_t i = 0; lamstar_choice(choices, i, NULL); i++)
        fprintf(words, "%s\n", lamstar_choice(choices, i, NULL));
}

static bool write_word(void *words, const char *text, size_t size) {
    return fwrite(text, 1, size, words) == size;
}

void directive_complete(void *repl, const char *line, const char *word, FILE *words) {
    const struct Directive *directive = find_directive(line);
    if (*line != ':' || (word != line && directive && directive->obey == steps)) {
        lamstar_program_names(((Repl *)repl)->program, write_word, words);
    } else if (word == line) {
        for (const struct Directive *at = directives; at->name; at++)
            fprintf(words, "%s\n", at->name);
    } else if (directive && directive->obey == load) {
        list_paths(word, words);
    } else if (directive && (directive->obey == set_language || directive->obey == set_engine)) {
        list_choices(directive->obey == set_engine ? LAMSTAR_ENGINES : LAMSTAR_LANGUAGES, words);
    } else if (directive && !directive->choices) {
        for (const Option *option = options; option->name; option++)
            if (is_settable(option))
                fprintf(words, "%s\n", option->name + 2);
    } else if (directive) {
        fputs(directive->choices, words);
    }
}
