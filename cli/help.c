/* The help and the manual page, from the tables of commands and options. */
#include "cli.h"

#include <string.h>

#define SUMMARY "abstract machines for optimal reduction, on streams of actions"

void print_usage(FILE *file) {
    fputs("Usage: lamstar COMMAND [ARGUMENT...]\n\nlamstar has " SUMMARY ".\n\nCommands:\n", file);
    for (const Command *const *command = commands; *command; command++)
        fprintf(file, "  %-10s%s\n", (*command)->name, (*command)->summary);
    fprintf(file, "\n'lamstar COMMAND --help' lists a command's options.\n\nExample:\n  %s\n",
            run_command.example);
}

/* It lasts until the next call. */
static const char *help_of(const Option *option) {
    static char list[256];
    lamstar_choices choices = option->kept == KEPT_LANG        ? LAMSTAR_LANGUAGES
                              : option->groups == DRAW_OPTIONS ? LAMSTAR_DRAWN_ENGINES
                                                               : LAMSTAR_ENGINES;
    const char *name = NULL;
    *list = '\0';
    for (size_t i = 0; !option->help && (name = lamstar_choice(choices, i, NULL)); i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s%s%s", i ? ", " : "", name,
                 !i && choices != LAMSTAR_DRAWN_ENGINES ? " (default)" : "");
    return option->help ? option->help : list;
}

/* `print` takes each line, with its end. */
static void list_choices(const Command *command, void (*print)(const char *line)) {
    for (lamstar_choices choices = LAMSTAR_LANGUAGES;
         command->lists_choices && choices <= LAMSTAR_ENGINES; choices++) {
        const char *name = NULL;
        const char *summary = NULL;
        print(choices == LAMSTAR_LANGUAGES ? "\nLanguages:\n" : "\nEngines:\n");
        for (size_t i = 0; (name = lamstar_choice(choices, i, &summary)); i++) {
            char line[256];
            snprintf(line, sizeof line, "  %-11s%s\n", name, summary);
            print(line);
        }
    }
}

static void print_plainly(const char *line) {
    fputs(line, stdout);
}

void print_help(const Command *command) {
    printf("Usage: lamstar %s %s\n\n%s\n", command->name, command->operands, command->details);
    list_choices(command, print_plainly);
    if (command->options)
        puts("\nOptions:");
    for (const Option *option = options; option->name; option++) {
        if (option->groups & command->options) {
            int width = printf("  %s %s", option->name, option->value ? option->value : "");
            printf("%*s%s\n", 26 - width, "", help_of(option));
        }
    }
    printf("\nExample:\n  %s\n", command->example);
}

/* Escapes all that troff would read as a request, or print as another character. */
static void print_roff(const char *request, const char *text, const char *end) {
    printf("%s\\&", request);
    for (; *text; text++) {
        const char *escape = *text == '\\'   ? "\\e"
                             : *text == '-'  ? "\\-"
                             : *text == '\'' ? "\\(aq"
                             : *text == '^'  ? "\\(ha"
                             : *text == '\n' ? "\n\\&"
                                             : NULL;
        fputs(escape ? escape : (char[]){*text, '\0'}, stdout);
    }
    fputs(end, stdout);
}

static void print_as_roff(const char *line) {
    print_roff("", line, "");
}

static void print_section(const Command *command) {
    print_roff(".SS lamstar ", command->name, " ");
    print_roff("", command->operands, "\n");
    print_roff(".nf\n", command->details, "\n");
    list_choices(command, print_as_roff);
    puts("\n.fi");
    for (const Option *option = options; option->name; option++) {
        if (option->groups & command->options) {
            print_roff(".TP\n\\fB", option->name, "\\fR ");
            print_roff("\\fI", option->value ? option->value : "", "\\fR\n");
            print_roff("", help_of(option), "\n");
        }
    }
    print_roff(".PP\nExample:\n.EX\n  ", command->example, "\n.EE\n");
}

void print_manual(void) {
    printf(".\\\" -*- coding: UTF-8 -*-\n.TH LAMSTAR 1 \"\" \"lamstar %s\"\n.SH NAME\nlamstar "
           "\\- " SUMMARY "\n"
           ".SH SYNOPSIS\n.B lamstar\n.I COMMAND\n.RI [ ARGUMENT ...]\n.SH DESCRIPTION\n"
           "Results go to standard output, and all else to standard error.\n",
           lamstar_version());
    for (const Command *const *command = commands; *command; command++) {
        print_roff(".TP\n.B ", (*command)->name, "\n");
        print_roff("", (*command)->summary, "\n");
    }
    puts(".SH COMMANDS");
    for (const Command *const *command = commands; *command; command++)
        print_section(*command);
    puts(".SH EXIT STATUS\n.TP\n0\ndone\n.TP\n1\nthe program failed, a check found a difference, "
         "or a peer was lost\n"
         ".TP\n2\nbad usage or bad input\n.TP\n3\na limit was reached\n"
         ".TP\n130\nstopped by Ctrl\\-C\n.TP\n141\nthe output was closed\n.TP\n143\nreduce saved "
         "its state on SIGTERM\n"
         ".SH ENVIRONMENT\n.TP\n.B NO_COLOR\nturns colour off, unless it is empty\n"
         ".TP\n.B LAMSTAR_HISTORY\nthe prompt's history, by default \\(ti/.lamstar_history; empty "
         "for none\n"
         ".SH SEE ALSO\nThe tutorial and the reference pages, in share/doc/lamstar under the same "
         "prefix.");
}
