/* libedit is loaded on demand, so that the other commands start sooner. */
#include "editor.h"

#include "cli.h"

#include <dlfcn.h>
#include <histedit.h>
#include <limits.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_REMEMBERED = 1000 };

// clang-format off
#define LIBEDIT_FUNCTIONS(X) \
    X(el_init) X(el_end) X(el_set) X(el_gets) X(el_line) X(el_insertstr) X(el_source) \
    X(history_init) X(history_end) X(history)
// clang-format on
#define AS_POINTER(name) __typeof__(name) *(name);

struct Editor {
    LIBEDIT_FUNCTIONS(AS_POINTER)
    EditLine *edit; /* NULL if lines are read as they are */
    History *past;
    char past_path[PATH_MAX]; /* empty for none */
    bool has_terminal;
    Completer *complete;
    void *user;
    char prompt[64];
    char *line;
    size_t capacity;
};

/* For libedit's calls back. A process has one terminal, and so one editor. */
static Editor *current;

static char *give_prompt(EditLine *edit) {
    (void)edit;
    return current->prompt;
}

/* Leaves only the lines that start with `word`, and gives the length that they all share. */
static size_t keep_matches(char *words, const char *word, size_t *count) {
    char *kept = words;
    size_t shared = SIZE_MAX;
    for (char *at = words, *end = NULL; (end = strchr(at, '\n')); at = end + 1) {
        size_t length = (size_t)(end - at);
        if (strncmp(at, word, strlen(word)) != 0)
            continue;
        memmove(kept, at, length + 1);
        size_t same = 0;
        while (same < shared && same < length && kept[same] == words[same])
            same++;
        shared = same;
        kept += length + 1;
        ++*count;
    }
    *kept = '\0';
    while (*count && shared && (words[shared] & 0xc0) == 0x80) /* in the middle of a character */
        shared--;
    return shared;
}

static unsigned char offer(Editor *self, char *words, const char *word) {
    size_t count = 0;
    size_t shared = keep_matches(words, word, &count);
    if (!count)
        return CC_ERROR;
    if (count == 1 || shared > strlen(word)) {
        bool is_whole = count == 1 && (!shared || words[shared - 1] != '/');
        words[shared] = '\0';
        self->el_insertstr(self->edit, words + strlen(word));
        self->el_insertstr(self->edit, is_whole ? " " : "");
        return CC_REFRESH;
    }
    for (char *at = words; (at = strchr(at, '\n'));)
        *at = ' ';
    fprintf(stderr, "\n%s\n", words);
    return CC_REDISPLAY;
}

static unsigned char on_tab(EditLine *edit, int key) {
    const LineInfo *info = current->el_line(edit);
    char *line = strndup(info->buffer, (size_t)(info->cursor - info->buffer));
    char *words = NULL;
    size_t size = 0;
    FILE *file = line ? open_memstream(&words, &size) : NULL;
    unsigned char outcome = CC_ERROR;
    (void)key;
    if (file) {
        const char *word = line + strlen(line);
        while (word > line && !strchr(*line == ':' ? " " : " \t\n\\.,;:()[]|=+-*<>~", word[-1]))
            word--;
        current->complete(current->user, line, word, file);
        outcome = fclose(file) == 0 ? offer(current, words, word) : outcome;
    }
    free(words);
    free(line);
    return outcome;
}

static bool find(void *library, const char *name, void *function) {
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address;
}

/* Debian numbers the library 2, and others 0. */
static bool load_libedit(Editor *self) {
    void *library = dlopen("libedit.so.2", RTLD_LAZY);
    library = library ? library : dlopen("libedit.so.0", RTLD_LAZY);
#define AND_FOUND(name) &&find(library, #name, &self->name)
    return library LIBEDIT_FUNCTIONS(AND_FOUND);
}

static void load_history(Editor *self) {
    const char *chosen = getenv("LAMSTAR_HISTORY");
    const char *home = getenv("HOME");
    HistEvent event;
    struct stat status;
    if (chosen || home)
        snprintf(self->past_path, sizeof self->past_path, chosen ? "%s" : "%s/.lamstar_history",
                 chosen ? chosen : home);
    self->history(self->past, &event, H_SETSIZE, MOST_REMEMBERED);
    self->history(self->past, &event, H_SETUNIQUE, 1);
    if (self->history(self->past, &event, H_LOAD, self->past_path) < 0 &&
        stat(self->past_path, &status) == 0 && status.st_size) {
        complain("%s is not a history, so it is left alone and none is kept", self->past_path);
        *self->past_path = '\0';
    }
    self->el_set(self->edit, EL_HIST, self->history, self->past);
}

/* Programs are UTF-8, and in the C locale libedit would drop a λ. */
static void start_editing(Editor *self) {
    if (!setlocale(LC_CTYPE, "") || MB_CUR_MAX == 1)
        setlocale(LC_CTYPE, "C.UTF-8");
    if (!load_libedit(self) || !(self->past = self->history_init()) ||
        !(self->edit = self->el_init("lamstar", stdin, stderr, stderr))) {
        complain("libedit is missing, so there is no history and no completion");
        return;
    }
    current = self;
    self->el_set(self->edit, EL_EDITOR, "emacs");
    self->el_set(self->edit, EL_SIGNAL, 1);
    self->el_set(self->edit, EL_PROMPT, give_prompt);
    self->el_set(self->edit, EL_ADDFN, "complete", "Complete a word", on_tab);
    self->el_set(self->edit, EL_BIND, "^I", "complete", NULL);
    self->el_set(self->edit, EL_BIND, "^R", "em-inc-search-prev", NULL);
    self->el_set(self->edit, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
    load_history(self);
    self->el_source(self->edit, NULL);
}

Editor *editor_new(Completer *complete, void *user) {
    Editor *self = calloc(1, sizeof *self);
    if (self)
        *self = (Editor){.has_terminal = isatty(STDIN_FILENO), .complete = complete, .user = user};
    if (self && self->has_terminal && isatty(STDERR_FILENO))
        start_editing(self);
    return self;
}

void editor_destroy(Editor *editor) {
    if (!editor)
        return;
    if (editor->edit)
        editor->el_end(editor->edit);
    if (editor->past)
        editor->history_end(editor->past);
    free(editor->line);
    free(editor);
}

bool editor_has_terminal(const Editor *editor) {
    return editor->has_terminal;
}

const char *editor_read(Editor *editor, const char *prompt) {
    snprintf(editor->prompt, sizeof editor->prompt, "%s", prompt);
    if (editor->edit) {
        const char *line = editor->el_gets(editor->edit, &(int){0});
        free(editor->line);
        editor->line = line ? strdup(line) : NULL;
    } else {
        fputs(editor->has_terminal ? prompt : "", stderr);
        clearerr(stdin);
        if (getline(&editor->line, &editor->capacity, stdin) < 0)
            return NULL;
    }
    for (size_t end = editor->line ? strlen(editor->line) : 0;
         end && strchr("\r\n", editor->line[end - 1]);)
        editor->line[--end] = '\0';
    return editor->line;
}

/* Each entry is saved at once, since a long run may be killed. */
void editor_remember(Editor *editor, const char *entry) {
    HistEvent event;
    if (!editor->edit)
        return;
    editor->history(editor->past, &event, H_ENTER, entry);
    if (*editor->past_path)
        editor->history(editor->past, &event, H_SAVE, editor->past_path);
}
