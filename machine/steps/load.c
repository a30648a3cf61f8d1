/* From a core term to definitions of cells. It undoes what lowering has made of recursion. */
#include "core/printer.h"
#include "machine/steps/steps.h"

typedef struct {
    TermRef node;
    uint32_t depth;
} Unloaded;

typedef struct {
    Rewriting *rewriting;
    const Term *term;
    ARRAY(TermRef) sources; /* of each definition */
    Map defined;            /* from a binder to its definition, or to the first of its group */
    Map numerals;           /* from a name to its definition */
    uint32_t *depths;       /* of each other binder */
    ARRAY(Unloaded) pending;
} Loading;

static bool intern(Loading *self, const char *spelling, Symbol *name) {
    return symbols_intern(self->term->context, &self->rewriting->names, spelling, strlen(spelling),
                          name);
}

static const char *spelling_of(const Loading *self, TermRef binder) {
    return naming_spelling(self->term, term_naming(self->term, binder));
}

static bool add_definition(Loading *self, TermRef source, const char *spelling, bool is_recursive) {
    Defined defined = {.is_recursive = is_recursive};
    return intern(self, *spelling ? spelling : "d", &defined.name) &&
           ARRAY_PUSH(self->term->context, self->sources, source) &&
           ARRAY_PUSH(self->term->context, self->rewriting->definitions, defined);
}

/* A member of a group is the group, applied to a function that chooses it. */
static bool bind_member(Loading *self, TermRef let, bool *is_member) {
    const TermNode *nodes = self->term->nodes.at;
    TermNode value = nodes[nodes[let].argument];
    TermNode group = nodes[value.kind == TERM_APPLY ? value.function : 0];
    uint64_t member = group.kind == TERM_BOUND ? map_get(&self->defined, group.binder) : 0;
    *is_member = member && !*spelling_of(self, group.binder) &&
                 self->rewriting->definitions.at[member].is_recursive;
    if (!*is_member)
        return true;
    TermRef chosen = value.argument;
    while (nodes[chosen].kind == TERM_LAMBDA)
        chosen = nodes[chosen].body;
    for (TermRef at = value.argument; at != nodes[chosen].binder; at = nodes[at].body)
        member++;
    return map_set(self->term->context, &self->defined, nodes[let].function, member) &&
           intern(self, spelling_of(self, nodes[let].function),
                  &self->rewriting->definitions.at[member].name);
}

/* See frontends/lambda/group.c. */
static bool add_group(Loading *self, TermRef tuple) {
    const TermNode *nodes = self->term->nodes.at;
    TermRef fields = nodes[tuple].body;
    while (term_let_binder(self->term, fields))
        fields = nodes[nodes[fields].function].body;
    for (TermRef at = fields; nodes[at].kind == TERM_APPLY; at = nodes[at].function)
        if (!add_definition(self, 0, "", true))
            return false;
    size_t member = self->sources.count;
    for (TermRef at = fields; nodes[at].kind == TERM_APPLY; at = nodes[at].function)
        self->sources.at[--member] = nodes[at].argument;
    for (TermRef at = nodes[tuple].body; at != fields; at = nodes[nodes[at].function].body)
        if (!bind_member(self, at, &(bool){false}))
            return false;
    return true;
}

static bool add_let(Loading *self, TermRef let) {
    const TermNode *nodes = self->term->nodes.at;
    Context *context = self->term->context;
    TermRef itself = term_fixed_function(self->term, nodes[let].argument);
    const char *spelling = spelling_of(self, nodes[let].function);
    bool is_member = false;
    if (!bind_member(self, let, &is_member) || is_member)
        return is_member;
    if (!map_set(context, &self->defined, nodes[let].function, self->sources.count) ||
        (itself && !map_set(context, &self->defined, itself, self->sources.count)))
        return false;
    return itself && !*spelling
               ? add_group(self, nodes[itself].body)
               : add_definition(self, itself ? nodes[itself].body : nodes[let].argument, spelling,
                                itself);
}

static bool find_numeral(Loading *self, TermRef at, Cell *cell) {
    Symbol name = 0;
    if (!intern(self, spelling_of(self, at), &name))
        return false;
    *cell = (Cell){CELL_DEFINED, .value = (uint32_t)map_get(&self->numerals, name)};
    if (cell->value)
        return true;
    cell->value = (uint32_t)self->sources.count;
    return map_set(self->term->context, &self->numerals, name, cell->value) &&
           add_definition(self, at, spelling_of(self, at), false);
}

