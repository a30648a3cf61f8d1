#include "frontends/fun/needs.h"

#include <stdlib.h>

void needs_destroy(Needs *needs) {
    MEMORY_FREE_ALL(needs->tree->context, needs->types.at, needs->names.at);
    map_destroy(needs->tree->context, &needs->newest);
}

bool needs_add(Needs *needs, TreeRef statement) {
    const Tree *tree = needs->tree;
    const TreeNode *node = tree_at(tree, statement);
    if (node->kind != FUN_DEFINITION)
        return node->kind != FUN_TYPE || ARRAY_PUSH(tree->context, needs->types, statement);
    bool is_group = tree_at(tree, node->child)->kind == RHO_GROUP;
    TreeRef at = tree_at(tree, node->child)->child;
    for (at = is_group ? tree_at(tree, at)->child : at; at;
         at = is_group ? tree_at(tree, at)->next : 0) {
        Symbol name = tree_at(tree, at)->name;
        Defined defined = {node->child, name, (uint32_t)map_get(&needs->newest, name)};
        if (!ARRAY_PUSH(tree->context, needs->names, defined) ||
            !map_set(tree->context, &needs->newest, name, needs->names.count))
            return false;
    }
    return true;
}

void needs_truncate(Needs *needs, size_t types, size_t names) {
    needs->types.count = types;
    while (needs->names.count > names) {
        Defined dropped = ARRAY_POP(needs->names);
        map_restore(&needs->newest, dropped.name, dropped.shadowed);
    }
}

typedef struct {
    const Needs *needs;
    TreeRef user; /* the statement that the walk is in */
    ARRAY(TreeRef) reached;
    Map is_reached;
} Search;

static bool reach(Search *self, TreeRef definition) {
    Context *context = self->needs->tree->context;
    return map_get(&self->is_reached, definition) ||
           (map_set(context, &self->is_reached, definition, true) &&
            ARRAY_PUSH(context, self->reached, definition));
}

/* A name that a binder hides counts too, which does no harm. */
static bool reach_name(void *opaque, TreeVisit *visit) {
    Search *self = opaque;
    const Needs *needs = self->needs;
    const TreeNode *node = tree_at(needs->tree, visit->node);
    uint64_t found = node->kind == RHO_VARIABLE ? map_get(&needs->newest, node->name) : 0;
    while (found && needs->names.at[found - 1].definition >= self->user)
        found = needs->names.at[found - 1].shadowed;
    return !found || reach(self, needs->names.at[found - 1].definition);
}

static bool search(Search *self, TreeRef statement) {
    const Needs *needs = self->needs;
    for (size_t i = 0; !statement && i < needs->names.count; i++)
        if (!reach(self, needs->names.at[i].definition))
            return false;
    for (size_t i = 0; statement && i <= self->reached.count; i++) {
        self->user = i ? self->reached.at[i - 1] : statement;
        if (!tree_walk(needs->tree, self->user, (Visitor){reach_name, NULL}, self))
            return false;
    }
    return true;
}

static int newest_first(const void *one, const void *other) {
    return *(const TreeRef *)one < *(const TreeRef *)other ? 1 : -1;
}

static bool nest(const Search *self, TreeRef statement, RhoTerm *term) {
    Tree *tree = &term->tree;
    term->root = statement ? tree_import(tree, self->needs->tree, statement)
                           : tree_add(tree, NODE(.kind = RHO_FAIL));
    for (size_t i = 0; term->root && i < self->reached.count; i++) {
        TreeRef definition = tree_import(tree, self->needs->tree, self->reached.at[i]);
        if (definition)
            tree_at(tree, tree_child(tree, definition, 1))->next = term->root;
        term->root = definition;
    }
    return term->root;
}

bool needs_gather(const Needs *needs, TreeRef statement, RhoTerm *term, TreeRef *types) {
    Search self = {.needs = needs};
    Siblings copies = {0};
    bool going = search(&self, statement);
    if (self.reached.count)
        qsort(self.reached.at, self.reached.count, sizeof(TreeRef), newest_first);
    for (size_t i = 0; going && i < needs->types.count; i++)
        going = siblings_add(&term->tree, &copies,
                             tree_import(&term->tree, needs->tree, needs->types.at[i]));
    going = going && nest(&self, statement, term);
    *types = copies.first;
    memory_free(needs->tree->context, self.reached.at);
    map_destroy(needs->tree->context, &self.is_reached);
    return going;
}
