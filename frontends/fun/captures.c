#include "frontends/fun/captures.h"

typedef struct {
    Captures *captures;
    Context *context;
    ARRAY(TreeRef) uses;   /* in the agents that the walk is in */
    ARRAY(size_t) starts;  /* of each of those */
    ARRAY(TreeRef) agents; /* an agent comes after those that its names are for */
    uint32_t lists;
} Finder;

static bool has_rules(uint32_t kind) {
    return kind == FLAT_FUNCTION || kind == FLAT_FIX || kind == FLAT_SWITCH;
}

static bool enter(void *opaque, TreeVisit *visit) {
    Finder *self = opaque;
    const Tree *tree = self->captures->tree;
    const TreeNode *node = tree_at(tree, visit->node);
    NodeFacts *of = self->captures->of;
    bool is_use =
        node->kind == FLAT_VARIABLE || node->kind == FLAT_SWITCH || node->kind == FLAT_CHECK;
    visit_flat(tree, visit);
    if ((is_use && !ARRAY_PUSH(self->context, self->uses, (TreeRef)node->number)) ||
        (has_rules(node->kind) && !(ARRAY_PUSH(self->context, self->starts, self->uses.count) &&
                                    ARRAY_PUSH(self->context, self->agents, visit->node))))
        return false;
    if (node->kind == FLAT_FIELD)
        of[visit->node].depth = (uint32_t)self->starts.count;
    if (node->kind == FLAT_FUNCTION || node->kind == FLAT_FIX || node->kind == FLAT_LET)
        of[node->number].depth = (uint32_t)self->starts.count;
    if (node->kind == FLAT_FIX || (node->kind == FLAT_LET && is_function(tree, node->child)))
        of[node->number].names = node->kind == FLAT_FIX ? visit->node : node->child;
    return true;
}

static bool add_once(Finder *self, TreeRef variable) {
    NodeFacts *facts = &self->captures->of[variable];
    bool is_new = facts->list != self->lists;
    facts->list = self->lists;
    return !is_new || ARRAY_PUSH(self->context, self->captures->variables, variable);
}

/* The agent's free variables stay behind, once each, as uses in the agent around it. */
static bool leave(void *opaque, TreeVisit *visit) {
    Finder *self = opaque;
    Captures *captures = self->captures;
    NodeFacts *agent = &captures->of[visit->node];
    if (!has_rules(tree_at(captures->tree, visit->node)->kind))
        return true;
    size_t start = ARRAY_POP(self->starts);
    agent->first = captures->variables.count;
    self->lists++;
    for (size_t i = start; i < self->uses.count; i++)
        if (captures->of[self->uses.at[i]].depth <= self->starts.count &&
            !add_once(self, self->uses.at[i]))
            return false;
    agent->count = captures->variables.count - agent->first;
    for (self->uses.count = start; self->uses.count < start + agent->count; self->uses.count++)
        self->uses.at[self->uses.count] =
            captures->variables.at[agent->first + self->uses.count - start];
    return true;
}

static bool replace_names(Finder *self, NodeFacts *agent) {
    Captures *captures = self->captures;
    size_t first = captures->variables.count;
    self->lists++;
    for (size_t i = agent->first; i < agent->first + agent->count; i++) {
        TreeRef variable = captures->variables.at[i];
        TreeRef named = captures->of[variable].names;
        if (!named && !add_once(self, variable))
            return false;
        for (size_t j = 0; named && j < captures->of[named].count; j++)
            if (!add_once(self, captures->variables.at[captures->of[named].first + j]))
                return false;
    }
    agent->first = first;
    agent->count = captures->variables.count - first;
    return true;
}

bool captures_find(Captures *captures, Context *context, const RhoTerm *term) {
    Finder self = {.captures = captures, .context = context};
    *captures = (Captures){.tree = &term->tree};
    captures->of = memory_new(context, term->tree.nodes.count * sizeof(NodeFacts));
    bool going = captures->of && tree_walk(&term->tree, term->flat, (Visitor){enter, leave}, &self);
    unsigned rounds = 0;
    for (size_t i = 0; going && i < self.agents.count; i++)
        going = context_tick(context, &rounds) &&
                replace_names(&self, &captures->of[self.agents.at[i]]);
    MEMORY_FREE_ALL(context, self.uses.at, self.starts.at, self.agents.at);
    return going;
}

void captures_destroy(Context *context, Captures *captures) {
    MEMORY_FREE_ALL(context, captures->of, captures->variables.at);
}
