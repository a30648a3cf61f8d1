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
    Map defined;            /* from a binder to its definition */
    Map groups;             /* from a binder to its outermost pair */
    Map members;            /* from a value in such a pair to its definition */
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

/* A member of a group is the group, applied to the choices that lead to its value. Gives 0 for any
 * other term. See frontends/lambda/group.c. */
static TermRef find_member(const Loading *self, TermRef choice) {
    enum { LONGEST_PATH = 32 };
    const TermNode *nodes = self->term->nodes.at;
    TermRef path[LONGEST_PATH];
    size_t length = 0;
    for (; nodes[choice].kind == TERM_APPLY && length < LONGEST_PATH;
         choice = nodes[choice].function)
        path[length++] = nodes[choice].argument;
    TermRef at = nodes[choice].kind == TERM_BOUND
                     ? (TermRef)map_get(&self->groups, nodes[choice].binder)
                     : 0;
    while (at && length--) {
        for (at = nodes[at].body; term_let_binder(self->term, at);)
            at = nodes[nodes[at].function].body;
        bool is_first = nodes[nodes[nodes[path[length]].body].body].binder == path[length];
        at = nodes[is_first ? nodes[at].function : at].argument;
    }
    return at;
}

/* A member has a let inside its group, and may have one outside. */
static bool add_member(Loading *self, TermRef binder, TermRef source) {
    Context *context = self->term->context;
    uint64_t known = map_get(&self->members, source);
    uint64_t number = known ? known : self->sources.count;
    return (known || (map_set(context, &self->members, source, number) &&
                      add_definition(self, source, "", true))) &&
           map_set(context, &self->defined, binder, number) &&
           intern(self, spelling_of(self, binder), &self->rewriting->definitions.at[number].name);
}

static bool add_group(Loading *self, TermRef binder, TermRef itself) {
    const TermNode *nodes = self->term->nodes.at;
    TermRef pair = nodes[itself].body;
    bool going = map_set(self->term->context, &self->groups, binder, pair) &&
                 map_set(self->term->context, &self->groups, itself, pair);
    for (TermRef at = nodes[pair].body; going && term_let_binder(self->term, at);
         at = nodes[nodes[at].function].body)
        going = add_member(self, nodes[at].function, find_member(self, nodes[at].argument));
    return going;
}

static bool add_let(Loading *self, TermNode let) {
    Context *context = self->term->context;
    TermRef itself = term_fixed_function(self->term, let.argument);
    TermRef member = find_member(self, let.argument);
    const char *spelling = spelling_of(self, let.function);
    if (member || (itself && !*spelling))
        return member ? add_member(self, let.function, member)
                      : add_group(self, let.function, itself);
    return map_set(context, &self->defined, let.function, self->sources.count) &&
           (!itself || map_set(context, &self->defined, itself, self->sources.count)) &&
           add_definition(self, itself ? self->term->nodes.at[itself].body : let.argument, spelling,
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

/* A definition gets primes until no later one has its name, and no free variable. The free
 * variables are the first names. */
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
        going = add_let(&loading, term->nodes.at[at]);
    if (going)
        loading.sources.at[0] = at;
    for (size_t i = 0; going && i < loading.sources.count; i++)
        going = load_definition(&loading, i);
    map_destroy(context, &loading.defined);
    map_destroy(context, &loading.groups);
    map_destroy(context, &loading.members);
    map_destroy(context, &loading.numerals);
    MEMORY_FREE_ALL(context, loading.sources.at, loading.depths, loading.pending.at);
    return going && tell_apart(self, term->free_names.entries.count);
}
