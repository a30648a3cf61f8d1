#include "frontends/syntax/definitions.h"

#include <stdlib.h>

void definitions_destroy(Context *context, Definitions *definitions) {
    MEMORY_FREE_ALL(context, definitions->all.at, definitions->reached.at);
    map_destroy(context, &definitions->newest);
}

bool definitions_add(Definitions *definitions, Syntax *syntax, Stretch nodes) {
    Symbol name = syntax->nodes.at[nodes.root].name;
    Definition added = {nodes, (uint32_t)map_get(&definitions->newest, name), false};
    return ARRAY_RESERVE(syntax->context, definitions->all, 1) &&
           (!added.shadowed || map_set(syntax->context, &syntax->hidden,
                                       definitions->all.at[added.shadowed - 1].nodes.root, true)) &&
           map_set(syntax->context, &definitions->newest, name, definitions->all.count + 1) &&
           ARRAY_PUSH(syntax->context, definitions->all, added);
}

Symbol definitions_pop(Definitions *definitions, Syntax *syntax) {
    Definition popped = ARRAY_POP(definitions->all);
    Symbol name = syntax->nodes.at[popped.nodes.root].name;
    if (popped.shadowed)
        map_remove(&syntax->hidden, definitions->all.at[popped.shadowed - 1].nodes.root);
    map_restore(&definitions->newest, name, popped.shadowed);
    return name;
}

/* A name that a λ hides counts too, which does no harm. `visible` definitions came before. */
static bool reach_names(Definitions *self, const Syntax *syntax, Stretch nodes, size_t visible) {
    for (SyntaxRef at = nodes.first; at < nodes.end; at++) {
        SyntaxNode node = syntax->nodes.at[at];
        uint64_t found = node.kind == SYNTAX_NAME ? map_get(&self->newest, node.name) : 0;
        while (found > visible)
            found = self->all.at[found - 1].shadowed;
        if (!found || self->all.at[found - 1].is_reached)
            continue;
        if (!ARRAY_PUSH(syntax->context, self->reached, (uint32_t)found - 1))
            return false;
        self->all.at[found - 1].is_reached = true;
    }
    return true;
}

static int newest_first(const void *one, const void *other) {
    return *(const uint32_t *)one < *(const uint32_t *)other ? 1 : -1;
}

SyntaxRef definitions_enclose(Definitions *definitions, Syntax *syntax, Stretch expression) {
    definitions->reached.count = 0;
    bool going = reach_names(definitions, syntax, expression, definitions->all.count);
    for (size_t i = 0; going && i < definitions->reached.count; i++) {
        uint32_t place = definitions->reached.at[i];
        going = reach_names(definitions, syntax, definitions->all.at[place].nodes, place);
    }
    if (definitions->reached.count)
        qsort(definitions->reached.at, definitions->reached.count, sizeof(uint32_t), newest_first);
    SyntaxRef whole = expression.root;
    for (size_t i = 0; i < definitions->reached.count; i++) {
        Definition *definition = &definitions->all.at[definitions->reached.at[i]];
        definition->is_reached = false;
        syntax->nodes.at[definition->nodes.root].body = whole;
        whole = definition->nodes.root;
    }
    return going ? whole : 0;
}

static bool lower_name(Definitions *definitions, Syntax *syntax, Symbol name, Term *term) {
    SyntaxRef use = syntax_add(syntax, (SyntaxNode){SYNTAX_NAME, .name = name});
    SyntaxRef whole =
        use ? definitions_enclose(definitions, syntax, (Stretch){use, use, use + 1}) : 0;
    bool lowered = whole && term_init(term, syntax->context) && syntax_lower(syntax, whole, term);
    syntax->nodes.count -= use != 0;
    return lowered;
}

/* Each costs as much as a job of its own, so only the newest get their values. */
bool definitions_give_names(Definitions *definitions, Syntax *syntax, Job *job) {
    enum { MOST_VALUES = 1000, MOST_NODES = 2000000 };
    size_t nodes = 0;
    Context *context = syntax->context;
    Map used = {0};
    bool going = true;
    for (size_t i = 0; going && i < definitions->reached.count; i++)
        going = map_set(context, &used, definitions->reached.at[i], true);
    for (size_t place = definitions->all.count; going && place--;) {
        SyntaxNode let = syntax->nodes.at[definitions->all.at[place].nodes.root];
        const char *spelling = symbols_spelling(&syntax->symbols, let.name);
        if (!*spelling || map_get(&definitions->newest, let.name) != place + 1)
            continue;
        NamedTerm named = {.value.context = context,
                           .is_written = syntax->nodes.at[let.operand].kind == SYNTAX_LAMBDA,
                           .is_used = map_get(&used, place)};
        going = ARRAY_PUSH(context, job->names, named) &&
                memory_copy_string(context, &ARRAY_LAST(job->names).name, spelling) &&
                (job->names.count > MOST_VALUES || nodes > MOST_NODES ||
                 lower_name(definitions, syntax, let.name, &ARRAY_LAST(job->names).value));
        nodes += going ? ARRAY_LAST(job->names).value.nodes.count : 0;
    }
    map_destroy(context, &used);
    return going;
}
