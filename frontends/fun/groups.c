/* Mutual recursion, as one fixed point:
 *
 *     letrec f = u and g = v in w   is   [r ≪ Y (r → ⟨F → u, G → v⟩)] w
 *
 * with new constants F and G, and with `r F` for f and `r G` for g. The paper's encoding has a
 * fixed point for each name, and grows faster than the group. */
#include "frontends/fun/fun.h"

#include <stdio.h>

typedef struct {
    RhoTerm *term;
    Tree *tree;
    Map members; /* from a binder of a group to the `r F` that is in force for it */
} Remover;

static TreeRef new_binder(Tree *tree, Site site) {
    TreeNode node = {RHO_BINDER, .site = site};
    TreeRef binder = tree_intern(tree, "group", &node.name) ? tree_add(tree, node) : 0;
    if (binder)
        tree_at(tree, binder)->number = binder;
    return binder;
}

static TreeRef new_selector(Remover *self, uint32_t first, uint32_t count, Site site) {
    RhoTerm *term = self->term;
    TreeNode node = {RHO_CONSTANT, .number = (int64_t)term->constructors.count, .site = site};
    for (size_t number = term->constructors.count;; number++) {
        char name[32];
        snprintf(name, sizeof name, "Member%zu", number);
        if (!tree_intern(self->tree, name, &node.name))
            return 0;
        if (!map_get(&term->constructor_numbers, node.name))
            break;
    }
    return fun_add_constructor(term, (Constructor){node.name, 0, first, count, 0})
               ? tree_add(self->tree, node)
               : 0;
}

/* Each value becomes a branch. The group keeps the inner `r` in `number`. */
static bool open_group(Remover *self, TreeRef group) {
    Tree *tree = self->tree;
    Site site = tree_at(tree, group)->site;
    TreeRef binders = tree_child(tree, group, 0);
    TreeRef values = tree_child(tree, group, 1);
    uint32_t first = (uint32_t)self->term->constructors.count;
    uint32_t count = (uint32_t)tree_count_children(tree, binders);
    TreeRef r = new_binder(tree, site);
    TreeRef value = tree_at(tree, values)->child;
    for (TreeRef at = tree_at(tree, binders)->child; r && at; at = tree_at(tree, at)->next) {
        TreeNode variable = *tree_at(tree, r);
        variable.kind = RHO_VARIABLE;
        TreeRef selector = new_selector(self, first, count, site);
        TreeRef use =
            TREE_JOIN(tree, NODE(RHO_APPLY, .site = site), tree_add(tree, variable), selector);
        TreeRef pattern = use ? tree_add(tree, *tree_at(tree, selector)) : 0;
        TreeRef body = pattern ? tree_add(tree, *tree_at(tree, value)) : 0;
        if (!body || !map_set(tree->context, &self->members, at, use))
            return false;
        tree_at(tree, pattern)->next = body;
        tree_at(tree, body)->next = 0;
        tree_replace(tree, value, NODE(RHO_ABSTRACTION, .child = pattern, .site = site));
        value = tree_at(tree, value)->next;
    }
    tree_at(tree, group)->number = r;
    return r;
}

/* From here on the members are taken from the outer `r`. */
static bool close_values(Remover *self, TreeRef group) {
    Tree *tree = self->tree;
    TreeNode node = *tree_at(tree, group);
    TreeRef values = tree_child(tree, group, 1);
    TreeRef body = tree_child(tree, group, 2);
    TreeRef r = new_binder(tree, node.site);
    for (TreeRef at = tree_at(tree, node.child)->child; at; at = tree_at(tree, at)->next)
        tree_at(tree, tree_at(tree, (TreeRef)map_get(&self->members, at))->child)->number = r;
    tree_at(tree, values)->next = 0;
    TreeRef function =
        TREE_JOIN(tree, NODE(RHO_ABSTRACTION, .site = node.site), (TreeRef)node.number, values);
    TreeRef fixed = TREE_JOIN(tree, NODE(RHO_APPLY, .site = node.site),
                              tree_add(tree, NODE(RHO_FIX, .site = node.site)), function);
    TreeRef match = TREE_JOIN(tree, NODE(RHO_MATCH, .site = node.site), r, fixed, body);
    if (match)
        tree_replace(tree, group, *tree_at(tree, match));
    return match;
}

static bool enter(void *opaque, TreeVisit *visit) {
    Remover *self = opaque;
    Tree *tree = self->tree;
    TreeNode node = *tree_at(tree, visit->node);
    if (tree_at(tree, visit->parent)->kind == RHO_GROUP && !node.next &&
        !close_values(self, visit->parent))
        return false;
    TreeRef use =
        node.kind == RHO_VARIABLE ? (TreeRef)map_get(&self->members, (uint64_t)node.number) : 0;
    TreeRef copy = use ? tree_import(tree, tree, use) : 0;
    if (copy)
        tree_replace(tree, visit->node, *tree_at(tree, copy));
    return use ? copy : node.kind != RHO_GROUP || open_group(self, visit->node);
}

bool fun_remove_groups(RhoTerm *term) {
    Remover self = {term, &term->tree, {0}};
    bool removed = tree_walk(&term->tree, term->root, (Visitor){enter, NULL}, &self);
    map_destroy(term->tree.context, &self.members);
    return removed;
}
