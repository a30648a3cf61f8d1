#include "repl.h"

#include <glob.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static void fail_unless_ok(Repl *repl, lamstar_status status) {
    if (status)
        report_job(repl->arguments, status, lamstar_error_message(repl->arguments->context));
}

static void load(Repl *repl, const char *path) {
    const char *home = strncmp(path, "~/", 2) == 0 ? getenv("HOME") : NULL;
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s%s",
             home                     ? home
             : strcmp(path, "-") == 0 ? "./"
                                      : "",
             path + (home != NULL));
    fail_unless_ok(repl, lamstar_program_add_file(repl->program, whole));
    repl_evaluate(repl, false);
}

static void set_language(Repl *repl, const char *name) {
    fail_unless_ok(repl, lamstar_program_set_language(repl->program, name));
}

static void set_engine(Repl *repl, const char *name) {
    fail_unless_ok(repl, lamstar_set(repl->arguments->context, "engine", name));
}

static void set_stats(Repl *repl, const char *value) {
    if (strcmp(value, "json") == 0)
        repl->stats = "json";
    else if (strcmp(value, "on") == 0 || strcmp(value, "off") == 0 || !*value)
        repl->stats = (*value ? value[1] == 'n' : !repl->stats) ? "on" : NULL;
    else
        report_job(repl->arguments, LAMSTAR_BAD_INPUT, ":stats takes on, off or json");
}

static void set_option(Repl *repl, const char *words) {
    char name[64];
    words += strspn(words, "-");
    size_t length = strcspn(words, " =");
    const char *value = words + length + strspn(words + length, " =");
    snprintf(name, sizeof name, "%.*s", (int)length, words);
    if (strcmp(name, "lang") == 0)
        set_language(repl, value);
    else if (strcmp(name, "prelude") == 0)
        report_job(repl->arguments, LAMSTAR_BAD_INPUT,
                   "start with 'lamstar repl --prelude' for that");
    else
        fail_unless_ok(repl, lamstar_set(repl->arguments->context, name, *value ? value : "on"));
}

static void list_names(Repl *repl, const char *nothing) {
    (void)nothing;
    fail_unless_ok(repl, lamstar_program_names(repl->program, write_and_flush, stdout));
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
    {":lang", "NAME", "switches language; each keeps its definitions", set_language,
     "lambda\nbohm\npelcr\nnat\nregex\nautomaton\ninet\nrho\nfun\n"},
    {":engine", "NAME", "switches engine", set_engine,
     "auto\nlazy\nsharing\nstream\ntoken\nsam\nnet\nrho\n"},
    {":stats", "[on|off|json]", "shows statistics after each result", set_stats, "on\noff\njson\n"},
    {":set", "OPTION VALUE", "sets an option of 'run', as in ':set print nat'", set_option, NULL},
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

static bool write_word(void *words, const char *text, size_t size) {
    return fwrite(text, 1, size, words) == size;
}

void directive_complete(void *repl, const char *line, const char *word, FILE *words) {
    const struct Directive *directive = find_directive(line);
    if (*line != ':') {
        lamstar_program_names(((Repl *)repl)->program, write_word, words);
    } else if (word == line) {
        for (const struct Directive *at = directives; at->name; at++)
            fprintf(words, "%s\n", at->name);
    } else if (directive && directive->obey == load) {
        list_paths(word, words);
    } else if (directive && directive->obey == set_option) {
        for (const Option *option = options; option->name; option++)
            if (option->library && (option->groups & run_command.options))
                fprintf(words, "%s\n", option->name + 2);
    } else if (directive) {
        fputs(directive->choices, words);
    }
}