static bool load_lambda(Loading *self, Unloaded at, bool is_numeral, Cell *cell) {
    char made_up[BINDER_NAME_CAPACITY];
    const char *spelling = is_numeral ? (at.depth ? "x" : "f") : spelling_of(self, at.node);
    made_up[binder_spelling(at.depth, made_up)] = '\0';
    self->depths[at.node] = at.depth;
    *cell = (Cell){.kind = CELL_LAMBDA};
    return intern(self, *spelling ? spelling : made_up, &cell->value) &&
           ARRAY_PUSH(self->term->context, self->pending,
                      (Unloaded){self->term->nodes.at[at.node].body, at.depth + 1});
}

static bool load_cell(Loading *self, Unloaded at, bool is_numeral, Cell *cell) {
    Context *context = self->term->context;
    TermNode node = self->term->nodes.at[at.node];
    uint32_t definition = 0;
    switch (node.kind) {
    case TERM_APPLY:
        *cell = (Cell){.kind = CELL_APPLY};
        return ARRAY_PUSH(context, self->pending, (Unloaded){node.argument, at.depth}) &&
               ARRAY_PUSH(context, self->pending, (Unloaded){node.function, at.depth});
    case TERM_LAMBDA:
        return !is_numeral && term_naming(self->term, at.node).kind == NAMES_NUMERAL
                   ? find_numeral(self, at.node, cell)
                   : load_lambda(self, at, is_numeral, cell);
    case TERM_BOUND:
        definition = (uint32_t)map_get(&self->defined, node.binder);
        *cell = definition ? (Cell){CELL_DEFINED, .value = definition}
                           : (Cell){CELL_BOUND, .value = at.depth - 1 - self->depths[node.binder]};
        return true;
    default:
        *cell = (Cell){CELL_FREE, .value = node.name};
        return true;
    }
}

static bool load_definition(Loading *self, size_t number) {
    Context *context = self->term->context;
    Rewriting *rewriting = self->rewriting;
    bool is_numeral =
        number && map_get(&self->numerals, rewriting->definitions.at[number].name) == number;
    bool going = ARRAY_PUSH(context, self->pending, (Unloaded){self->sources.at[number], 0});
    for (unsigned rounds = 0; going && self->pending.count;) {
        Cell cell;
        going = context_tick(context, &rounds) &&
                load_cell(self, ARRAY_POP(self->pending), is_numeral, &cell) &&
                ARRAY_PUSH(context, rewriting->definitions.at[number].cells, cell);
    }
    if (going)
        cells_measure(&rewriting->definitions.at[number].cells);
    return going;
}

/* A definition that a later one hides gets primes. The free variables are the first names. */
static bool tell_apart(Rewriting *self, size_t free_names) {
    Map taken = {0};
    bool going = true;
    for (size_t i = self->definitions.count; going && --i;) {
        Symbol *name = &self->definitions.at[i].name;
        while (going && (*name < free_names || map_get(&taken, *name)))
            going = context_poll(self->context) && rewriting_prime(self, name);
        going = going && map_set(self->context, &taken, *name, true);
    }
    map_destroy(self->context, &taken);
    return going;
}

bool rewriting_load(Rewriting *self, const Term *term) {
    Context *context = self->context;
    Term view = *term;
    view.context = context;
    Loading loading = {self, &view,
                       .depths = memory_new(context, term->nodes.count * sizeof(uint32_t))};
    bool going = loading.depths && symbols_copy(context, &self->names, &term->free_names) &&
                 add_definition(&loading, 0, "", false);
    TermRef at = term->root;
    for (; going && term_let_binder(term, at);
         at = term->nodes.at[term->nodes.at[at].function].body)
        going = add_let(&loading, at);
    if (going)
        loading.sources.at[0] = at;
    for (size_t i = 0; going && i < loading.sources.count; i++)
        going = load_definition(&loading, i);
    map_destroy(context, &loading.defined);
    map_destroy(context, &loading.numerals);
    MEMORY_FREE_ALL(context, loading.sources.at, loading.depths, loading.pending.at);
    return going && tell_apart(self, term->free_names.entries.count);
}
