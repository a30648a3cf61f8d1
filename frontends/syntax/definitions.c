#include "frontends/syntax/definitions.h"

#include <stdlib.h>

void definitions_destroy(Context *context, Definitions *definitions) {
    MEMORY_FREE_ALL(context, definitions->all.at, definitions->reached.at);
    map_destroy(context, &definitions->newest);
}

bool definitions_add(Definitions *definitions, const Syntax *syntax, Stretch nodes) {
    Symbol name = syntax->nodes.at[nodes.root].name;
    Definition added = {nodes, (uint32_t)map_get(&definitions->newest, name), false};
    return ARRAY_RESERVE(syntax->context, definitions->all, 1) &&
           map_set(syntax->context, &definitions->newest, name, definitions->all.count + 1) &&
           ARRAY_PUSH(syntax->context, definitions->all, added);
}

Symbol definitions_pop(Definitions *definitions, const Syntax *syntax) {
    Definition popped = ARRAY_POP(definitions->all);
    Symbol name = syntax->nodes.at[popped.nodes.root].name;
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
