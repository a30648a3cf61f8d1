#include "frontends/rho/rho.h"

#include <string.h>

typedef struct {
    TreeRef binder, shadowed;
} Binding;

typedef struct {
    Tree *tree;
    bool takes_any_constant;
    TreeRef pattern;         /* the one that the walk is in, or 0 */
    ARRAY(Binding) bindings; /* of the patterns on the path, in force or not yet */
    ARRAY(size_t) starts;    /* of each of those */
    Map scope;               /* from a name to its binder */
    Map patterns;            /* from a name to the latest pattern that has it */
} Resolver;

static bool open_scope(Resolver *self) {
    for (size_t i = ARRAY_LAST(self->starts); i < self->bindings.count; i++) {
        Binding *binding = &self->bindings.at[i];
        Symbol name = tree_at(self->tree, binding->binder)->name;
        binding->shadowed = (TreeRef)map_get(&self->scope, name);
        if (!map_set(self->tree->context, &self->scope, name, binding->binder))
            return false;
    }
    return true;
}

static bool close_scope(Resolver *self) {
    for (size_t start = ARRAY_POP(self->starts); self->bindings.count > start;) {
        Binding binding = ARRAY_POP(self->bindings);
        Symbol name = tree_at(self->tree, binding.binder)->name;
        map_remove(&self->scope, name);
        if (binding.shadowed && !map_set(self->tree->context, &self->scope, name, binding.shadowed))
            return false;
    }
    return true;
}

static bool add_binder(Resolver *self, TreeRef at) {
    Tree *tree = self->tree;
    TreeNode *node = tree_at(tree, at);
    node->kind = RHO_BINDER;
    node->number = at;
    if (strcmp(tree_name(tree, at), "_") == 0)
        return true;
    if (map_get(&self->patterns, node->name) == self->pattern)
        return TREE_FAIL(tree, at,
                         tree_at(tree, self->pattern)->kind == RHO_STRUCTURE
                             ? "'%.80s' is defined twice in this letrec"
                             : "'%.80s' occurs twice in this pattern, which must be linear",
                         tree_name(tree, at));
    return map_set(tree->context, &self->patterns, node->name, self->pattern) &&
           ARRAY_PUSH(tree->context, self->bindings, (Binding){at, 0});
}

static bool resolve_name(Resolver *self, TreeRef at) {
    TreeNode *node = tree_at(self->tree, at);
    TreeRef binder = self->pattern ? 0 : (TreeRef)map_get(&self->scope, node->name);
    if (self->pattern && !node->number)
        return add_binder(self, at);
    if (binder)
        node->number = binder;
    else
        node->kind = RHO_CONSTANT;
    return binder || self->takes_any_constant ||
           TREE_FAIL(self->tree, at,
                     self->pattern ? "'%.80s' is a variable, and a pattern cannot apply one"
                                   : "'%.80s' is not defined",
                     tree_name(self->tree, at)) ||
           tree_suggest(self->tree, at);
}

static bool enter(void *opaque, TreeVisit *visit) {
    Resolver *self = opaque;
    TreeNode *node = tree_at(self->tree, visit->node);
    const TreeNode *parent = tree_at(self->tree, visit->parent);
    bool is_first = parent->child == visit->node;
    bool is_group = parent->kind == RHO_GROUP;
    node->number = parent->kind == RHO_APPLY && is_first ? parent->number + 1 : 0;
    if (rho_binds(parent->kind))
        self->pattern = is_first ? visit->node : 0;
    if (rho_binds(parent->kind) && !is_first && (node->next != 0) == is_group && !open_scope(self))
        return false;
    if (node->kind == RHO_VARIABLE)
        return resolve_name(self, visit->node);
    if (self->pattern && node->kind != RHO_APPLY && node->kind != RHO_CONSTANT && !is_group)
        return TREE_FAIL(self->tree, visit->node,
                         "expected a pattern: a variable, or a constant with patterns");
    return !rho_binds(node->kind) ||
           ARRAY_PUSH(self->tree->context, self->starts, self->bindings.count);
}

static bool leave(void *opaque, TreeVisit *visit) {
    Resolver *self = opaque;
    return !rho_binds(tree_at(self->tree, visit->node)->kind) || close_scope(self);
}

bool rho_resolve(Tree *tree, TreeRef root, bool takes_any_constant) {
    Resolver self = {.tree = tree, .takes_any_constant = takes_any_constant};
    bool resolved = tree_walk(tree, root, (Visitor){enter, leave}, &self);
    MEMORY_FREE_ALL(tree->context, self.bindings.at, self.starts.at);
    map_destroy(tree->context, &self.scope);
    map_destroy(tree->context, &self.patterns);
    return resolved;
}
