/* The syntax trees of the inet, rho and fun languages. A node has a first child and a next sibling,
 * so one walk and one copy serve all of them. Each language has its own kinds. */
#ifndef CORE_TREE_H
#define CORE_TREE_H

#include "base/symbols.h"
#include "core/operator.h"

/* 0 is no node, and what a constructor gives on failure. */
typedef uint32_t TreeRef;

typedef struct {
    uint32_t kind;
    Symbol name;
    TreeRef child, next;
    int64_t number;
    Site site;
    uint32_t mark;
} TreeNode;

#define NODE(...) ((TreeNode){__VA_ARGS__})

typedef struct {
    Context *context;
    ARRAY(TreeNode) nodes;
    Symbols names, files;
    TreeRef unused;           /* a list of nodes that have been given back */
    const Symbols *all_names; /* while it is checked: of the text that it is a part of; or NULL */
} Tree;

/* The caller destroys the tree even if these fail. */
bool tree_init(Tree *tree, Context *context);
bool tree_init_copy(Tree *tree, Context *context, const Tree *original);
void tree_destroy(Tree *tree);

/* The pointer lasts until a node is added. */
static inline TreeNode *tree_at(const Tree *tree, TreeRef ref) {
    return &tree->nodes.at[ref];
}

static inline const char *tree_name(const Tree *tree, TreeRef ref) {
    return symbols_spelling(&tree->names, tree_at(tree, ref)->name);
}

/* Counted from 0. */
TreeRef tree_child(const Tree *tree, TreeRef parent, size_t place);
size_t tree_count_children(const Tree *tree, TreeRef parent);
bool tree_intern(Tree *tree, const char *spelling, Symbol *name);

static inline Position tree_position(const Tree *tree, TreeRef ref) {
    return site_position(&tree->files, tree_at(tree, ref)->site);
}

#define TREE_FAIL(tree, ref, ...) FAIL_AT((tree)->context, tree_position(tree, ref), __VA_ARGS__)

/* Adds to the last error what a node's name may have been meant to be. It returns false. */
bool tree_suggest(const Tree *tree, TreeRef ref);

TreeRef tree_add(Tree *tree, TreeNode node);
/* Fails if a child is 0. The last child keeps the siblings that follow it. */
TreeRef tree_join(Tree *tree, TreeNode node, const TreeRef *children, size_t count);
#define TREE_JOIN(tree, node, ...)                                                                 \
    tree_join(tree, node, (TreeRef[]){__VA_ARGS__}, COUNT_OF(((TreeRef[]){__VA_ARGS__})))

/* One node goes, or takes the contents of another and keeps its own place among its siblings. */
void tree_give_back(Tree *tree, TreeRef ref);
void tree_replace(Tree *tree, TreeRef ref, TreeNode contents);

typedef struct {
    TreeRef first, last;
} Siblings;

/* Fails if the node is 0. */
bool siblings_add(Tree *tree, Siblings *siblings, TreeRef ref);

typedef struct {
    TreeRef node, parent;
    TreeRef next, end; /* the children still to visit */
} TreeVisit;

/* `enter` may change which children are visited. Either may be NULL, and both may add nodes. */
typedef struct {
    bool (*enter)(void *self, TreeVisit *visit);
    bool (*leave)(void *self, TreeVisit *visit);
} Visitor;

bool tree_walk(const Tree *tree, TreeRef root, Visitor visitor, void *self);

/* A copy of a subtree, from another tree or from the same one. */
TreeRef tree_import(Tree *tree, const Tree *from, TreeRef root);

/* For `enter`: goes on into this node in place of the children. */
static inline void visit_only(const Tree *tree, TreeVisit *visit, TreeRef ref) {
    visit->next = ref;
    visit->end = tree_at(tree, ref)->next;
}

#endif
