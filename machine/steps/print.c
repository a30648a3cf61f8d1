/* Prints cells with the program's own names. A λ gets primes only while its name would capture
 * something in its body. */
#include "machine/steps/steps.h"

/* For one cell. */
typedef struct {
    uint32_t owner; /* of a leaf: what it refers to, as a place in `upcoming` */
    uint32_t next;  /* of a leaf: the next with the same owner, or NO_CELL */
    Symbol name;    /* of a λ */
    bool is_argument, has_parentheses;
} Note;

/* What is to be done where a cell's subterm ends. */
typedef struct {
    enum { CLOSE, UNMARK, UNBIND } kind;
    uint32_t cell;
    uint64_t hidden; /* the owner that the name had before */
} Ending;

typedef struct {
    Rewriting *rewriting;
    const Cell *cells;
    uint32_t count;
    Note *notes;
    /* The next leaf that refers to each λ, by its cell, and after those to each other name. */
    uint32_t *upcoming;
    size_t known_names;
    Map owners; /* from a name to 1 + the λ that has it now */
    ARRAY(Ending) endings;
    ShownLine *line;
} LinePrinter;

bool rewriting_prime(Rewriting *self, Symbol *name) {
    Text primed = {0};
    const char *spelling = symbols_spelling(&self->names, *name);
    bool made = text_append(self->context, &primed, spelling, strlen(spelling)) &&
                text_append(self->context, &primed, "'", 1) &&
                symbols_intern(self->context, &self->names, primed.at, primed.count, name);
    memory_free(self->context, primed.at);
    return made;
}

/* `upcoming` first serves for the λ at each depth. */
static void link_leaves(LinePrinter *self) {
    for (uint32_t i = 0; i < self->count; i++) {
        Cell cell = self->cells[i];
        if (cell.kind == CELL_LAMBDA)
            self->upcoming[cell.depth] = i;
        else if (cell.kind == CELL_BOUND)
            self->notes[i].owner = self->upcoming[cell.depth - 1 - cell.value];
        else if (cell.kind != CELL_APPLY)
            self->notes[i].owner =
                self->count + (cell.kind == CELL_FREE
                                   ? cell.value
                                   : self->rewriting->definitions.at[cell.value].name);
    }
    memset(self->upcoming, 0xff, (self->count + self->known_names) * sizeof *self->upcoming);
    for (uint32_t i = self->count; i--;) {
        if (self->cells[i].kind > CELL_LAMBDA) {
            self->notes[i].next = self->upcoming[self->notes[i].owner];
            self->upcoming[self->notes[i].owner] = i;
        }
    }
}

static bool say(LinePrinter *self, const char *text) {
    return text_append(self->rewriting->context, &self->line->text, text, strlen(text));
}

static bool say_name(LinePrinter *self, Symbol name) {
    return say(self, symbols_spelling(&self->rewriting->names, name));
}

static bool would_capture(const LinePrinter *self, Symbol name, uint32_t end) {
    uint64_t owner = map_get(&self->owners, name);
    return owner ? self->upcoming[owner - 1] < end
                 : name < self->known_names && self->upcoming[self->count + name] < end;
}

static bool print_lambda(LinePrinter *self, uint32_t at) {
    Context *context = self->rewriting->context;
    Symbol *name = &self->notes[at].name;
    for (*name = self->cells[at].value; would_capture(self, *name, self->cells[at].end);)
        if (!rewriting_prime(self->rewriting, name))
            return false;
    return ARRAY_PUSH(context, self->endings,
                      (Ending){UNBIND, at, map_get(&self->owners, *name)}) &&
           map_set(context, &self->owners, *name, at + (uint64_t)1) && say(self, "\\") &&
           say_name(self, *name) && say(self, ".");
}

static bool print_leaf(LinePrinter *self, uint32_t at) {
    Note note = self->notes[at];
    self->upcoming[note.owner] = note.next;
    bool going = say_name(self, note.owner < self->count ? self->notes[note.owner].name
                                                         : note.owner - self->count);
    while (going && self->endings.count &&
           self->cells[ARRAY_LAST(self->endings).cell].end == at + 1) {
        Ending ending = ARRAY_POP(self->endings);
        if (ending.kind == UNBIND)
            map_restore(&self->owners, self->notes[ending.cell].name, ending.hidden);
        else if (ending.kind == UNMARK)
            self->line->mark_end = self->line->text.count;
        else
            going = say(self, ")");
    }
    return going;
}

static bool print_cell(LinePrinter *self, uint32_t at, bool is_marked) {
    Context *context = self->rewriting->context;
    const Cell *cells = self->cells;
    Note *notes = self->notes;
    if ((notes[at].is_argument && !say(self, " ")) ||
        (notes[at].has_parentheses &&
         !(say(self, "(") && ARRAY_PUSH(context, self->endings, (Ending){CLOSE, at, 0}))) ||
        (is_marked && !ARRAY_PUSH(context, self->endings, (Ending){UNMARK, at, 0})))
        return false;
    if (is_marked)
        self->line->mark_start = self->line->text.count;
    if (cells[at].kind != CELL_APPLY)
        return cells[at].kind == CELL_LAMBDA ? print_lambda(self, at) : print_leaf(self, at);
    uint32_t argument = cells[at + 1].end;
    notes[at + 1].has_parentheses = cells[at + 1].kind == CELL_LAMBDA;
    notes[argument].is_argument = true;
    notes[argument].has_parentheses = cells[argument].kind <= CELL_LAMBDA;
    return true;
}

bool rewriting_print(Rewriting *self, const Cells *view, uint32_t marked, ShownLine *line) {
    Context *context = self->context;
    size_t names = self->names.entries.count;
    LinePrinter printer = {self,
                           view->at,
                           (uint32_t)view->count,
                           memory_new(context, view->count * sizeof(Note)),
                           memory_new(context, (view->count + names) * sizeof(uint32_t)),
                           names,
                           .line = line};
    bool going = printer.notes && printer.upcoming;
    line->text.count = line->mark_start = line->mark_end = 0;
    if (going)
        link_leaves(&printer);
    unsigned rounds = 0;
    for (uint32_t at = 0; going && at < view->count; at++)
        going = context_tick(context, &rounds) && print_cell(&printer, at, at == marked);
    map_destroy(context, &printer.owners);
    MEMORY_FREE_ALL(context, printer.notes, printer.upcoming, printer.endings.at);
    return going;
}
