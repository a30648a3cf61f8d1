#include "machine/rho/rules.h"

static bool release_node(void *opaque, TreeVisit *visit) {
    Rewriter *self = opaque;
    tree_give_back(&self->tree, visit->node);
    return true;
}

static bool discard(Rewriter *self, TreeRef term) {
    return tree_walk(&self->tree, term, (Visitor){NULL, release_node}, self);
}

static void move_up(Rewriter *self, TreeRef place, TreeRef term) {
    tree_replace(&self->tree, place, *tree_at(&self->tree, term));
    tree_give_back(&self->tree, term);
}

typedef struct {
    Rewriter *rewriter;
    Map numbers; /* of the binders that have been met, to new ones */
} Renaming;

static bool rename_variable(void *opaque, TreeVisit *visit) {
    Renaming *self = opaque;
    Rewriter *rewriter = self->rewriter;
    TreeNode *node = tree_at(&rewriter->tree, visit->node);
    rewriter->work++;
    if (node->kind == RHO_BINDER && !map_set(rewriter->tree.context, &self->numbers,
                                             (uint64_t)node->number, (uint64_t)++rewriter->binders))
        return false;
    bool is_variable = node->kind == RHO_BINDER || node->kind == RHO_VARIABLE;
    uint64_t number = is_variable ? map_get(&self->numbers, (uint64_t)node->number) : 0;
    node->number = number ? (int64_t)number : node->number;
    return true;
}

/* No two binders have one number, so nothing is ever captured. */
static TreeRef copy_of(Rewriter *self, TreeRef term) {
    Renaming renaming = {.rewriter = self};
    TreeRef copy = tree_import(&self->tree, &self->tree, term);
    bool renamed =
        copy && tree_walk(&self->tree, copy, (Visitor){rename_variable, NULL}, &renaming);
    map_destroy(self->tree.context, &renaming.numbers);
    return renamed ? copy : 0;
}

static void set_match(Tree *tree, TreeRef match, TreeRef pattern, TreeRef term, TreeRef body) {
    tree_replace(tree, match, NODE(RHO_MATCH, .child = pattern));
    tree_at(tree, pattern)->next = term;
    tree_at(tree, term)->next = body;
    tree_at(tree, body)->next = 0;
}

/* (p → t) u  ⟶  [p ≪ u] t */
bool rule_rho(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef abstraction = tree_child(tree, redex, 0);
    set_match(tree, redex, tree_child(tree, abstraction, 0), tree_child(tree, redex, 1),
              tree_child(tree, abstraction, 1));
    tree_give_back(tree, abstraction);
    return true;
}

/* ⟨t, u⟩ v  ⟶  ⟨t v, u v⟩ */
bool rule_delta(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef structure = tree_child(tree, redex, 0);
    TreeRef argument = tree_child(tree, redex, 1);
    Siblings members = {0};
    for (TreeRef at = tree_child(tree, structure, 0), next = 0; at; at = next) {
        next = tree_at(tree, at)->next;
        TreeRef own = next ? copy_of(self, argument) : argument;
        if (!siblings_add(tree, &members, TREE_JOIN(tree, NODE(.kind = RHO_APPLY), at, own)))
            return false;
    }
    tree_replace(tree, redex, NODE(RHO_STRUCTURE, .child = members.first));
    tree_give_back(tree, structure);
    return true;
}

/* f t  ⟶  f • t        (t • u) v  ⟶  (t • u) • v */
bool rule_bullet(Rewriter *self, TreeRef redex) {
    tree_at(&self->tree, redex)->kind = RHO_BULLET;
    return true;
}

/* [p • r ≪ u • v] t  ⟶  [p ≪ u] [r ≪ v] t */
bool rule_sigma_a(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef pattern = tree_child(tree, redex, 0);
    TreeRef term = tree_child(tree, redex, 1);
    TreeRef heads[] = {tree_child(tree, pattern, 0), tree_child(tree, term, 0)};
    set_match(tree, pattern, tree_child(tree, pattern, 1), tree_child(tree, term, 1),
              tree_child(tree, redex, 2));
    set_match(tree, redex, heads[0], heads[1], pattern);
    tree_give_back(tree, term);
    return true;
}

/* [f ≪ f] t  ⟶  t */
bool rule_sigma_c(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef constants[] = {tree_child(tree, redex, 0), tree_child(tree, redex, 1)};
    move_up(self, redex, tree_child(tree, redex, 2));
    tree_give_back(tree, constants[0]);
    tree_give_back(tree, constants[1]);
    return true;
}

typedef struct {
    Rewriter *rewriter;
    int64_t variable;
    TreeRef term;
    TreeRef first; /* occurrence, which gets the term itself */
} Substitution;

static bool substitute(void *opaque, TreeVisit *visit) {
    Substitution *self = opaque;
    const TreeNode *node = tree_at(&self->rewriter->tree, visit->node);
    self->rewriter->work++;
    if (node->kind != RHO_VARIABLE || node->number != self->variable)
        return true;
    TreeRef copy = self->first ? copy_of(self->rewriter, self->term) : 0;
    if (copy)
        move_up(self->rewriter, visit->node, copy);
    else if (!self->first)
        self->first = visit->node;
    return copy || self->first == visit->node;
}

/* [x ≪ u] t  ⟶  t{x := u} */
bool rule_sigma_v(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef binder = tree_child(tree, redex, 0);
    TreeRef body = tree_child(tree, redex, 2);
    Substitution substitution = {self, tree_at(tree, binder)->number, tree_child(tree, redex, 1),
                                 0};
    if (!tree_walk(tree, body, (Visitor){substitute, NULL}, &substitution) ||
        (!substitution.first && !discard(self, substitution.term)))
        return false;
    if (substitution.first)
        move_up(self, substitution.first, substitution.term);
    move_up(self, redex, body);
    tree_give_back(tree, binder);
    return true;
}

bool rule_fail(Rewriter *self, TreeRef redex) {
    TreeRef rest = tree_add(&self->tree, *tree_at(&self->tree, redex));
    tree_replace(&self->tree, redex, NODE(.kind = RHO_FAIL));
    return rest && discard(self, rest);
}

/* ⟨…, ⊥, …⟩  ⟶  ⟨…, …⟩ */
bool rule_stk(Rewriter *self, TreeRef redex) {
    Tree *tree = &self->tree;
    TreeRef *link = &tree_at(tree, redex)->child;
    while (tree_at(tree, *link)->kind != RHO_FAIL)
        link = &tree_at(tree, *link)->next;
    TreeRef failure = *link;
    *link = tree_at(tree, failure)->next;
    tree_give_back(tree, failure);
    return true;
}

/* ⟨t⟩  ⟶  t */
bool rule_singleton(Rewriter *self, TreeRef redex) {
    move_up(self, redex, tree_at(&self->tree, redex)->child);
    return true;
}
