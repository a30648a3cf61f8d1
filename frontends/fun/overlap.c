/* No value may match two patterns of one `case`. */
#include "frontends/fun/fun.h"

typedef struct {
    const Tree *tree;
    ARRAY(TreeRef) pairs;
    unsigned rounds;
} Search;

static bool compare_later(Search *self, TreeRef one, TreeRef other) {
    Context *context = self->tree->context;
    return context_tick(context, &self->rounds) && ARRAY_PUSH(context, self->pairs, one) &&
           ARRAY_PUSH(context, self->pairs, other);
}

static bool check_pair(Search *self, TreeRef earlier, TreeRef later) {
    const Tree *tree = self->tree;
    self->pairs.count = 0;
    bool going = compare_later(self, earlier, later);
    while (going && self->pairs.count) {
        const TreeNode *one = tree_at(tree, ARRAY_POP(self->pairs));
        const TreeNode *other = tree_at(tree, ARRAY_POP(self->pairs));
        if (one->kind == RHO_BINDER || other->kind == RHO_BINDER)
            continue;
        if (one->kind != other->kind || (one->kind == RHO_CONSTANT && one->name != other->name))
            return true;
        going = !one->child || (compare_later(self, tree_at(tree, one->child)->next,
                                              tree_at(tree, other->child)->next) &&
                                compare_later(self, one->child, other->child));
    }
    Site first = tree_at(tree, earlier)->site;
    return going && TREE_FAIL(tree, later, "this pattern overlaps the one at %u:%u", first.line,
                              first.column);
}

static bool enter(void *opaque, TreeVisit *visit) {
    Search *self = opaque;
    const Tree *tree = self->tree;
    const TreeNode *node = tree_at(tree, visit->node);
    if (node->kind != RHO_STRUCTURE || tree_at(tree, visit->parent)->kind == RHO_GROUP)
        return true;
    for (TreeRef later = node->child; later; later = tree_at(tree, later)->next)
        for (TreeRef earlier = node->child; earlier != later;
             earlier = tree_at(tree, earlier)->next)
            if (!check_pair(self, tree_at(tree, earlier)->child, tree_at(tree, later)->child))
                return false;
    return true;
}

bool fun_check_overlaps(const RhoTerm *term) {
    Search self = {.tree = &term->tree};
    bool checked = tree_walk(&term->tree, term->root, (Visitor){enter, NULL}, &self);
    memory_free(term->tree.context, self.pairs.at);
    return checked;
}
